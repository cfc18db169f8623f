import type { Call } from '../../base/call.js';
import type { Table } from '../../table/column.js';
import { joinTables } from '../../table/join.js';
import { dataTable } from '../data/get.js';
import { PARAMETERS_KEY } from '../../model/keys.js';
import type { Scope } from '../../model/scope.js';
import { readTables, type TablePlan } from './table.js';

/** The tables of a plan, a realization at a time, with the parameters if they are asked for. */
export async function* streamPlan(
  scope: Scope,
  plan: TablePlan,
  withParameters: boolean | undefined,
  call: Call,
): AsyncGenerator<Table> {
  const parameters = withParameters ? dataTable(scope, PARAMETERS_KEY, {}, call) : undefined;
  const on = [...(scope.byEnsemble ? ['ENSEMBLE'] : []), ...(scope.byRealization ? ['REAL'] : [])];
  for await (const [table] of readTables(scope, plan, call)) {
    yield parameters ? joinTables(table, parameters, on, 'left', '_parameters') : table;
  }
}
