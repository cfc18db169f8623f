import type { Call } from '../base/call.js';
import { openTableFile, type TableFile } from '../io/tables/read.js';
import type { Table } from '../table/column.js';

/** Opens one of the storage's Parquet files. All of them are read through here. */
export function openStoredTable(path: string, call?: Call): Promise<TableFile> {
  return openTableFile(path, call);
}

/** Some columns of such a file, or all. */
export async function loadStoredTable(path: string, columns: string[] | undefined, call: Call): Promise<Table> {
  return (await openStoredTable(path, call)).read(columns, call);
}
