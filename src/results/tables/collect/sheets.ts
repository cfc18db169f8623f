import type { Call, Subject } from '../../../base/call.js';
import type { SheetKind } from '../../../io/text/column-parts.js';
import { loadText } from '../../../io/text/load.js';
import { quote, type WarnOfFile, warnAbout } from '../../../io/text/messages.js';
import { checkTypes, type CsvReadOptions } from '../../../io/text/options.js';
import { type Sheet, Words } from '../../../io/text/sheet.js';
import { stackSheetsInSteps } from '../../../io/text/sheets-table.js';
import type { PoolThread } from '../../../io/threads/pool.js';
import { intColumn, tableOf } from '../../../table/column.js';
import type { Collector } from './collector.js';
import { SheetMemory } from './sheet-memory.js';

/** Turns one file's text into cells, or into nothing if the file is left out. `beside` is its companion file's text. */
export type SheetParser = (
  text: string,
  subject: Subject & { path: string },
  words: Words,
  warn: WarnOfFile,
  beside: string | undefined,
) => Sheet | undefined;

/** What some formats need beyond their parser. */
interface SheetExtras {
  /** Reads a file that goes with the one at a path. */
  readonly loadBeside?: (path: string) => string | undefined;
  /** Has a thread parse a file, and gives the parser that takes over its result. It never rejects. */
  readonly parseAhead?: (text: string, path: string, thread: PoolThread) => Promise<SheetParser>;
}

function sameNames(a: readonly string[], b: readonly string[]): boolean {
  return a === b || (a.length === b.length && a.every((name, index) => name === b[index]));
}

/** A file that was cut within its last value looks whole, but for the line end that the other files have. */
function warnOfCutFiles(sheets: readonly Sheet[], call: Call): void {
  const open = sheets.filter(({ text }) => /\S/.test(text.slice(-1)));
  if (2 * open.length > sheets.length) return;
  for (const { subject, text } of open) {
    if (call.diagnostics.some(({ code, path }) => code === 'truncated' && path === subject.path)) continue;
    const line = quote(text.slice(text.lastIndexOf('\n') + 1));
    const message = `its last line, ${line}, has no line end as the other realizations have; it may be cut short`;
    warnAbout(subject, call)('no-line-end', message);
  }
}

/** The collector of every text format. */
export function collectSheets(
  kind: SheetKind,
  options: CsvReadOptions,
  call: Call,
  parse: SheetParser,
  { loadBeside, parseAhead }: SheetExtras = {},
): Collector {
  checkTypes(options);
  const words = new Words();
  const sheets: Sheet[] = [];
  const memory = new SheetMemory(options);
  const keep = (sheet: Sheet | undefined) => {
    if (!sheet) return;
    const previous = sheets.at(-1)?.names;
    if (previous && sameNames(previous, sheet.names)) sheet.names = previous;
    sheets.push(sheet);
    memory.add(sheet);
  };
  return {
    load({ ensemble, realization }, path, own) {
      const subject = { ensemble, realization, path };
      const text = loadText(path, options, warnAbout(subject, own));
      const beside = loadBeside?.(path);
      let parser = parse;
      return {
        bytes: text.length,
        parseIn:
          parseAhead &&
          (async (thread) => {
            parser = await parseAhead(text, path, thread);
          }),
        takeIn: () => keep(parser(text, subject, words, warnAbout(subject, call), beside)),
      };
    },
    checkSize: () => memory.check(),
    *finish() {
      warnOfCutFiles(sheets, call);
      const { columns, numRows } = yield* stackSheetsInSteps(sheets, kind, options, call);
      const reals = new Int32Array(numRows);
      let row = 0;
      for (const sheet of sheets.splice(0)) {
        reals.fill(sheet.subject.realization ?? 0, row, row + sheet.numRows);
        row += sheet.numRows;
      }
      const renamed = columns.map((column) => {
        let { name } = column;
        if (name !== 'REAL' && name !== 'ENSEMBLE') return column;
        while (columns.some((other) => other.name === name)) name += '_ORIG';
        return { ...column, name };
      });
      return tableOf([intColumn('REAL', reals), ...renamed]);
    },
  };
}
