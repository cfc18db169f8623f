import type { Call, Subject } from '../../base/call.js';
import { DataError, FmuError, messageOf } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { formatList } from '../../base/wording.js';
import type { Column, ColumnType, VectorMeta } from '../../table/column.js';
import type { ByteSource } from '../byte-source.js';
import type { Codecs } from './codecs.js';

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

/** The index of a file. Its decoders throw plain errors on damage, which `read.ts` turns into typed ones. */
export interface StoredTable {
  readonly fields: readonly TableField[];
  readonly metadata: Record<string, string>;
  readonly numRows: number;
  /** Why the rows may not be all that were written. */
  readonly doubt?: string;
  /** The names of the codecs that it uses. */
  readonly codecs: readonly string[];
  /** Returns a function that gives the pieces of the column at an index, in row order. */
  createReader(source: ByteSource, codecs: Codecs, budget: Budget): (index: number) => Iterable<Column>;
}

/** Counts the memory of one read against `resultBytes`. */
export class Budget {
  #spent = 0;

  constructor(readonly path: string) {}

  /** Throws if one buffer is over the limit by itself. */
  checkAlone(bytes: number): void {
    checkLimit('resultBytes', bytes, 'the size of the table in bytes', { path: this.path });
  }

  spend(bytes: number): void {
    this.#spent += bytes;
    this.checkAlone(this.#spent);
  }
}

/** What a decoder threw, as a typed error about the file. */
export function toDamageError(error: unknown, path: string): FmuError {
  // What decodes values does not know their file.
  if (error instanceof DataError && error.path === undefined) return new DataError(error.code, error.message, { path });
  if (error instanceof FmuError) return error;
  return new DataError('corrupt', `the file is damaged: ${messageOf(error)}`, { path, cause: error });
}

/** The footer of a file that ends with the footer, its length and `magic`. The length and `magic` are kept after it. */
export function readFooter(source: ByteSource, magic: string): Buffer {
  const tailBytes = 4 + magic.length;
  const tail =
    source.size >= magic.length + tailBytes ? readRange(source, source.size - tailBytes, tailBytes) : undefined;
  if (tail?.toString('latin1', 4) !== magic) {
    const message = 'the end of the file is missing; it was cut short, or is still being written';
    throw new DataError('truncated', message, { path: source.name });
  }
  const length = tail.readUInt32LE(0) + tailBytes;
  return readRange(source, source.size - length, length);
}

/** Throws unless the range lies inside `size` bytes. */
export function checkRange(position: number, length: number, size: number): void {
  if (!(position >= 0 && length >= 0 && position + length <= size))
    throw new Error('its index points outside its data');
}

/** A range of the file, in a buffer of its own. */
export function readRange(source: ByteSource, position: number, length: number): Buffer {
  checkRange(position, length, source.size);
  const bytes = Buffer.allocUnsafeSlow(length);
  source.read(bytes, 0, length, position);
  return bytes;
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

export function unsupportedColumn(name: string, type: string, path?: string): DataError {
  const message = `column "${name}" has the type ${type}, but only numbers, dates, text and booleans can be read`;
  return new DataError('unsupported', message, { path });
}
