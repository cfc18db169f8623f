// Parquet's types, and how hyparquet is kept from rounding their values.
import type { ParquetParsers, SchemaElement } from 'hyparquet';
import { type CellType, type DecodeText, toIntegerType } from '../values.js';

const PLAIN_TYPES: Partial<Record<string, CellType>> = {
  NULL: { type: 'float64' },
  DOUBLE: { type: 'float64' },
  FLOAT: { type: 'float32' },
  FLOAT16: { type: 'float32' },
  BOOLEAN: { type: 'boolean' },
  INT96: { type: 'date', unit: 'NANOS' },
  UUID: { type: 'text' },
};

/** The name of a column's type: the logical one if it has one. */
export function nameType({ type, converted_type, logical_type, repetition_type }: SchemaElement): string {
  if (repetition_type === 'REPEATED') return 'LIST';
  // A logical type that is newer than hyparquet has no name, and must not pass for its physical type.
  if (logical_type) return (logical_type as { type?: string }).type ?? converted_type ?? 'UNKNOWN';
  return converted_type ?? type ?? 'STRUCT';
}

/** Undefined if the type cannot be read. */
export function cellTypeOf(element: SchemaElement): CellType | undefined {
  const { type: physical, logical_type: logical, scale = 0 } = element;
  const kind = nameType(element);
  if (kind === 'DECIMAL') return { type: 'float64', scale: logical?.type === 'DECIMAL' ? logical.scale : scale };
  if (physical === 'BYTE_ARRAY' && ['STRING', 'UTF8', 'ENUM', 'JSON'].includes(kind)) return { type: 'text' };
  if (physical === 'INT32' && kind === 'DATE') return { type: 'date', unit: 'DAYS' };
  if (physical === 'INT64' && kind.startsWith('TIMESTAMP'))
    return {
      type: 'date',
      unit: logical?.type === 'TIMESTAMP' ? logical.unit : (kind.slice(-6) as 'MILLIS' | 'MICROS'),
    };
  if (!/^U?INT(?!ERVAL|96)/.test(kind)) return PLAIN_TYPES[kind];
  if (physical !== 'INT32') return physical === 'INT64' ? toIntegerType(64, true) : undefined;
  return logical?.type === 'INTEGER'
    ? toIntegerType(logical.bitWidth, logical.isSigned)
    : toIntegerType(32, kind !== 'UINT_32');
}

/** The column as hyparquet is to read it. It would round a decimal, and take an enumeration or JSON for other than text. */
export function toRequested(element: SchemaElement): SchemaElement {
  const requested = { ...element };
  if (['DECIMAL', 'DATE'].includes(nameType(element))) delete requested.converted_type;
  if (['ENUM', 'JSON'].includes(nameType(element))) requested.converted_type = 'UTF8';
  return requested;
}

/** hyparquet would round a time to a `Date`, and let bytes that are not UTF-8 pass. */
export const toParsers = (decodeText: DecodeText): Partial<ParquetParsers> => ({
  timestampFromMilliseconds: Number,
  timestampFromMicroseconds: (ticks) => ticks,
  timestampFromNanoseconds: (ticks) => ticks,
  stringFromBytes: decodeText,
});
