// What the binary and the formatted form of a simulator's file have in common: a row of named arrays.
import { DataError } from '../../base/errors.js';
import { formatCount } from '../../base/wording.js';
import type { ByteRange } from '../../io/input-file.js';

/** The type of an array's elements. `C0nn` is text of width nn, and `MESS` has no data. */
export type ArrayType = 'INTE' | 'REAL' | 'DOUB' | 'LOGI' | 'CHAR' | 'MESS' | `C${string}`;

/** An array's values: INTE, REAL, DOUB, LOGI (0 or 1; MESS is an empty one), or text without its trailing blanks. */
export type ArrayValues = Int32Array | Float32Array | Float64Array | Uint8Array | string[];

/** Where one array lies in a file. */
export interface ArrayHeader {
  /** The keyword, without trailing blanks. */
  readonly name: string;
  /** The type of its elements. */
  readonly type: ArrayType;
  /** The number of elements. */
  readonly count: number;
  /** The byte at which its header starts. */
  readonly offset: number;
  /** The byte after its header. */
  readonly dataOffset: number;
  /** The byte after its data. */
  readonly end: number;
}

/** `count` elements of an array, from `start`. */
export interface ArraySlice {
  readonly header: ArrayHeader;
  readonly start: number;
  readonly count: number;
}

/** What differs between the two forms. One object serves one file, and its functions do no I/O. */
export interface ArrayFormat {
  /** Adds the whole arrays in `bytes`, which are from `position` on, and returns where to go on. Throws at damage. */
  scan(bytes: Buffer, position: number, headers: ArrayHeader[]): number;
  /** The bytes that are needed for a slice that is not empty. */
  rangeOf(slice: ArraySlice): ByteRange;
  /** Fills `into` from the bytes of `rangeOf(slice)`, which it spoils: numbers in the machine's byte order, and text padded. */
  decode(bytes: Buffer, slice: ArraySlice, into: Buffer): void;
  /** Gives `into` the numbers at some ascending places, from the bytes of the slice that spans them. */
  pick(bytes: Buffer, header: ArrayHeader, places: Float64Array, into: Float64Array): void;
}

const WIDTHS: Partial<Record<string, number>> = { INTE: 4, REAL: 4, LOGI: 4, DOUB: 8, CHAR: 8, MESS: 0 };

export function isArrayType(text: string): text is ArrayType {
  return Object.hasOwn(WIDTHS, text) || /^C(?!000)\d{3}$/.test(text);
}

export function isTextType(type: ArrayType): boolean {
  return type.startsWith('C');
}

/** The bytes in one element of a binary file. */
export function widthOf(type: ArrayType): number {
  return WIDTHS[type] ?? Number(type.slice(1));
}

/** An array as messages name it: `PARAMS at byte 6,412`. */
export function describeArray({ name, offset }: Pick<ArrayHeader, 'name' | 'offset'>): string {
  return `${name} at byte ${formatCount(offset)}`;
}

export function truncated(path: string, what: string): DataError {
  return new DataError('truncated', `${what}; the run was probably killed`, { path });
}

export function corrupt(path: string, what: string): DataError {
  return new DataError('corrupt', what, { path });
}

export function noHeader(path: string, offset: number): DataError {
  return offset === 0
    ? corrupt(path, 'it does not start with an array header, so it is not an Eclipse output file')
    : corrupt(path, `there is no array header at byte ${formatCount(offset)}; the file is damaged`);
}
