// The buffers of an Arrow array as one of our columns.
import { uint16ToFloat64 } from 'apache-arrow/util/math';
import { DAY } from '../../../base/dates.js';
import {
  type Column,
  type ColumnType,
  floatColumn,
  intColumn,
  textColumn,
  type VectorMeta,
} from '../../../table/column.js';
import { takeColumn } from '../../../table/rows.js';
import type { Decoding } from '../stored.js';
import {
  decodeBigInt,
  toDateColumn,
  toDecimalColumn,
  toIntegerColumn,
  toNumbers,
  toTimestampColumn,
} from '../values.js';

/** Arrow's types, by their numbers in the format. Importing apache-arrow's own list would slow every start. */
// prettier-ignore
export enum Type {
  None, Null, Int, Float, Binary, Utf8, Bool, Decimal, Date, Time, Timestamp, Interval, List, Struct, Union,
  FixedSizeBinary, FixedSizeList, Map, Duration, LargeBinary, LargeUtf8, LargeList, RunEndEncoded, BinaryView, Utf8View,
  ListView, LargeListView,
}

/** What is needed of a type, under apache-arrow's names. `precision` and `unit` count from 0: half, day or second. */
export interface ArrowType {
  readonly typeId: Type;
  readonly bitWidth?: number;
  readonly isSigned?: boolean;
  readonly precision?: number;
  readonly unit?: number;
  readonly scale?: number;
}

/** The buffers of one array. A column may be a view of them. */
export interface ArrowArray {
  readonly length: number;
  /** A bit for each row that is not null. Absent if none is. */
  readonly validity: Uint8Array | undefined;
  /** Where the first row is in buffers of bits. */
  readonly firstBit: number;
  readonly buffers: readonly Uint8Array[];
}

/** The column type for an Arrow type, if it has one. */
export function toColumnType({ typeId, bitWidth = 0, isSigned, precision }: ArrowType): ColumnType | undefined {
  if (typeId === Type.Int && bitWidth > 64) return undefined;
  if (typeId === Type.Int) return bitWidth < 32 || (bitWidth === 32 && isSigned) ? 'int32' : 'float64';
  if (typeId === Type.Float) return precision === 2 ? 'float64' : 'float32';
  if (typeId === Type.Null || typeId === Type.Decimal) return 'float64';
  if (typeId === Type.Date || typeId === Type.Timestamp) return 'date';
  if (typeId === Type.Bool) return 'boolean';
  return [Type.Utf8, Type.LargeUtf8, Type.Utf8View].includes(typeId) ? 'text' : undefined;
}

/**
 * The name of a field's type if it cannot be read. An extension type counts unless it is stored as text, since its numbers
 * do not mean what they seem to: in `pandas.period`, the month 2020-01 is 600.
 */
export function findForeignType(type: ArrowType, metadata: ReadonlyMap<string, string>): string | undefined {
  const own = toColumnType(type);
  if (!own) return type.typeId in Type ? Type[type.typeId] : 'UNKNOWN';
  return own === 'text' ? undefined : metadata.get('ARROW:extension:name');
}

interface ArrayKind<T> {
  new (buffer: ArrayBuffer, offset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

function view<T>(Kind: ArrayKind<T>, bytes: Uint8Array, count: number): T {
  if (count * Kind.BYTES_PER_ELEMENT > bytes.length) throw new Error('a column has fewer values than rows');
  const aligned = bytes.byteOffset % Kind.BYTES_PER_ELEMENT ? new Uint8Array(bytes) : bytes;
  return new Kind(aligned.buffer as ArrayBuffer, aligned.byteOffset, count);
}

function toBitTest(bytes: Uint8Array, { firstBit, length }: ArrowArray): (row: number) => boolean {
  const bits = view(Uint8Array, bytes, Math.ceil((firstBit + length) / 8));
  return (row) => (bits[(firstBit + row) >>> 3] & (1 << ((firstBit + row) & 7))) !== 0;
}

function mapRows<T>(array: ArrowArray, read: (row: number) => T): (T | null)[] {
  const isValid = array.validity && toBitTest(array.validity, array);
  const values = new Array<T | null>(array.length);
  for (let row = 0; row < array.length; row++) values[row] = !isValid || isValid(row) ? read(row) : null;
  return values;
}

/** Writes NaN in the rows that are null. */
function blankNulls<T extends Float32Array | Float64Array>(values: T, array: ArrowArray): T {
  const isValid = array.validity && toBitTest(array.validity, array);
  for (let row = 0; isValid && row < values.length; row++) if (!isValid(row)) values[row] = NaN;
  return values;
}

function decodeLongs(array: ArrowArray, isSigned = true): ArrayLike<bigint | null> {
  const values = view<ArrayLike<bigint>>(isSigned ? BigInt64Array : BigUint64Array, array.buffers[0], array.length);
  return array.validity ? mapRows(array, (row) => values[row]) : values;
}

function decodeIntegers(name: string, type: ArrowType, array: ArrowArray): Column {
  const { bitWidth = 0, isSigned } = type;
  if (bitWidth === 64) return toIntegerColumn(name, decodeLongs(array, isSigned));
  const kinds = isSigned ? [Int8Array, Int16Array, Int32Array] : [Uint8Array, Uint16Array, Uint32Array];
  const values = view<ArrayLike<number>>(kinds[Math.log2(bitWidth / 8)], array.buffers[0], array.length);
  if (!array.validity && toColumnType(type) === 'int32') return intColumn(name, values);
  return floatColumn(name, blankNulls(toNumbers(values), array));
}

function decodeTexts(typeId: Type, array: ArrowArray, decodeText: Decoding['decodeText']): (string | null)[] {
  const { length, buffers } = array;
  if (!length) return [];
  if (typeId === Type.Utf8View) {
    // A view has four words: the size, and then either a short text itself, or a prefix, a buffer and a start.
    const words = view(Int32Array, buffers[0], 4 * length);
    return mapRows(array, (row) => {
      const size = words[4 * row];
      const from = size <= 12 ? 16 * row + 4 : words[4 * row + 3];
      return decodeText(buffers[size <= 12 ? 0 : 1 + words[4 * row + 2]], from, from + size);
    });
  }
  const Offsets = typeId === Type.Utf8 ? Int32Array : BigInt64Array;
  const offsets = view<ArrayLike<number | bigint>>(Offsets, buffers[0], length + 1);
  return mapRows(array, (row) => decodeText(buffers[1], Number(offsets[row]), Number(offsets[row + 1])));
}

/** An array of a type that `toColumnType` knows. Buffers that do not fit the type throw. */
export function decodeArray(
  name: string,
  type: ArrowType,
  array: ArrowArray,
  decodeText: Decoding['decodeText'],
): Column {
  const { typeId, precision, unit = 0, bitWidth = 128, scale = 0 } = type;
  const { length } = array;
  const [data] = array.buffers;
  switch (typeId) {
    case Type.Null:
      return floatColumn(name, new Float64Array(length).fill(NaN));
    case Type.Int:
      return decodeIntegers(name, type, array);
    case Type.Float: {
      if (precision === 2) return floatColumn(name, blankNulls(view<Float64Array>(Float64Array, data, length), array));
      const values = precision
        ? view(Float32Array, data, length)
        : Float32Array.from(view(Uint16Array, data, length), uint16ToFloat64);
      return { name, type: 'float32', values: blankNulls(values, array) };
    }
    case Type.Bool:
      return { name, type: 'boolean', values: mapRows(array, toBitTest(data, array)) };
    case Type.Decimal: {
      if (![32, 64, 128, 256].includes(bitWidth)) throw new Error(`${name} has decimals of ${bitWidth} bits`);
      const size = bitWidth / 8;
      const bytes = view(Uint8Array, data, length * size);
      const read = (row: number) => decodeBigInt(bytes.slice(row * size, (row + 1) * size).reverse());
      return toDecimalColumn(name, mapRows(array, read), scale);
    }
    case Type.Date:
      if (unit) return toTimestampColumn(name, decodeLongs(array), 3);
      return toDateColumn(name, blankNulls(toNumbers(view(Int32Array, data, length), DAY), array));
    case Type.Timestamp:
      if (!(unit >= 0 && unit <= 3)) throw new Error(`${name} has times in an unknown unit`);
      return toTimestampColumn(name, decodeLongs(array), 3 * unit);
    default:
      return textColumn(name, decodeTexts(typeId, array, decodeText));
  }
}

/** The values that an array of indices stands for. */
export function decodeIndexed(dictionary: Column, indexType: ArrowType, array: ArrowArray): Column {
  const indices = decodeIntegers('', indexType, array).values as ArrayLike<number>;
  const rows = new Int32Array(indices.length);
  for (let row = 0; row < rows.length; row++) {
    const index = indices[row];
    if (index < 0 || index >= dictionary.values.length) throw new Error('an index lies outside its dictionary');
    rows[row] = Number.isNaN(index) ? -1 : index;
  }
  return takeColumn(dictionary, rows);
}

// What the metadata of an Arrow field says of its column. Parquet files carry the same, in an Arrow schema.

/** Field metadata as res2df writes it and webviz reads it: booleans and absence are written as in Python. */
export function toFieldMetadata(meta: VectorMeta | undefined): Map<string, string> {
  if (!meta?.keyword) return new Map(meta && [['unit', meta.unit]]);
  const format = (flag: boolean) => (flag ? 'True' : 'False');
  const pairs = new Map([
    ['unit', meta.unit],
    ['is_total', format(meta.isTotal)],
    ['is_rate', format(meta.isRate)],
    ['is_historical', format(meta.isHistorical)],
    ['keyword', meta.keyword],
    ['wgname', meta.wgname ?? 'None'],
  ]);
  return meta.num === null ? pairs : pairs.set('get_num', String(meta.num));
}

/** A summary vector has `is_rate`. Any other numbers may have a unit, as fmu-dataio writes it, and then have no keyword. */
export function toVectorMeta(
  { name, type }: { name: string; type: ColumnType },
  pairs: ReadonlyMap<string, string>,
): VectorMeta | undefined {
  const unit = pairs.get('unit') ?? '';
  const isVector = pairs.has('is_rate');
  if (!isVector && !(unit && ['float32', 'float64', 'int32'].includes(type))) return undefined;
  const flag = (key: string) => pairs.get(key)?.toLowerCase() === 'true';
  const wgname = pairs.get('wgname') ?? 'None';
  const num = pairs.get('get_num') ?? '';
  return {
    unit,
    isRate: flag('is_rate'),
    isTotal: flag('is_total'),
    isHistorical: flag('is_historical'),
    keyword: isVector ? (pairs.get('keyword') ?? name.split(':')[0]) : '',
    wgname: wgname === 'None' && name.split(':')[1] !== 'None' ? null : wgname,
    // res2df writes 0 for a vector that has no number.
    num: /^[1-9]\d*$/.test(num) ? Number(num) : null,
  };
}
