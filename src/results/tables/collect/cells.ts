import type { Call } from '../../../base/call.js';
import { checkLimit } from '../../../base/limits.js';
import { checkHeapRoom, checkMachineRoom } from '../../../base/memory.js';
import { loadTextAsync } from '../../../io/text/load.js';
import { quote, warnAbout, type WarnOfFile } from '../../../io/text/messages.js';
import { checkTypes, type CsvReadOptions } from '../../../io/text/options.js';
import { type RawCells, StringPool } from '../../../io/text/raw-cells.js';
import type { FileKind } from '../../../io/text/raw-column.js';
import { stackCells } from '../../../io/text/stack-cells.js';
import { chooseColumns } from '../../../table/choose-columns.js';
import { type Column, intColumn, tableOf } from '../../../table/column.js';
import type { Collector, MemberFile } from './gather.js';

/** The text of a file, and of the file beside it that hides some of its values. */
export interface FileText {
  readonly text: string;
  readonly mask?: string | undefined;
}

/** Turns one file's text into cells, or into nothing if the file is left out. */
type CellParser = (contents: FileText, file: MemberFile, pool: StringPool, warn: WarnOfFile) => RawCells | undefined;

/** Room on the heap for the files that are being read meanwhile. */
const NEXT_FILES = 2 ** 24;

/** A file that was cut within its last value looks whole, but for the line end that the other files have. */
function warnOfCutFiles(files: readonly RawCells[], call: Call): void {
  const open = files.filter(({ text }) => /\S/.test(text.slice(-1)));
  if (2 * open.length > files.length) return;
  for (const { subject, text } of open) {
    if (call.diagnostics.some(({ code, path }) => code === 'truncated' && path === subject.path)) continue;
    const line = quote(text.slice(text.lastIndexOf('\n') + 1));
    const message = `its last line, ${line}, has no line end as the other realizations have; it may be cut short`;
    warnAbout(subject, call)('no-line-end', message);
  }
}

/** The columns, with the files' own `REAL` and `ENSEMBLE` renamed. */
function withoutReservedNames(columns: readonly Column[]): Column[] {
  return columns.map((column) => {
    let { name } = column;
    if (name !== 'REAL' && name !== 'ENSEMBLE') return column;
    while (columns.some((other) => other.name === name)) name += '_ORIG';
    return { ...column, name };
  });
}

/** The collector of every text format. */
export function collectCells(
  kind: FileKind,
  options: CsvReadOptions,
  call: Call,
  parse: CellParser,
): Collector<FileText> {
  checkTypes(options);
  const pool = new StringPool();
  const files: RawCells[] = [];
  const names = new Set<string>();
  let [numRows, heldBytes] = [0, 0];
  return {
    load: async (file, own) => ({ text: await loadTextAsync(file.path, own, options, warnAbout(file, own)) }),
    add(file, contents) {
      const cells = parse(contents, file, pool, warnAbout(file, call));
      if (!cells) return;
      const previous = files.at(-1)?.names;
      if (previous?.length === cells.names.length && previous.every((name, n) => name === cells.names[n])) {
        cells.names = previous;
      } else for (const name of chooseColumns(cells.names, options)) names.add(name);
      files.push(cells);
      numRows += cells.numRows;
      heldBytes += cells.text.length + cells.numbers.byteLength + cells.spellings.byteLength;
    },
    checkSize() {
      const tableBytes = 8 * numRows * names.size;
      const advice = 'Take fewer realizations or columns.';
      checkLimit('resultBytes', tableBytes, 'The size in bytes of the table so far', { advice });
      checkMachineRoom(heldBytes + tableBytes, 'The files and their table');
      checkHeapRoom(Math.min(heldBytes, NEXT_FILES), 'The text of the files');
    },
    finish() {
      warnOfCutFiles(files, call);
      const { columns } = stackCells(files, kind, options, call);
      const reals = new Int32Array(numRows);
      let row = 0;
      for (const cells of files.splice(0)) {
        reals.fill(cells.subject.realization ?? 0, row, row + cells.numRows);
        row += cells.numRows;
      }
      return tableOf([intColumn('REAL', reals), ...withoutReservedNames(columns)]);
    },
  };
}
