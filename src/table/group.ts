import { type Measure, Sample } from '../series/statistics.js';
import { type Column, getColumn, type NumericColumn, type Table } from './column.js';

/** A number for each row, counted from 0 in first-seen order, that is equal where all the `keys` are. */
export function labelRows(keys: readonly Column[], numRows: number): { labels: Int32Array; count: number } {
  const labels = new Int32Array(numRows);
  let count = 1;
  for (const { values } of keys) {
    const codes = new Map<unknown, number>();
    const pairs = new Map<number, number>();
    for (let row = 0; row < numRows; row++) {
      let code = codes.get(values[row]);
      if (code === undefined) codes.set(values[row], (code = codes.size));
      const pair = code * count + labels[row];
      let label = pairs.get(pair);
      if (label === undefined) pairs.set(pair, (label = pairs.size));
      labels[row] = label;
    }
    count = pairs.size;
  }
  return { labels, count };
}

/** The rows that have each of `count` labels. */
export function rowsByLabel(labels: Int32Array, count: number): Int32Array[] {
  const starts = new Int32Array(count + 1);
  for (const label of labels) starts[label + 1]++;
  for (let label = 0; label < count; label++) starts[label + 1] += starts[label];
  const rows = new Int32Array(labels.length);
  const groups = Array.from({ length: count }, (_, label) => rows.subarray(starts[label], starts[label + 1]));
  for (let row = 0; row < labels.length; row++) rows[starts[labels[row]]++] = row;
  return groups;
}

/** The rows of each group, in first-seen order. Missing is a group of its own, and no `by` gives one group. */
export function groupRows(table: Table, by: readonly string[]): Int32Array[] {
  const keys = by.map((name) => getColumn(table, name));
  const { labels, count } = labelRows(keys, table.numRows);
  return rowsByLabel(labels, count);
}

/** A statistic of each group, missing values skipped. `meta` is kept, unless the statistic has another unit. */
export function aggregateColumn(
  column: NumericColumn,
  groups: readonly Int32Array[],
  statistic: Measure,
  name = column.name,
): Column<'float64'> {
  const scratch = new Float64Array(groups.reduce((most, rows) => Math.max(most, rows.length), 0));
  const sample = new Sample(scratch.length);
  const values = new Float64Array(groups.length);
  groups.forEach((rows, group) => {
    for (let n = 0; n < rows.length; n++) scratch[n] = column.values[rows[n]];
    sample.take(scratch, 0, 1, rows.length);
    values[group] = sample.measure(statistic);
  });
  const meta = statistic.kind === 'count' || statistic.kind === 'var' ? undefined : column.meta;
  return { name, type: 'float64', values, ...(meta && { meta }) };
}
