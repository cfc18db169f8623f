import { type Column, type ColumnType, isMissing } from '../../../table/column.js';
import { bytesOf, encodeInt64, findPresent, packBits } from '../bits.js';
import { OutputBuffer } from '../sink.js';
import {
  CHUNK,
  CHUNK_DETAILS,
  DATA_HEADER,
  DATA_PAGE,
  ELEMENT,
  LOGICAL_TYPE,
  OPTIONAL,
  PAGE,
  PHYSICAL_TYPES,
  PLAIN,
  RANGE,
  RLE,
  SNAPPY,
  TIME_UNIT,
  TIMESTAMP_TYPE,
  UTF8,
} from './fields.js';
import { type ThriftField, writeStruct, writeVarint } from './thrift.js';

const MILLISECONDS_WITHOUT_ZONE: ThriftField[] = [
  [TIMESTAMP_TYPE.isAdjustedToUtc, 'bool', false],
  [TIMESTAMP_TYPE.unit, 'struct', [[TIME_UNIT.milliseconds, 'struct', []]]],
];

const LOGICAL: Partial<Record<ColumnType, ThriftField[]>> = {
  text: [
    [ELEMENT.convertedType, 'i32', UTF8],
    [ELEMENT.logicalType, 'struct', [[LOGICAL_TYPE.string, 'struct', []]]],
  ],
  date: [[ELEMENT.logicalType, 'struct', [[LOGICAL_TYPE.timestamp, 'struct', MILLISECONDS_WITHOUT_ZONE]]]],
};

/** A column's SchemaElement. */
export function describeColumn({ name, type }: Column): ThriftField[] {
  return [
    [ELEMENT.type, 'i32', PHYSICAL_TYPES[type]],
    [ELEMENT.repetition, 'i32', OPTIONAL],
    [ELEMENT.name, 'binary', name],
    ...(LOGICAL[type] ?? []),
  ];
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
      // Its length comes first, and is filled in when it is known.
      page.appendInt32(0);
      const start = page.at;
      page.appendText(text);
      page.bytes.writeInt32LE(page.at - start, start - 4);
    }
  }
}

/** The least and the most of an index or a date, by which readers skip row groups. */
function findRange({ type, values }: Column): WrittenPage['range'] {
  if (type !== 'int32' && type !== 'date') return undefined;
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return least > most ? undefined : { least, most };
}

function describeRange(type: ColumnType, range: WrittenPage['range']): ThriftField[] {
  if (!range) return [];
  const encode = (value: number) => encodeInt64([value]).subarray(0, type === 'date' ? 8 : 4);
  return [
    [RANGE.most, 'binary', encode(range.most)],
    [RANGE.least, 'binary', encode(range.least)],
  ];
}

/** What the footer tells of a page. Both sizes include its header. */
export interface WrittenPage {
  readonly plainBytes: number;
  readonly storedBytes: number;
  readonly missing: number;
  readonly range: { least: number; most: number } | undefined;
}

/** Returns a function that writes a column as one page. */
export function createPageWriter(sink: OutputBuffer, compress: (bytes: Uint8Array) => Uint8Array) {
  const page = new OutputBuffer();
  return (column: Column): WrittenPage => {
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
    // Snappy takes a view for each literal, and a plain array makes those several times faster than a `Buffer`.
    const packed = compress(new Uint8Array(plain.buffer, plain.byteOffset, plain.length));

    const start = sink.position;
    const dataHeader: ThriftField[] = [
      [DATA_HEADER.numValues, 'i32', length],
      [DATA_HEADER.encoding, 'i32', PLAIN],
      [DATA_HEADER.definitionEncoding, 'i32', RLE],
      [DATA_HEADER.repetitionEncoding, 'i32', RLE],
    ];
    writeStruct(sink, [
      [PAGE.kind, 'i32', DATA_PAGE],
      [PAGE.plainBytes, 'i32', plain.length],
      [PAGE.storedBytes, 'i32', packed.length],
      [PAGE.dataHeader, 'struct', dataHeader],
    ]);
    const plainBytes = sink.position - start + plain.length;
    sink.append(packed);
    return { plainBytes, storedBytes: sink.position - start, missing, range: findRange(column) };
  };
}

/** The ColumnChunk of a page that lies at `start` in the file. */
export function describeChunk(
  { name, type }: Column,
  numRows: number,
  page: WrittenPage,
  start: number,
): ThriftField[] {
  const details: ThriftField[] = [
    [CHUNK_DETAILS.type, 'i32', PHYSICAL_TYPES[type]],
    [
      CHUNK_DETAILS.encodings,
      'list',
      [
        ['i32', PLAIN],
        ['i32', RLE],
      ],
    ],
    [CHUNK_DETAILS.path, 'list', [['binary', name]]],
    [CHUNK_DETAILS.codec, 'i32', SNAPPY],
    [CHUNK_DETAILS.numValues, 'i64', numRows],
    [CHUNK_DETAILS.plainBytes, 'i64', page.plainBytes],
    [CHUNK_DETAILS.storedBytes, 'i64', page.storedBytes],
    [CHUNK_DETAILS.firstPage, 'i64', start],
    [CHUNK_DETAILS.statistics, 'struct', [[RANGE.numNulls, 'i64', page.missing], ...describeRange(type, page.range)]],
  ];
  return [
    [CHUNK.start, 'i64', start],
    [CHUNK.details, 'struct', details],
  ];
}
