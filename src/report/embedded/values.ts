// Float32 values in a form that deflates well: each as its change from the one before, with like bytes together.

/** Rounding keeps 12 of a float32's 23 bits of fraction, so a value moves by at most 2⁻¹³ of itself. */
const DROPPED_BITS = 11;
export const ROUNDED_DIGITS = 4;
/** The bound covers the five digits of a CSV too. */
export const ROUNDING = 'rounded to about 4 digits (within 0.02%)';
/** A small difference of large values has fewer digits than they have. */
export const ROUNDED_DIFFERENCE = `a difference of values that are ${ROUNDING}`;

const BYTES = 4;
const NAN_BITS = 0x7fc00000;

export function packFloats(values: Float32Array, isRounded: boolean): Uint8Array {
  const { length } = values;
  const bits = new Uint32Array(values.buffer, values.byteOffset, length);
  const bytes = new Uint8Array(BYTES * length);
  let previous = 0;
  for (let n = 0; n < length; n++) {
    const whole = Number.isNaN(values[n]) ? NAN_BITS : bits[n];
    const kept = isRounded ? (whole + (1 << (DROPPED_BITS - 1))) >>> DROPPED_BITS : whole;
    const change = (kept - previous) | 0;
    // The sign goes to the lowest bit, so that a small fall has zeros in its upper bytes, as a small rise has.
    const folded = (change << 1) ^ (change >> 31);
    for (let byte = 0; byte < BYTES; byte++) bytes[byte * length + n] = folded >>> (8 * byte);
    previous = kept;
  }
  return bytes;
}

export function unpackFloats(bytes: Uint8Array, isRounded: boolean): Float32Array {
  const length = bytes.length / BYTES;
  const bits = new Uint32Array(length);
  let kept = 0;
  for (let n = 0; n < length; n++) {
    let folded = 0;
    for (let byte = 0; byte < BYTES; byte++) folded |= bytes[byte * length + n] << (8 * byte);
    kept = (kept + ((folded >>> 1) ^ -(folded & 1))) | 0;
    bits[n] = isRounded ? kept << DROPPED_BITS : kept;
  }
  return new Float32Array(bits.buffer);
}
