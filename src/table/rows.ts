import type { Column, Table } from './column.js';

function pick<T extends Float32Array | Float64Array | Int32Array>(
  into: T,
  values: ArrayLike<number>,
  rows: ArrayLike<number>,
): T {
  for (let n = 0; n < rows.length; n++) {
    const row = rows[n];
    if (row < 0) into[n] = NaN;
    else into[n] = values[row];
  }
  return into;
}

// These two loops are several times faster than `includes` and `Array.from`.

function hasMissingRow(rows: ArrayLike<number>): boolean {
  for (let n = 0; n < rows.length; n++) if (rows[n] === -1) return true;
  return false;
}

function pickCells(values: readonly unknown[], rows: ArrayLike<number>): unknown[] {
  const cells = new Array<unknown>(rows.length);
  for (let n = 0; n < rows.length; n++) cells[n] = rows[n] < 0 ? null : values[rows[n]];
  return cells;
}

/** The given rows of a column. Row -1 is a missing value, which turns int32 into float64. */
export function takeColumn(column: Column, rows: ArrayLike<number>): Column {
  const { length } = rows;
  switch (column.type) {
    case 'float32':
      return { ...column, values: pick(new Float32Array(length), column.values, rows) };
    case 'float64':
    case 'date':
      return { ...column, values: pick(new Float64Array(length), column.values, rows) };
    case 'int32':
      return hasMissingRow(rows)
        ? { ...column, type: 'float64', values: pick(new Float64Array(length), column.values, rows) }
        : { ...column, values: pick(new Int32Array(length), column.values, rows) };
    default:
      return { ...column, values: pickCells(column.values, rows) } as Column;
  }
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
