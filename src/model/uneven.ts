// Columns that some realizations lack: when that is said, and when it no longer is.
import type { Call, Subject } from '../base/call.js';
import { isAllMissing } from '../table/cells.js';
import { warnOfMissingColumns } from '../table/choose-columns.js';
import type { Table } from '../table/column.js';
import { sliceRows } from '../table/rows.js';
import type { Dataset } from './dataset.js';
import { rangeOf, rowsOf } from './rows.js';
import type { Part } from './scope.js';

/**
 * Whether all the realizations are expected to have the same columns. Summaries have their own diagnostic for a missing
 * vector, and a list of steps or of files has whichever fields each one has.
 */
export function mustBeEven({ summary, table }: Dataset): boolean {
  return !summary && !table.columns.some(({ name }) => name === 'JOBINDEX' || name === 'FULLPATH');
}

/**
 * Names the realizations that lack columns which others have, before their tables are stacked. Each table has `REAL`
 * first, and may hold several realizations.
 */
export function warnOfUnevenTables(pieces: readonly { subject: Subject; table: Table }[], call: Call): void {
  if (pieces.length < 2) return;
  const holders = pieces.flatMap(({ subject, table }) => {
    const names = table.columns.map(({ name }) => name);
    const realizations = new Set(table.columns[0].values as Int32Array);
    return Array.from(realizations, (realization) => ({ subject: { ...subject, realization }, names }));
  });
  warnOfMissingColumns(holders, 'realizations', call);
}

function lacksColumn(table: Table, realization: number): boolean {
  const rows = sliceRows(table, ...rangeOf(table, realization));
  return !rows.numRows || rows.columns.some(isAllMissing);
}

/**
 * A dataset cut to a part's members. That a realization lacks a column is no longer said once the column is gone, as
 * when it was dropped, or only realizations that are now filtered out had it.
 */
export function cutToMembers(part: Part, dataset: Dataset): Dataset {
  const table = rowsOf(part, dataset);
  const diagnostics = dataset.diagnostics.filter(
    ({ code, realization }) =>
      code !== 'missing-column' || realization === undefined || lacksColumn(table, realization),
  );
  return { ...dataset, table, diagnostics };
}
