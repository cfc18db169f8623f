import { remember } from '../../base/remember.js';
import { type Column, type Table } from '../../table/column.js';
import { FLOAT32_BYTES, formatFloat64, putAscii, putFloat32, putWhole } from '../../table/digits.js';
import { EXPONENT_FROM, markWholeColumns } from '../../table/whole.js';
import { type OutputBuffer, putUtf8, UTF8_BYTES } from './sink.js';

/** How a text format spells a row. */
export interface RowStyle {
  /** What comes before each column's cell. */
  readonly prefixes: readonly string[];
  /** What ends a row. ASCII, as are `missing`, `infinity` and dates. */
  readonly ending: string;
  readonly missing: string;
  readonly infinity: string;
  formatText(text: string): string;
  formatDate(time: number, column: number): string;
}

/** The most bytes that a cell takes. Text is measured. */
const WIDTHS = { float32: FLOAT32_BYTES, float64: 25, int32: 14, date: 30, boolean: 5, text: 4 };
const TILE_BYTES = 6 * 2 ** 20;
/** The cells that are written between turns of the event loop. A float64 with all its digits takes half a microsecond. */
const CELLS_IN_TURN = 2 ** 15;

/** Some rows, from the one at `from`, while they are written. */
interface RowTile {
  readonly from: number;
  /** Where each row starts among the tile's bytes, and how far it has come. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** The cells of the text columns, as they are to stand. */
  readonly texts: ReadonlyMap<Column, readonly string[]>;
}

/**
 * Writes tables as rows of text. It works through a tile of rows one column at a time, with a cursor for each row:
 * values are read in the order they are stored, and one column's numbers take the same branches.
 */
export class RowWriter {
  readonly #prefixes: Buffer[];
  #tile = Buffer.alloc(0);
  #view = new DataView(this.#tile.buffer);

  constructor(
    readonly sink: OutputBuffer,
    readonly style: RowStyle,
  ) {
    this.#prefixes = style.prefixes.map((prefix) => Buffer.from(prefix));
  }

  *write(table: Table): Generator<void> {
    const { columns, numRows } = yield* markWholeColumns(table);
    const width = columns.reduce(
      (sum, { type }, n) => sum + WIDTHS[type] + this.#prefixes[n].length,
      this.style.ending.length,
    );
    const most = Math.min(Math.max(Math.floor(TILE_BYTES / width), 8), 256);
    const step = Math.ceil(numRows / Math.ceil(numRows / most));
    const together = Math.ceil(CELLS_IN_TURN / step);
    for (let from = 0; from < numRows; from += step) {
      const tile = this.#startTile(columns, from, Math.min(step, numRows - from), width);
      for (let first = 0; first < columns.length; first += together) {
        if (first) yield;
        this.#writeColumns(tile, columns, first, Math.min(first + together, columns.length));
      }
      this.#endTile(tile);
      yield;
    }
  }

  #startTile(columns: readonly Column[], from: number, count: number, width: number): RowTile {
    const starts = new Int32Array(count + 1).fill(width, 1);
    const texts = new Map<Column, string[]>();
    for (const column of columns) {
      if (column.type !== 'text') continue;
      const cells = column.values
        .slice(from, from + count)
        .map((text) => (text === null ? this.style.missing : this.style.formatText(text)));
      for (let row = 0; row < count; row++) starts[row + 1] += UTF8_BYTES * cells[row].length;
      texts.set(column, cells);
    }
    for (let row = 0; row < count; row++) starts[row + 1] += starts[row];
    if (starts[count] > this.#tile.length) {
      this.#tile = Buffer.allocUnsafeSlow(starts[count]);
      this.#view = new DataView(this.#tile.buffer);
    }
    return { from, starts, ends: starts.slice(0, count), texts };
  }

  #writeColumns({ from, ends, texts }: RowTile, columns: readonly Column[], first: number, end: number): void {
    const tile = this.#tile;
    const view = this.#view;
    const count = ends.length;
    for (let n = first; n < end; n++) {
      const column = columns[n];
      const prefix = this.#prefixes[n];
      // A prefix of one byte, the usual case, is written along with the numbers.
      if (column.type === 'float32' && prefix.length === 1) {
        writeSingles(view, ends, column.values, from, prefix[0], this.style);
        continue;
      }
      writePrefix(tile, ends, prefix);
      const cells = texts.get(column);
      if (column.type === 'float32') writeSingles(view, ends, column.values, from, NO_LEAD, this.style);
      else if (cells) for (let row = 0; row < count; row++) ends[row] = putUtf8(tile, ends[row], cells[row]);
      else for (let row = 0; row < count; row++) ends[row] = this.#writeCell(ends[row], column, n, from + row);
    }
  }

  #endTile({ starts, ends }: RowTile): void {
    const { sink } = this;
    for (let row = 0; row < ends.length; row++) {
      const end = putAscii(this.#view, ends[row], this.style.ending);
      sink.reserve(end - starts[row]);
      sink.at += this.#tile.copy(sink.bytes, sink.at, starts[row], end);
    }
  }

  #writeCell(at: number, { type, values, isWhole }: Column, index: number, row: number): number {
    const value = values[row];
    const view = this.#view;
    if (typeof value !== 'number') return putAscii(view, at, value === null ? this.style.missing : String(value));
    if (!Number.isFinite(value)) return putAscii(view, at, formatNonFinite(value, this.style));
    if (type === 'date') return putAscii(view, at, this.style.formatDate(value, index));
    const isSmallInteger = value > 0 && value === (value | 0);
    const end = isSmallInteger ? putWhole(view, at, value | 0) : putAscii(view, at, formatFloat64(value));
    return type === 'float64' && !isWhole ? endAsFloat(view, end, value) : end;
  }
}

/** The characters `.0` as a little-endian word. */
const POINT_ZERO = 0x302e;

/** Adds `.0` to a number that has been written as an integer, and returns the position after it. */
function endAsFloat(view: DataView, end: number, value: number): number {
  if (Math.floor(value) !== value || Math.abs(value) >= EXPONENT_FROM) return end;
  view.setUint16(end, POINT_ZERO, true);
  return end + 2;
}

function formatNonFinite(value: number, { missing, infinity }: RowStyle): string {
  if (Number.isNaN(value)) return missing;
  return value > 0 ? infinity : `-${infinity}`;
}

function writePrefix(tile: Uint8Array, ends: Int32Array, prefix: Uint8Array): void {
  for (let row = 0; row < ends.length; row++) {
    let at = ends[row];
    for (let n = 0; n < prefix.length; n++) tile[at++] = prefix[n];
    ends[row] = at;
  }
}

const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);

/** The bits of a float32's exponent. They are all set in NaN and infinity. */
const EXPONENT_BITS = 0x7f800000;
const NO_LEAD = -1;

/** Appends a float32 to each row, after the byte `lead` if there is one. */
function writeSingles(
  view: DataView,
  ends: Int32Array,
  values: Float32Array,
  from: number,
  lead: number,
  style: RowStyle,
): void {
  const skip = lead === NO_LEAD ? 0 : 1;
  for (let row = 0; row < ends.length; row++) {
    single[0] = values[from + row];
    const bits = singleBits[0];
    const at = ends[row] + skip;
    view.setUint8(at - skip, lead);
    ends[row] =
      (bits & EXPONENT_BITS) === EXPONENT_BITS
        ? putAscii(view, at, formatNonFinite(single[0], style))
        : endAsFloat(view, putFloat32(view, at, bits), single[0]);
  }
}

/** Remembers the text of recent times: an ensemble repeats its dates, and making one takes a microsecond. */
export function cacheDates(format: (time: number) => string): (time: number) => string {
  return remember(format, 50_000);
}
