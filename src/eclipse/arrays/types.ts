import type { DataError } from '../../base/errors.js';
import type { PaddedTexts } from './padded-texts.js';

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

/** The arrays of a binary or a formatted file. It is valid for as long as its byte source is open. */
export interface ArrayIndex {
  /** The file's path. */
  readonly name: string;
  /** Every whole array, in file order. */
  readonly headers: readonly ArrayHeader[];
  /** Why the index stops before the end of the file: code `truncated` or `corrupt`. */
  readonly damage: DataError | undefined;
  /** Decodes an array, or `count` of its elements from `start`. Numbers are a view of `reuse` if that is large enough. */
  read(header: ArrayHeader, start?: number, count?: number, reuse?: ArrayBuffer): ArrayValues;
  /** Lists which of `count` numbers from `start` are above 0, counted from `start`. Returns how many they are. */
  listPositive(header: ArrayHeader, start: number, count: number, into: Int32Array, reuse?: ArrayBuffer): number;
  /** A text array whose elements are decoded one by one. It outlives the byte source. */
  readTexts(header: ArrayHeader): PaddedTexts;
  /** A text array as one string: for a path that was cut into pieces, perhaps at a blank or inside a letter. */
  readJoined(header: ArrayHeader): string;
}
