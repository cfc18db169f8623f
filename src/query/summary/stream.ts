import type { Call } from '../../base/call.js';
import type { Table } from '../../table/column.js';
import { joinTables } from '../../table/join.js';
import { markWholeColumns } from '../../table/whole.js';
import { dataTable } from '../data/get.js';
import { PARAMETERS_KEY } from '../../model/keys.js';
import type { Scope } from '../../model/scope.js';
import { readTables, type TablePlan } from './table.js';

/** The option of the calls that give one realization at a time. */
export interface StreamOptions {
  /** Add each realization's parameters to its rows. */
  parameters?: boolean | undefined;
}

/** A function that adds each realization's parameters to its rows. */
export function parameterJoiner(scope: Scope, call: Call): (table: Table) => Table {
  const parameters = markWholeColumns(dataTable(scope, PARAMETERS_KEY, {}, call));
  const on = [...(scope.byEnsemble ? ['ENSEMBLE'] : []), ...(scope.byRealization ? ['REAL'] : [])];
  return (table) => joinTables(table, parameters, on, 'left', '_parameters');
}

/** The tables of a plan, a realization at a time, with the parameters if they are asked for. */
export async function* streamPlan(
  scope: Scope,
  plan: TablePlan,
  withParameters: boolean | undefined,
  call: Call,
): AsyncGenerator<Table> {
  const join = withParameters ? parameterJoiner(scope, call) : undefined;
  for await (const [table] of readTables(scope, plan, call)) yield join?.(table) ?? table;
}
