import { DAY, formatTime } from '../base/dates.js';
import { type Column, isMissing, type Table, type TimeDetail } from './column.js';
import { formatFloat32 } from './digits.js';

/** A cell as text that loses nothing, or `null` if it is missing. */
export function formatCell(column: Column, row: number): string | null {
  if (isMissing(column, row)) return null;
  switch (column.type) {
    case 'float32':
      return formatFloat32(column.values[row]);
    case 'date':
      return formatTime(column.values[row]);
    default:
      return String(column.values[row]);
  }
}

/** Whether a column has no value at all. */
export function isAllMissing(column: Column): boolean {
  for (let row = 0; row < column.values.length; row++) if (!isMissing(column, row)) return false;
  return true;
}

/** The least detail that loses nothing of these times. Readers such as pandas want one layout in a column. */
export function findTimeDetail(times: ArrayLike<number>): TimeDetail {
  let detail: TimeDetail = 0;
  for (let row = 0; row < times.length; row++) {
    const time = times[row];
    if (Number.isInteger(time / DAY) || time !== time) continue;
    if (!Number.isInteger(time / 1000)) return 2;
    detail = 1;
  }
  return detail;
}

/** A function that marks a table's `DATE` as a piece of a column that has all of `pieces`. */
export function dateLayoutOf(pieces: readonly ArrayLike<number>[]): (table: Table) => Table {
  const timeDetail = pieces.reduce<number>((most, times) => Math.max(most, findTimeDetail(times)), 0) as TimeDetail;
  return ({ columns, numRows }) => ({
    columns: columns.map((column) => (column.name === 'DATE' ? { ...column, timeDetail } : column)),
    numRows,
  });
}

/** ISO text without a zone. */
export function formatTimeTo(time: number, detail: TimeDetail): string {
  return new Date(time).toISOString().slice(0, [-14, -5, -1][detail]);
}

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
