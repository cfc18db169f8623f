// A table in pieces, with the parameters added to each. They can be hundreds of times as large as the table itself.
import type { Call, CallOptions } from '../../base/call.js';
import { finishFrame, toFrame } from '../../frame/frame.js';
import { PARAMETERS_KEY } from '../../model/keys.js';
import { beginCall, countMembers, type ResultsState } from '../../model/state.js';
import { dateLayoutOf, findTimeDetail, markWholeColumns } from '../../table/cells.js';
import { type Column, floatColumn, type Table } from '../../table/column.js';
import { joinTables } from '../../table/join.js';
import { sliceRows } from '../../table/rows.js';
import { readTables, type TablePlan } from '../summary/table.js';
import { loadDataTable } from './preload.js';

/** The option of the calls that give a table in pieces. */
export interface StreamOptions {
  /** Add each realization's parameters to its rows. */
  parameters?: boolean | undefined;
}

/** The cells in a piece, unless it would then have fewer rows than the least. */
const PIECE_CELLS = 2 ** 19;
const LEAST_ROWS = 64;

/** A function that adds each realization's parameters to its rows, with the same types whichever rows are given. */
async function parameterJoiner(state: ResultsState, call: Call): Promise<(table: Table) => Table> {
  const { columns, numRows } = await loadDataTable(state, PARAMETERS_KEY, call);
  const on = [...(state.byEnsemble ? ['ENSEMBLE'] : []), ...(state.byRealization ? ['REAL'] : [])];
  // An int32 cannot be missing, as it is for a realization that has no parameters.
  const widen = (column: Column): Column =>
    column.type === 'int32' && numRows < countMembers(state) && !on.includes(column.name)
      ? { ...column, ...floatColumn(column.name, column.values) }
      : column;
  const parameters = markWholeColumns({ columns: columns.map(widen), numRows });
  return (table) => joinTables(table, parameters, on, 'left', '_parameters');
}

/** Marks what text output must know of each whole column, so that all its pieces are written alike. */
function markLayout(table: Table): Table {
  const { columns, numRows } = markWholeColumns(table);
  const markDates = (column: Column) =>
    column.type === 'date' ? { ...column, timeDetail: findTimeDetail(column.values) } : column;
  return { columns: columns.map(markDates), numRows };
}

/** `iterDf`: the table under a key, some rows at a time. There is at least one piece, and the first has the diagnostics. */
export async function* dataFrames(state: ResultsState, name: string, options: CallOptions & StreamOptions) {
  const call = beginCall(state, 'iterDf', options, { parameters: 'boolean' });
  const table = markLayout(await loadDataTable(state, name, call));
  const join = options.parameters ? await parameterJoiner(state, call) : (piece: Table) => piece;
  const width = join(sliceRows(table, 0, 0)).columns.length;
  const rows = Math.max(LEAST_ROWS, Math.floor(PIECE_CELLS / width));
  for (let from = 0; from === 0 || from < table.numRows; from += rows) {
    await call.pace();
    const piece = join(sliceRows(table, from, from + rows));
    yield from === 0 ? finishFrame(piece, call) : toFrame(piece, [], call.notes);
  }
}

/** The tables of a plan, a realization at a time, with one layout of dates. Each has the diagnostics that are due with it. */
export async function* streamPlan(state: ResultsState, plan: TablePlan, { parameters }: StreamOptions, call: Call) {
  const markDates = dateLayoutOf(plan.runs.map(({ sampling }) => sampling.times));
  const join = parameters ? await parameterJoiner(state, call) : (piece: Table) => piece;
  for await (const [table, diagnostics] of readTables(state, plan, call)) {
    yield { ...join(markDates(table)), diagnostics };
  }
}
