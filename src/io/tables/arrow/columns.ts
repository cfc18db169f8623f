// apache-arrow's arrays as our columns, whether they come from a file or from a user's table.
import type { Data, DataType, Dictionary, Vector } from 'apache-arrow';
import { uint16ToFloat64 } from 'apache-arrow/util/math';
import { remember } from '../../../base/remember.js';
import type { Column, ColumnType, VectorMeta } from '../../../table/column.js';
import { takeColumn } from '../../../table/rows.js';
import { joinPieces } from '../stored.js';
import { type Cells, type CellType, type DecodeText, toColumn, toIntegerType } from '../values.js';

/** Arrow's types, by their numbers in the format. Importing apache-arrow's own list would slow every start. */
// prettier-ignore
export enum Type {
  None, Null, Int, Float, Binary, Utf8, Bool, Decimal, Date, Time, Timestamp, Interval, List, Struct, Union,
  FixedSizeBinary, FixedSizeList, Map, Duration, LargeBinary, LargeUtf8, LargeList, RunEndEncoded, BinaryView, Utf8View,
  ListView, LargeListView,
}

/** What apache-arrow's types have between them. `precision` and `unit` count from 0: half, day or second. */
type AnyType = Record<'bitWidth' | 'precision' | 'unit' | 'scale', number> & { typeId: Type; isSigned: boolean };

const TIME_UNITS = ['SECONDS', 'MILLIS', 'MICROS', 'NANOS'] as const;
const TEXT_TYPES = [Type.Utf8, Type.LargeUtf8, Type.Utf8View];

/** The type of a column's values, also if it holds only their places in a dictionary. */
const valueTypeOf = (type: DataType) => ((type as Dictionary).dictionary ?? type) as AnyType;

/** Undefined if the type cannot be read. */
export function toCellType(type: DataType): CellType | undefined {
  const { typeId, bitWidth, isSigned, precision, unit, scale } = valueTypeOf(type);
  if (typeId === Type.Float) return { type: precision === 2 ? 'float64' : 'float32' };
  if (typeId === Type.Int && bitWidth <= 64) return toIntegerType(bitWidth, isSigned);
  if (typeId === Type.Null) return { type: 'float64' };
  if (typeId === Type.Decimal && [32, 64, 128, 256].includes(bitWidth)) return { type: 'float64', scale };
  if (typeId === Type.Date) return { type: 'date', unit: unit ? 'MILLIS' : 'DAYS' };
  if (typeId === Type.Timestamp && unit in TIME_UNITS) return { type: 'date', unit: TIME_UNITS[unit] };
  if (typeId === Type.Bool) return { type: 'boolean' };
  return TEXT_TYPES.includes(typeId) ? { type: 'text' } : undefined;
}

/**
 * What a field becomes, and the name of its type if that cannot be read. An extension type cannot unless it is stored as
 * text, since its numbers do not mean what they seem to: in `pandas.period`, the month 2020-01 is 600.
 */
export function describeField(name: string, arrowType: DataType, metadata: ReadonlyMap<string, string>) {
  const own = toCellType(arrowType);
  const type = own?.type ?? 'text';
  const extension = type === 'text' ? undefined : metadata.get('ARROW:extension:name');
  const foreignType = own ? extension : (Type[valueTypeOf(arrowType).typeId] ?? 'UNKNOWN');
  return { name, type, meta: toVectorMeta(name, type, metadata), foreignType };
}

/** The first values of a typed array. apache-arrow would give `undefined` for those that a damaged one lacks. */
function first(values: unknown, count: number): Uint8Array {
  if ((values as Uint8Array).length < count) throw new Error('a column has fewer values than rows');
  return (values as Uint8Array).subarray(0, count);
}

function toBitTest(bytes: unknown, { offset, length }: Data): (row: number) => boolean {
  const bits = first(bytes, Math.ceil((offset + length) / 8));
  return (row) => (bits[(offset + row) >>> 3] & (1 << ((offset + row) & 7))) !== 0;
}

function mapRows<T>(data: Data, read: (row: number) => T, missing: T | null = null): (T | null)[] {
  const isValid = data.nullCount ? toBitTest(data.nullBitmap, data) : undefined;
  const cells = new Array<T | null>(data.length);
  for (let row = 0; row < cells.length; row++) cells[row] = !isValid || isValid(row) ? read(row) : missing;
  return cells;
}

function decodeCells(data: Data, decodeText: DecodeText): Cells {
  const { length, stride } = data;
  const { typeId } = valueTypeOf(data.type);
  if (typeId === Type.Null) return new Float64Array(length).fill(NaN);
  if (typeId === Type.Bool) return mapRows(data, toBitTest(data.values, data));
  if (typeId === Type.Utf8 || typeId === Type.LargeUtf8) {
    const [bytes, offsets] = [data.values as Uint8Array, first(data.valueOffsets, length + 1)];
    return mapRows(data, (row) => decodeText(bytes, Number(offsets[row]), Number(offsets[row + 1])));
  }
  const values = first(data.values, stride * length);
  if (typeId === Type.Decimal)
    return mapRows(data, (row) => new Uint8Array(values.slice(stride * row, stride * (row + 1)).buffer).reverse());
  if (typeId === Type.Utf8View) {
    const bytes = Buffer.from(values.buffer, values.byteOffset, values.length);
    // A view has four words: the size, and then either a short text itself, or a prefix, a buffer and a start.
    return mapRows(data, (row) => {
      const size = bytes.readInt32LE(16 * row);
      const from = size <= 12 ? 16 * row + 4 : bytes.readInt32LE(16 * row + 12);
      return decodeText(size <= 12 ? bytes : data.variadicBuffers[bytes.readInt32LE(16 * row + 8)], from, from + size);
    });
  }
  if (typeId !== Type.Float) return data.nullCount ? mapRows(data, (row) => values[row]) : values;
  if (values.BYTES_PER_ELEMENT === 2) return mapRows(data, (row) => uint16ToFloat64(values[row]));
  if (!data.nullCount) return values;
  const [floats, isValid] = [values.slice(), toBitTest(data.nullBitmap, data)];
  for (let row = 0; row < length; row++) if (!isValid(row)) floats[row] = NaN;
  return floats;
}

/** The pieces of a column whose type is not foreign. They may share memory with `chunks`. */
export function decodeChunks(name: string, chunks: readonly Data[], decodeText: DecodeText): Column[] {
  const decodeDictionary = remember(({ type, data }: Vector<DataType>) => {
    return joinPieces({ name, ...(toCellType(type) as CellType) }, decodeChunks(name, data, decodeText));
  }, 1);
  return chunks.flatMap((data) => {
    if (!data.length) return [];
    if (!data.dictionary) return toColumn(name, toCellType(data.type) as CellType, decodeCells(data, decodeText));
    const entries = decodeDictionary(data.dictionary as Vector<DataType>);
    const indices = first(data.values, data.length);
    const toEntry = (row: number) => {
      if (indices[row] >= 0 && indices[row] < entries.values.length) return Number(indices[row]);
      throw new Error('an index lies outside its dictionary');
    };
    return takeColumn(entries, mapRows(data, toEntry, -1) as number[]);
  });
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
function toVectorMeta(name: string, type: ColumnType, pairs: ReadonlyMap<string, string>): VectorMeta | undefined {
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
