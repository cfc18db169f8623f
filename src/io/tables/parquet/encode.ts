import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import type { Column } from '../../../table/column.js';
import { buildSchema, encodeMessage } from '../arrow/encode-schema.js';
import { FlatBuilder } from '../arrow/flat-builder.js';
import { MESSAGES } from '../arrow/format.js';
import { type Batch, Batcher, joinPieces } from '../batches.js';
import { type TableEncoder, OutputBuffer } from '../sink.js';
import { createPageWriter, describeChunk, describeColumn } from './encode-column.js';
import { COLUMN_ORDER, ELEMENT, FILE, KEY_AND_VALUE, ROW_GROUP } from './fields.js';
import { type ThriftField, writeStruct } from './thrift.js';

const GROUP_BYTES = 24 * 2 ** 20;

/**
 * A Parquet file, plain-encoded and compressed by Snappy. Vector metadata goes where pyarrow keeps field metadata: in an
 * Arrow schema under the key `ARROW:schema`. The footer is held as bytes, about 50 for each column of each row group.
 */
export function* createParquetEncoder(
  sink: OutputBuffer,
  columns: readonly Column[],
  metadata: Readonly<Record<string, string>>,
): Generator<void, TableEncoder> {
  const { length: width } = columns;
  const builder = new FlatBuilder();
  const arrowSchema = encodeMessage(builder, MESSAGES.schema, yield* buildSchema(builder, columns, metadata), 0);
  const schema = new OutputBuffer();
  const orders = new OutputBuffer();
  const chunks = new OutputBuffer();
  const groups = new OutputBuffer();
  writeStruct(schema, [
    [ELEMENT.name, 'binary', 'schema'],
    [ELEMENT.numChildren, 'i32', width],
  ]);
  for (const [n, column] of columns.entries()) {
    writeStruct(schema, describeColumn(column));
    writeStruct(orders, [[COLUMN_ORDER.byType, 'struct', []]]);
    if (n % 1024 === 0) yield;
  }
  const batcher = new Batcher(GROUP_BYTES);
  const writePage = createPageWriter(sink, snappyCompress);
  let [numRows, numGroups, groupBytes] = [0, 0, 0];
  sink.appendText('PAR1');

  function endGroup(groupRows: number): void {
    writeStruct(groups, [
      [ROW_GROUP.chunks, 'encoded', { count: width, bytes: chunks.take() }],
      [ROW_GROUP.plainBytes, 'i64', groupBytes],
      [ROW_GROUP.numRows, 'i64', groupRows],
    ]);
    numRows += groupRows;
    numGroups++;
    groupBytes = 0;
  }

  function* writeGroup(batch: Batch): Generator<void> {
    for (const [n, column] of columns.entries()) {
      const start = sink.position;
      const page = writePage(joinPieces(batch.pieces(n)));
      writeStruct(chunks, describeChunk(column, batch.numRows, page, start));
      groupBytes += page.plainBytes;
      yield;
    }
    endGroup(batch.numRows);
  }

  return {
    *add(table) {
      for (const batch of batcher.add(table)) yield* writeGroup(batch);
    },
    *end() {
      for (const batch of batcher.flush()) yield* writeGroup(batch);
      const pairs = Object.entries({ ...metadata, 'ARROW:schema': arrowSchema.toString('base64') });
      const toPair = ([key, value]: [string, string]): ['struct', ThriftField[]] => [
        'struct',
        [
          [KEY_AND_VALUE.key, 'binary', key],
          [KEY_AND_VALUE.value, 'binary', value],
        ],
      ];
      const start = sink.position;
      writeStruct(sink, [
        [FILE.version, 'i32', 1],
        [FILE.schema, 'encoded', { count: width + 1, bytes: schema.take() }],
        [FILE.numRows, 'i64', numRows],
        [FILE.rowGroups, 'encoded', { count: numGroups, bytes: groups.take() }],
        [FILE.keyValues, 'list', pairs.map(toPair)],
        [FILE.createdBy, 'binary', 'fmu-frames'],
        [FILE.columnOrders, 'encoded', { count: width, bytes: orders.take() }],
      ]);
      sink.appendInt32(sink.position - start);
      sink.appendText('PAR1');
    },
  };
}
