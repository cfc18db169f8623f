// Stored values that our columns have no type for.
import { DataError } from '../../base/errors.js';
import { formatTimeTo } from '../../table/cells.js';
import { type Column, dateColumn, floatColumn, textColumn } from '../../table/column.js';

type Integers = ArrayLike<bigint | null>;

/** The furthest time from 1970 that a `Date` holds. */
const LAST_TIME = 8.64e15;
const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/**
 * A decoder of UTF-8 that remembers recent texts, since a label such as a well's name comes again and again. `onNew`
 * hears the size of each other text before it is made. Bytes that are not UTF-8 throw.
 */
export function createTextDecoder(onNew?: (bytes: number) => void) {
  let recent: string[] | undefined;
  return (bytes: Uint8Array, from = 0, to = bytes.length): string => {
    if (!(from >= 0 && from <= to && to <= bytes.length)) throw new Error('a text lies outside its column');
    recent ??= new Array<string>(4096).fill('');
    let hash = 0;
    for (let at = from; at < Math.min(to, from + 64); at++) hash = (31 * hash + bytes[at]) & 4095;
    const known = recent[hash];
    let at = from;
    while (at < to && bytes[at] < 128 && bytes[at] === known.charCodeAt(at - from)) at++;
    if (at === to && known.length === to - from) return known;
    onNew?.(to - from);
    recent[hash] = utf8.decode(bytes.subarray(from, to));
    return recent[hash];
  };
}

/** A two's-complement integer of any length, most significant byte first. */
export function decodeBigInt(bytes: Uint8Array): bigint {
  const unsigned = bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
  return BigInt.asIntN(8 * bytes.length, unsigned);
}

/** Each value as a number, times `scale`. A null is NaN. The result may be `values` itself. */
export function toNumbers(values: ArrayLike<number | bigint | null>, scale = 1): Float64Array {
  if (values instanceof Float64Array && scale === 1) return values;
  const numbers = new Float64Array(values.length);
  if (values instanceof BigInt64Array) {
    // Two halves are much faster to read than a bigint.
    const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
    for (let row = 0; row < numbers.length; row++)
      numbers[row] = (words[2 * row + 1] * 2 ** 32 + (words[2 * row] >>> 0)) * scale;
  } else for (let row = 0; row < numbers.length; row++) numbers[row] = Number(values[row] ?? NaN) * scale;
  return numbers;
}

function exceeds(numbers: Float64Array, most: number): boolean {
  for (let row = 0; row < numbers.length; row++) if (Math.abs(numbers[row]) > most) return true;
  return false;
}

/** Integers as float64, or as text if a float64 would change any. */
export function toIntegerColumn(name: string, values: Integers): Column {
  const numbers = toNumbers(values);
  if (!exceeds(numbers, Number.MAX_SAFE_INTEGER)) return floatColumn(name, numbers);
  const texts = Array.from(values, (value) => value?.toString() ?? null);
  return textColumn(name, texts);
}

/** Integers over 10^`scale` as float64, or as text if any has more than the 15 digits that a float64 keeps. */
export function toDecimalColumn(name: string, values: readonly (bigint | null)[], scale: number): Column {
  if (!(Math.abs(scale) <= 100)) throw new Error(`${name} has decimals with a scale of ${scale}`);
  const texts = values.map((value) => {
    if (value === null) return null;
    if (scale <= 0) return String(value * 10n ** BigInt(-scale));
    const digits = String(value < 0 ? -value : value).padStart(scale + 1, '0');
    return `${value < 0 ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  });
  if (values.some((value) => String(value).replace(/^-|(?<!0)0+$/g, '').length > 15)) return textColumn(name, texts);
  const numbers = texts.map((text) => Number(text ?? NaN));
  return floatColumn(name, numbers);
}

/** Milliseconds as a column of dates. One that no `Date` can hold throws. */
export function toDateColumn(name: string, times: Float64Array): Column<'date'> {
  if (!exceeds(times, LAST_TIME)) return dateColumn(name, times);
  throw new DataError('unsupported', `column "${name}" has a date that no calendar has, such as infinity`);
}

/** Ticks of 10^-`digits` seconds since 1970 as dates, or as ISO text if any has a part of a millisecond. */
export function toTimestampColumn(name: string, ticks: Integers, digits: number): Column {
  if (digits <= 3) return toDateColumn(name, toNumbers(ticks, 10 ** (3 - digits)));
  const perMillisecond = 10n ** BigInt(digits - 3);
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
    Number.isNaN(time) ? null : formatTimeTo(time, 2) + String(rests[row]).padStart(digits - 3, '0'),
  );
  return textColumn(name, texts);
}
