import { type Column, type ColumnType, isMissing } from '../../../table/column.js';
import { bytesOf, encodeInt64, findPresent, packBits } from '../bits.js';
import { OutputBuffer } from '../sink.js';
import { type ThriftField, writeStruct, writeVarint } from './thrift.js';

// The numbers in this file are the field ids and enumerations of parquet.thrift.
const PHYSICAL: Record<ColumnType, number> = { boolean: 0, int32: 1, date: 2, float32: 4, float64: 5, text: 6 };
const [PLAIN, RLE, OPTIONAL, SNAPPY, DATA_PAGE, UTF8] = [0, 3, 1, 1, 0, 0];

// prettier-ignore
const LOGICAL: Partial<Record<ColumnType, ThriftField[]>> = {
  text: [[6, 'i32', UTF8], [10, 'struct', [[1, 'struct', []]]]],
  // A timestamp in milliseconds that is not tied to a zone.
  date: [[10, 'struct', [[8, 'struct', [[1, 'bool', false], [2, 'struct', [[1, 'struct', []]]]]]]]],
};

/** A column's SchemaElement. */
export function describeColumn({ name, type }: Column): ThriftField[] {
  return [[1, 'i32', PHYSICAL[type]], [3, 'i32', OPTIONAL], [4, 'binary', name], ...(LOGICAL[type] ?? [])];
}

function writePlain(page: OutputBuffer, column: Column, hasMissing: boolean): void {
  const { type, values } = hasMissing
    ? ({ ...column, values: (column.values as unknown[]).filter((_, row) => !isMissing(column, row)) } as Column)
    : column;
  if (type === 'date') page.append(encodeInt64(values));
  else if (type === 'boolean') page.append(packBits(values.length, (row) => values[row]));
  else if (type !== 'text') page.append(bytesOf(values));
  else {
    for (const text of values as string[]) {
      const length = Buffer.byteLength(text);
      page.appendInt32(length);
      page.reserve(length);
      page.at += page.bytes.write(text, page.at, length);
    }
  }
}

/** The range of an index or a date, by which readers skip row groups. */
function describeRange({ type, values }: Column): ThriftField[] {
  if (type !== 'int32' && type !== 'date') return [];
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  const encode = (value: number) => encodeInt64([value]).subarray(0, type === 'date' ? 8 : 4);
  // prettier-ignore
  return least > most ? [] : [[5, 'binary', encode(most)], [6, 'binary', encode(least)]];
}

/** Returns a function that writes a column as one page, and gives its ColumnChunk and its size before compression. */
export function createColumnWriter(sink: OutputBuffer, compress: (bytes: Uint8Array) => Uint8Array) {
  const page = new OutputBuffer();
  return (column: Column): { chunk: ThriftField[]; size: number } => {
    const { length } = column.values;
    const { missing, bits } = findPresent(column);
    // Which rows are present: after its own length, one run of packed bits, or one run of ones.
    page.appendInt32(0);
    writeVarint(page, bits ? 2 * bits.length + 1 : 2 * length);
    if (bits) page.append(bits);
    else page.appendByte(1);
    page.bytes.writeInt32LE(page.at - 4, 0);
    writePlain(page, column, missing > 0);
    const plain = page.take();
    const packed = compress(plain);

    const start = sink.position;
    // prettier-ignore
    writeStruct(sink, [
      [1, 'i32', DATA_PAGE], [2, 'i32', plain.length], [3, 'i32', packed.length],
      [5, 'struct', [[1, 'i32', length], [2, 'i32', PLAIN], [3, 'i32', RLE], [4, 'i32', RLE]]],
    ]);
    const size = sink.position - start + plain.length;
    sink.append(packed);
    // prettier-ignore
    const details: ThriftField[] = [
      [1, 'i32', PHYSICAL[column.type]], [2, 'list', [['i32', PLAIN], ['i32', RLE]]],
      [3, 'list', [['binary', column.name]]], [4, 'i32', SNAPPY], [5, 'i64', length], [6, 'i64', size],
      [7, 'i64', sink.position - start], [9, 'i64', start],
      [12, 'struct', [[3, 'i64', missing], ...describeRange(column)]],
    ];
    // prettier-ignore
    return { chunk: [[2, 'i64', start], [3, 'struct', details]], size };
  };
}
