import { formatTime } from '../base/dates.js';
import { type Column, isMissing } from './column.js';
import { formatFloat64, toShortDecimal } from './digits.js';

/** A cell as text that loses nothing, or `null` if it is missing. */
export function formatCell(column: Column, row: number): string | null {
  if (isMissing(column, row)) return null;
  switch (column.type) {
    case 'float32':
      return formatFloat64(toShortDecimal(column.values[row]));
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
