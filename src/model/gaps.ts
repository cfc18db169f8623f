import { isAllMissing } from '../table/cells.js';
import type { Table } from '../table/column.js';
import { sliceRows } from '../table/rows.js';
import type { Dataset } from './dataset.js';
import { rangeOf, rowsOf } from './rows.js';
import type { Part } from './scope.js';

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
