import { DataError } from '../../../base/errors.js';
import type { ColumnType, VectorMeta } from '../../../table/column.js';
import { type TableField, toDamageError } from '../stored.js';
import { type ArrowType, toColumnType } from './decode-array.js';
import type { FlatReader } from './flat-reader.js';
import { findForeignExtension, toVectorMeta, TYPE_NAMES, type TypeName } from './format.js';
import {
  DATE,
  DATE_BYTES,
  DECIMAL,
  DICTIONARY_ENCODING,
  FIELD,
  FLOAT,
  FLOAT_BYTES,
  INT,
  KEY_VALUE,
  type LinkSlot,
  SCHEMA,
  SECOND_DIGITS,
  TIMESTAMP,
  UNION,
} from './slots.js';

/** Places in a batch's lists: of arrays, of buffers, and of counts of the further buffers that view types have. */
export interface Place {
  node: number;
  buffer: number;
  view: number;
}

/** How a column is stored. */
export interface ArrowColumn extends Place {
  readonly type: ArrowType;
  readonly dictionary: { readonly id: number; readonly indexType: ArrowType } | undefined;
}

export interface ArrowSchema {
  readonly fields: readonly TableField[];
  readonly columns: readonly ArrowColumn[];
  /** The places after the last column. */
  readonly end: Place;
  /** The name of a column's type, if it is one that cannot be read. */
  findForeignType(index: number): string | undefined;
}

// prettier-ignore
const BUFFER_COUNTS: Partial<Record<TypeName, number>> = {
  Null: 0, RunEndEncoded: 0, Struct: 1, FixedSizeList: 1, Union: 1,
  Binary: 3, Utf8: 3, LargeBinary: 3, LargeUtf8: 3, ListView: 3, LargeListView: 3,
};

/** How many buffers an array has, its validity included. */
export function countBuffers({ name }: ArrowType): number {
  return BUFFER_COUNTS[name] ?? 2;
}

function decodePairs(flat: FlatReader, table: number, slot: LinkSlot): Map<string, string> {
  const pairs = flat.tables(table, slot);
  return new Map(pairs.map((pair) => [flat.string(pair, KEY_VALUE.key), flat.string(pair, KEY_VALUE.value)]));
}

/** `details` is the table that a type of this name has. */
function decodeDetails(flat: FlatReader, name: TypeName, details: number): Partial<ArrowType> {
  switch (name) {
    case 'Int':
      // A dictionary may leave out the type of its indices, which is then int32.
      if (!details) return { bytes: 4 };
      return { bytes: flat.int(details, INT.bits) / 8, signed: flat.int(details, INT.isSigned) !== 0 };
    case 'Float':
      return { bytes: FLOAT_BYTES[flat.int(details, FLOAT.precision)] ?? NaN };
    case 'Date':
      return { bytes: DATE_BYTES[flat.int(details, DATE.unit)] ?? NaN };
    case 'Timestamp':
      return { scale: SECOND_DIGITS[flat.int(details, TIMESTAMP.unit)] ?? NaN };
    case 'Decimal':
      return { bytes: flat.int(details, DECIMAL.bits) / 8, scale: flat.int(details, DECIMAL.scale) };
    default:
      return {};
  }
}

function decodeType(flat: FlatReader, name: TypeName, details: number): ArrowType {
  const { bytes = 8, signed = true, scale = 3 } = decodeDetails(flat, name, details);
  const sizes = name === 'Decimal' ? [4, 8, 16, 32] : [1, 2, 4, 8];
  // One that is not known, such as polars' int128, is taken to have the usual two buffers. Each batch checks that.
  const isKnown = !Number.isNaN(scale) && sizes.includes(bytes);
  return { name: isKnown ? name : 'None', bytes, signed, scale };
}

/** Decodes a field, and moves `next` past it and its children. */
function decodeColumn(flat: FlatReader, field: number, next: Place): ArrowColumn {
  const details = flat.child(field, FIELD.type);
  const type = decodeType(flat, TYPE_NAMES[flat.int(field, FIELD.typeId)] ?? 'None', details);
  const encoding = flat.child(field, FIELD.dictionary);
  const dictionary = encoding
    ? {
        id: flat.int(encoding, DICTIONARY_ENCODING.id),
        indexType: decodeType(flat, 'Int', flat.child(encoding, DICTIONARY_ENCODING.indexType)),
      }
    : undefined;
  const column = { node: next.node, buffer: next.buffer, view: next.view, type, dictionary };
  next.node++;
  if (next.node > flat.bytes.length) throw new Error('its schema has more columns than bytes');
  next.buffer += countBuffers(dictionary?.indexType ?? type);
  if (dictionary) return column;
  if (type.name === 'Union') next.buffer += flat.int(details, UNION.isDense);
  if (type.name === 'Utf8View' || type.name === 'BinaryView') next.view++;
  for (const child of flat.tables(field, FIELD.children)) decodeColumn(flat, child, next);
  return column;
}

/** Its `meta` is decoded at first use: a file may have 50,000 vectors, of which three are wanted. */
class LazyField implements TableField {
  declare readonly meta: VectorMeta | undefined;
  #meta: VectorMeta | undefined;
  readonly #decode: (name: string, field: number) => VectorMeta | undefined;
  readonly #field: number;

  // An own property, unlike a getter of the class, is copied by a spread.
  static readonly #property = {
    enumerable: true,
    get(this: LazyField) {
      this.#meta ??= this.#decode(this.name, this.#field);
      return this.#meta;
    },
  };

  constructor(
    readonly name: string,
    readonly type: ColumnType,
    field: number,
    decode: (name: string, field: number) => VectorMeta | undefined,
  ) {
    this.#field = field;
    this.#decode = decode;
    Object.defineProperty(this, 'meta', LazyField.#property);
  }
}

/** The metadata of a schema as a whole. It throws for a schema that cannot be read at all. */
export function decodeMetadata(flat: FlatReader, schema: number, path: string): Record<string, string> {
  if (!schema) throw new Error('it has no schema');
  if (flat.int(schema, SCHEMA.isBigEndian)) {
    const cause = 'its numbers are big-endian, which is not supported; read it with pyarrow, and write it again';
    throw new DataError('unsupported', cause, { path });
  }
  return Object.fromEntries(decodePairs(flat, schema, SCHEMA.metadata));
}

/** `path` is for the errors of the decoding that is put off until a field's `meta` is read. */
export function* decodeSchema(flat: FlatReader, schema: number, path: string): Generator<void, ArrowSchema> {
  const decodeMeta = (name: string, field: number) => {
    try {
      return toVectorMeta(name, decodePairs(flat, field, FIELD.metadata));
    } catch (error) {
      throw toDamageError(error, path);
    }
  };
  const end = { node: 0, buffer: 0, view: 0 };
  const columns: ArrowColumn[] = [];
  const fields: TableField[] = [];
  const tables = flat.tables(schema, SCHEMA.fields);
  for (const field of tables) {
    const column = decodeColumn(flat, field, end);
    columns.push(column);
    fields.push(new LazyField(flat.string(field, FIELD.name), toColumnType(column.type) ?? 'text', field, decodeMeta));
    if (fields.length % 2048 === 0) yield;
  }
  const findForeignType = (index: number) => {
    const { type, dictionary } = columns[index];
    if (type.name === 'None' || dictionary?.indexType.name === 'None') return 'UNKNOWN';
    if (!toColumnType(type)) return type.name;
    // A summary vector is known not to be of an extension type, and a file may have 50,000.
    if (fields[index].meta) return undefined;
    return findForeignExtension(type.name, decodePairs(flat, tables[index], FIELD.metadata));
  };
  return { fields, columns, end, findForeignType };
}
