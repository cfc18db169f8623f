import { DataError } from '../../base/errors.js';
import { formatTimeTo } from '../../table/cells.js';
import { type Column, floatColumn, dateColumn, textColumn } from '../../table/column.js';

/** The furthest time from 1970 that a `Date` holds. */
const LAST_TIME = 8.64e15;

const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Bytes that are not UTF-8 throw. */
export function decodeUtf8(bytes: Uint8Array): string {
  return utf8.decode(bytes);
}

/** An IEEE half-precision float. */
export function decodeFloat16(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  if (exponent === 0) return sign * fraction * 2 ** -24;
  return sign * (1024 + fraction) * 2 ** (exponent - 25);
}

/** A two's-complement integer of any length, most significant byte first. */
export function decodeBigInt(bytes: Uint8Array): bigint {
  return BigInt.asIntN(
    8 * bytes.length,
    bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n),
  );
}

/** Integers as float64, or as text if a float64 would change any. */
export function toIntegerColumn(name: string, values: readonly (bigint | null)[]): Column {
  const numbers = values.map((value) => (value === null ? NaN : Number(value)));
  if (!numbers.some((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER)) return floatColumn(name, numbers);
  return textColumn(
    name,
    values.map((value) => value?.toString() ?? null),
  );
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
  const fits = values.every((value) => String(value).replace(/^-|(?<!0)0+$/g, '').length <= 15);
  return fits
    ? floatColumn(
        name,
        texts.map((text) => Number(text ?? NaN)),
      )
    : textColumn(name, texts);
}

/** Milliseconds as a column of dates. One that no `Date` can hold throws. */
export function toDateColumn(name: string, times: ArrayLike<number>): Column<'date'> {
  const column = dateColumn(name, times);
  if (column.values.some((time) => Math.abs(time) > LAST_TIME)) {
    throw new DataError('unsupported', `column "${name}" has a date that no calendar has, such as infinity`);
  }
  return column;
}

/** Ticks of 10^-`digits` seconds since 1970 as dates, or as ISO text if any has a part of a millisecond. */
export function toTimestampColumn(name: string, ticks: readonly (bigint | null)[], digits: number): Column {
  if (digits <= 3)
    return toDateColumn(
      name,
      ticks.map((tick) => Number(tick ?? NaN) * 10 ** (3 - digits)),
    );
  const perMillisecond = 10n ** BigInt(digits - 3);
  const rests = ticks.map((tick) => (((tick ?? 0n) % perMillisecond) + perMillisecond) % perMillisecond);
  const dates = toDateColumn(
    name,
    ticks.map((tick, row) => (tick === null ? NaN : Number((tick - rests[row]) / perMillisecond))),
  );
  if (!rests.some(Boolean)) return dates;
  const format = (time: number, row: number) => formatTimeTo(time, 2) + String(rests[row]).padStart(digits - 3, '0');
  return textColumn(
    name,
    Array.from(dates.values, (time, row) => (time === time ? format(time, row) : null)),
  );
}
