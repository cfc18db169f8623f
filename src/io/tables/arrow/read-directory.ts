import type { Call } from '../../../base/call.js';
import { DataError } from '../../../base/errors.js';
import type { VectorMeta } from '../../../table/column.js';
import { type DiskFile, openFile } from '../../disk/disk-file.js';
import { settle } from '../../disk/settle.js';
import { Slots } from '../../disk/slots.js';
import { findHeader, sharedHeaderNow } from '../../header-cache.js';
import { isRecord } from '../../text/documents.js';
import { bytesOf } from '../bits.js';
import { DIGEST_LENGTH, digestOf, DIRECTORY_MAGIC, type DirectoryHead, type FieldList } from './directory.js';
import { ARROW_MAGIC } from './format.js';

/** The columns of a wide summary: dates, and then float32 vectors. Files that list the same share one of these. */
export interface ListedFields {
  readonly names: readonly string[];
  /** For any column but the first. */
  metaAt(column: number): VectorMeta;
}

/** A wide summary in an Arrow file, opened by its directory. It holds no file open. */
export interface ListedTable {
  readonly fields: ListedFields;
  readonly metadata: Record<string, string>;
  readonly numRows: number;
  /** The first column's values. */
  readonly dates: Float64Array;
  /** Reads vectors, by their places in `fields`, one after the other into `values`. */
  read(columns: readonly number[], values: Float32Array, call: Call): Promise<void>;
}

const NUMBER_BYTES = 8;

/** The bytes that precede `magic` and a uint32 before it, which gives their length. The magic ends at `end`. */
function findBefore(file: DiskFile, end: number, magic: string): { position: number; length: number } | undefined {
  const trailer = Buffer.alloc(4 + magic.length);
  if (end < trailer.length) return undefined;
  file.read(trailer, 0, trailer.length, end - trailer.length);
  const length = trailer.readUInt32LE(0);
  const position = end - trailer.length - length;
  return trailer.toString('latin1', 4) === magic && position >= 0 ? { position, length } : undefined;
}

function readHead(file: DiskFile): Buffer | undefined {
  const footer = findBefore(file, file.size, ARROW_MAGIC);
  const head = footer && findBefore(file, footer.position, DIRECTORY_MAGIC);
  if (!head) return undefined;
  const bytes = Buffer.alloc(head.length);
  file.read(bytes, 0, head.length, head.position);
  return bytes;
}

function decodeHead(bytes: Buffer, size: number): DirectoryHead | undefined {
  const text = bytes.toString('utf8', DIGEST_LENGTH).trimEnd();
  if (digestOf(text) !== bytes.toString('latin1', 0, DIGEST_LENGTH)) return undefined;
  let head: unknown;
  try {
    head = JSON.parse(text);
  } catch {
    return undefined;
  }
  if (!isRecord(head) || !isRecord(head.metadata) || typeof head.digest !== 'string') return undefined;
  const isPlace = (value: unknown): value is number =>
    Number.isInteger(value) && Number(value) >= 0 && Number(value) < size;
  const { numRows, fieldsAt, positionsAt } = head;
  const isSound = isPlace(numRows) && isPlace(fieldsAt) && isPlace(positionsAt) && fieldsAt < positionsAt;
  const hasTexts = Object.values(head.metadata).every((value) => typeof value === 'string');
  return isSound && hasTexts ? (head as unknown as DirectoryHead) : undefined;
}

function decodeFields(bytes: Buffer): ListedFields {
  const { dateName, names, kinds, kindOf, wgnames, nums } = JSON.parse(bytes.toString()) as FieldList;
  return {
    names: [dateName].concat(names),
    metaAt(column) {
      const n = column - 1;
      const { unit, isRate, isTotal, isHistorical, keyword } = kinds[kindOf[n]];
      return { unit, isRate, isTotal, isHistorical, keyword, wgname: wgnames[n], num: nums[n] };
    },
  };
}

/** The files of a call take turns to look for their fields, so that only the first of a kind reads them. */
class FieldTurns extends Slots {
  constructor() {
    super(1);
  }
}

async function loadFields(file: DiskFile, { fieldsAt, positionsAt, digest }: DirectoryHead) {
  const parts = ['Arrow directory', digest];
  const known = findHeader<ListedFields>(parts);
  if (known) return known;
  const bytes = Buffer.allocUnsafe(positionsAt - fieldsAt);
  await file.load(bytes, fieldsAt);
  return digestOf(bytes) === digest ? sharedHeaderNow(parts, () => decodeFields(bytes)) : undefined;
}

/** Fills `into` with the values of some columns, which have equal shares of it. */
async function loadColumns(
  file: DiskFile,
  head: DirectoryHead,
  columns: readonly number[],
  into: Uint8Array,
  call: Call,
) {
  const length = into.length / columns.length;
  const entries = columns.map((column) => ({
    position: head.positionsAt + NUMBER_BYTES * column,
    length: NUMBER_BYTES,
  }));
  const damage = () => new DataError('corrupt', 'its directory of columns is damaged', { path: file.name });
  if (entries.some(({ position }) => position + NUMBER_BYTES > file.size)) throw damage();
  await file.fetch(entries);
  const entry = Buffer.alloc(NUMBER_BYTES);
  const ranges = [];
  for (const { position: at } of entries) {
    file.read(entry, 0, NUMBER_BYTES, at);
    const position = entry.readDoubleLE();
    if (!(position > 0 && position % 8 === 0 && position + length <= head.fieldsAt)) throw damage();
    ranges.push({ position, length });
    if (ranges.length % 1024 === 0) await call.pace();
  }
  await file.fetch(ranges);
  for (const [n, { position }] of ranges.entries()) {
    file.read(into, n * length, length, position);
    if (n % 256 === 255) await call.pace();
  }
}

/** Opens an Arrow file by its directory. Undefined if it has none that is sound: it is then read as any other. */
export function openByDirectory(path: string, call: Call): Promise<ListedTable | undefined> {
  return openFile(path, call, async (file) => {
    const headBytes = await settle(call, () => readHead(file));
    const head = headBytes && decodeHead(headBytes, file.size);
    const fields = head && (await call.shared(FieldTurns).during(() => loadFields(file, head)));
    if (!fields) return undefined;
    const dates = new BigInt64Array(head.numRows);
    await loadColumns(file, head, [0], new Uint8Array(dates.buffer), call);
    const read: ListedTable['read'] = (columns, values, reading) =>
      openFile(path, reading, async (again) => {
        if (!(await settle(reading, () => readHead(again)))?.equals(headBytes)) {
          throw new DataError('changed', 'the file was rewritten while it was being read', { path });
        }
        await loadColumns(again, head, columns, bytesOf(values), reading);
      });
    return { fields, metadata: head.metadata, numRows: head.numRows, dates: Float64Array.from(dates, Number), read };
  });
}
