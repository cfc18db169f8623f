// Tables as CSV and as JSON.
import { constants } from 'node:buffer';
import { LimitError } from '../../base/errors.js';
import { remember } from '../../base/remember.js';
import { EXPONENT_FROM, findTimeDetail, formatTimeTo, markWholeColumns } from '../../table/cells.js';
import type { Column, Table, TimeDetail } from '../../table/column.js';
import { FLOAT_BYTES, putAscii, putFloat32, putFloat64 } from '../../table/digits.js';
import { formatField } from './csv-field.js';

/** How a text format writes a row. */
interface RowStyle {
  /** What comes before each column's cell. */
  readonly prefixes: readonly Buffer[];
  readonly ending: Buffer;
  readonly missing: string;
  readonly infinity: string;
  readonly encodeText: (text: string) => Buffer;
  readonly encodeDate: (time: number, column: number) => Buffer;
}

/** One file of text while it is written. Its tables have been through `markWholeColumns`. */
interface TextEncoding {
  readonly head: string;
  encode(table: Table): Iterable<Buffer>;
  end(): string;
}

const PIECE_BYTES = 2 ** 20;
/** The room for any cell but a text. The longest is a date in JSON. */
const CELL_BYTES = Math.max(FLOAT_BYTES, 30);

/** Remembers the bytes of recent values: an ensemble repeats its dates and names, and making one takes a microsecond. */
function cacheBytes<Value>(format: (value: Value) => string): (value: Value) => Buffer {
  return remember((value) => Buffer.from(format(value)), 50_000);
}

/** Writes a column's cell in one row, and returns the position after it. */
type CellWriter = (view: DataView, at: number, row: number) => number;

function putBytes(view: DataView, at: number, bytes: Uint8Array): number {
  for (let n = 0; n < bytes.length; n++) view.setUint8(at++, bytes[n]);
  return at;
}

function toCellWriter(column: Column, index: number, style: RowStyle): CellWriter {
  const { type, values } = column;
  const { missing, infinity, encodeText, encodeDate } = style;
  if (type === 'boolean') return (view, at, row) => putAscii(view, at, String(values[row] ?? missing));
  if (type === 'text')
    return (view, at, row) =>
      values[row] === null ? putAscii(view, at, missing) : putBytes(view, at, encodeText(values[row]));
  const needsPoint = type !== 'int32' && !column.isWhole;
  return (view, at, row) => {
    const value = values[row];
    if (Number.isNaN(value)) return putAscii(view, at, missing);
    if (type === 'date') return putBytes(view, at, encodeDate(value, index));
    if (!Number.isFinite(value)) return putAscii(view, at, value > 0 ? infinity : `-${infinity}`);
    const end = type === 'float32' ? putFloat32(view, at, value) : putFloat64(view, at, value);
    return needsPoint && Math.floor(value) === value && Math.abs(value) < EXPONENT_FROM
      ? putAscii(view, end, '.0')
      : end;
  };
}

/** A table as rows of text, in pieces. */
function* encodeRows({ columns, numRows }: Table, style: RowStyle): Generator<Buffer> {
  const { prefixes, ending } = style;
  const writers = columns.map((column, n) => toCellWriter(column, n, style));
  const texts = columns.filter((column) => column.type === 'text');
  const width = prefixes.reduce((sum, { length }) => sum + length + CELL_BYTES, ending.length);
  let view = new DataView(new ArrayBuffer(0));
  let at = 0;
  for (let row = 0; columns.length && row < numRows; row++) {
    // Escaped, a code unit takes at most six bytes.
    const most = texts.reduce((sum, { values }) => sum + 6 * (values[row]?.length ?? 0), width);
    if (at + most > view.byteLength) {
      if (at) yield Buffer.from(view.buffer, 0, at);
      view = new DataView(Buffer.allocUnsafeSlow(Math.min((numRows - row) * most, PIECE_BYTES + most)).buffer);
      at = 0;
    }
    for (let n = 0; n < writers.length; n++) at = writers[n](view, putBytes(view, at, prefixes[n]), row);
    at = putBytes(view, at, ending);
  }
  if (at) yield Buffer.from(view.buffer, 0, at);
}

/** CSV with a header. A date column has its `timeDetail`, and more from the first chunk that needs more. */
export function startCsv(columns: readonly Column[], escapeFormulas: boolean): TextEncoding {
  const formatText = (text: string) => formatField(text, escapeFormulas);
  const details = columns.map((): TimeDetail => 0);
  const dates = ([0, 1, 2] as const).map((detail) => cacheBytes((time: number) => formatTimeTo(time, detail)));
  const style = {
    prefixes: columns.map((_, n) => Buffer.from(n ? ',' : '')),
    ending: Buffer.from('\n'),
    // Readers skip a blank line.
    missing: columns.length === 1 ? '""' : '',
    infinity: 'Infinity',
    encodeText: cacheBytes(formatText),
    encodeDate: (time: number, column: number) => dates[details[column]](time),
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
    prefixes: columns.map(({ name }, n) => Buffer.from(`${n ? ',' : ',\n{'}${JSON.stringify(name)}:`)),
    ending: Buffer.from('}'),
    missing: 'null',
    // JSON has no word for infinity, but this number parses as it.
    infinity: '1e999',
    encodeText: cacheBytes((text: string) => JSON.stringify(text)),
    encodeDate: cacheBytes((time: number) => `"${new Date(time).toISOString()}"`),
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
