// The places of an array's numbers that are above 0, which in PORV are the active cells.
import type { ByteSource } from '../../io/byte-source.js';
import { blockWords, visitBlocks } from './binary.js';
import type { ArrayHeader } from './types.js';

/** The bits of a float32 infinity. Those of a positive number are from 1 up to this, and NaN's lie above. */
const INFINITY_BITS = 0x7f800000;

/** Lists the places of the values above 0, and returns how many they are. */
export function listPositive(values: ArrayLike<number>, into: Int32Array): number {
  let count = 0;
  // No branch on the data, since active cells can be scattered at random.
  for (let place = 0; place < values.length; place++) {
    into[count] = place;
    count += +(values[place] > 0);
  }
  return count;
}

/** Adds to the `count` places in `into` those from `place` up to `end`, whose numbers start at the byte `at`. */
function listInBlock(at: number, place: number, end: number, into: Int32Array, count: number): number {
  for (; place < end; place++, at += 4) {
    into[count] = place;
    count = (count + +((blockWords.getInt32(at) - 1) >>> 0 < INFINITY_BITS)) | 0;
  }
  return count;
}

/** `listPositive` for `length` elements of a binary REAL array, from `start`. It is faster, since none is decoded. */
export function listPositiveReals(
  source: ByteSource,
  header: ArrayHeader,
  start: number,
  length: number,
  into: Int32Array,
): number {
  let count = 0;
  visitBlocks(source, header, start, length, (at, from, to) => {
    count = listInBlock(at, from, to, into, count);
  });
  return count;
}
