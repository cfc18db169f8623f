/** The most bytes that `writeFloat32` and `writeFloat64` put out. */
export const NUMBER_BYTES = 25;

/** Every power of ten that a float64 holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, n) => Number(`1e${n}`));

/** The range in which every power of ten that `writeFloat32` needs is exact. */
const LEAST = 1e-13;
const MOST = 1e16;

/** For each float32 exponent: the decade of its least value, and the value at which the next decade starts. */
const DECADES = Int8Array.from({ length: 256 }, (_, n) => Math.floor((n - 127) * Math.log10(2)));
const NEXT_DECADES = Float64Array.from(DECADES, (decade) => Number(`1e${decade + 1}`));

const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);
const [ZERO, POINT, MINUS] = [48, 46, 45];

/**
 * The shortest text that reads back to the same float64. From 1e16 it has an exponent, since a longer row of digits
 * overflows readers that take it for an integer.
 */
export function formatFloat64(value: number): string {
  if (Object.is(value, -0)) return '-0';
  return Math.abs(value) >= MOST ? value.toExponential() : String(value);
}

/** The float64 with the fewest digits that rounds to this float32: 0.1 for 0.10000000149. */
export function toShortDecimal(value: number): number {
  if (value === 0) return value;
  // Six digits padded with zeros cover all shorter forms, except for subnormal numbers.
  for (let digits = Math.abs(value) < 2 ** -126 ? 1 : 6; digits < 9; digits++) {
    const decimal = Number(value.toPrecision(digits));
    if (Math.fround(decimal) === value) return decimal;
  }
  return Number(value.toPrecision(9));
}

/** Writes `formatFloat64(value)` at `at`, and returns the position after it. */
export function writeFloat64(bytes: Uint8Array, at: number, value: number): number {
  const text = formatFloat64(value);
  for (let n = 0; n < text.length; n++) bytes[at++] = text.charCodeAt(n);
  return at;
}

/** Writes the text of `toShortDecimal(value)` without making a string, and returns the position after it. */
export function writeFloat32(bytes: Uint8Array, at: number, value: number): number {
  const size = Math.abs(value);
  single[0] = value;
  const bits = singleBits[0];
  if (bits === 0) {
    bytes[at] = ZERO;
    return at + 1;
  }
  if (!(size >= LEAST && size < MOST)) return writeFloat64(bytes, at, toShortDecimal(value));
  if (bits < 0) bytes[at++] = MINUS;

  const exponent = (bits >>> 23) & 255;
  const decade = DECADES[exponent] + +(size >= NEXT_DECADES[exponent]);
  // The decimal is digits / 10^shift. Both are exact, so the quotient is the float64 that a parser would give.
  let count = 6;
  let shift = 5 - decade;
  let digits: number;
  for (; ; count++, shift++) {
    if (shift >= 0) {
      digits = (size * POWERS[shift] + 0.5) | 0;
      if (Math.fround(digits / POWERS[shift]) === size) break;
    } else {
      digits = (size / POWERS[-shift] + 0.5) | 0;
      if (Math.fround(digits * POWERS[-shift]) === size) break;
    }
    if (count === 9) break;
  }
  if (digits >= POWERS[count]) count++;
  for (; digits % 10 === 0; count--, shift--) digits = (digits / 10) | 0;
  return writeDecimal(bytes, at, digits, count, count - shift);
}

/** Lays out `count` digits whose decimal point lies `point` places after the start of the first. */
function writeDecimal(bytes: Uint8Array, at: number, digits: number, count: number, point: number): number {
  if (point <= -6) {
    at = writeDecimal(bytes, at, digits, count, 1);
    bytes[at++] = 101;
    bytes[at++] = MINUS;
    return writeDigits(bytes, at, 1 - point, point <= -9 ? 2 : 1);
  }
  if (point <= 0) {
    bytes[at++] = ZERO;
    bytes[at++] = POINT;
    return writeDigits(bytes, at, digits, count - point);
  }
  if (point >= count) {
    at = writeDigits(bytes, at, digits, count);
    for (; count < point; count++) bytes[at++] = ZERO;
    return at;
  }
  for (let place = at + count; place > at + point; place--) {
    const rest = (digits / 10) | 0;
    bytes[place] = ZERO + digits - 10 * rest;
    digits = rest;
  }
  bytes[at + point] = POINT;
  writeDigits(bytes, at, digits, point);
  return at + count + 1;
}

function writeDigits(bytes: Uint8Array, at: number, digits: number, count: number): number {
  for (let place = at + count - 1; place >= at; place--) {
    const rest = (digits / 10) | 0;
    bytes[place] = ZERO + digits - 10 * rest;
    digits = rest;
  }
  return at + count;
}
