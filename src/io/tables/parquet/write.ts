import { ByteWriter, type ColumnSource, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { type Column, type ColumnType, type Table } from '../../../table/column.js';
import { encodeSchema } from '../arrow/write.js';
import { BATCH_ROWS, inBatches } from '../batches.js';

/** The most values in a row group, which is held whole while it is encoded. */
const GROUP_VALUES = 2 ** 23;
const TYPES: Record<ColumnType, Omit<SchemaElement, 'name'>> = {
  float32: { type: 'FLOAT' },
  float64: { type: 'DOUBLE' },
  int32: { type: 'INT32' },
  // The format asks for the older annotation beside the logical type.
  date: {
    type: 'INT64',
    converted_type: 'TIMESTAMP_MILLIS',
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: false, unit: 'MILLIS' },
  },
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } },
  boolean: { type: 'BOOLEAN' },
};

/** The writer wants null for a missing value. */
function toCells(column: Column): ColumnSource['data'] {
  const { type, values } = column;
  if (type === 'text' || type === 'boolean') return values as unknown[];
  if (type !== 'date' && !values.includes(NaN)) return values;
  const cells = new Array<number | null>(values.length);
  for (let row = 0; row < cells.length; row++) cells[row] = Number.isNaN(values[row]) ? null : values[row];
  return type === 'date' ? cells.map((time) => time && Math.trunc(time)) : cells;
}

/** Only indices and dates get the ranges by which readers skip row groups, and floats are not worth a dictionary. */
function toSource(column: Column): ColumnSource {
  const { name, type } = column;
  return {
    name,
    // The cells are made when the writer comes to them, so that the heap never holds those of all columns.
    get data() {
      return toCells(column);
    },
    statistics: type === 'int32' || type === 'date',
    offsetIndex: false,
    ...(type.startsWith('float') && { encoding: 'PLAIN' }),
  };
}

/** A Parquet file, compressed by Snappy. Vector metadata goes where pyarrow keeps field metadata: in an Arrow schema. */
export async function* encodeParquet(
  columns: readonly Column[],
  tables: AsyncIterable<Table>,
  metadata: Readonly<Record<string, string>>,
): AsyncGenerator<Uint8Array[]> {
  const { compressSync } = await import('snappy');
  const pairs = { ...metadata, 'ARROW:schema': encodeSchema(columns, metadata).toString('base64') };
  const elements = columns.map(({ name, type }) => ({ name, repetition_type: 'OPTIONAL' as const, ...TYPES[type] }));
  const output = new ByteWriter();
  const writer = new ParquetWriter({
    writer: output,
    schema: [{ name: 'schema', num_children: columns.length }, ...elements],
    compressors: { SNAPPY: (bytes) => compressSync(bytes) },
    kvMetadata: Object.entries(pairs).map(([key, value]) => ({ key, value })),
    createdBy: 'fmu-frames',
  });
  const groupRows = Math.min(BATCH_ROWS, Math.ceil(GROUP_VALUES / columns.length));
  for await (const table of inBatches(tables, 8 * GROUP_VALUES, groupRows)) {
    await writer.write({ columnData: table.columns.map(toSource), rowGroupSize: table.numRows });
    yield [output.getBytes().slice()];
    output.index = 0;
  }
  await writer.finish();
  yield [output.getBytes()];
}
