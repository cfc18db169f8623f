import type { Call } from '../base/call.js';
import type { Diagnostic } from '../base/diagnostics.js';
import { subjectOf } from '../realization/member.js';
import { countUpTo, uniqueTimes } from '../series/time-index.js';
import { isAllMissing } from '../table/cells.js';
import type { Table } from '../table/column.js';
import { filterRows, sliceRows } from '../table/rows.js';
import type { Dataset } from './dataset.js';
import { concerning, findMember, type EnsembleState } from './state.js';

export function realsOf(table: Table): Int32Array {
  return table.columns[0].values as Int32Array;
}

/** The realizations that have rows in any of some tables, ascending. */
export function indicesIn(tables: readonly Table[]): number[] {
  return [...uniqueTimes(tables.map(realsOf))];
}

/** Where one realization's rows are in a dataset's table. */
export function rangeOf(table: Table, realization: number): [from: number, to: number] {
  return [countUpTo(realsOf(table), realization - 1), countUpTo(realsOf(table), realization)];
}

function memberRows(ensemble: EnsembleState, table: Table): Table {
  const ranges = ensemble.members.map(({ realization }) => rangeOf(table, realization));
  if (ranges.length === 1) return sliceRows(table, ...ranges[0]);
  if (ranges.reduce((rows, [from, to]) => rows + to - from, 0) === table.numRows) return table;
  const reals = realsOf(table);
  return filterRows(table, (row) => findMember(ensemble, reals[row]) !== undefined);
}

/** A dataset's rows for the members that an ensemble has now. A key that only other realizations have is left out. */
export function rowsOf(ensemble: EnsembleState, { kind, table }: Dataset): Table {
  const rows = memberRows(ensemble, table);
  if (kind === 'table' || rows.numRows === table.numRows || !rows.numRows || rows.columns.length <= 2) return rows;
  return {
    ...rows,
    columns: rows.columns.filter((column, n) => !isAllMissing(column) || isAllMissing(table.columns[n])),
  };
}

function lacksColumn(table: Table, realization: number): boolean {
  const rows = sliceRows(table, ...rangeOf(table, realization));
  return !rows.numRows || rows.columns.some(isAllMissing);
}

/** As `rowsOf`, and gives the call the diagnostics of those rows, with one for each member that was added after the load. */
export function reportedRows(ensemble: EnsembleState, key: string, dataset: Dataset, call: Call): Table {
  const table = rowsOf(ensemble, dataset);
  // That a realization lacks a column is no longer said once it is dropped, or those that had it are filtered out.
  const holds = ({ code, realization }: Diagnostic) =>
    code !== 'missing-column' || realization === undefined || lacksColumn(table, realization);
  call.adopt([...(dataset.background ?? []), ...concerning(ensemble, dataset.diagnostics).filter(holds)]);
  for (const member of ensemble.members.filter(({ realization }) => !dataset.asked.has(realization)))
    call.warn(subjectOf(ensemble.name, member), 'not-loaded', `${key} has not been loaded for it`);
  return table;
}
