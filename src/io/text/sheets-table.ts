import type { Call } from '../../base/call.js';
import { checkLimit } from '../../base/limits.js';
import { floatColumn, type Table } from '../../table/column.js';
import type { ColumnPiece, SheetKind } from './column-parts.js';
import { toTypedColumn } from './column-types.js';
import { DecimalMarks } from './decimal-marks.js';
import type { TextOptions } from './options.js';
import type { Sheet } from './sheet.js';

/** Copies a sheet's plain numbers to `targets`, from `row` on, and marks the columns that also have words. */
function copyNumbers({ numbers, sources, numRows }: Sheet, targets: Target[], row: number): void {
  const width = targets.length;
  for (let index = 0; index < width; index++) {
    const { values } = targets[index];
    let signs = 0;
    for (let n = 0, cell = index; n < numRows; n++, cell += width) {
      values[row + n] = numbers[cell];
      signs |= sources[cell];
    }
    if (signs < 0) targets[index].hasWords = true;
  }
}

interface Target {
  readonly values: Float64Array;
  hasWords: boolean;
}

/**
 * Sheets that share their `Words`, one below the other. Columns are matched by name, stand in the order in which they
 * first appear, and get their type from all the sheets together.
 */
export function stackSheets(sheets: readonly Sheet[], kind: SheetKind, options: TextOptions, call: Call): Table {
  if (!sheets.length) return { columns: [], numRows: 0 };
  const numRows = sheets.reduce((sum, sheet) => sum + sheet.numRows, 0);
  const layouts = [...new Set(sheets.map((sheet) => sheet.names))];
  const names = new Set(layouts.flat());
  checkLimit('resultBytes', 8 * numRows * names.size, 'The size of the table in bytes');
  const marks = new DecimalMarks(sheets, sheets[0].words, options.decimal);

  const targets = new Map<string, Target>();
  for (const name of names) targets.set(name, { values: new Float64Array(numRows).fill(NaN), hasWords: false });
  const placed = new Map(layouts.map((layout) => [layout, layout.map((name) => targets.get(name) as Target)]));
  let next = 0;
  const rows = sheets.map((sheet) => {
    copyNumbers(sheet, placed.get(sheet.names) as Target[], next);
    return (next += sheet.numRows) - sheet.numRows;
  });

  const positions = new Map(layouts.map((layout) => [layout, new Map(layout.map((name, index) => [name, index]))]));
  const columns = [...targets].map(([name, { values, hasWords }]) => {
    if (!hasWords) return floatColumn(name, values);
    const parts = sheets
      .map((sheet, n): ColumnPiece => ({
        sheet,
        first: positions.get(sheet.names)?.get(name) ?? -1,
        step: sheet.names.length,
        row: rows[n],
      }))
      .filter(({ first }) => first >= 0);
    return toTypedColumn(name, values, parts, { kind, numRows, marks, options, call });
  });
  return { columns, numRows };
}
