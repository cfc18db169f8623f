import type * as Arrow from 'apache-arrow';
import type { Call } from '../base/call.js';
import { DataError, FmuError, messageOf } from '../base/errors.js';
import {
  type ArrowArray,
  type ArrowType,
  decodeArray,
  decodeIndexed,
  findForeignType,
  toVectorMeta,
} from '../io/tables/arrow/columns.js';
import { joinPieces } from '../io/tables/batches.js';
import { unsupportedColumn, warnOfLeftOut } from '../io/tables/stored.js';
import { createTextDecoder } from '../io/tables/values.js';
import { encodeTables } from '../io/tables/write.js';
import type { Column, Table } from '../table/column.js';

/** An Arrow type. That of a dictionary has two more. */
type DataType = ArrowType & { indices?: DataType; dictionary?: DataType };

/** By its shape, since apache-arrow's ES module and CommonJS copies have different classes. */
export function isArrowTable(value: unknown): value is Arrow.Table {
  const { schema, getChildAt } = (value ?? {}) as Partial<Arrow.Table>;
  return typeof getChildAt === 'function' && Array.isArray(schema?.fields);
}

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView) => new Uint8Array(buffer, byteOffset, byteLength);

function toArray(data: Arrow.Data): ArrowArray {
  const buffers = [data.valueOffsets, data.values, ...(data.variadicBuffers ?? [])] as (ArrayBufferView | undefined)[];
  return {
    length: data.length,
    validity: data.nullCount && data.nullBitmap?.length ? data.nullBitmap : undefined,
    firstBit: data.offset,
    // The bytes of text are only read. The rest are copied, since decoding keeps them.
    buffers: buffers
      .filter((buffer) => buffer !== undefined)
      .map((buffer, n) => (n ? bytesOf(buffer) : bytesOf(buffer).slice())),
  };
}

function fromVector(name: string, dataType: DataType, vector: { data: readonly unknown[] } | null | undefined): Column {
  const chunks = (vector?.data ?? []) as Arrow.Data[];
  const type = dataType.dictionary ?? dataType;
  const decodeText = createTextDecoder();
  const dictionaries = new Map<unknown, Column>();
  const pieces = chunks
    .filter(({ length }) => length)
    .map((data) => {
      if (!dataType.indices || !dataType.dictionary) return decodeArray(name, type, toArray(data), decodeText);
      const values = dictionaries.get(data.dictionary) ?? fromVector(name, dataType.dictionary, data.dictionary);
      dictionaries.set(data.dictionary, values);
      return decodeIndexed(values, dataType.indices, toArray(data));
    });
  const empty = { length: 0, validity: undefined, firstBit: 0, buffers: [new Uint8Array(0)] };
  return pieces.length ? joinPieces(pieces) : decodeArray(name, type, empty, decodeText);
}

/** The columns of an apache-arrow table, typed as those of an Arrow file are. One of another type is left out. */
export function fromArrow(table: Arrow.Table, call: Call): Column[] {
  const refusals = new Map<string, FmuError>();
  const columns = table.schema.fields.flatMap(({ name, type, metadata }, n) => {
    try {
      const foreign = findForeignType((type as DataType).dictionary ?? (type as DataType), metadata);
      if (foreign) throw unsupportedColumn(name, foreign);
      const column = fromVector(name, type as DataType, table.getChildAt(n));
      const meta = toVectorMeta(column, metadata);
      return meta ? { ...column, meta } : column;
    } catch (error) {
      if (!(error instanceof FmuError))
        throw new DataError('corrupt', `Arrow column "${name}" cannot be read: ${messageOf(error)}.`, { cause: error });
      if (error.code !== 'unsupported') throw error;
      refusals.set(name, error);
      return [];
    }
  });
  warnOfLeftOut(refusals, columns.length, {}, call);
  return columns;
}

/** The copy of apache-arrow that the caller has: a table of one copy, written by the other, gives unreadable bytes. */
async function loadArrow(): Promise<typeof Arrow> {
  if (!import.meta.url.endsWith('.cjs')) return import('apache-arrow');
  const { createRequire } = await import('node:module');
  return createRequire(import.meta.url)('apache-arrow') as typeof Arrow;
}

/** An apache-arrow table with the types, nulls and metadata of the Arrow file. It shares no memory with `table`. */
export async function toArrow(table: Table, call: Call): Promise<Arrow.Table> {
  const { tableFromIPC } = await loadArrow();
  const portions: Uint8Array[] = [];
  for await (const bytes of encodeTables('arrow', [table], {}, call)) portions.push(bytes);
  return tableFromIPC(Buffer.concat(portions));
}
