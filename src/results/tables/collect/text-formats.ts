// A collector for each kind of text file: how its text becomes cells.
import { basename } from 'node:path';
import type { Call } from '../../../base/call.js';
import { DataError } from '../../../base/errors.js';
import { kindOfPathAsync } from '../../../io/folder.js';
import { csvLayoutFinder } from '../../../io/text/csv-layout.js';
import { parseCsv } from '../../../io/text/csv.js';
import { flattenDocument, isRecord, parseJson } from '../../../io/text/documents.js';
import { findValues, forEachLine, parseKeyValues, pushValue } from '../../../io/text/key-values.js';
import { loadTextAsync } from '../../../io/text/load.js';
import { lineAt, quote } from '../../../io/text/messages.js';
import { fitsAmongNumbers, isNanText, parseNumber } from '../../../io/text/numbers.js';
import { type CsvReadOptions, delimiterOf, type TextOptions, type TypedTextOptions } from '../../../io/text/options.js';
import { RawCells } from '../../../io/text/raw-cells.js';
import { intColumn, tableOf } from '../../../table/column.js';
import { collectCells, type FileText } from './cells.js';
import type { Collector } from './gather.js';

type TextCollector = Collector<FileText>;

/** Delimited tables, one below the other. */
export function collectCsv(options: CsvReadOptions, call: Call): TextCollector {
  const findLayout = csvLayoutFinder(delimiterOf(options));
  return collectCells('table', options, call, ({ text }, file, pool, warn) => {
    const cells = parseCsv(text, findLayout(text), file, pool, options, warn);
    if (!cells.numRows) warn('empty-file', 'it has a header but no rows');
    return cells;
  });
}

/** Sets a cell to a value whose bounds leave out any quotes. */
function putValue(cells: RawCells, cell: number, from: number, to: number): void {
  const { text } = cells;
  if (text[from - 1] === '"' || text[from - 1] === "'") cells.putQuoted(cell, text.slice(from, to));
  else cells.putRange(cell, from, to);
}

/** The distinct keys of some lines, and each line's position among them. */
function indexKeys(ofLines: readonly string[]) {
  const names = [...new Set(ofLines)];
  const positions = new Map(names.map((name, cell) => [name, cell]));
  return { ofLines, names, cells: ofLines.map((key) => positions.get(key) ?? 0) };
}

/**
 * `KEY value` files: a row for each realization, and a column for each key. Of a repeated key, the last value counts.
 * `areParameters` says that ERT wrote them, whatever their name is.
 */
export function collectTxt(options: TypedTextOptions & { areParameters?: boolean }, call: Call): TextCollector {
  // Realizations mostly have the same keys, line for line.
  let keys = indexKeys([]);
  return collectCells('pairs', options, call, ({ text }, file, pool, warn) => {
    const isErts = options.areParameters === true || basename(file.path) === 'parameters.txt';
    const { delimiter, bounds } = parseKeyValues(text, options, isErts);
    const numLines = bounds.length / 4;
    if (!numLines) warn('empty-file', 'it has no KEY value lines');
    const keyAt = (_: unknown, line: number) => text.slice(bounds[4 * line], bounds[4 * line + 1]);
    if (keys.ofLines.length !== numLines || keys.ofLines.some((key, line) => key !== keyAt(key, line))) {
      keys = indexKeys(Array.from({ length: numLines }, keyAt));
    }
    const { names } = keys;
    const cells = new RawCells(file, text, pool, names.length);
    let filled = 0;
    keys.cells.forEach((cell, line) => {
      const earlier = cell < filled && { text: cells.textAt(cell) ?? '', number: cells.numbers[cell] };
      putValue(cells, cell, bounds[4 * line + 2], bounds[4 * line + 3]);
      if (!earlier) filled++;
      else if (earlier.text !== (cells.textAt(cell) ?? '') && earlier.number !== cells.numbers[cell]) {
        const change = `${quote(cells.textAt(cell) ?? '')} replaces ${quote(earlier.text)}`;
        warn('repeated-name', `${names[cell]} is repeated; ${change}`);
      }
    });
    return Object.assign(cells, { names, numRows: 1, delimiter, isErts });
  });
}

/** Files of one value. An empty one gives a missing value. `convertNumeric` leaves out those that hold no number. */
export function collectScalar(
  columnName: string,
  options: TypedTextOptions & { convertNumeric?: boolean | undefined },
  call: Call,
): TextCollector {
  return collectCells(options.convertNumeric ? 'numbers' : 'pairs', options, call, ({ text }, file, pool, warn) => {
    const bounds: number[] = [];
    forEachLine(text, (from, to) => pushValue(bounds, text, from, to));
    const [from = 0, to = 0] = bounds;
    const value = text.slice(from, to);
    if (options.convertNumeric && !(value && fitsAmongNumbers(value, options.decimal))) {
      const cause = value ? `${quote(value)} is not a number` : 'it is empty';
      warn('not-a-number', `${cause}, so the realization is left out`);
      return undefined;
    }
    if (!bounds.length) warn('empty-file', 'it is empty, so its value is missing');
    if (bounds.length > 2) warn('skipped-line', `it has ${bounds.length / 2} lines, and only the first is read`);
    const cells = new RawCells(file, text, pool, 1);
    putValue(cells, 0, from, to);
    return Object.assign(cells, { names: [columnName], numRows: 1 });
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

/** JSON objects, such as parameters.json: a row for each realization, with nested names joined by `:`. */
export function collectJson(options: TypedTextOptions, call: Call): TextCollector {
  return collectCells('document', options, call, ({ text }, file, pool, warn) => {
    const { path } = file;
    const document = parseJson(text, path);
    if (!isRecord(document)) throw new DataError('bad-json', 'it must hold an object of names and values', { path });
    const leaves = new Map<string, unknown>();
    for (const [name, value] of flattenDocument(unwrapValues(document), ':', 'split')) {
      // Old ERT writes each parameter twice, nested and flat.
      if (leaves.has(name) && leaves.get(name) !== value) {
        const message = `${name} is repeated; ${JSON.stringify(value)} replaces ${JSON.stringify(leaves.get(name))}`;
        warn('repeated-name', message);
      }
      leaves.set(name, value);
    }
    const cells = new RawCells(file, '', pool, leaves.size);
    [...leaves.values()].forEach((value, cell) => {
      if (typeof value === 'number') cells.numbers[cell] = value;
      else if ((typeof value === 'string' && value) || typeof value === 'boolean') cells.putWord(cell, String(value));
    });
    return Object.assign(cells, { names: [...leaves.keys()], numRows: 1 });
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
  const values = collectCells('numbers', options, call, ({ text, mask }, file, pool) => {
    const { path } = file;
    const bounds = findValues(text, options);
    const numRows = bounds.length / 2;
    if (!numRows) throw new DataError('empty-file', 'it has no values', { path });
    const cells = new RawCells(file, text, pool, 1, numRows);
    const isActive = mask === undefined ? undefined : parseMask(mask, `${path}_active`, numRows, options);
    for (let row = 0; row < numRows; row++) {
      if (isActive && !isActive[row]) continue;
      cells.putRange(row, bounds[2 * row], bounds[2 * row + 1]);
      const word = cells.wordAt(row);
      if (word === undefined || fitsAmongNumbers(word, options.decimal)) continue;
      throw notANumber('not-a-number', text, bounds[2 * row], bounds[2 * row + 1], path);
    }
    return Object.assign(cells, { names: ['VALUE'], numRows });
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
