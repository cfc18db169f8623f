import { DAY } from '../../../base/dates.js';
import { type Column, type ColumnType, floatColumn, intColumn, textColumn } from '../../../table/column.js';
import { takeColumn } from '../../../table/rows.js';
import {
  decodeBigInt,
  decodeFloat16,
  decodeUtf8,
  toDateColumn,
  toDecimalColumn,
  toIntegerColumn,
  toTimestampColumn,
} from '../values.js';
import type { TypeName } from './format.js';

/** An Arrow type, as far as decoding needs it. */
export interface ArrowType {
  readonly name: TypeName;
  /** Of one number or date. */
  readonly bytes: number;
  readonly signed: boolean;
  /** Digits after the point: of a decimal, or of a timestamp's seconds. */
  readonly scale: number;
}

/** The buffers of one array. Decoding may keep them and write to them. */
export interface ArrowArray {
  readonly length: number;
  /** A bit for each row that is not null. Absent if none is. */
  readonly validity: Uint8Array | undefined;
  /** Where the first row is in buffers of bits. */
  readonly firstBit: number;
  readonly buffers: readonly Uint8Array[];
}

/** The column type for an Arrow type, if it has one. */
export function toColumnType({ name, bytes, signed }: ArrowType): ColumnType | undefined {
  if (name === 'Int') return bytes < 4 || (bytes === 4 && signed) ? 'int32' : 'float64';
  if (name === 'Float') return bytes < 8 ? 'float32' : 'float64';
  if (name === 'Null' || name === 'Decimal') return 'float64';
  if (name === 'Date' || name === 'Timestamp') return 'date';
  if (name === 'Bool') return 'boolean';
  return name.includes('Utf8') ? 'text' : undefined;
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
  const values: (T | null)[] = [];
  for (let row = 0; row < array.length; row++) values.push(!isValid || isValid(row) ? read(row) : null);
  return values;
}

function blankNulls<T extends Float32Array | Float64Array>(values: T, array: ArrowArray): T {
  const isValid = array.validity && toBitTest(array.validity, array);
  for (let row = 0; isValid && row < values.length; row++) if (!isValid(row)) values[row] = NaN;
  return values;
}

function decodeLongs(array: ArrowArray, signed: boolean): (bigint | null)[] {
  const values = view<ArrayLike<bigint>>(signed ? BigInt64Array : BigUint64Array, array.buffers[0], array.length);
  return mapRows(array, (row) => values[row]);
}

function decodeIntegers(name: string, type: ArrowType, array: ArrowArray): Column {
  if (type.bytes === 8) return toIntegerColumn(name, decodeLongs(array, type.signed));
  const kinds = type.signed ? [Int8Array, Int16Array, Int32Array] : [Uint8Array, Uint16Array, Uint32Array];
  const values = view<ArrayLike<number>>(kinds[Math.log2(type.bytes)], array.buffers[0], array.length);
  if (!array.validity && toColumnType(type) === 'int32') return intColumn(name, values);
  return floatColumn(name, blankNulls(Float64Array.from(values), array));
}

function decodeTexts(type: TypeName, array: ArrowArray): (string | null)[] {
  const { length, buffers } = array;
  const slice = (bytes: Uint8Array, from: number, to: number) => {
    if (!(from >= 0 && from <= to && to <= bytes.length)) throw new Error('a text lies outside its column');
    return decodeUtf8(bytes.subarray(from, to));
  };
  if (!length) return [];
  if (type === 'Utf8View') {
    const words = view(Int32Array, buffers[0], 4 * length);
    return mapRows(array, (row) => {
      const [size, , buffer, from] = words.subarray(4 * row, 4 * row + 4);
      return size <= 12
        ? slice(buffers[0], 16 * row + 4, 16 * row + 4 + size)
        : slice(buffers[1 + buffer], from, from + size);
    });
  }
  const offsets = view<ArrayLike<number | bigint>>(
    type === 'Utf8' ? Int32Array : BigInt64Array,
    buffers[0],
    length + 1,
  );
  return mapRows(array, (row) => slice(buffers[1], Number(offsets[row]), Number(offsets[row + 1])));
}

/** An array of a type that `toColumnType` knows. Buffers that do not fit the type throw. */
export function decodeArray(name: string, type: ArrowType, array: ArrowArray): Column {
  const { length } = array;
  const [data] = array.buffers;
  switch (type.name) {
    case 'Null':
      return floatColumn(name, new Float64Array(length).fill(NaN));
    case 'Int':
      return decodeIntegers(name, type, array);
    case 'Float': {
      if (type.bytes === 8) return floatColumn(name, blankNulls(view<Float64Array>(Float64Array, data, length), array));
      const values =
        type.bytes === 4
          ? view(Float32Array, data, length)
          : Float32Array.from(view(Uint16Array, data, length), decodeFloat16);
      return { name, type: 'float32', values: blankNulls(values, array) };
    }
    case 'Bool':
      return { name, type: 'boolean', values: mapRows(array, toBitTest(data, array)) };
    case 'Decimal': {
      const bytes = view(Uint8Array, data, length * type.bytes);
      const read = (row: number) => decodeBigInt(bytes.slice(row * type.bytes, (row + 1) * type.bytes).reverse());
      return toDecimalColumn(name, mapRows(array, read), type.scale);
    }
    case 'Date':
    case 'Timestamp':
      if (type.bytes === 8) return toTimestampColumn(name, decodeLongs(array, true), type.scale);
      return toDateColumn(
        name,
        blankNulls(
          Float64Array.from(view(Int32Array, data, length), (day) => day * DAY),
          array,
        ),
      );
    default:
      return textColumn(name, decodeTexts(type.name, array));
  }
}

/** The values that an array of indices stands for. */
export function decodeIndexed(dictionary: Column, indexType: ArrowType, array: ArrowArray): Column {
  const rows = Int32Array.from(decodeIntegers('', indexType, array).values as ArrayLike<number>, (index) => {
    if (index < 0 || index >= dictionary.values.length) throw new Error('an index lies outside its dictionary');
    return Number.isNaN(index) ? -1 : index;
  });
  return takeColumn(dictionary, rows);
}
