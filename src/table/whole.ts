import type { Column, Table } from './column.js';

/** From here on a number is printed with an exponent, which no reader takes for an integer. */
export const EXPONENT_FROM = 1e16;

function holdsIntegers(values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    // Both tests are false for NaN, which is missing.
    if (Math.floor(value) < value || Math.abs(value) >= EXPONENT_FROM) return false;
  }
  return true;
}

/** The work may pause after each column of more rows than this. */
const LONG_COLUMN = 4096;

/**
 * Sets `isWhole` on each float64 column. Readers such as DuckDB and polars type a column by its first rows, so text
 * may leave out the `.0` only if no later row has a fraction. In a table that `isPiece` of a longer one, that is known
 * only of the columns that were marked before it was cut.
 */
export function* markWholeColumns({ columns, numRows }: Table, isPiece = false): Generator<void, Table> {
  const marked: Column[] = [];
  for (const column of columns) {
    if (column.type !== 'float64' || column.meta) marked.push(column);
    else marked.push({ ...column, isWhole: (column.isWhole ?? !isPiece) && holdsIntegers(column.values) });
    if (numRows > LONG_COLUMN) yield;
  }
  return { columns: marked, numRows };
}
