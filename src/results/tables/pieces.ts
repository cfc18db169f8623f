// A table in pieces, with the parameters added to each. They can be hundreds of times as large as the table itself.
import type { Call } from '../../base/call.js';
import { PARAMETERS_KEY, resolveKey } from '../../model/keys.js';
import { countMembers, type Scope } from '../../model/scope.js';
import { dateLayoutOf, findTimeDetail, markWholeColumns } from '../../table/cells.js';
import type { Column, Table } from '../../table/column.js';
import { joinTables } from '../../table/join.js';
import { sliceRows } from '../../table/rows.js';
import { readTables, type TablePlan } from '../summary/table.js';
import { dataTable } from './get.js';
import { preloadKey } from './preload.js';

/** The cells in a piece, unless it would then have fewer rows than the least. */
const PIECE_CELLS = 2 ** 19;
const LEAST_ROWS = 64;

interface ParameterJoiner {
  /** About how many columns `join` adds. */
  readonly width: number;
  readonly join: (table: Table) => Table;
}

/** Adds each realization's parameters to its rows, with the same types whichever rows are given. */
async function parameterJoiner(scope: Scope, call: Call): Promise<ParameterJoiner> {
  await preloadKey(scope, PARAMETERS_KEY, call);
  const { columns, numRows } = dataTable(scope, PARAMETERS_KEY, {}, call);
  const on = [...(scope.byEnsemble ? ['ENSEMBLE'] : []), ...(scope.byRealization ? ['REAL'] : [])];
  // An int32 cannot be missing, as it is for a realization that has no parameters.
  const widen = (column: Column): Column =>
    column.type === 'int32' && numRows < countMembers(scope) && !on.includes(column.name)
      ? { ...column, type: 'float64', values: Float64Array.from(column.values) }
      : column;
  const parameters = markWholeColumns({ columns: columns.map(widen), numRows });
  return { width: columns.length, join: (table) => joinTables(table, parameters, on, 'left', '_parameters') };
}

/** Marks what text output must know of each whole column, so that all its pieces are written alike. */
function markLayout(table: Table): Table {
  const { columns, numRows } = markWholeColumns(table);
  const markDates = (column: Column) =>
    column.type === 'date' ? { ...column, timeDetail: findTimeDetail(column.values) } : column;
  return { columns: columns.map(markDates), numRows };
}

/** The table under a key, some rows at a time. There is at least one piece. */
export async function* dataPieces(
  scope: Scope,
  name: string,
  withParameters: boolean | undefined,
  call: Call,
): AsyncGenerator<Table> {
  await preloadKey(scope, resolveKey(scope, name), call);
  const table = markLayout(dataTable(scope, name, {}, call));
  const joiner = withParameters ? await parameterJoiner(scope, call) : undefined;
  const rows = Math.max(LEAST_ROWS, Math.floor(PIECE_CELLS / (table.columns.length + (joiner?.width ?? 0))));
  for (let from = 0; from === 0 || from < table.numRows; from += rows) {
    await call.pace();
    const piece = sliceRows(table, from, from + rows);
    yield joiner ? joiner.join(piece) : piece;
  }
}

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
