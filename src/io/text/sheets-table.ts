import type { Call } from '../../base/call.js';
import { checkLimit } from '../../base/limits.js';
import { checkChosenColumns, chooseColumns, warnOfMissingColumns } from '../../table/choose-columns.js';
import { type Column, floatColumn, type Table, textColumn } from '../../table/column.js';
import { type Pausable, runAtOnce } from '../tables/steps.js';
import { findDeclaredTypes, toDeclaredColumn } from './column-declared.js';
import { mustKeepSpelling } from './column-names.js';
import type { ColumnPiece, SheetKind } from './column-parts.js';
import { readTexts } from './column-texts.js';
import { areAllNames, toTypedColumn } from './column-types.js';
import { DecimalMarks } from './decimal-marks.js';
import { isHeadingOfNames } from './names.js';
import type { CsvReadOptions } from './options.js';
import type { Sheet } from './sheet.js';

/** In a sheet of more rows than this, the work may pause after each column. */
const LONG_SHEET = 4096;

/** A column while it is filled: its plain numbers, if it has any so far, and whether it has anything else. */
interface Target {
  values: Float64Array | undefined;
  hasWords: boolean;
}

function noNumbers(numRows: number): Float64Array {
  return new Float64Array(numRows).fill(NaN);
}

/** Copies the plain numbers of some of a sheet's columns to their targets, from `row` on. The table has `allRows`. */
function copyNumbers(
  sheet: Sheet,
  targets: readonly (Target | undefined)[],
  from: number,
  to: number,
  row: number,
  allRows: number,
): void {
  const { sources, numRows } = sheet;
  const width = targets.length;
  for (let column = from; column < to; column++) {
    const target = targets[column];
    if (!target) continue;
    let { values, hasWords } = target;
    for (let n = 0, cell = column; n < numRows; n++, cell += width) {
      const source = sources[cell];
      hasWords ||= source < 0;
      if (source <= 0) continue;
      values ??= noNumbers(allRows);
      values[row + n] = sheet.numberAt(cell);
    }
    target.values = values;
    target.hasWords = hasWords;
  }
}

/** Copies the plain numbers of all the sheets. `placed` has the targets for each list of names. */
function* copyAllNumbers(
  sheets: readonly Sheet[],
  placed: ReadonlyMap<readonly string[], readonly (Target | undefined)[]>,
  allRows: number,
): Pausable<void> {
  let row = 0;
  for (const sheet of sheets) {
    const own = placed.get(sheet.names) ?? [];
    const together = sheet.numRows > LONG_SHEET ? 1 : own.length;
    for (let first = 0; first < own.length; first += together) {
      copyNumbers(sheet, own, first, first + together, row, allRows);
      yield;
    }
    row += sheet.numRows;
  }
}

/** Gives a function that finds each sheet's share of a column. Sheets with the same header share one list of names. */
function pieceFinder(sheets: readonly Sheet[], layouts: (readonly string[])[]): (name: string) => ColumnPiece[] {
  const positions = new Map(layouts.map((layout) => [layout, new Map(layout.map((name, index) => [name, index]))]));
  return (name) => {
    const pieces: ColumnPiece[] = [];
    let row = 0;
    for (const sheet of sheets) {
      const first = positions.get(sheet.names)?.get(name);
      if (first !== undefined) pieces.push({ sheet, first, step: sheet.names.length, row });
      row += sheet.numRows;
    }
    return pieces;
  };
}

/**
 * Sheets that share their `Words`, one below the other. Columns are matched by name, stand in the order in which they
 * first appear, and get their type from all the sheets together. Sheets that lack a column are named.
 */
export function* stackSheetsInSteps(
  sheets: readonly Sheet[],
  kind: SheetKind,
  options: CsvReadOptions,
  call: Call,
): Pausable<Table> {
  if (!sheets.length) return { columns: [], numRows: 0 };
  const numRows = sheets.reduce((sum, sheet) => sum + sheet.numRows, 0);
  const layouts = [...new Set(sheets.map((sheet) => sheet.names))];
  const present = [...new Set(layouts.flat())];
  checkChosenColumns(present, options, sheets[0].subject, call);
  const names = chooseColumns(present, options);
  const declared = findDeclaredTypes(present, options, sheets[0].subject, call);
  checkLimit('resultBytes', 8 * numRows * names.length, 'The size of the table in bytes');
  const marks = yield* DecimalMarks.of(sheets, sheets[0].words, options.decimal);
  const context = { kind, numRows, marks, options, call };

  const targets = new Map<string, Target>();
  for (const name of names) targets.set(name, { values: undefined, hasWords: false });
  const placed = new Map(layouts.map((layout) => [layout, layout.map((name) => targets.get(name))]));
  yield* copyAllNumbers(sheets, placed, numRows);

  // A file with nothing in it has a diagnostic of its own.
  const filled = sheets.filter((sheet) => sheet.numRows && sheet.names.length);
  const chosen = new Map(layouts.map((layout) => [layout, layout.filter((name) => targets.has(name))]));
  const holders = filled.map((sheet) => ({ subject: sheet.subject, names: chosen.get(sheet.names) ?? [] }));
  warnOfMissingColumns(holders, 'realizations', call);

  const piecesOf = pieceFinder(sheets, layouts);
  const quotesNames = kind !== 'numbers' && sheets.some((sheet) => sheet.quotesNames);
  function* toColumn(name: string, values: Float64Array, hasWords: boolean): Pausable<Column> {
    const type = declared.get(name);
    if (type) return yield* toDeclaredColumn(name, type, values, piecesOf(name), context);
    const mayBeNames = quotesNames || (kind !== 'numbers' && isHeadingOfNames(name));
    if (!hasWords && !mayBeNames) return floatColumn(name, values);
    const pieces = piecesOf(name);
    if (mayBeNames && (yield* mustKeepSpelling(name, pieces)))
      return textColumn(name, yield* readTexts(pieces, context));
    return hasWords ? yield* toTypedColumn(name, values, pieces, context) : floatColumn(name, values);
  }
  const columns: Column[] = [];
  // A column that turns out to be text leaves its array of numbers to the next one without any.
  let spare: Float64Array | undefined;
  const hasOnlyNames = areAllNames(sheets[0].words, context);
  for (const [name, target] of targets) {
    if (hasOnlyNames && target.hasWords && !target.values && !declared.has(name)) {
      columns.push(textColumn(name, yield* readTexts(piecesOf(name), context, true)));
      yield;
      continue;
    }
    const values = target.values ?? spare?.fill(NaN) ?? noNumbers(numRows);
    const column = yield* toColumn(name, values, target.hasWords);
    columns.push(column);
    if (column.values !== values) spare = values;
    else if (values === spare) spare = undefined;
    target.values = undefined;
    yield;
  }
  return { columns, numRows };
}

/** As `stackSheetsInSteps`, with no pause. */
export function stackSheets(sheets: readonly Sheet[], kind: SheetKind, options: CsvReadOptions, call: Call): Table {
  return runAtOnce(stackSheetsInSteps(sheets, kind, options, call));
}
