import { checkHeapRoom } from '../base/memory.js';
import { type Measure, Measurer } from '../series/statistics.js';
import { type Column, getColumn, type NumericColumn, type Table, textColumn } from './column.js';
import { concatTables } from './concat.js';
import { Numbering } from './numbering.js';
import { takeColumn } from './rows.js';

/** What a typed array and its place in a list take on the heap. */
const BYTES_PER_GROUP = 112;

/** A number for each row, counted from 0 in first-seen order, and how many there are. */
interface RowLabels {
  readonly labels: Int32Array;
  readonly count: number;
}

function labelValues(values: ArrayLike<unknown>, numRows: number): RowLabels {
  const labels = new Int32Array(numRows);
  const numbering = new Numbering<unknown>();
  for (let row = 0; row < numRows; row++) {
    // Keys mostly come in runs, and comparing is several times faster than looking up.
    labels[row] = row > 0 && values[row] === values[row - 1] ? labels[row - 1] : numbering.numberOf(values[row]);
  }
  return { labels, count: numbering.size };
}

/** An array of all the possible pairs is faster than a map, and smaller while they are at most so many for each row. */
const PAIRS_PER_ROW = 4;

/** Labels that are equal where both of two others are. They take the memory of the first. */
function labelPairs({ labels, count }: RowLabels, other: RowLabels): RowLabels {
  const pairOf = (row: number) => other.labels[row] * count + labels[row];
  if (count * other.count > PAIRS_PER_ROW * labels.length) {
    const numbering = new Numbering<number>();
    for (let row = 0; row < labels.length; row++) labels[row] = numbering.numberOf(pairOf(row));
    return { labels, count: numbering.size };
  }
  const known = new Int32Array(count * other.count).fill(-1);
  let size = 0;
  for (let row = 0; row < labels.length; row++) {
    const pair = pairOf(row);
    if (known[pair] < 0) known[pair] = size++;
    labels[row] = known[pair];
  }
  return { labels, count: size };
}

/** Labels that are equal where all the `keys` are. */
export function labelRows(keys: readonly Column[], numRows: number): RowLabels {
  if (!keys.length) return { labels: new Int32Array(numRows), count: 1 };
  let labelled = labelValues(keys[0].values, numRows);
  // No further key can split rows that are all apart.
  for (let n = 1; n < keys.length && labelled.count < numRows; n++) {
    labelled = labelPairs(labelled, labelValues(keys[n].values, numRows));
  }
  return labelled;
}

/** All the rows in the order of their labels. Those of label `n` run from `starts[n]` up to `starts[n + 1]`. */
export function sortByLabel(labels: Int32Array, count: number): { rows: Int32Array; starts: Int32Array } {
  const starts = new Int32Array(count + 1);
  for (let row = 0; row < labels.length; row++) starts[labels[row] + 1]++;
  for (let label = 0; label < count; label++) starts[label + 1] += starts[label];
  const rows = new Int32Array(labels.length);
  const next = starts.slice();
  for (let row = 0; row < labels.length; row++) rows[next[labels[row]]++] = row;
  return { rows, starts };
}

/** The rows of each of some groups. A list of them is one too. */
export interface RowGroups {
  readonly length: number;
  at(group: number): Int32Array | undefined;
}

/** The groups in first-seen order, with no array kept for each. Missing is a group of its own, and no `by` gives one group. */
export function findGroups(table: Table, by: readonly string[]): RowGroups {
  const keys = by.map((name) => getColumn(table, name));
  const { labels, count } = labelRows(keys, table.numRows);
  const { rows, starts } = sortByLabel(labels, count);
  return { length: count, at: (group) => rows.subarray(starts[group], starts[group + 1]) };
}

/** A number from the rows of each group. */
export function mapGroups(groups: RowGroups, work: (rows: Int32Array) => number): Float64Array {
  return new Float64Array(groups.length).map((_, group) => work(groups.at(group) as Int32Array));
}

/** The groups of `findGroups` as a list. */
export function groupRows(table: Table, by: readonly string[]): Int32Array[] {
  const groups = findGroups(table, by);
  checkHeapRoom(BYTES_PER_GROUP * groups.length, 'So many groups');
  return Array.from({ length: groups.length }, (_, group) => groups.at(group) as Int32Array);
}

/** Whether a statistic has the unit of its values. A count has none, and a variance has the square. */
export function keepsUnit(statistic: string): boolean {
  return statistic !== 'count' && statistic !== 'var';
}

/** A statistic of each group, missing values skipped. `meta` is kept, unless the statistic has another unit. */
export function aggregateColumn(
  column: NumericColumn,
  groups: RowGroups,
  statistic: Measure,
  name = column.name,
): Column<'float64'> {
  const scratch = new Float64Array(mapGroups(groups, (rows) => rows.length).reduce((a, b) => Math.max(a, b), 0));
  const measurer = new Measurer([statistic]);
  const values = mapGroups(groups, (rows) => {
    for (let n = 0; n < rows.length; n++) scratch[n] = column.values[rows[n]];
    measurer.take(scratch, 0, 1, rows.length);
    return measurer.result(0);
  });
  const meta = keepsUnit(statistic.kind) ? column.meta : undefined;
  return { name, type: 'float64', values, ...(meta && { meta }) };
}

/** `STATISTIC`, the columns `by` and all the others, which hold numbers: a row for each statistic and group. */
export function statisticsByGroup(table: Table, by: readonly string[], measures: readonly Measure[]): Table {
  const groups = groupRows(table, by);
  const firstRows = groups.map((rows) => rows[0]);
  const labels = by.map((name) => takeColumn(getColumn(table, name), firstRows));
  const numbers = table.columns.filter(({ name }) => !by.includes(name)) as NumericColumn[];
  return concatTables(
    measures.map((measure) => {
      const statistic = textColumn('STATISTIC', new Array<string>(groups.length).fill(measure.name));
      const values = numbers.map((column) => aggregateColumn(column, groups, measure));
      return { columns: [statistic, ...labels, ...values], numRows: groups.length };
    }),
  );
}
