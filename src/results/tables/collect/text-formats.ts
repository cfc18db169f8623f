// A collector for each kind of text file: how its text becomes cells.
import { basename } from 'node:path';
import type { Call } from '../../../base/call.js';
import { DataError } from '../../../base/errors.js';
import { checkLimit } from '../../../base/limits.js';
import { checkHeapRoom, checkMachineRoom } from '../../../base/memory.js';
import { indexOnce } from '../../../base/remember.js';
import { kindOfPathAsync } from '../../../io/folder.js';
import { type CsvLayout, findLayout } from '../../../io/text/csv-layout.js';
import { parseCsv } from '../../../io/text/csv.js';
import { flattenDocument, isRecord, parseJson } from '../../../io/text/documents.js';
import { findLines, findValue, findValues, parseKeyValues } from '../../../io/text/key-values.js';
import { loadTextAsync } from '../../../io/text/load.js';
import { lineAt, quote, warnAbout, type WarnOfFile } from '../../../io/text/messages.js';
import { fitsAmongNumbers, isNanText, parseNumber } from '../../../io/text/numbers.js';
import type { CsvReadOptions, TextOptions, TypedTextOptions } from '../../../io/text/options.js';
import { type FileKind, RawCells } from '../../../io/text/raw-cells.js';
import { stackCells } from '../../../io/text/stack-cells.js';
import { chooseColumns } from '../../../table/choose-columns.js';
import { type Column, intColumn, tableOf } from '../../../table/column.js';
import type { Collector, MemberFile } from './gather.js';

/** The text of a file, and of the file beside it that hides some of its values. */
export interface FileText {
  readonly text: string;
  readonly mask?: string | undefined;
}

type TextCollector = Collector<FileText>;

/** Turns one file's text into cells, or into nothing if the file is left out. */
type CellParser = (contents: FileText, file: MemberFile, warn: WarnOfFile) => RawCells | undefined;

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

/** For each name that is repeated, where it stood before and where it stands again. */
const findRepeats = indexOnce((names: readonly string[]) => {
  const seen = new Map<string, number>();
  return names.flatMap((name, later) => {
    const earlier = seen.get(name);
    seen.set(name, later);
    return earlier === undefined ? [] : { name, earlier, later };
  });
});

/** A key may be repeated with the same value: old ERT writes each parameter twice in JSON, nested and flat. */
function warnOfRepeats(cells: RawCells, warn: WarnOfFile): void {
  for (const { name, earlier, later } of findRepeats(cells.names)) {
    if (cells.numberAt(earlier) === cells.numberAt(later)) continue;
    const [first, second] = [cells.textAt(earlier) ?? '', cells.textAt(later) ?? ''];
    if (first !== second) warn('repeated-name', `${name} is repeated; ${quote(second)} replaces ${quote(first)}`);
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
function collectCells(kind: FileKind, options: CsvReadOptions, call: Call, parse: CellParser): TextCollector {
  const files: RawCells[] = [];
  const names = new Set<string>();
  let [numRows, heldBytes] = [0, 0];
  return {
    load: async (file, own) => ({ text: await loadTextAsync(file.path, own, options, warnAbout(file, own)) }),
    add(file, contents) {
      const warn = warnAbout(file, call);
      const cells = parse(contents, file, warn);
      if (!cells) return;
      const previous = files.at(-1)?.names;
      if (previous?.length === cells.names.length && previous.every((name, n) => name === cells.names[n])) {
        cells.names = previous;
      } else for (const name of chooseColumns(cells.names, options)) names.add(name);
      warnOfRepeats(cells, warn);
      files.push(cells);
      numRows += cells.numRows;
      heldBytes += cells.text.length + cells.bounds.byteLength;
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
      for (const cells of files.splice(0))
        reals.fill(cells.subject.realization ?? 0, cells.firstRow, cells.firstRow + cells.numRows);
      return tableOf([intColumn('REAL', reals), ...withoutReservedNames(columns)]);
    },
  };
}

/** Delimited tables, one below the other. */
export function collectCsv(options: CsvReadOptions, call: Call): TextCollector {
  let layout: CsvLayout | undefined;
  return collectCells('table', options, call, ({ text }, file, warn) => {
    layout = findLayout(text, options, layout);
    const cells = parseCsv(layout, file, options, warn);
    if (!cells.numRows) warn('empty-file', 'it has a header but no rows');
    return cells;
  });
}

/**
 * `KEY value` files: a row for each realization, and a column for each key. Of a repeated key, the last value counts.
 * `areParameters` says that ERT wrote them, whatever their name is.
 */
export function collectTxt(options: TypedTextOptions & { areParameters?: boolean }, call: Call): TextCollector {
  return collectCells('pairs', options, call, ({ text }, file, warn) => {
    const isErts = options.areParameters === true || basename(file.path) === 'parameters.txt';
    const { delimiter, keys, bounds } = parseKeyValues(text, options, isErts);
    if (!keys.length) warn('empty-file', 'it has no KEY value lines');
    return Object.assign(new RawCells(file, text, keys, new Int32Array(bounds)), { delimiter, isErts });
  });
}

/** Files of one value. An empty one gives a missing value. `convertNumeric` leaves out those that hold no number. */
export function collectScalar(
  columnName: string,
  options: TypedTextOptions & { convertNumeric?: boolean | undefined },
  call: Call,
): TextCollector {
  return collectCells(options.convertNumeric ? 'numbers' : 'pairs', options, call, ({ text }, file, warn) => {
    const lines = findLines(text);
    const [from, to] = lines.length ? findValue(text, ...lines[0]) : [0, 0];
    const value = text.slice(from, to);
    if (options.convertNumeric && !(value && fitsAmongNumbers(value, options.decimal))) {
      const cause = value ? `${quote(value)} is not a number` : 'it is empty';
      warn('not-a-number', `${cause}, so the realization is left out`);
      return undefined;
    }
    if (!lines.length) warn('empty-file', 'it is empty, so its value is missing');
    if (lines.length > 1) warn('skipped-line', `it has ${lines.length} lines, and only the first is read`);
    return new RawCells(file, text, [columnName], Int32Array.of(from, to));
  });
}

/** From ERT 18 on, every parameter is `{"NAME": {"value": 1}}`. Before, `value` could only be a member of a group. */
function unwrapValues(document: Record<string, unknown>): Record<string, unknown> {
  const entries = Object.entries(document);
  const wrapped = entries.flatMap(([name, item]): [string, unknown][] =>
    isRecord(item) && Object.keys(item).join() === 'value' ? [[name, item.value]] : [],
  );
  return wrapped.length === entries.length ? Object.fromEntries(wrapped) : document;
}

/** The leaves of a document, which have been parsed already. */
class DocumentCells extends RawCells {
  readonly #values: unknown[];

  constructor(file: MemberFile, leaves: readonly [string, unknown][]) {
    const names = leaves.map(([name]) => name);
    super(file, '', names, new Int32Array());
    this.#values = leaves.map(([, value]) => value);
  }

  override numberAt(cell: number): number {
    const value = this.#values[cell];
    return typeof value === 'number' ? value : NaN;
  }

  override textAt(cell: number): string | null {
    return String((this.#values[cell] as string | number | boolean | null) ?? '') || null;
  }
}

/** JSON objects, such as parameters.json: a row for each realization, with nested names joined by `:`. */
export function collectJson(options: TypedTextOptions, call: Call): TextCollector {
  return collectCells('document', options, call, ({ text }, file) => {
    const { path } = file;
    const document = parseJson(text, path);
    if (!isRecord(document)) throw new DataError('bad-json', 'it must hold an object of names and values', { path });
    return new DocumentCells(file, flattenDocument(unwrapValues(document), ':', 'split'));
  });
}

function notANumber(code: string, text: string, from: number, to: number, path: string): DataError {
  return new DataError(code, `${quote(text.slice(from, to))} on line ${lineAt(text, from)} is not a number`, { path });
}

/** Which of `count` values are active. As in ERT, only a 0 hides one. */
function parseMask(text: string, path: string, count: number, options: TextOptions): boolean[] {
  const bounds = findValues(text, options);
  if (bounds.length !== 2 * count) {
    throw new DataError('bad-mask', `it has ${bounds.length / 2} flags for ${count} values`, { path });
  }
  return Array.from({ length: count }, (_, n) => {
    const word = text.slice(bounds[2 * n], bounds[2 * n + 1]);
    const flag = word === '1' ? 1 : parseNumber(word.replace(',', '.'));
    if (!Number.isNaN(flag) || isNanText(word)) return flag !== 0;
    throw notANumber('bad-mask', text, bounds[2 * n], bounds[2 * n + 1], path);
  });
}

/** GEN_DATA files as `REAL`, `INDEX` (from 0) and `VALUE`, which is missing where `<file>_active` has a 0. */
export function collectGenData(options: TypedTextOptions, call: Call): TextCollector {
  const values = collectCells('numbers', options, call, ({ text, mask }, file) => {
    const { path } = file;
    const bounds = findValues(text, options);
    const numRows = bounds.length / 2;
    if (!numRows) throw new DataError('empty-file', 'it has no values', { path });
    const cells = new RawCells(file, text, ['VALUE'], new Int32Array(bounds), numRows);
    const isActive = mask === undefined ? undefined : parseMask(mask, `${path}_active`, numRows, options);
    for (let row = 0; row < numRows; row++) {
      if (isActive && !isActive[row]) cells.bounds.fill(0, 2 * row, 2 * row + 2);
      else if (Number.isNaN(cells.numberAt(row)) && !fitsAmongNumbers(cells.textAt(row) ?? '', options.decimal)) {
        throw notANumber('not-a-number', text, bounds[2 * row], bounds[2 * row + 1], path);
      }
    }
    return cells;
  });
  return {
    ...values,
    async load(file, own) {
      const { text } = await values.load(file, own);
      const maskPath = `${file.path}_active`;
      return { text, mask: (await kindOfPathAsync(maskPath, own)) && (await loadTextAsync(maskPath, own, options)) };
    },
    finish() {
      const { columns, numRows } = values.finish();
      const [real, ...rest] = columns;
      const indices = new Int32Array(numRows);
      for (let row = 1; row < numRows; row++) {
        if (real.values[row] === real.values[row - 1]) indices[row] = indices[row - 1] + 1;
      }
      return tableOf([real, intColumn('INDEX', indices), ...rest]);
    },
  };
}
