import type { Call } from '../../base/call.js';
import { dateLayoutOf } from '../../table/cells.js';
import type { Table } from '../../table/column.js';
import { parameterJoiner } from '../tables/pieces.js';
import type { Scope } from '../../model/scope.js';
import { readTables, type TablePlan } from './table.js';

/** The option of the calls that give a table in pieces. */
export interface StreamOptions {
  /** Add each realization's parameters to its rows. */
  parameters?: boolean | undefined;
}

/** A function that readies each realization's table to be a piece of one output: one date layout, and the parameters. */
export async function pieceFinisher(
  scope: Scope,
  { runs }: TablePlan,
  withParameters: boolean | undefined,
  call: Call,
): Promise<(table: Table) => Table> {
  const markDates = dateLayoutOf(runs.map(({ sampling }) => sampling.times));
  if (!withParameters) return markDates;
  const { join } = await parameterJoiner(scope, call);
  return (table) => join(markDates(table));
}

/** The tables of a plan, a realization at a time, with the parameters if they are asked for. */
export async function* streamPlan(
  scope: Scope,
  plan: TablePlan,
  withParameters: boolean | undefined,
  call: Call,
): AsyncGenerator<Table> {
  const finish = await pieceFinisher(scope, plan, withParameters, call);
  for await (const [table] of readTables(scope, plan, call)) yield finish(table);
}
