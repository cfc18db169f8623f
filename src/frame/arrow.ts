import type * as Arrow from 'apache-arrow';
import type { Call } from '../base/call.js';
import { DataError, messageOf } from '../base/errors.js';
import { decodeChunks, describeField } from '../io/tables/arrow/columns.js';
import { joinPieces, type Refusals, refuseColumn, warnOfLeftOut } from '../io/tables/stored.js';
import { createTextDecoder } from '../io/tables/values.js';
import { encodeTables } from '../io/tables/write.js';
import type { Column, Table } from '../table/column.js';

/** By its shape, since apache-arrow's ES module and CommonJS copies have different classes. */
export function isArrowTable(value: unknown): value is Arrow.Table {
  const { schema, getChildAt } = (value ?? {}) as Partial<Arrow.Table>;
  return typeof getChildAt === 'function' && Array.isArray(schema?.fields);
}

function copyColumn(table: Arrow.Table, index: number): Column {
  const { name, type, metadata } = table.schema.fields[index] as Arrow.Field<Arrow.DataType>;
  const field = describeField(name, type, metadata);
  if (field.foreignType) refuseColumn(name, field.foreignType);
  const chunks = table.getChildAt<Arrow.DataType>(index)?.data ?? [];
  const column = joinPieces(field, decodeChunks(name, chunks, createTextDecoder()));
  return { ...column, values: column.values.slice() } as Column;
}

/** The columns of an apache-arrow table, typed as those of an Arrow file are. One of another type is left out. */
export function fromArrow(table: Arrow.Table, call: Call): Column[] {
  const refusals: Refusals = new Map();
  const columns = table.schema.fields.flatMap((field, n) => {
    try {
      return copyColumn(table, n);
    } catch (cause) {
      if (!(cause instanceof DataError))
        throw new DataError('corrupt', `Arrow column "${field.name}" cannot be read: ${messageOf(cause)}.`, { cause });
      refusals.set(field.name, cause);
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
