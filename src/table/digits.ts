// Numbers as the shortest text that reads back to them. JavaScript has that for a float64 alone, and it is slow.
import { remember } from '../base/remember.js';

/** The room that `putFloat32` and `putFloat64` need. */
export const FLOAT_BYTES = 28;

/** Every power of ten that a float64 holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, n) => Number(`1e${n}`));

/** For each float32 exponent: the power of ten in whose units neighbouring floats lie from 1 to under 10 apart. */
const UNITS = Int8Array.from({ length: 256 }, (_, n) => Math.floor((Math.max(n, 1) - 150) * Math.log10(2)));
const GAPS = Float64Array.from(UNITS, (_, n) => 2 ** (Math.max(n, 1) - 150));
const SCALES = Float64Array.from(UNITS, (unit) => Number(`1e${-unit}`));
/** How far, in those units, a decimal may lie from a float and still read back as it. */
const REACHES = SCALES.map((scale, n) => (scale * GAPS[n]) / 2);
/** More than the rounding error of a scaled value. */
const DOUBT = 1e-6;

const [ZERO, POINT, MINUS] = [48, 46, 45];
/** The two characters of each number below 100. */
const PAIRS = Uint16Array.from({ length: 100 }, (_, n) => 256 * (ZERO + Math.floor(n / 10)) + ZERO + (n % 10));
const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);
const scratch = Buffer.alloc(FLOAT_BYTES);
const scratchView = new DataView(scratch.buffer, scratch.byteOffset, scratch.length);

/**
 * The shortest text that reads back to the same float64. From 1e16 it has an exponent, since a longer row of digits
 * overflows readers that take it for an integer.
 */
export function formatFloat64(value: number): string {
  if (Object.is(value, -0)) return '-0';
  return Math.abs(value) >= 1e16 ? value.toExponential() : String(value);
}

/** The shortest text that reads back to the same float32, laid out as by `formatFloat64`. */
export function formatFloat32(value: number): string {
  return Number.isFinite(value) ? scratch.toString('latin1', 0, putFloat32(scratchView, 0, value)) : String(value);
}

/** The float64 with the fewest digits that rounds to this float32: 0.1 for 0.10000000149. */
export function toShortDecimal(value: number): number {
  return Number(formatFloat32(value));
}

/** Writes ASCII text, and returns the position after it. */
export function putAscii(view: DataView, at: number, text: string): number {
  for (let n = 0; n < text.length; n++) view.setUint8(at++, text.charCodeAt(n));
  return at;
}

/** Writes `formatFloat64(value)`, and returns the position after it. */
export function putFloat64(view: DataView, at: number, value: number): number {
  // Most numbers that people have typed or rounded have few decimals. With 15 digits or fewer, no shorter text reads back.
  const size = Math.abs(value);
  const millionths = Math.round(size * 1e6);
  if (size === 0 || size >= 1e9 || millionths / 1e6 !== size) return putAscii(view, at, formatFloat64(value));
  view.setUint8(at, MINUS);
  const whole = size | 0;
  return putDecimal(view, at + Number(value < 0), whole, (millionths - 1e6 * whole) | 0, 6);
}

/** Whether `digits` × 10^`unit` gives the float32 `size`, both when parsed directly and by way of a float64. */
function readsBack(digits: number, unit: number, size: number): boolean {
  if (unit >= 0 && unit < POWERS.length) return Math.fround(digits * POWERS[unit]) === size;
  const decimal = Number(`${digits}e${unit}`);
  return Math.fround(decimal * (1 + Number.EPSILON)) === size && Math.fround(decimal * (1 - Number.EPSILON)) === size;
}

/** A power of two is nearer to the float below than to the one above, so its shortest decimal is searched for. */
const formatPowerOfTwo = remember((size: number): string => {
  for (let count = 0; ; count++) {
    const [mantissa, exponent] = size.toExponential(count).split('e');
    const nearest = Number(mantissa.replace('.', ''));
    const unit = Number(exponent) - count;
    const tied = nearest % 2 === 1 && Number(`${nearest - 1}5e${unit - 1}`) === size;
    const digits = [nearest - +tied, nearest, nearest + 1].find((candidate) => readsBack(candidate, unit, size));
    if (digits) return formatFloat64(Number(`${digits}e${unit}`));
  }
});

/** Writes `formatFloat32` of a finite value, and returns the position after it. */
export function putFloat32(view: DataView, at: number, value: number): number {
  single[0] = value;
  return putBits(view, at, singleBits[0]);
}

/** The float32 is given as its bits: this function is too long to be inlined, and passing a fraction would allocate. */
function putBits(view: DataView, at: number, bits: number): number {
  view.setUint8(at, MINUS);
  at += bits >>> 31;
  const exponent = (bits >>> 23) & 255;
  const size = ((bits & 0x7fffff) | (exponent ? 0x800000 : 0)) * GAPS[exponent];
  if (size === 0) return putAscii(view, at, '0');
  if ((bits & 0x7fffff) === 0) return putAscii(view, at, formatPowerOfTwo(size));

  // At most one multiple of ten is within reach. If there is none, the nearest whole number is the shortest.
  const unit = UNITS[exponent];
  const scaled = size * SCALES[exponent];
  const tens = Math.imul((scaled * 0.1 + 0.5) | 0, 10);
  const margin = REACHES[exponent] - Math.abs(scaled - tens);
  // Adding 2^52 rounds a tie to even, which is right in the units in which `scaled` is exact enough.
  let nearest = (scaled + 4503599627370496 - 4503599627370496) | 0;
  if (unit < -12 || unit > 8) nearest = roundInexact(size, unit, scaled);
  // 1 for a positive margin. A comparison would become a branch that cannot be predicted.
  const reached = Math.abs(margin) < DOUBT ? +readsBack(tens, unit, size) : (margin + 64) >> 6;
  const digits = nearest + ((tens - nearest) & (0 - reached));

  // These are the float32s that are written as 1e-6 and 1e16.
  if (size < Math.fround(1e-6) || size >= Math.fround(1e16)) return putWithExponent(view, at, digits, unit);
  if (unit >= 0) return putDigits(view, putDecimal(view, at, digits, 0, 0), 0, unit);
  // No decimal within reach crosses a whole number, since whole numbers of this size are floats themselves.
  const whole = size | 0;
  return putDecimal(view, at, whole, (digits - whole * POWERS[-unit]) | 0, -unit);
}

/** The whole number of units nearest to `size`, where rounding may have moved `scaled` across a half. */
function roundInexact(size: number, unit: number, scaled: number): number {
  const below = scaled | 0;
  if (Math.abs(scaled - below - 0.5) > DOUBT) return (scaled + 0.5) | 0;
  return Number(
    size.toExponential(String(below).length - 1).replace(/e.*/, (exponent) => `e${Number(exponent.slice(1)) - unit}`),
  );
}

/** Writes a number below 2^31 as `count` digits, and returns the position after them. */
function putDigits(view: DataView, at: number, number: number, count: number): number {
  for (let place = at + count - 2; place >= at; place -= 2) {
    const hundreds = (number / 100) | 0;
    view.setUint16(place, PAIRS[number - 100 * hundreds]);
    number = hundreds;
  }
  if (count & 1) view.setUint8(at, ZERO + number);
  return at + count;
}

function countDigits(whole: number): number {
  let count = 1;
  while (whole >= POWERS[count]) count++;
  return count;
}

/** Writes a whole number and a fraction of so many `places`, less the zeros that end it. */
function putDecimal(view: DataView, at: number, whole: number, fraction: number, places: number): number {
  at = putDigits(view, at, whole, countDigits(whole));
  if (fraction === 0) return at;
  view.setUint8(at, POINT);
  at = putDigits(view, at + 1, fraction, places);
  while (view.getUint8(at - 1) === ZERO) at--;
  return at;
}

/** Writes `digits` × 10^`unit`, where that is 1e16 or more, or under 1e-6. */
function putWithExponent(view: DataView, at: number, digits: number, unit: number): number {
  const places = countDigits(digits) - 1;
  const first = (digits / POWERS[places]) | 0;
  at = putDecimal(view, at, first, (digits - first * POWERS[places]) | 0, places);
  return putAscii(view, at, `e${places + unit < 0 ? '' : '+'}${places + unit}`);
}
