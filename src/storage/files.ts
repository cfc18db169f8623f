import type { Call } from '../base/call.js';
import { DataError } from '../base/errors.js';
import { openTableFile } from '../io/tables/read.js';
import { findColumn, isNumeric, type Table } from '../table/column.js';

/** Some columns of one of the storage's Parquet files, or all. */
export async function loadStoredTable(path: string, columns: string[] | undefined, call: Call): Promise<Table> {
  return (await openTableFile(path, call)).read(columns, call);
}

function corrupt(name: string, kind: string, path: string): DataError {
  return new DataError('corrupt', `it has no column "${name}" of ${kind}`, { path });
}

/** The values of a column that one of the storage's Parquet files must have. */
export function storedNumbers(table: Table, name: string, path: string): Float32Array | Float64Array | Int32Array {
  const column = findColumn(table, name);
  if (!column || !isNumeric(column)) throw corrupt(name, 'numbers', path);
  return column.values;
}

export function textsOf(table: Table, name: string, path: string): readonly (string | null)[] {
  const column = findColumn(table, name);
  if (column?.type !== 'text') throw corrupt(name, 'text', path);
  return column.values;
}

export function timesOf(table: Table, name: string, path: string): Float64Array {
  const column = findColumn(table, name);
  if (column?.type !== 'date') throw corrupt(name, 'dates', path);
  return column.values;
}
