// The values that hyparquet gives, as one of our columns.
import type { ParquetParsers, SchemaElement } from 'hyparquet';
import { DAY } from '../../../base/dates.js';
import { type Column, type ColumnType, floatColumn, intColumn } from '../../../table/column.js';
import type { Decoding } from '../stored.js';
import {
  decodeBigInt,
  toDateColumn,
  toDecimalColumn,
  toIntegerColumn,
  toNumbers,
  toTimestampColumn,
} from '../values.js';

/** How the cells of a Parquet column become one of ours. */
export interface CellConversion {
  readonly type: ColumnType;
  readonly convert: (cells: ArrayLike<unknown>) => Column;
}

const DIGITS: Record<string, number> = { MILLIS: 3, MICROS: 6, NANOS: 9 };

/** hyparquet would round a time to a `Date`, and let bytes that are not UTF-8 pass. */
export function toParsers({ decodeText }: Decoding): Partial<ParquetParsers> {
  const asStored = (value: unknown) => value;
  return {
    timestampFromMilliseconds: Number,
    timestampFromMicroseconds: asStored,
    timestampFromNanoseconds: asStored,
    dateFromDays: asStored,
    stringFromBytes: decodeText,
    jsonFromBytes: decodeText,
  };
}

/** The name of a column's type: the logical one if it has one. */
export function nameType({ type, converted_type, logical_type, repetition_type }: SchemaElement): string {
  if (repetition_type === 'REPEATED') return 'LIST';
  // A logical type that is newer than hyparquet has no name, and must not pass for its physical type.
  if (logical_type) return (logical_type as { type?: string }).type ?? converted_type ?? 'UNKNOWN';
  return converted_type ?? type ?? 'STRUCT';
}

/** The column as hyparquet is to read it. It would round a decimal, and take an enumeration for bytes. */
export function toRequested(element: SchemaElement): SchemaElement {
  const requested = { ...element };
  if (nameType(element) === 'DECIMAL') delete requested.converted_type;
  if (nameType(element) === 'ENUM') requested.converted_type = 'UTF8';
  return requested;
}

/** The conversion for a column, if its type is supported. */
export function findConversion(element: SchemaElement): CellConversion | undefined {
  const { name, type: physical, logical_type: logical } = element;
  const kind = nameType(element);
  const as = <Cell>(type: ColumnType, convert: (cells: readonly (Cell | null)[]) => Column) =>
    ({ type, convert }) as CellConversion;
  if (kind === 'NULL' || kind === 'DOUBLE')
    return as<number>('float64', (cells) => floatColumn(name, toNumbers(cells)));
  if (kind === 'FLOAT' || kind === 'FLOAT16') {
    const toSingles = (cells: ArrayLike<number | null>) =>
      cells instanceof Float32Array ? cells : new Float32Array(toNumbers(cells));
    return as<number>('float32', (cells) => ({ name, type: 'float32', values: toSingles(cells) }));
  }
  if (kind === 'BOOLEAN') return as<boolean>('boolean', (values) => ({ name, type: 'boolean', values }));
  if (kind === 'DATE' && physical === 'INT32')
    return as<number>('date', (days) => toDateColumn(name, toNumbers(days, DAY)));
  if (kind === 'INT96' || (kind.startsWith('TIMESTAMP') && physical === 'INT64')) {
    const digits = kind === 'INT96' ? 9 : DIGITS[logical?.type === 'TIMESTAMP' ? logical.unit : kind.slice(-6)];
    return as<bigint>('date', (ticks) => toTimestampColumn(name, ticks, digits));
  }
  if (kind === 'DECIMAL') {
    const scale = logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0);
    const toBigInt = (cell: Uint8Array | number | bigint | null) =>
      typeof cell === 'object' ? cell && decodeBigInt(cell) : BigInt(cell);
    return as<number>('float64', (cells) => toDecimalColumn(name, Array.from(cells, toBigInt), scale));
  }
  if (/^U?INT(?!ERVAL)/.test(kind)) {
    if (physical === 'INT64') return as<bigint>('float64', (cells) => toIntegerColumn(name, cells));
    if (physical !== 'INT32') return undefined;
    const fits = logical?.type === 'INTEGER' ? logical.isSigned || logical.bitWidth < 32 : kind !== 'UINT_32';
    return as<number>(fits ? 'int32' : 'float64', (cells) =>
      fits && !cells.includes(null)
        ? intColumn(name, new Int32Array(cells as number[]))
        : floatColumn(name, toNumbers(cells)),
    );
  }
  const isText = kind === 'UUID' || (physical === 'BYTE_ARRAY' && ['STRING', 'UTF8', 'ENUM', 'JSON'].includes(kind));
  return isText ? as<string>('text', (values) => ({ name, type: 'text', values })) : undefined;
}
