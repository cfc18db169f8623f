import type { DecodedArray, SchemaElement } from 'hyparquet';
import { DAY } from '../../../base/dates.js';
import { type Column, type ColumnType, floatColumn, intColumn, textColumn } from '../../../table/column.js';
import { bytesOf } from '../bits.js';
import {
  decodeBigInt,
  decodeFloat16,
  decodeUtf8,
  toDateColumn,
  toDecimalColumn,
  toIntegerColumn,
  toTimestampColumn,
} from '../values.js';

/** How the stored values of a Parquet column, none of them null, become one of ours. */
export interface ValueDecoder {
  readonly type: ColumnType;
  convert(values: DecodedArray): Column;
}

const DIGITS: Record<string, number> = { MILLIS: 3, MICROS: 6, NANOS: 9 };
/** The Julian day of 1970-01-01, from which INT96 timestamps count. */
const JULIAN_EPOCH = 2_440_588n;

function list<T>(values: DecodedArray): T[] {
  return Array.from(values as ArrayLike<T>);
}

/** The name of a column's type: the logical one if it has one. */
export function nameType({ type, converted_type, logical_type, repetition_type }: SchemaElement): string {
  if (repetition_type === 'REPEATED') return 'LIST';
  // A logical type that is newer than hyparquet has no name, and must not pass for its physical type.
  if (logical_type) return (logical_type as { type?: string }).type ?? converted_type ?? 'UNKNOWN';
  return converted_type ?? type ?? 'STRUCT';
}

/** The conversion for a column, if its type is supported. */
export function findConversion(element: SchemaElement): ValueDecoder | undefined {
  const { name, type: physical, logical_type: logical } = element;
  const kind = nameType(element);
  const as = (type: ColumnType, convert: ValueDecoder['convert']): ValueDecoder => ({ type, convert });
  if (kind === 'NULL') return as('float64', () => floatColumn(name, []));
  if (kind === 'BOOLEAN')
    return as('boolean', (values) => ({ name, type: 'boolean', values: list(values).map(Boolean) }));
  if (kind === 'FLOAT') {
    return as('float32', (values) => ({
      name,
      type: 'float32',
      values: values instanceof Float32Array ? values : Float32Array.from(values),
    }));
  }
  if (kind === 'DOUBLE') return as('float64', (values) => floatColumn(name, values as Float64Array));
  if (kind === 'FLOAT16') {
    const decode = (bytes: Uint8Array) => decodeFloat16(bytes[0] | (bytes[1] << 8));
    return as('float32', (values) => ({
      name,
      type: 'float32',
      values: Float32Array.from(list<Uint8Array>(values), decode),
    }));
  }
  if (kind === 'DATE' && physical === 'INT32')
    return as('date', (values) =>
      toDateColumn(
        name,
        list<number>(values).map((day) => day * DAY),
      ),
    );
  if (kind.startsWith('TIMESTAMP') && physical === 'INT64') {
    const digits = DIGITS[logical?.type === 'TIMESTAMP' ? logical.unit : kind.slice(-6)];
    return as('date', (values) => toTimestampColumn(name, list(values), digits));
  }
  if (kind === 'INT96') {
    const toNanoseconds = (value: bigint) =>
      ((value >> 64n) - JULIAN_EPOCH) * BigInt(DAY * 1e6) + BigInt.asIntN(64, value);
    return as('date', (values) => toTimestampColumn(name, list<bigint>(values).map(toNanoseconds), 9));
  }
  if (kind === 'DECIMAL') {
    const scale = logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0);
    const toBigInt = (value: Uint8Array | number | bigint) =>
      typeof value === 'object' ? decodeBigInt(value) : BigInt(value);
    return as('float64', (values) => toDecimalColumn(name, list<Uint8Array>(values).map(toBigInt), scale));
  }
  if (/^U?INT(?!ERVAL)/.test(kind)) {
    const signed = logical?.type === 'INTEGER' ? logical.isSigned : !kind.startsWith('U');
    if (physical === 'INT64') {
      return as('float64', (values) =>
        toIntegerColumn(
          name,
          list<bigint>(values).map((value) => (signed ? value : BigInt.asUintN(64, value))),
        ),
      );
    }
    if (physical !== 'INT32') return undefined;
    const narrow = logical?.type === 'INTEGER' ? logical.bitWidth < 32 : kind !== 'UINT_32';
    if (signed || narrow) return as('int32', (values) => intColumn(name, values as Int32Array));
    return as('float64', (values) => floatColumn(name, Uint32Array.from(values)));
  }
  if (kind === 'UUID') {
    const format = (bytes: Uint8Array) =>
      bytesOf(bytes)
        .toString('hex')
        .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
    return as('text', (values) => textColumn(name, list<Uint8Array>(values).map(format)));
  }
  if (physical !== 'BYTE_ARRAY' || !['STRING', 'UTF8', 'ENUM', 'JSON'].includes(kind)) return undefined;
  return as('text', (values) => textColumn(name, list<Uint8Array>(values).map(decodeUtf8)));
}
