import { type Data, makeData } from 'apache-arrow/data';
import { AsyncByteQueue } from 'apache-arrow/io/stream';
import { RecordBatchFileWriter, RecordBatchStreamWriter } from 'apache-arrow/ipc/writer';
import { RecordBatch } from 'apache-arrow/recordbatch';
import { Field, Schema } from 'apache-arrow/schema';
import { Bool, Float32, Float64, Int32, Struct, TimestampMillisecond, Utf8 } from 'apache-arrow/type';
import { type Column, isMissing, type Table } from '../../../table/column.js';
import { inBatches } from '../batches.js';
import { toFieldMetadata } from './columns.js';

const BATCH_BYTES = 2 ** 21;
const TYPES = {
  float32: new Float32(),
  float64: new Float64(),
  int32: new Int32(),
  date: new TimestampMillisecond(),
  text: new Utf8(),
  boolean: new Bool(),
};

/** Each batch merges its schema with a copy of the same fields, in a time that grows with the square of their number. */
class FixedSchema extends Schema {
  override assign(): this {
    return this;
  }
}

function toSchema(columns: readonly Column[], metadata: Readonly<Record<string, string>>): Schema {
  const fields = columns.map(({ name, type, meta }) => new Field(name, TYPES[type], true, toFieldMetadata(meta)));
  return new FixedSchema(fields, new Map(Object.entries(metadata)));
}

function packBits(count: number, isSet: (row: number) => boolean | null): Uint8Array {
  const bits = new Uint8Array((count + 7) >> 3);
  for (let row = 0; row < count; row++) if (isSet(row)) bits[row >> 3] |= 1 << (row & 7);
  return bits;
}

function encodeValues({ type, values }: Column) {
  if (type === 'date') return { data: BigInt64Array.from(values, (time) => BigInt(Math.trunc(time) || 0)) };
  if (type === 'boolean') return { data: packBits(values.length, (row) => values[row]) };
  if (type !== 'text') return { data: values };
  // A code unit takes at most three bytes.
  const bytes = Buffer.allocUnsafe(3 * values.reduce((sum, text) => sum + (text?.length ?? 0), 0));
  const valueOffsets = new Int32Array(values.length + 1);
  values.forEach((text, row) => {
    valueOffsets[row + 1] = valueOffsets[row] + (text ? bytes.write(text, valueOffsets[row]) : 0);
  });
  return { valueOffsets, data: bytes };
}

function toData(column: Column): Data {
  const { length } = column.values;
  const hasMissing = (column.values as readonly unknown[]).includes(Array.isArray(column.values) ? null : NaN);
  const nulls = hasMissing && { nullBitmap: packBits(length, (row) => !isMissing(column, row)) };
  const props = { type: TYPES[column.type] as Utf8, length, ...nulls, ...encodeValues(column) };
  return makeData(props as { type: Utf8 });
}

/** Keeps what a writer gives it, until that is taken. */
class ByteList extends AsyncByteQueue {
  readonly list: Uint8Array[] = [];

  override write(bytes: Uint8Array): void {
    this.list.push(bytes);
  }
}

/** An uncompressed Arrow IPC file. Missing values, NaN among them, are nulls, as when pyarrow converts from pandas. */
export async function* encodeArrow(
  columns: readonly Column[],
  tables: AsyncIterable<Table>,
  metadata: Readonly<Record<string, string>>,
): AsyncGenerator<Uint8Array[]> {
  const schema = toSchema(columns, metadata);
  const pieces = new ByteList();
  const writer = new RecordBatchFileWriter().reset(pieces, schema);
  for await (const table of inBatches(tables, BATCH_BYTES)) {
    const rows = makeData({
      type: new Struct(schema.fields),
      length: table.numRows,
      children: table.columns.map(toData),
    });
    writer.write(new RecordBatch(schema, rows));
    yield pieces.list.splice(0);
  }
  writer.finish();
  yield pieces.list;
}

/** The message that describes some columns. */
export function encodeSchema(columns: readonly Column[], metadata: Readonly<Record<string, string>>): Buffer {
  return Buffer.from(new RecordBatchStreamWriter().reset(undefined, toSchema(columns, metadata)).toUint8Array(true));
}
