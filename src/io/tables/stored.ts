// What the readers of Arrow and Parquet have in common.
import type { Call, Subject } from '../../base/call.js';
import { DataError, FmuError, messageOf } from '../../base/errors.js';
import { formatList } from '../../base/wording.js';
import type { Column, ColumnType, VectorMeta } from '../../table/column.js';
import type { ByteRange } from '../input-file.js';

/** A column as a file announces it. */
export interface TableField {
  readonly name: string;
  /**
   * What reading gives, unless the values need more: int32 with nulls becomes float64, and integers, decimals and times
   * that a float64 cannot hold become text. A column of an unsupported type is listed as text, and reading it throws.
   */
  readonly type: ColumnType;
  readonly meta?: VectorMeta | undefined;
}

/** What the decoding of one read is given. */
export interface Decoding {
  /** Gives exactly `size` bytes, or throws. */
  readonly decompress: (codec: string, bytes: Uint8Array, size: number) => Uint8Array;
  /** Decodes UTF-8, and counts it against the limit on results. */
  readonly decodeText: (bytes: Uint8Array, from?: number, to?: number) => string;
}

/** Where a column's bytes are, and how they become its pieces, in row order. */
export interface ColumnPlan<Pieces> {
  readonly ranges: readonly ByteRange[];
  decode(bytes: readonly Buffer[], decoding: Decoding): Pieces;
}

/** The index of a file. Damage makes its functions throw plain errors, which `toDamageError` gives a type. */
export interface StoredTable<Pieces = Column[] | Promise<Column[]>> {
  readonly fields: readonly TableField[];
  readonly metadata: Record<string, string>;
  readonly numRows: number;
  /** Why the rows may not be all that were written. */
  readonly doubt?: string | undefined;
  /** The names of the codecs that it uses. */
  readonly codecs: readonly string[];
  plan(column: number): ColumnPlan<Pieces>;
}

/** What a decoder threw, as a typed error about the file. */
export function toDamageError(error: unknown, path: string): FmuError {
  // Decoders do not know their file.
  if (error instanceof DataError && error.path === undefined) return new DataError(error.code, error.message, { path });
  if (error instanceof FmuError) return error;
  return new DataError('corrupt', `the file is damaged: ${messageOf(error)}`, { path, cause: error });
}

/** The range, which must lie inside `size` bytes. */
export function rangeWithin(size: number, position: number, length: number): ByteRange {
  if (position >= 0 && length >= 0 && position + length <= size) return { position, length };
  throw new Error('its index points outside its data');
}

/** Both formats end with a footer, its length and a magic word. These last bytes hold the latter two. */
export function tailOf(size: number): ByteRange {
  return { position: Math.max(size - 10, 0), length: 10 };
}

/** Where the footer is, with its length and the magic word after it. */
export function findFooter(tail: Buffer, size: number, magic: string): ByteRange {
  const trailer = 4 + magic.length;
  if (size < trailer + magic.length || !tail.toString('latin1').endsWith(magic)) {
    throw new DataError('truncated', 'the end of the file is missing; it was cut short, or is still being written');
  }
  const length = tail.readUInt32LE(tail.length - trailer) + trailer;
  return rangeWithin(size, size - length, length);
}

/** Names the columns that could not be read. If no other was, it throws. */
export function warnOfLeftOut(
  refusals: ReadonlyMap<string, FmuError>,
  read: number,
  subject: Subject,
  call: Call,
): void {
  const first = [...refusals.values()].at(0);
  if (first && !read) throw first;
  if (first) call.warn(subject, 'unsupported', `${first.message}; left out: ${formatList([...refusals.keys()])}`);
}

export function unsupportedColumn(name: string, type: string): DataError {
  const message = `column "${name}" has the type ${type}, but only numbers, dates, text and booleans can be read`;
  return new DataError('unsupported', message);
}
