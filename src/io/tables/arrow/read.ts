// Finds each column's buffers in an Arrow file or stream, so that only those of the wanted columns are read.
import type { DataType, Dictionary, Utf8 } from 'apache-arrow';
import { type Data, makeData } from 'apache-arrow/data';
import { CompressionType } from 'apache-arrow/fb/compression-type';
import { DictionaryBatch } from 'apache-arrow/fb/dictionary-batch';
import { Footer } from 'apache-arrow/fb/footer';
import { MessageHeader } from 'apache-arrow/fb/message-header';
import { RecordBatch } from 'apache-arrow/fb/record-batch';
import type { Schema } from 'apache-arrow/fb/schema';
import { Vector } from 'apache-arrow/vector';
import type { Column } from '../../../table/column.js';
import { sharedHeader } from '../../header-cache.js';
import type { ByteRange, OpenFile } from '../../input-file.js';
import { decompress } from '../codecs.js';
import {
  type ColumnPlan,
  cutShort,
  findFooter,
  rangeWithin,
  refuseColumn,
  type StoredTable,
  tailOf,
} from '../stored.js';
import { decodeChunks } from './columns.js';
import * as flat from './schema.js';

export const ARROW_MAGIC = 'ARROW1';
/** The slot of a schema that refers to its list of fields. */
const FIELDS_SLOT = 6;

/** A batch of rows, or of a dictionary's values. */
type Batch = ReturnType<typeof decodeBatch>;

/** `bytes` are the header of the message at `position`. Its body follows them. */
function decodeBatch(bytes: Buffer, position: number, fileSize: number) {
  const message = flat.decodeMessage(bytes);
  const kind = message.headerType();
  const isDictionary = kind === MessageHeader.DictionaryBatch;
  if (!isDictionary && kind !== MessageHeader.RecordBatch) throw new Error(`there is no batch at byte ${position}`);
  const dictionary = isDictionary ? (message.header(new DictionaryBatch()) as DictionaryBatch) : undefined;
  const header = flat.required(dictionary ? dictionary.data() : (message.header(new RecordBatch()) as RecordBatch));
  const numRows = Number(header.length());
  if (numRows < 0) throw new Error('a batch has a negative length');
  // How many further buffers the view columns before each one have.
  const extras = [0];
  for (let n = 0; n < header.variadicBufferCountsLength(); n++) {
    extras.push(extras[n] + Number(header.variadicBufferCounts(n)));
  }
  const body = rangeWithin(fileSize, position + bytes.length, Number(message.bodyLength()));
  const toIndex = ({ buffer, view }: flat.Place) => buffer + extras[view];
  return { header, body, numRows, codec: header.compression()?.codec(), dictionary, toIndex };
}

/** Where a field's buffers are in one batch. The first is its validity, which is left out if it has no nulls. */
function findArray(batch: Batch, { start, end }: flat.ArrowField) {
  const { header, body, dictionary } = batch;
  const node = flat.required(header.nodes(dictionary ? 0 : start.node));
  if (Number(node.length()) !== batch.numRows) throw new Error('its columns differ in length');
  const [from, to] = dictionary ? [0, header.buffersLength()] : [start, end].map(batch.toIndex);
  rangeWithin(header.buffersLength(), from, to - from);
  const nullCount = Math.max(0, Number(node.nullCount()));
  const ranges: ByteRange[] = [];
  for (let n = nullCount ? from : from + 1; n < to; n++) {
    const buffer = flat.required(header.buffers(n));
    const { position, length } = rangeWithin(body.length, Number(buffer.offset()), Number(buffer.length()));
    ranges.push({ position: body.position + position, length });
  }
  return { batch, nullCount, ranges };
}

/** A buffer's own bytes, at an address that suits any typed array. */
function unpack(stored: Buffer, { codec }: Batch): Uint8Array {
  let bytes: Uint8Array = stored;
  if (codec !== undefined && stored.length) {
    const size = Number(stored.readBigInt64LE(0));
    // -1 marks a buffer that was not worth compressing.
    bytes = size === -1 ? stored.subarray(8) : decompress(CompressionType[codec], stored.subarray(8), size);
  }
  return bytes.byteOffset % 8 ? new Uint8Array(bytes) : bytes;
}

/** `makeData` takes from these what an array of the type has. */
function toData(type: DataType, length: number, nullCount: number, buffers: Uint8Array[], dictionary?: Vector): Data {
  const nullBitmap = nullCount ? buffers.shift() : undefined;
  const [first, ...variadicBuffers] = buffers;
  const parts = { nullBitmap, data: buffers.at(-1), valueOffsets: first, views: first, variadicBuffers, dictionary };
  return makeData({ type, length, nullCount, ...parts } as { type: Utf8 });
}

function planColumn(field: flat.ArrowField, batches: readonly Batch[]): ColumnPlan<Column[]> {
  const { foreignType } = field.describe();
  if (foreignType) return { ranges: [], decode: () => refuseColumn(field.name, foreignType) };
  const type = field.arrowType as Dictionary<DataType>;
  const own = batches.filter(({ dictionary, numRows }) => (dictionary ? Number(dictionary.id()) === type.id : numRows));
  const arrays = own.map((batch) => findArray(batch, field));
  return {
    ranges: arrays.flatMap(({ ranges }) => ranges),
    decode(read, decodeText) {
      const chunks: Data[] = [];
      let entries: Vector | undefined;
      for (const { batch, nullCount, ranges } of arrays) {
        const buffers = ranges.map((range) => unpack(read(range), batch));
        const data = toData(batch.dictionary ? type.dictionary : type, batch.numRows, nullCount, buffers, entries);
        if (!batch.dictionary) chunks.push(data);
        else entries = new Vector(entries && batch.dictionary.isDelta() ? [...entries.data, data] : [data]);
      }
      return decodeChunks(field.name, chunks, decodeText);
    },
  };
}

function toTable(schema: Schema, batches: readonly Batch[], path: string): StoredTable<Column[]> {
  // The realizations of an ensemble mostly have the same fields, which are then decoded once. References point forwards,
  // so the fields are in the bytes from their list on. What differs by run, such as our metadata, lies before it.
  const buffer = flat.required(schema.bb);
  const list = buffer.__indirect(schema.bb_pos + buffer.__offset(schema.bb_pos, FIELDS_SLOT));
  const fields = sharedHeader(['Arrow schema', buffer.bytes().subarray(list)], () => flat.decodeFields(schema, path));
  const end = fields.at(-1)?.end ?? { node: 0, buffer: 0, view: 0 };
  const ofRows = batches.filter(({ dictionary }) => !dictionary);
  if (
    ofRows.some(({ header, toIndex }) => header.nodesLength() !== end.node || header.buffersLength() !== toIndex(end))
  )
    throw new Error('a batch does not have the columns of the schema');
  return {
    fields,
    metadata: Object.fromEntries(flat.decodeMetadata(schema)),
    numRows: ofRows.reduce((sum, { numRows }) => sum + numRows, 0),
    plan: (column) => planColumn(fields[column], batches),
  };
}

/** The ranges of the batches' headers, and what makes the file's index from them. Dictionaries come first. */
export function decodeFooter(bytes: Buffer, path: string, size: number) {
  const footer = Footer.getRootAsFooter(new flat.CheckedBuffer(bytes.subarray(0, -4 - ARROW_MAGIC.length)));
  // A file without rows has an empty list, so one with no list is damaged.
  flat.required(footer.recordBatches(0));
  const ranges = [
    ...Array.from({ length: footer.dictionariesLength() }, (_, n) => flat.required(footer.dictionaries(n))),
    ...Array.from({ length: footer.recordBatchesLength() }, (_, n) => flat.required(footer.recordBatches(n))),
  ].map((block) => rangeWithin(size, Number(block.offset()), block.metaDataLength()));
  const toIndex = (headers: readonly Buffer[]) => {
    const batches = headers.map((header, n) => decodeBatch(header, ranges[n].position, size));
    return toTable(flat.required(footer.schema()), batches, path);
  };
  return { ranges, toIndex };
}

export async function indexArrowFile(file: OpenFile): Promise<StoredTable> {
  const [tail] = await file.readRanges([tailOf(file.size)]);
  const [footer] = await file.readRanges([findFooter(tail, file.size, ARROW_MAGIC)]);
  const { ranges, toIndex } = decodeFooter(footer, file.path, file.size);
  return toIndex(await file.readRanges(ranges));
}

/** A stream is a schema and batches one after the other, with no footer to list them. A length of 0 ends it. */
export async function indexArrowStream(file: OpenFile): Promise<StoredTable> {
  let schema: Schema | undefined;
  const batches: Batch[] = [];
  let at = 0;
  while (at < file.size) {
    if (at + 8 > file.size) throw cutShort();
    const prefix = await file.read(at, 8);
    const length = prefix.readInt32LE(4);
    if (prefix.readInt32LE(0) !== flat.CONTINUATION || length < 0) throw new Error(`there is no message at byte ${at}`);
    if (length === 0) break;
    if (at + 8 + length > file.size) throw cutShort();
    const header = await file.read(at, 8 + length);
    const message = flat.decodeMessage(header);
    const end = at + header.length + (schema ? Number(message.bodyLength()) : 0);
    if (end > file.size) throw cutShort();
    if (schema) batches.push(decodeBatch(header, at, file.size));
    else if (message.headerType() === MessageHeader.Schema) schema = flat.schemaOf(message);
    else break;
    at = end;
  }
  if (!schema) throw new Error('it does not start with a schema');
  const table = toTable(schema, batches, file.path);
  if (at === file.size) return { ...table, doubt: 'the stream has no end mark, so it may be cut short' };
  return at + 8 === file.size ? table : { ...table, doubt: 'more follows the end of the stream, and is left out' };
}
