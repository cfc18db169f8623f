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

/**
 * Sets `isWhole` on each float64 column. Readers such as DuckDB and polars type a column by its first rows, so text
 * may leave out the `.0` only if no later row has a fraction. In a table that `isPiece` of a longer one, that is known
 * only of the columns that were marked before it was cut.
 */
export function markWholeColumns({ columns, numRows }: Table, isPiece = false): Table {
  const mark = (column: Column): Column =>
    column.type !== 'float64' || column.meta
      ? column
      : { ...column, isWhole: (column.isWhole ?? !isPiece) && holdsIntegers(column.values) };
  return { columns: columns.map(mark), numRows };
}
