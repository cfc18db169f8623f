// What the readers of Arrow and Parquet have in common.
import type { Call, Subject } from '../../base/call.js';
import { DataError, FmuError, messageOf } from '../../base/errors.js';
import { formatList } from '../../base/wording.js';
import { type Column, type ColumnType, tableOf, type VectorMeta } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import type { ByteRange } from '../input-file.js';
import { type DecodeText, toColumn } from './values.js';

/** A column as a file announces it. */
export interface TableField {
  readonly name: string;
  /** What reading gives, unless the values need more. An unsupported type is listed as text, and reading it throws. */
  readonly type: ColumnType;
  readonly meta?: VectorMeta | undefined;
}

/** Where a column's bytes are, and how they become its pieces, in row order. `read` gives each of those ranges. */
export interface ColumnPlan<Pieces> {
  readonly ranges: readonly ByteRange[];
  decode(read: (range: ByteRange) => Buffer, decodeText: DecodeText): Pieces;
}

/** The index of a file. Damage makes its functions throw plain errors, which `toDamageError` gives a type. */
export interface StoredTable<Pieces = Column[] | Promise<Column[]>> {
  readonly fields: readonly TableField[];
  readonly metadata: Record<string, string>;
  readonly numRows: number;
  /** Why the rows may not be all that were written. */
  readonly doubt?: string | undefined;
  plan(column: number): ColumnPlan<Pieces>;
}

/** A field's decoded pieces as a whole column. */
export function joinPieces({ name, type, meta }: TableField, pieces: readonly Column[]): Column {
  const [column = toColumn(name, { type }, [])] = concatTables(pieces.map((piece) => tableOf([piece]))).columns;
  return meta ? { ...column, meta } : column;
}

/** What a decoder threw, as a typed error about the file, which decoders do not know. */
export function toDamageError(error: unknown, path: string): FmuError {
  if (!(error instanceof FmuError))
    return new DataError('corrupt', `the file is damaged: ${messageOf(error)}`, { path, cause: error });
  return error.path ? error : new (error.constructor as typeof FmuError)(error.code, error.message, { path });
}

/** The range, which must lie inside `size` bytes. */
export function rangeWithin(size: number, position: number, length: number): ByteRange {
  if (position >= 0 && length >= 0 && position + length <= size) return { position, length };
  throw new Error('its index points outside its data');
}

export function cutShort(): DataError {
  return new DataError('truncated', 'the end of the file is missing; it was cut short, or is still being written');
}

/** Both formats end with a footer, its length and a magic word. These last bytes hold the latter two. */
export function tailOf(size: number): ByteRange {
  return { position: Math.max(size - 10, 0), length: Math.min(size, 10) };
}

/** Where the footer is, with its length and the magic word after it. */
export function findFooter(tail: Buffer, size: number, magic: string): ByteRange {
  const trailer = 4 + magic.length;
  if (size < trailer + magic.length || !tail.toString('latin1').endsWith(magic)) throw cutShort();
  const length = tail.readUInt32LE(tail.length - trailer) + trailer;
  return rangeWithin(size, size - length, length);
}

/** Why each of some columns could not be read. */
export type Refusals = Map<string, FmuError>;

/** Names the columns that could not be read. If no other was, it throws. */
export function warnOfLeftOut(refusals: Refusals, read: number, subject: Subject, call: Call): void {
  const first = [...refusals.values()].at(0);
  if (first && !read) throw first;
  if (first) call.warn(subject, 'unsupported', `${first.message}; left out: ${formatList([...refusals.keys()])}`);
}

export function refuseColumn(name: string, type: string): never {
  const message = `column "${name}" has the type ${type}, but only numbers, dates, text and booleans can be read`;
  throw new DataError('unsupported', message);
}
