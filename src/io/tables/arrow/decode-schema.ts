import type { ColumnType, VectorMeta } from '../../../table/column.js';
import { type TableField, toDamageError } from '../stored.js';
import { type ArrowType, toColumnType } from './decode-array.js';
import type { FlatReader } from './flat-reader.js';
import { toVectorMeta, TYPE_NAMES, type TypeName } from './format.js';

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

function decodePairs(flat: FlatReader, table: number, slot: number): Map<string, string> {
  return new Map(flat.tables(table, slot).map((pair) => [flat.string(pair, 0), flat.string(pair, 1)]));
}

function decodeType(flat: FlatReader, name: TypeName | undefined, table: number): ArrowType {
  let [bytes, signed, scale] = [8, true, 3];
  if (name === 'Int')
    [bytes, signed] = [flat.int(table, 0, 4, table ? 0 : 32) / 8, flat.int(table, 1, 1, +!table) !== 0];
  else if (name === 'Float') bytes = [2, 4, 8][flat.int(table, 0, 2)];
  else if (name === 'Date') bytes = [4, 8][flat.int(table, 0, 2, 1)];
  else if (name === 'Timestamp') scale = [0, 3, 6, 9][flat.int(table, 0, 2)];
  else if (name === 'Decimal') [bytes, scale] = [flat.int(table, 2, 4, 128) / 8, flat.int(table, 1, 4)];
  if (
    !name ||
    name === 'None' ||
    scale === undefined ||
    !(name === 'Decimal' ? [4, 8, 16, 32] : [1, 2, 4, 8]).includes(bytes)
  ) {
    throw new Error('a column has an unknown type');
  }
  return { name, bytes, signed, scale };
}

/** Decodes a field, and moves `next` past it and its children. */
function decodeColumn(flat: FlatReader, field: number, next: Place): ArrowColumn {
  const details = flat.child(field, 3);
  const type = decodeType(flat, TYPE_NAMES[flat.int(field, 2, 1)], details);
  const encoding = flat.child(field, 4);
  const dictionary = encoding
    ? { id: flat.int(encoding, 0, 8), indexType: decodeType(flat, 'Int', flat.child(encoding, 1)) }
    : undefined;
  const column = { node: next.node++, buffer: next.buffer, view: next.view, type, dictionary };
  if (next.node > flat.bytes.length) throw new Error('its schema has more columns than bytes');
  next.buffer += countBuffers(dictionary?.indexType ?? type);
  if (dictionary) return column;
  if (type.name === 'Union') next.buffer += flat.int(details, 0, 2);
  if (type.name === 'Utf8View' || type.name === 'BinaryView') next.view++;
  for (const child of flat.tables(field, 5)) decodeColumn(flat, child, next);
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
      return (this.#meta ??= this.#decode(this.name, this.#field));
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
export function decodeMetadata(flat: FlatReader, schema: number): Record<string, string> {
  if (!schema) throw new Error('it has no schema');
  if (flat.int(schema, 0, 2)) throw new Error('it says that it is big-endian');
  return Object.fromEntries(decodePairs(flat, schema, 2));
}

/** `path` is for the errors of the decoding that is put off until a field's `meta` is read. */
export function* decodeSchema(flat: FlatReader, schema: number, path: string): Generator<void, ArrowSchema> {
  const decodeMeta = (name: string, field: number) => {
    try {
      return toVectorMeta(name, decodePairs(flat, field, 6));
    } catch (error) {
      throw toDamageError(error, path);
    }
  };
  const end = { node: 0, buffer: 0, view: 0 };
  const columns: ArrowColumn[] = [];
  const fields: TableField[] = [];
  for (const field of flat.tables(schema, 1)) {
    const column = decodeColumn(flat, field, end);
    columns.push(column);
    fields.push(new LazyField(flat.string(field, 0), toColumnType(column.type) ?? 'text', field, decodeMeta));
    if (fields.length % 2048 === 0) yield;
  }
  return { fields, columns, end };
}
