import { type Column, isMissing } from '../../table/column.js';

/** The bytes of a typed array, not copied. */
export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** A bit for each row, the lowest first. */
export function packBits(count: number, isSet: (row: number) => boolean | null): Uint8Array {
  const bits = new Uint8Array((count + 7) >> 3);
  for (let row = 0; row < count; row++) if (isSet(row)) bits[row >> 3] |= 1 << (row & 7);
  return bits;
}

function countNaN(values: Float32Array | Float64Array): number {
  let count = 0;
  for (let row = 0; row < values.length; row++) if (values[row] !== values[row]) count++;
  return count;
}

/** How many values are missing and, if any are, a bit for each that is present. */
export function findPresent(column: Column): { missing: number; bits?: Uint8Array } {
  if (column.type === 'int32') return { missing: 0 };
  const { values } = column;
  const missing = 'buffer' in values ? countNaN(values) : values.filter((value) => value === null).length;
  return missing ? { missing, bits: packBits(values.length, (row) => !isMissing(column, row)) } : { missing };
}

/** Whole numbers as little-endian int64. NaN becomes 0. */
export function encodeInt64(values: ArrayLike<number>): Uint8Array {
  const words = new Int32Array(2 * values.length);
  for (let n = 0; n < values.length; n++) {
    const whole = Math.trunc(values[n]);
    words[2 * n] = whole;
    words[2 * n + 1] = Math.floor(whole / 2 ** 32);
  }
  return bytesOf(words);
}
