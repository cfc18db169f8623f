import { UsageError } from '../base/errors.js';
import { checkLimit } from '../base/limits.js';
import { checkOptions } from '../base/options.js';
import { formatCell } from '../table/cells.js';
import { type Column, getColumn, type Table } from '../table/column.js';
import { groupRows, labelRows } from '../table/group.js';
import { sortTable } from '../table/order.js';
import { takeColumn } from '../table/rows.js';
import type { PivotOptions } from './types.js';
import { checkDistinctNames, toNames } from './verbs.js';

const NO_ROW = -1;

function labelAt(column: Column, row: number): string {
  return formatCell(column, row) ?? 'null';
}

function repeatedCell(keys: readonly Column[], row: number): UsageError {
  const cell = keys.map((key) => `${key.name} ${labelAt(key, row)}`).join(', ');
  const advice = 'Add the column that tells them apart to index, or use groupBy and agg first.';
  return new UsageError('repeated-rows', `pivot: several rows have ${cell}. ${advice}`);
}

/** Wide from long: rows sorted by the index, and new columns in the order in which their labels first appear. */
export function pivotTable(table: Table, options: PivotOptions): Table {
  checkOptions('pivot', options, { index: 'strings', columns: 'string', values: 'strings' });
  if (options.index === undefined || options.columns === undefined || options.values === undefined) {
    const example = "{ index: 'DATE', columns: 'REAL', values: 'FOPT' }";
    throw new UsageError('bad-option', `pivot needs index, columns and values, as in ${example}.`);
  }
  const byName = new Map(table.columns.map((column) => [column.name, column]));
  const find = (name: string) => byName.get(name) ?? getColumn(table, name, 'The frame');
  const index = toNames('pivot', options.index).map(find);
  const values = toNames('pivot', options.values).map(find);
  const heading = find(options.columns);

  const groups = groupRows(table, [heading.name]);
  const { labels: wideRows, count: numRows } = labelRows(index, table.numRows);
  checkLimit('resultBytes', 8 * numRows * groups.length * values.length, 'The size in bytes of the result of pivot');
  const indexRows = new Int32Array(numRows);
  const sources = groups.map((rows) => {
    const longRows = new Int32Array(numRows).fill(NO_ROW);
    for (const row of rows) {
      if (longRows[wideRows[row]] !== NO_ROW) throw repeatedCell([...index, heading], row);
      longRows[wideRows[row]] = row;
      indexRows[wideRows[row]] = row;
    }
    return { label: labelAt(heading, rows[0]), longRows };
  });

  const spread = values.flatMap((column) =>
    sources.map(({ label, longRows }) => {
      const name = typeof options.values === 'string' ? label : `${column.name}_${label}`;
      return { ...takeColumn(column, longRows), name };
    }),
  );
  const columns = [...index.map((column) => takeColumn(column, indexRows)), ...spread];
  checkDistinctNames('pivot', columns);
  const indexNames = index.map(({ name }) => name);
  return sortTable({ columns, numRows }, indexNames);
}
