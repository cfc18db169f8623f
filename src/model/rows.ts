import type { Call } from '../base/call.js';
import { subjectOf } from '../realization/member.js';
import { countUpTo, uniqueTimes } from '../series/time-index.js';
import { isAllMissing } from '../table/cells.js';
import type { Table } from '../table/column.js';
import { filterRows, sliceRows } from '../table/rows.js';
import type { Dataset } from './dataset.js';
import { concerning, findMember, type Part } from './scope.js';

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

function memberRows(part: Part, table: Table): Table {
  const ranges = part.members.map(({ realization }) => rangeOf(table, realization));
  if (ranges.length === 1) return sliceRows(table, ...ranges[0]);
  if (ranges.reduce((rows, [from, to]) => rows + to - from, 0) === table.numRows) return table;
  const reals = realsOf(table);
  return filterRows(table, (row) => findMember(part, reals[row]) !== undefined);
}

/** A dataset's rows for the members that a part has now. A key that only other realizations have is left out. */
export function rowsOf(part: Part, { kind, table }: Dataset): Table {
  const rows = memberRows(part, table);
  if (kind === 'table' || rows.numRows === table.numRows || !rows.numRows || rows.columns.length <= 2) return rows;
  return {
    ...rows,
    columns: rows.columns.filter((column, n) => !isAllMissing(column) || isAllMissing(table.columns[n])),
  };
}

/** Gives a call the diagnostics of a dataset, and one for each member that was added after it was loaded. */
export function reportOn(part: Part, key: string, { diagnostics, background = [], asked }: Dataset, call: Call): void {
  call.adopt([...background, ...concerning(part, diagnostics)]);
  for (const member of part.members) {
    if (!asked.has(member.realization))
      call.warn(subjectOf(part.name, member), 'not-loaded', `${key} has not been loaded for it`);
  }
}
