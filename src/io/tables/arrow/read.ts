// Finds each column's buffers in an Arrow file or stream, so that only those of the wanted columns are read.
import type { Block } from 'apache-arrow/fb/block';
import { DictionaryBatch } from 'apache-arrow/fb/dictionary-batch';
import { Footer } from 'apache-arrow/fb/footer';
import { MessageHeader } from 'apache-arrow/fb/message-header';
import { RecordBatch } from 'apache-arrow/fb/record-batch';
import type { Schema } from 'apache-arrow/fb/schema';
import { DataError } from '../../../base/errors.js';
import type { Column } from '../../../table/column.js';
import { sharedHeader } from '../../header-cache.js';
import type { ByteRange, OpenFile } from '../../input-file.js';
import { joinPieces } from '../batches.js';
import { type ColumnPlan, findFooter, rangeWithin, type StoredTable, tailOf, unsupportedColumn } from '../stored.js';
import { type ArrowArray, type ArrowType, decodeArray, decodeIndexed, Type } from './columns.js';
import * as flat from './schema.js';

export const ARROW_MAGIC = 'ARROW1';
const CODECS = ['LZ4_FRAME', 'ZSTD'];

/** A batch of rows, or of a dictionary's values. */
interface Batch {
  readonly header: RecordBatch;
  readonly body: ByteRange;
  readonly numRows: number;
  readonly codec: string | undefined;
  readonly dictionary: DictionaryBatch | undefined;
  /** How many further buffers the view columns before each one have. */
  readonly extras: readonly number[];
}

/** `bytes` are the header of the message at `position`. Its body follows them. */
function decodeBatch(bytes: Buffer, position: number, fileSize: number): Batch {
  const message = flat.decodeMessage(bytes);
  const kind = message.headerType();
  const isDictionary = kind === MessageHeader.DictionaryBatch;
  if (!isDictionary && kind !== MessageHeader.RecordBatch) throw new Error(`there is no batch at byte ${position}`);
  const dictionary = isDictionary ? (message.header(new DictionaryBatch()) as DictionaryBatch) : undefined;
  const header = flat.required(dictionary ? dictionary.data() : (message.header(new RecordBatch()) as RecordBatch));
  const numRows = Number(header.length());
  if (numRows < 0) throw new Error('a batch has a negative length');
  const extras = [0];
  for (let n = 0; n < header.variadicBufferCountsLength(); n++) {
    extras.push(extras[n] + Number(header.variadicBufferCounts(n)));
  }
  const compression = header.compression();
  const codec = compression ? (CODECS[compression.codec()] ?? 'unknown') : undefined;
  const body = rangeWithin(fileSize, position + bytes.length, Number(message.bodyLength()));
  return { header, body, numRows, codec, dictionary, extras };
}

function planArray(batch: Batch, type: ArrowType, place: flat.Place): ColumnPlan<ArrowArray> {
  const { header, body, numRows, codec, extras } = batch;
  const node = flat.required(header.nodes(place.node));
  if (Number(node.length()) !== numRows) throw new Error('its columns differ in length');
  const first = place.buffer + extras[place.view];
  const count =
    flat.countBuffers(type) + (type.typeId === Type.Utf8View ? extras[place.view + 1] - extras[place.view] : 0);
  rangeWithin(header.buffersLength(), first, count);
  const hasNulls = count > 0 && node.nullCount() > 0;
  const ranges: ByteRange[] = [];
  for (let n = hasNulls ? 0 : 1; n < count; n++) {
    const buffer = flat.required(header.buffers(first + n));
    const { position, length } = rangeWithin(body.length, Number(buffer.offset()), Number(buffer.length()));
    ranges.push({ position: body.position + position, length });
  }
  return {
    ranges,
    decode(stored, { decompress }) {
      const buffers = stored.map((bytes): Uint8Array => {
        if (!codec || !bytes.length) return bytes;
        const size = Number(bytes.readBigInt64LE(0));
        // -1 marks a buffer that was not worth compressing.
        return size === -1 ? bytes.subarray(8) : decompress(codec, bytes.subarray(8), size);
      });
      return { length: numRows, validity: hasNulls ? buffers.shift() : undefined, firstBit: 0, buffers };
    },
  };
}

function planColumn(field: flat.ArrowField, batches: readonly Batch[]): ColumnPlan<Column[]> {
  const { name, arrowType, place, dictionary, foreignType } = field;
  if (foreignType) throw unsupportedColumn(name, foreignType);
  const own = batches.filter((batch) => (batch.dictionary ? batch.dictionary.id() === dictionary?.id : batch.numRows));
  const arrays = own.map((batch) =>
    batch.dictionary
      ? planArray(batch, arrowType, { node: 0, buffer: 0, view: 0 })
      : planArray(batch, dictionary?.indexType ?? arrowType, place),
  );
  return {
    ranges: arrays.flatMap(({ ranges }) => ranges),
    decode(bytes, decoding) {
      const pieces: Column[] = [];
      let entries: Column | undefined;
      let at = 0;
      for (const [n, batch] of own.entries()) {
        const array = arrays[n].decode(bytes.slice(at, at + arrays[n].ranges.length), decoding);
        at += arrays[n].ranges.length;
        if (batch.dictionary) {
          const more = decodeArray(name, arrowType, array, decoding.decodeText);
          entries = entries && batch.dictionary.isDelta() ? joinPieces([entries, more]) : more;
        } else if (!dictionary) pieces.push(decodeArray(name, arrowType, array, decoding.decodeText));
        else if (entries) pieces.push(decodeIndexed(entries, dictionary.indexType, array));
        else throw new Error(`the dictionary of ${name} is missing`);
      }
      return pieces;
    },
  };
}

function toTable(fields: flat.ArrowFields, metadata: Map<string, string>, batches: Batch[]): StoredTable<Column[]> {
  const { end } = fields;
  const ofRows = batches.filter(({ dictionary }) => !dictionary);
  for (const { header, extras } of ofRows) {
    if (header.nodesLength() === end.node && header.buffersLength() === end.buffer + extras[end.view]) continue;
    throw new Error('a batch does not have the columns of the schema');
  }
  return {
    fields,
    metadata: Object.fromEntries(metadata),
    numRows: ofRows.reduce((sum, { numRows }) => sum + numRows, 0),
    codecs: [...new Set(batches.flatMap(({ codec }) => codec ?? []))],
    plan: (column) => planColumn(fields[column], batches),
  };
}

/** The slot of a schema that refers to its list of fields. */
const FIELDS_SLOT = 6;

/**
 * The realizations of an ensemble mostly have the same fields, which are then decoded once. References point forwards,
 * so the fields are in the bytes from their list on. What differs by run, such as our metadata, lies before it.
 */
function sharedFields(schema: Schema, path: string): flat.ArrowFields {
  const buffer = flat.required(schema.bb);
  const list = buffer.__indirect(schema.bb_pos + buffer.__offset(schema.bb_pos, FIELDS_SLOT));
  return sharedHeader(['Arrow schema', buffer.bytes().subarray(list)], () => flat.decodeFields(schema, path));
}

/** The ranges of the batches' headers, and what makes the file's index from them. Dictionaries come first. */
export function decodeFooter(bytes: Buffer, path: string, size: number) {
  const footer = Footer.getRootAsFooter(new flat.CheckedBuffer(bytes.subarray(0, -4 - ARROW_MAGIC.length)));
  // A file without rows has an empty list, so one with no list is damaged.
  flat.required(footer.recordBatches(0));
  const toRange = (block: Block) => rangeWithin(size, Number(block.offset()), block.metaDataLength());
  const ranges = [
    ...Array.from({ length: footer.dictionariesLength() }, (_, n) => footer.dictionaries(n)),
    ...Array.from({ length: footer.recordBatchesLength() }, (_, n) => footer.recordBatches(n)),
  ].map((block) => toRange(flat.required(block)));
  const schema = flat.required(footer.schema());
  const toIndex = (headers: readonly Buffer[]) => {
    const batches = headers.map((header, n) => decodeBatch(header, ranges[n].position, size));
    return toTable(sharedFields(schema, path), flat.decodeMetadata(schema), batches);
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
  const checkEnd = (end: number) => {
    if (end <= file.size) return;
    throw new DataError('truncated', 'the stream ends within a batch; it was cut short, or is still being written');
  };
  let schema: Schema | undefined;
  const batches: Batch[] = [];
  let at = 0;
  while (at < file.size) {
    checkEnd(at + 8);
    const prefix = await file.read(at, 8);
    const length = prefix.readInt32LE(4);
    if (prefix.readInt32LE(0) !== flat.CONTINUATION || length < 0) throw new Error(`there is no message at byte ${at}`);
    if (length === 0) break;
    checkEnd(at + 8 + length);
    const header = await file.read(at, 8 + length);
    const message = flat.decodeMessage(header);
    const bodyLength = schema ? Number(message.bodyLength()) : 0;
    checkEnd(at + header.length + bodyLength);
    if (schema) batches.push(decodeBatch(header, at, file.size));
    else if (message.headerType() === MessageHeader.Schema) schema = flat.schemaOf(message);
    else break;
    at += header.length + bodyLength;
  }
  if (!schema) throw new Error('it does not start with a schema');
  const table = toTable(flat.decodeFields(schema, file.path), flat.decodeMetadata(schema), batches);
  if (at === file.size) return { ...table, doubt: 'the stream has no end mark, so it may be cut short' };
  return at + 8 === file.size ? table : { ...table, doubt: 'more follows the end of the stream, and is left out' };
}
