// An Arrow file describes each column in some hundred bytes, so finding three of 50,000 takes reading 20 MB. A directory
// tells where they are in far less. It lies between the end of the stream and the footer, where no Arrow reader looks, so
// it cannot outlive the bytes that it describes: a tool that writes the table again leaves it behind.
//
//   fields     JSON: a `FieldList`
//   positions  a float64 for each column: where in the file its values are
//   head       a digest of the JSON that follows it: a `DirectoryHead`
//   trailer    the head's length as a uint32, and the magic
import { createHash } from 'node:crypto';
import type { Column, VectorMeta } from '../../../table/column.js';
import { bytesOf } from '../bits.js';
import type { OutputBuffer } from '../sink.js';

/** It ends with the version. A reader that does not know it reads the file as any other. */
export const DIRECTORY_MAGIC = 'FMUDIR01';
/** The fewest columns for which a file gets a directory. A narrower one is read soon enough without. */
const LEAST_COLUMNS = 256;

export interface DirectoryHead {
  readonly numRows: number;
  readonly metadata: Record<string, string>;
  readonly fieldsAt: number;
  readonly positionsAt: number;
  /** Of the fields. Files that have the same need only one of them read. */
  readonly digest: string;
}

/** The columns after the first, which is of dates. What many vectors have in common is listed once, as their kind. */
export interface FieldList {
  readonly dateName: string;
  readonly names: string[];
  readonly kinds: Omit<VectorMeta, 'wgname' | 'num'>[];
  readonly kindOf: number[];
  readonly wgnames: VectorMeta['wgname'][];
  readonly nums: VectorMeta['num'][];
}

export const DIGEST_LENGTH = 64;

export function digestOf(bytes: Uint8Array | string): string {
  return createHash('sha256').update(bytes).digest('hex');
}

/** Whether a table is a wide summary: dates, and then float32 vectors. */
export function suitsDirectory(columns: readonly Column[]): boolean {
  const fits = ({ type, meta }: Column, n: number) => (n === 0 ? type === 'date' : type === 'float32' && meta);
  return columns.length >= LEAST_COLUMNS && columns.every(fits);
}

function* listFields([dates, ...vectors]: readonly Column[]): Generator<void, FieldList> {
  const list: FieldList = { dateName: dates.name, names: [], kinds: [], kindOf: [], wgnames: [], nums: [] };
  const kinds = new Map<string, number>();
  for (const { name, meta } of vectors) {
    const { wgname, num, ...kind } = meta as VectorMeta;
    const key = JSON.stringify(kind);
    if (!kinds.has(key)) {
      kinds.set(key, list.kinds.length);
      list.kinds.push(kind);
    }
    list.names.push(name);
    list.kindOf.push(kinds.get(key) as number);
    list.wgnames.push(wgname);
    list.nums.push(num);
    if (list.names.length % 4096 === 0) yield;
  }
  return list;
}

/** Writes the directory of a table that is one batch. `positions` are those of its columns' values. */
export function* appendDirectory(
  sink: OutputBuffer,
  columns: readonly Column[],
  positions: readonly number[],
  { numRows, metadata }: Pick<DirectoryHead, 'numRows' | 'metadata'>,
): Generator<void> {
  const fields = Buffer.from(JSON.stringify(yield* listFields(columns)));
  const fieldsAt = sink.position;
  sink.append(fields);
  const head: DirectoryHead = { numRows, metadata, fieldsAt, positionsAt: sink.position, digest: digestOf(fields) };
  sink.append(bytesOf(Float64Array.from(positions)));
  const headAt = sink.position;
  const text = JSON.stringify(head);
  sink.appendText(digestOf(text) + text);
  // The footer must start at a multiple of 8.
  while ((sink.position + 4) % 8) sink.appendText(' ');
  sink.appendInt32(sink.position - headAt);
  sink.appendText(DIRECTORY_MAGIC);
}
