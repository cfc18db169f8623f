// Tables as CSV and as JSON.
import { constants } from 'node:buffer';
import { LimitError } from '../../base/errors.js';
import { remember } from '../../base/remember.js';
import { EXPONENT_FROM, findTimeDetail, formatTimeTo, markWholeColumns, type TimeDetail } from '../../table/cells.js';
import type { Column, Table } from '../../table/column.js';
import { FLOAT32_BYTES, FLOAT64_BYTES, putAscii, putFloat32, putFloat64 } from '../../table/digits.js';
import { formatField } from './csv-field.js';

/** How a text format writes a row. All but the prefixes and the texts is ASCII. */
export interface RowStyle {
  /** What comes before each column's cell. */
  readonly prefixes: readonly string[];
  readonly ending: string;
  readonly missing: string;
  readonly infinity: string;
  formatText(text: string): string;
  formatDate(time: number, column: number): string;
}

/** One file of text while it is written. Its tables have been through `markWholeColumns`. */
export interface TextEncoding {
  readonly head: string;
  encode(table: Table): Iterable<Buffer>;
  end(): string;
}

/** The most bytes that a cell takes, with the `.0` of a whole number. Text is measured. */
const WIDTHS = { float32: FLOAT32_BYTES, float64: FLOAT64_BYTES, int32: FLOAT64_BYTES, date: 30, boolean: 5, text: 4 };
/** Rows are written in tiles of about this size, but never so few that a column is visited for a single value. */
const TILE_BYTES = 4 * 2 ** 20;
const TILE_ROWS = { least: 8, most: 256 };

/** Remembers the text of recent values: an ensemble repeats its dates and names, and making one takes a microsecond. */
function cacheTexts<Value>(format: (value: Value) => string): (value: Value) => string {
  return remember(format, 50_000);
}

/** Adds `.0` to a number that has been written as an integer, and returns the position after it. */
function endAsFloat(view: DataView, end: number, value: number): number {
  return Math.floor(value) !== value || Math.abs(value) >= EXPONENT_FROM ? end : putAscii(view, end, '.0');
}

function formatNonFinite(value: number, { missing, infinity }: RowStyle): string {
  if (Number.isNaN(value)) return missing;
  return value > 0 ? infinity : `-${infinity}`;
}

/** Some rows while they are written. Each has a stretch of `bytes` to itself, and `ends` tells how far it has come. */
interface RowTile {
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly ends: Int32Array;
  readonly firstRow: number;
}

const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);

function appendSingles({ view, ends, firstRow }: RowTile, values: Float32Array, style: RowStyle): void {
  for (let row = 0; row < ends.length; row++) {
    const value = values[firstRow + row];
    single[0] = value;
    ends[row] = Number.isFinite(value)
      ? endAsFloat(view, putFloat32(view, ends[row], singleBits[0]), value)
      : putAscii(view, ends[row], formatNonFinite(value, style));
  }
}

function appendNumbers(
  { view, ends, firstRow }: RowTile,
  values: ArrayLike<number>,
  isWhole: boolean,
  style: RowStyle,
): void {
  for (let row = 0; row < ends.length; row++) {
    const value = values[firstRow + row];
    if (!Number.isFinite(value)) ends[row] = putAscii(view, ends[row], formatNonFinite(value, style));
    else if (isWhole) ends[row] = putFloat64(view, ends[row], value);
    else ends[row] = endAsFloat(view, putFloat64(view, ends[row], value), value);
  }
}

function appendPrefix({ bytes, ends }: RowTile, prefix: Uint8Array): void {
  for (let n = 0; n < prefix.length; n++) for (let row = 0; row < ends.length; row++) bytes[ends[row]++] = prefix[n];
}

/** The cells of a tile in a column that does not hold numbers. */
function formatCells({ type, values }: Column, index: number, from: number, to: number, style: RowStyle) {
  if (type === 'text')
    return values.slice(from, to).map((text) => (text === null ? style.missing : style.formatText(text)));
  if (type === 'boolean') return values.slice(from, to).map((flag) => String(flag ?? style.missing));
  if (type !== 'date') return undefined;
  return [...values.subarray(from, to)].map((time) =>
    Number.isNaN(time) ? style.missing : style.formatDate(time, index),
  );
}

/**
 * A table as rows of text, in pieces. It works through a tile of rows one column at a time: values are then read in the
 * order they are stored, and one column's numbers take the same branches.
 */
export function* encodeRows({ columns, numRows }: Table, style: RowStyle): Generator<Buffer> {
  const prefixes = style.prefixes.map((prefix) => Buffer.from(prefix));
  const ending = Buffer.from(style.ending);
  const width = columns.reduce((sum, { type }, n) => sum + WIDTHS[type] + prefixes[n].length, ending.length);
  const step = Math.min(Math.max(Math.floor(TILE_BYTES / width), TILE_ROWS.least), TILE_ROWS.most);
  let bytes = Buffer.alloc(0);
  for (let firstRow = 0; columns.length && firstRow < numRows; firstRow += step) {
    const count = Math.min(step, numRows - firstRow);
    const texts = columns.map((column, n) => formatCells(column, n, firstRow, firstRow + count, style));
    const starts = new Float64Array(count + 1).fill(width, 1);
    // A code unit takes at most three bytes.
    for (const cells of texts) for (let row = 0; cells && row < count; row++) starts[row + 1] += 3 * cells[row].length;
    for (let row = 0; row < count; row++) starts[row + 1] += starts[row];
    if (starts[count] >= 2 ** 31)
      throw new LimitError('limit', 'Some rows have over 2 GiB. Leave out the longest texts.');
    if (starts[count] > bytes.length) bytes = Buffer.allocUnsafeSlow(starts[count]);
    const ends = new Int32Array(starts.subarray(0, count));
    const tile = { bytes, view: new DataView(bytes.buffer), ends, firstRow };
    for (const [n, { type, values, isWhole = false }] of columns.entries()) {
      const cells = texts[n];
      appendPrefix(tile, prefixes[n]);
      if (type === 'float32') appendSingles(tile, values, style);
      else if (type === 'float64' || type === 'int32') appendNumbers(tile, values, isWhole || type === 'int32', style);
      else for (let row = 0; cells && row < count; row++) ends[row] += bytes.write(cells[row], ends[row]);
    }
    appendPrefix(tile, ending);
    let length = 0;
    for (let row = 0; row < count; row++) {
      bytes.copyWithin(length, starts[row], ends[row]);
      length += ends[row] - starts[row];
    }
    yield Buffer.from(bytes.subarray(0, length));
  }
}

/** CSV with a header. A date column has its `timeDetail`, and more from the first chunk that needs more. */
export function startCsv(columns: readonly Column[], escapeFormulas: boolean): TextEncoding {
  const formatText = cacheTexts((text: string) => formatField(text, escapeFormulas));
  const details = columns.map((): TimeDetail => 0);
  const dates = ([0, 1, 2] as const).map((detail) => cacheTexts((time: number) => formatTimeTo(time, detail)));
  const style = {
    prefixes: columns.map((_, n) => (n ? ',' : '')),
    ending: '\n',
    // Readers skip a blank line.
    missing: columns.length === 1 ? '""' : '',
    infinity: 'Infinity',
    formatText,
    formatDate: (time: number, column: number) => dates[details[column]](time),
  };
  return {
    head: columns.length ? `${columns.map(({ name }) => formatText(name)).join(',')}\n` : '',
    encode(table) {
      table.columns.forEach(({ type, values, timeDetail = 0 }, n) => {
        if (type === 'date') details[n] = Math.max(details[n], timeDetail, findTimeDetail(values)) as TimeDetail;
      });
      return encodeRows(table, style);
    },
    end: () => '',
  };
}

/** A whole table as CSV. */
export function formatCsv(table: Table, escapeFormulas: boolean): string {
  const csv = startCsv(table.columns, escapeFormulas);
  const pieces: Buffer[] = [Buffer.from(csv.head)];
  let length = pieces[0].length;
  for (const bytes of csv.encode(markWholeColumns(table))) {
    pieces.push(bytes);
    length += bytes.length;
    if (length > constants.MAX_STRING_LENGTH) {
      throw new LimitError('limit', 'The CSV is longer than a string can be. Use write(path) instead.');
    }
  }
  return Buffer.concat(pieces).toString();
}

/** A JSON list with an object for each row. Dates end in `Z`: without it JavaScript reads them as local time. */
export function startJson(columns: readonly Column[]): TextEncoding {
  const style = {
    prefixes: columns.map(({ name }, n) => `${n ? ',' : ',\n{'}${JSON.stringify(name)}:`),
    ending: '}',
    missing: 'null',
    // JSON has no word for infinity, but this number parses as it.
    infinity: '1e999',
    formatText: (text: string) => JSON.stringify(text),
    formatDate: cacheTexts((time: number) => `"${new Date(time).toISOString()}"`),
  };
  let isEmpty = true;
  return {
    head: '[',
    *encode(table) {
      for (const bytes of encodeRows(table, style)) {
        // No comma stands before the first row.
        yield isEmpty ? bytes.subarray(1) : bytes;
        isEmpty = false;
      }
    },
    end: () => (isEmpty ? ']\n' : '\n]\n'),
  };
}
