// Arrays from bytes that are in memory, in either form.
import { DataError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { BinaryFormat, decodePaddedText } from './binary.js';
import { FormattedFormat } from './formatted.js';
import {
  type ArrayFormat,
  type ArrayHeader,
  type ArraySlice,
  type ArrayValues,
  isTextType,
  widthOf,
} from './headers.js';

/** The arrays of a file, and the bytes of some or all of them. */
export class ArrayIndex {
  constructor(
    readonly path: string,
    /** Every whole array, in file order. */
    readonly headers: readonly ArrayHeader[],
    /** Why the arrays stop before the end of the file: code `truncated` or `corrupt`. */
    readonly damage: DataError | undefined,
    private readonly format: ArrayFormat,
    /** The bytes from an array's `dataOffset` to its `end`. */
    readonly bytesOf: (header: ArrayHeader) => Buffer,
  ) {}

  read(header: ArrayHeader): ArrayValues {
    return toValues(header, this.#decode(header));
  }

  /** A text array as one string: for a path that was cut into pieces, perhaps at a blank or inside a letter. */
  readJoined(header: ArrayHeader): string {
    const bytes = this.#decode(header);
    return decodePaddedText(bytes, 0, bytes.length);
  }

  #decode(header: ArrayHeader): Buffer {
    const slice = { header, start: 0, count: header.count };
    const into = allocateSlice(this.path, slice);
    if (into.length) this.format.decode(Buffer.from(this.bytesOf(header)), slice, into);
    return into;
  }
}

/** Whether a file is binary, by its first bytes. A formatted one starts with a blank or a quote. */
export function isBinary(start: Buffer): boolean {
  return !start.length || !" '\t\r\n".includes(String.fromCharCode(start[0]));
}

export function formatOf(path: string, size: number, start: Buffer): ArrayFormat {
  return isBinary(start) ? new BinaryFormat(path, size) : new FormattedFormat(path, size);
}

/** The error, if it tells of damage in a file, up to which the file can still be used. Any other is thrown on. */
export function asDamage(error: unknown): DataError {
  if (error instanceof DataError && error.code !== 'changed') return error;
  throw error;
}

/** Room for a slice's decoded elements: the start of `reuse`, if that is large enough. */
export function allocateSlice(path: string, { header, count }: ArraySlice, reuse?: ArrayBuffer): Buffer {
  const length = count * widthOf(header.type);
  checkLimit('resultBytes', length, `the size in bytes of ${header.name}`, { path });
  return Buffer.from(reuse && reuse.byteLength >= length ? reuse : new ArrayBuffer(length), 0, length);
}

/** The values in a buffer from `allocateSlice` that has been filled. */
export function toValues({ type }: ArrayHeader, bytes: Buffer): ArrayValues {
  const width = widthOf(type);
  const count = width && bytes.length / width;
  if (isTextType(type))
    return Array.from({ length: count }, (_, n) => decodePaddedText(bytes, n * width, (n + 1) * width));
  if (type === 'REAL') return new Float32Array(bytes.buffer, 0, count);
  if (type === 'DOUB') return new Float64Array(bytes.buffer, 0, count);
  const integers = new Int32Array(bytes.buffer, 0, count);
  if (type === 'INTE') return integers;
  // Eclipse writes true as all ones, and Intersect as 1.
  return new Uint8Array(integers.map((flag) => (flag === 0 ? 0 : 1)));
}

/** Finds the arrays of a whole file. Where it is cut or corrupt, the index stops and says why. */
export function indexArrays(path: string, bytes: Buffer): ArrayIndex {
  const format = formatOf(path, bytes.length, bytes);
  const headers: ArrayHeader[] = [];
  let damage: DataError | undefined;
  try {
    format.scan(bytes, 0, headers);
  } catch (error) {
    damage = asDamage(error);
  }
  return new ArrayIndex(path, headers, damage, format, ({ dataOffset, end }) => bytes.subarray(dataOffset, end));
}
