import { endianness } from 'node:os';

/** The room that `putFloat32` needs. It may scribble on the bytes after the number, inside this room. */
export const FLOAT32_BYTES = 20;

/** The same for `putFloat64`. */
export const FLOAT64_BYTES = 28;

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

// The three tables for 0 to 9999 are made at every start, so in bulk: a loop over all the numbers takes milliseconds.

/** Each number's four characters, as a little-endian word. */
function makeQuads(): Int32Array {
  const pairs = Array.from({ length: 100 }, (_, n) => String(n).padStart(2, '0'));
  const quads = new Int32Array(10_000);
  const bytes = Buffer.from(quads.buffer);
  bytes.write(pairs.map((high) => high + pairs.join(high)).join(''), 'latin1');
  if (endianness() === 'BE') bytes.swap32();
  return quads;
}

/** How many of each number's four characters are zeros at the end. */
function countTrailingZeros(): Uint8Array {
  const counts = new Uint8Array(10_000);
  for (let size = 1; size < counts.length; size *= 10) {
    for (let digit = 1; digit < 10; digit++) counts.copyWithin(digit * size, 0, size);
    counts[0]++;
  }
  return counts;
}

const QUADS = makeQuads();
const TRAILING = countTrailingZeros();
/** As `TRAILING`, for the start. 0 keeps one zero. */
const LEADING = new Uint8Array(10_000).fill(1, 0, 1000).fill(2, 0, 100).fill(3, 0, 10);

const [ZERO, POINT, MINUS] = [48, 46, 45];
const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);
const scratch = Buffer.alloc(FLOAT32_BYTES);
const scratchView = new DataView(scratch.buffer, scratch.byteOffset, scratch.length);

/**
 * The shortest text that reads back to the same float64. From 1e16 it has an exponent, since a longer row of digits
 * overflows readers that take it for an integer.
 */
export function formatFloat64(value: number): string {
  if (Object.is(value, -0)) return '-0';
  return Math.abs(value) >= 1e16 ? value.toExponential() : String(value);
}

/** The float64 with the fewest digits that rounds to this float32: 0.1 for 0.10000000149. */
export function toShortDecimal(value: number): number {
  return Number(scratch.toString('latin1', 0, writeFloat32(scratch, 0, value)));
}

/** Writes `formatFloat64(value)` at `at`, and returns the position after it. */
export function writeFloat64(bytes: Uint8Array, at: number, value: number): number {
  const text = formatFloat64(value);
  for (let n = 0; n < text.length; n++) bytes[at++] = text.charCodeAt(n);
  return at;
}

/** Writes the text of `toShortDecimal(value)` and nothing beyond it, and returns the position after it. */
export function writeFloat32(bytes: Uint8Array, at: number, value: number): number {
  if (!Number.isFinite(value)) return writeFloat64(bytes, at, value);
  single[0] = value;
  const length = putFloat32(scratchView, 0, singleBits[0]);
  for (let n = 0; n < length; n++) bytes[at++] = scratch[n];
  return at;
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
  at = putWhole(view, at + Number(value < 0), whole);
  if (whole === size) return at;
  view.setUint8(at, POINT);
  return putFraction(view, at + 1, (100 * (millionths - 1e6 * whole)) | 0);
}

/** Whether `digits` × 10^`unit` gives the float32 `size`, both when parsed directly and by way of a float64. */
function readsBack(digits: number, unit: number, size: number): boolean {
  if (unit >= 0 && unit < POWERS.length) return Math.fround(digits * POWERS[unit]) === size;
  const decimal = Number(`${digits}e${unit}`);
  return Math.fround(decimal * (1 + Number.EPSILON)) === size && Math.fround(decimal * (1 - Number.EPSILON)) === size;
}

const powersOfTwo = new Array<string | undefined>(256).fill(undefined);

/** A power of two is nearer to the float below than to the one above, so its shortest decimal is searched for. */
function formatPowerOfTwo(size: number): string {
  for (let count = 0; ; count++) {
    const [mantissa, exponent] = size.toExponential(count).split('e');
    const nearest = Number(mantissa.replace('.', ''));
    const unit = Number(exponent) - count;
    const tied = nearest % 2 === 1 && Number(`${nearest - 1}5e${unit - 1}`) === size;
    const digits = [nearest - +tied, nearest, nearest + 1].find((candidate) => readsBack(candidate, unit, size));
    if (digits) return formatFloat64(Number(`${digits}e${unit}`));
  }
}

/**
 * Writes the shortest text that reads back to a finite float32, and returns the position after it. The float is given
 * as its `bits`, since passing a fraction would allocate. The layout is that of `formatFloat64`.
 */
export function putFloat32(view: DataView, at: number, bits: number): number {
  view.setUint8(at, MINUS);
  at += bits >>> 31;
  const exponent = (bits >>> 23) & 255;
  const size = ((bits & 0x7fffff) | (exponent ? 0x800000 : 0)) * GAPS[exponent];
  if ((bits & 0x7fffff) === 0) {
    if (exponent !== 0) {
      powersOfTwo[exponent] ??= formatPowerOfTwo(size);
      return putAscii(view, at, powersOfTwo[exponent]);
    }
    view.setUint8(at, ZERO);
    return at + 1;
  }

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

  if (unit >= 0 || unit < -8) return putFarFromOne(view, at, digits, unit);
  // No decimal within reach crosses a whole number, since whole numbers of this size are floats themselves.
  const whole = size | 0;
  at = putWhole(view, at, whole);
  const fraction = ((digits - whole * POWERS[-unit]) * POWERS[8 + unit]) | 0;
  view.setUint8(at, POINT);
  return fraction === 0 ? at : putFraction(view, at + 1, fraction);
}

/** The whole number of units nearest to `size`, where rounding may have moved `scaled` across a half. */
function roundInexact(size: number, unit: number, scaled: number): number {
  const below = scaled | 0;
  if (Math.abs(scaled - below - 0.5) > DOUBT) return (scaled + 0.5) | 0;
  return Number(
    size.toExponential(String(below).length - 1).replace(/e.*/, (exponent) => `e${Number(exponent.slice(1)) - unit}`),
  );
}

/** Writes a whole number from 0 to 2^31 - 1, and returns the position after it. It may scribble on three more bytes. */
function putWhole(view: DataView, at: number, whole: number): number {
  if (whole < 10_000) {
    const zeros = LEADING[whole];
    view.setInt32(at, QUADS[whole] >>> (8 * zeros), true);
    return at + 4 - zeros;
  }
  const high = (whole / 10_000) | 0;
  if (high < 10_000) {
    const zeros = LEADING[high];
    view.setInt32(at, QUADS[high] >>> (8 * zeros), true);
    at += 4 - zeros;
  } else at = putWhole(view, at, high);
  view.setInt32(at, QUADS[whole - 10_000 * high], true);
  return at + 4;
}

/** Writes eight digits, less the zeros that end them. */
function putFraction(view: DataView, at: number, digits: number): number {
  const high = (digits / 10_000) | 0;
  const low = digits - 10_000 * high;
  view.setInt32(at, QUADS[high], true);
  view.setInt32(at + 4, QUADS[low], true);
  return at + 8 - TRAILING[low] - (TRAILING[high] & ((low - 1) >> 31));
}

/** Writes `digits` × 10^`unit` where that is a whole number, or under 1/8. */
function putFarFromOne(view: DataView, at: number, digits: number, unit: number): number {
  let count = 7 + +(digits >= 1e7) + +(digits >= 1e8);
  while (digits < POWERS[count - 1]) count--;
  const point = count + unit;
  if (point > 0 && point <= 16) {
    at = putWhole(view, at, digits);
    for (let n = 0; n < unit; n++) view.setUint8(at++, ZERO);
    return at;
  }
  const padded = (digits * POWERS[9 - count]) | 0;
  const first = (padded / 100_000_000) | 0;
  const rest = padded - 100_000_000 * first;
  const plain = point <= 0 && point > -6;
  if (plain) {
    view.setInt32(at, 0x30302e30, true); // "0.00"
    view.setInt32(at + 4, QUADS[0], true);
    at += 2 - point;
  }
  view.setUint8(at++, ZERO + first);
  if (rest !== 0) {
    view.setUint8(at, POINT);
    at = putFraction(view, at + +!plain, rest);
  }
  return plain ? at : putWhole(view, putAscii(view, at, point > 0 ? 'e+' : 'e-'), Math.abs(point - 1));
}
