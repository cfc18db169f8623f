import type { Call } from '../../base/call.js';
import type { Part } from '../../model/scope.js';
import type { Table } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { takeColumn } from '../../table/rows.js';
import type { ResponseValues } from './response.js';

/**
 * A table for each group of a response as one, after the columns that name the group. Among several, a group that gives
 * no table is a diagnostic.
 */
export async function stackGroups(
  part: Part,
  responses: readonly ResponseValues[],
  call: Call,
  work: (response: ResponseValues) => Table | Promise<Table>,
): Promise<Table> {
  const tables: Table[] = [];
  for (const response of responses) {
    const run = () => work(response);
    const table = await (responses.length > 1 ? call.attempt({ ensemble: part.name }, run) : run());
    if (!table) continue;
    const labels = (response.group ?? []).map((column) => takeColumn(column, new Int32Array(table.numRows)));
    tables.push({ columns: [...labels, ...table.columns], numRows: table.numRows });
  }
  if (!tables.length) throw call.noData(`${call.name}: no group of the response gives a result.`);
  return concatTables(tables);
}
