// The cells of an Arrow array or a Parquet column, as one of our columns. Nothing is rounded.
import { DAY } from '../../base/dates.js';
import { DataError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { formatTimeTo } from '../../table/cells.js';
import { type Column, type ColumnType, dateColumn, floatColumn, intColumn, textColumn } from '../../table/column.js';

/** What a column becomes unless its values need more, and what its cells mean. */
export interface CellType {
  readonly type: ColumnType;
  /** They are integers of 64 bits. */
  readonly isLong?: boolean;
  /** They are decimals: integers with this many digits after the point. */
  readonly scale?: number;
  /** Dates count these since 1970. By default they count milliseconds. */
  readonly unit?: keyof typeof MILLISECONDS;
}

/** A typed array, or a list in which null is missing. */
export type Cells = ArrayLike<unknown>;
export type DecodeText = (bytes: Uint8Array, from?: number, to?: number) => string;

const MILLISECONDS = { DAYS: DAY, SECONDS: 1000, MILLIS: 1, MICROS: 1e-3, NANOS: 1e-6 };
/** The furthest time from 1970 that a `Date` holds. */
const LAST_TIME = 8.64e15;
const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/**
 * A strict decoder of UTF-8 that remembers recent texts, since a label such as a well's name comes again and again. Given
 * the bytes that are `spent` on the rest of a table, it holds those and its texts to the limit on results.
 */
export function createTextDecoder(spent = -Infinity): DecodeText {
  const checkSize = () => checkLimit('resultBytes', spent, 'the size of the table in bytes');
  checkSize();
  let recent: string[] | undefined;
  return (bytes, from = 0, to = bytes.length) => {
    if (!(from >= 0 && from <= to && to <= bytes.length)) throw new Error('a text lies outside its column');
    recent ??= new Array<string>(4096).fill('');
    let hash = 0;
    for (let at = from; at < Math.min(to, from + 64); at++) hash = (31 * hash + bytes[at]) & 4095;
    const known = recent[hash];
    let at = from;
    while (at < to && bytes[at] < 128 && bytes[at] === known.charCodeAt(at - from)) at++;
    if (at === to && known.length === to - from) return known;
    spent += to - from;
    checkSize();
    recent[hash] = utf8.decode(bytes.subarray(from, to));
    return recent[hash];
  };
}

export function toIntegerType(bitWidth: number, isSigned: boolean): CellType {
  return { type: bitWidth < 32 || (bitWidth === 32 && isSigned) ? 'int32' : 'float64', isLong: bitWidth === 64 };
}

/** Each cell as a number, times `factor`. The result may be `cells` itself. */
function toNumbers(cells: Cells, factor = 1): Float64Array {
  if (cells instanceof Float64Array && factor === 1) return cells;
  const numbers = new Float64Array(cells.length);
  if (cells instanceof BigInt64Array) {
    // Two halves are much faster to read than a bigint.
    const words = new Int32Array(cells.buffer, cells.byteOffset, 2 * cells.length);
    for (let row = 0; row < numbers.length; row++)
      numbers[row] = (words[2 * row + 1] * 2 ** 32 + (words[2 * row] >>> 0)) * factor;
  } else for (let row = 0; row < numbers.length; row++) numbers[row] = Number(cells[row] ?? NaN) * factor;
  return numbers;
}

function exceeds(numbers: Float64Array, most: number): boolean {
  for (let row = 0; row < numbers.length; row++) if (Math.abs(numbers[row]) > most) return true;
  return false;
}

/** A decimal's integer may be stored as bytes: in two's complement, with the most significant first. */
function toBigInt(cell: unknown): bigint | null {
  if (!(cell instanceof Uint8Array)) return cell === null ? null : BigInt(cell as number);
  const unsigned = cell.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
  return BigInt.asIntN(8 * cell.length, unsigned);
}

/** Decimals as float64, or as text if any has more than the 15 digits that a float64 keeps. */
function toDecimalColumn(name: string, values: readonly (bigint | null)[], scale: number): Column {
  if (!(Math.abs(scale) <= 100)) throw new Error(`${name} has decimals with a scale of ${scale}`);
  const texts = values.map((value) => {
    if (value === null) return null;
    if (scale <= 0) return String(value * 10n ** BigInt(-scale));
    const digits = String(value < 0 ? -value : value).padStart(scale + 1, '0');
    return `${value < 0 ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  });
  const isTooLong = values.some((value) => String(value).replace(/^-|(?<!0)0+$/g, '').length > 15);
  return isTooLong ? textColumn(name, texts) : floatColumn(name, toNumbers(texts));
}

function toDateColumn(name: string, times: Float64Array): Column {
  if (!exceeds(times, LAST_TIME)) return dateColumn(name, times);
  throw new DataError('unsupported', `column "${name}" has a date that no calendar has, such as infinity`);
}

/** Ticks of 10^-`digits` milliseconds as dates, or as ISO text if any has a part of a millisecond. */
function toFineDateColumn(name: string, ticks: ArrayLike<bigint | null>, digits: number): Column {
  const perMillisecond = 10n ** BigInt(digits);
  const times = new Float64Array(ticks.length).fill(NaN);
  const rests = new Float64Array(ticks.length);
  for (let row = 0; row < ticks.length; row++) {
    const tick = ticks[row];
    if (tick === null) continue;
    const rest = Number(tick % perMillisecond);
    times[row] = Number(tick / perMillisecond) - Number(rest < 0);
    rests[row] = rest < 0 ? rest + Number(perMillisecond) : rest;
  }
  const dates = toDateColumn(name, times);
  if (!exceeds(rests, 0)) return dates;
  const texts = Array.from(times, (time, row) =>
    Number.isNaN(time) ? null : formatTimeTo(time, 2) + String(rests[row]).padStart(digits, '0'),
  );
  return textColumn(name, texts);
}

/** The column may hold `cells` itself. int32 with nulls becomes float64, and what a float64 would change becomes text. */
export function toColumn(name: string, { type, isLong, scale, unit = 'MILLIS' }: CellType, cells: Cells): Column {
  if (type === 'text' || type === 'boolean') return { name, type, values: cells } as Column;
  if (type === 'float32')
    return { name, type, values: cells instanceof Float32Array ? cells : new Float32Array(toNumbers(cells)) };
  if (type === 'int32' && !(cells as unknown[]).includes(null))
    return intColumn(name, new Int32Array(cells as number[]));
  if (scale !== undefined) return toDecimalColumn(name, Array.from(cells, toBigInt), scale);
  if (unit === 'MICROS' || unit === 'NANOS') return toFineDateColumn(name, cells as bigint[], unit === 'NANOS' ? 6 : 3);
  if (type === 'date') return toDateColumn(name, toNumbers(cells, MILLISECONDS[unit]));
  const numbers = toNumbers(cells);
  if (!isLong || !exceeds(numbers, Number.MAX_SAFE_INTEGER)) return floatColumn(name, numbers);
  const texts = Array.from(cells as ArrayLike<bigint | null>, (cell) => cell?.toString() ?? null);
  return textColumn(name, texts);
}
