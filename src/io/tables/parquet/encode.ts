import type { Call } from '../../../base/call.js';
import type { Column } from '../../../table/column.js';
import { buildSchema, encodeMessage } from '../arrow/encode-schema.js';
import { FlatBuilder } from '../arrow/flat-builder.js';
import { MESSAGES } from '../arrow/format.js';
import { Batcher } from '../batches.js';
import { type AsyncTableEncoder, OutputBuffer } from '../sink.js';
import { describeChunk, describeColumn } from './encode-column.js';
import { COLUMN_ORDER, ELEMENT, FILE, KEY_AND_VALUE, ROW_GROUP } from './fields.js';
import { type GroupPart, PageCrew } from './page-crew.js';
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
  call: Call,
): Generator<void, AsyncTableEncoder> {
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
  const crew = new PageCrew(columns, call);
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

  async function* append(parts: AsyncIterable<GroupPart>): AsyncGenerator<void> {
    for await (const part of parts) {
      let start = sink.position;
      sink.append(part.bytes);
      for (const [n, page] of part.pages.entries()) {
        writeStruct(chunks, describeChunk(columns[part.firstColumn + n], part.numRows, page, start));
        start += page.storedBytes;
        groupBytes += page.plainBytes;
      }
      if (part.firstColumn + part.pages.length === width) endGroup(part.numRows);
      yield;
    }
  }

  return {
    async *add(table) {
      crew.expect(table);
      for (const batch of batcher.add(table)) yield* append(crew.write(batch));
    },
    async *end() {
      for (const batch of batcher.flush()) yield* append(crew.write(batch));
      yield* append(crew.flush());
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
