import type { Call } from '../base/call.js';
import { openTableFile } from '../io/tables/read.js';
import type { Table } from '../table/column.js';

/** Some columns, or all, of one of the storage's Parquet files. */
export async function loadStoredTable(path: string, columns: string[] | undefined, call: Call): Promise<Table> {
  return (await openTableFile(path, call)).read(columns, call);
}
