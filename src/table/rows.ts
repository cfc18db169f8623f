// Rows of a table: picked, sliced, filtered or sorted.
import { ARRAYS, type Column, getColumn, type Table } from './column.js';
import { compareNatural } from '../base/names.js';
import { strided } from '../series/resample.js';
import { Numbering } from './numbering.js';

/** A plain loop is several times faster than `includes` and `Array.from`. */
function hasMissingRow(rows: ArrayLike<number>): boolean {
  for (let n = 0; n < rows.length; n++) if (rows[n] === -1) return true;
  return false;
}

/** The given rows of a column. Row -1 is a missing value, which turns int32 into float64. */
export function takeColumn(column: Column, rows: ArrayLike<number>): Column {
  if (column.type === 'text' || column.type === 'boolean') {
    const cells = new Array<unknown>(rows.length);
    for (let n = 0; n < rows.length; n++) cells[n] = rows[n] < 0 ? null : column.values[rows[n]];
    return { ...column, values: cells } as Column;
  }
  const type = column.type === 'int32' && hasMissingRow(rows) ? 'float64' : column.type;
  const [values, taken] = [column.values, new ARRAYS[type](rows.length)];
  for (let n = 0; n < rows.length; n++) {
    if (rows[n] < 0) taken[n] = NaN;
    else taken[n] = values[rows[n]];
  }
  return { ...column, type, values: taken } as Column;
}

/** The given rows, in the given order. Row -1 is a row of missing values. */
export function takeRows(table: Table, rows: ArrayLike<number>): Table {
  return { columns: table.columns.map((column) => takeColumn(column, rows)), numRows: rows.length };
}

/** Rows `from` up to `to` of a column. A typed array is shared, not copied. */
export function sliceColumn(column: Column, from: number, to: number): Column {
  const { values } = column;
  return { ...column, values: 'subarray' in values ? values.subarray(from, to) : values.slice(from, to) } as Column;
}

/** Rows `from` up to `to`, both clamped to the table. Typed arrays are shared, not copied. */
export function sliceRows(table: Table, from: number, to: number): Table {
  const start = Math.min(Math.max(from, 0), table.numRows);
  const end = Math.min(Math.max(to, start), table.numRows);
  if (end - start === table.numRows) return table;
  return { columns: table.columns.map((column) => sliceColumn(column, start, end)), numRows: end - start };
}

/** The rows that `keep` accepts. */
export function filterRows(table: Table, keep: (row: number) => boolean | undefined): Table {
  const rows = new Int32Array(table.numRows);
  let count = 0;
  for (let row = 0; row < table.numRows; row++) if (keep(row)) rows[count++] = row;
  return count === table.numRows ? table : takeRows(table, rows.subarray(0, count));
}

/** Numbers that order as the column's values do, with NaN for the missing ones. */
function toSortKeys(column: Column): ArrayLike<number> {
  if (column.type === 'boolean') return Float64Array.from(column.values, (value) => (value === null ? NaN : +value));
  if (column.type !== 'text') return column.values;
  const numbering = new Numbering<string>();
  const keys = Float64Array.from(column.values, (value) => (value === null ? NaN : numbering.numberOf(value)));
  const texts = numbering.values();
  const order = Array.from(texts.keys()).sort((a, b) => compareNatural(texts[a], texts[b]));
  const ranks = new Int32Array(order.length);
  for (let rank = 0; rank < order.length; rank++) ranks[order[rank]] = rank;
  return keys.map((number) => (Number.isNaN(number) ? NaN : ranks[number]));
}

/** A stable sort. Missing values go last in either direction, and text is in natural order. */
export function sortTable(
  table: Table,
  by: readonly string[],
  descending: boolean | readonly boolean[] = false,
): Table {
  const keys = by.map((name) => toSortKeys(getColumn(table, name)));
  const signs = by.map((_, n) => ((typeof descending === 'boolean' ? descending : descending[n]) ? -1 : 1));
  const compare = (left: number, right: number): number => {
    for (let n = 0; n < keys.length; n++) {
      const a = keys[n][left];
      const b = keys[n][right];
      if (a < b) return -signs[n];
      if (a > b) return signs[n];
      const missing = +(a !== a) - +(b !== b);
      if (missing) return missing;
    }
    return 0;
  };
  let inOrder = 1;
  while (inOrder < table.numRows && compare(inOrder - 1, inOrder) <= 0) inOrder++;
  if (inOrder >= table.numRows) return table;
  return takeRows(table, Int32Array.from(Array.from(strided(table.numRows, 1)).sort(compare)));
}
