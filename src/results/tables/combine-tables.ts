import { CallError } from '../../base/call.js';
import { isAllMissing } from '../../table/cells.js';
import { type Column, findColumn, floatColumn, intColumn, isNumeric, type Table, tableOf } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { labelRows } from '../../table/group.js';
import { takeColumn } from '../../table/rows.js';

/** For each row of each table, a number that is equal where the keys are. Rows with equal keys pair up in order. */
function labelAcross(tables: readonly Table[], on: readonly string[]): Int32Array[] {
  const keys = concatTables(
    tables.map((table) => ({ columns: on.flatMap((name) => findColumn(table, name) ?? []), numRows: table.numRows })),
  );
  const { labels, count } = labelRows(keys.columns, keys.numRows);
  const turns = new Int32Array(keys.numRows);
  let row = 0;
  for (const { numRows } of tables) {
    const seen = new Int32Array(count);
    for (const end = row + numRows; row < end; row++) {
      turns[row] = seen[labels[row]];
      seen[labels[row]] += 1;
    }
  }
  const distinct = labelRows([intColumn('', labels), intColumn('', turns)], keys.numRows).labels;
  const byTable: Int32Array[] = [];
  let start = 0;
  for (const { numRows } of tables) {
    byTable.push(distinct.subarray(start, start + numRows));
    start += numRows;
  }
  return byTable;
}

function combineColumn(columns: readonly Column[], factors: readonly number[]): Column | undefined {
  const [first] = columns;
  if (!columns.every(isNumeric)) {
    // What cannot be added is kept where all agree.
    const agreed = Array.from(first.values as ArrayLike<unknown>, (value, row) =>
      columns.every((column) => column.values[row] === value) ? row : -1,
    );
    const kept = takeColumn(first, agreed);
    return isAllMissing(kept) ? undefined : kept;
  }
  const units = new Set(columns.flatMap(({ meta }) => meta?.unit || []));
  if (units.size > 1)
    throw new CallError('unit-mismatch', `${first.name} cannot be combined: it is in ${[...units].join(' and in ')}.`);
  const sum = new Float64Array(first.values.length);
  columns.forEach(({ values }, n) => {
    for (let row = 0; row < sum.length; row++) sum[row] += factors[n] * values[row];
  });
  return { ...floatColumn(first.name, sum), meta: first.meta };
}

/** The row of each label below `count`, or -1. Labels count up as they are first seen, so those are the first table's. */
function findRows(labels: Int32Array, count: number): Int32Array {
  const rows = new Int32Array(count).fill(-1);
  labels.forEach((label, row) => {
    if (label < count) rows[label] = row;
  });
  return rows;
}

/** The weighted sum of tables, over the columns that all have and the rows whose `on` columns match in all. */
export function combineTables(tables: readonly Table[], factors: readonly number[], on: readonly string[]): Table {
  const labels = labelAcross(tables, on);
  const rowByLabel = labels.map((own) => findRows(own, tables[0].numRows));
  const shared = labels[0].filter((label) => rowByLabel.every((rows) => rows[label] >= 0));
  const rows = rowByLabel.map((own) => shared.map((label) => own[label]));
  const byName = tables.map((table) => new Map(table.columns.map((column) => [column.name, column])));
  return tableOf(
    tables[0].columns.flatMap((column) => {
      if (on.includes(column.name)) return takeColumn(column, rows[0]);
      const columns = byName.flatMap((own) => own.get(column.name) ?? []);
      if (columns.length < tables.length) return [];
      return (
        combineColumn(
          columns.map((own, n) => takeColumn(own, rows[n])),
          factors,
        ) ?? []
      );
    }),
  );
}
