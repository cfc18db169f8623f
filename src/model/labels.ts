import { remember } from '../base/remember.js';
import { isHeadingOfNames } from '../io/text/names.js';
import { isNumberText } from '../io/text/numbers.js';
import { type Column, isNumeric, type Table } from '../table/column.js';
import { labelRows } from '../table/group.js';
import type { Dataset } from './dataset.js';
import { onlyColumns } from './stack.js';

/** Numeric columns that say where a row belongs, and are not quantities. */
const PLACES = /^(DATE|EQLNUM|ZONE|REGION|FACIES|LICENSE|SEGMENT|JOBINDEX|INDEX|Unnamed: 0)$/i;
/** Sets of regions. FIPOIL and its like are volumes. */
const REGION_SETS = /^FIP(?!OIL|GAS|WAT)[A-Z]*$/i;
/** These are places in some tables and results in others, as a year of breakthrough is. */
const EITHER = /^(YEARS?|MONTH|DAYS?|TIME|(REPORT_?)?STEP|LAYER|[IJK]|[A-Z]+NUM)$/i;
/** Text columns that name a part of the field. */
const NAMES = /^((WELL|GROUP|ZONE|REGION)(_?NAME)?|WGNAME|FIELD|FLUID|PHASE)$/i;

/** What was decided for a table's columns earlier. It is kept when the table is read again, or joins others. */
export interface ColumnRoles {
  readonly labels: ReadonlySet<string>;
  readonly quantities: ReadonlySet<string>;
}

export const namesOf = (columns: readonly Column[]): string[] => columns.map(({ name }) => name);

const isWhole = (column: Column) => isNumeric(column) && !column.values.some((value) => Math.abs(value % 1) > 0);

const hasDecimals = (text: string | null) => /\d[.,]\d/.test(text ?? '');

const hasPlaceName = (column: Column) => PLACES.test(column.name) || (REGION_SETS.test(column.name) && isWhole(column));

/** Whether a column is text that may be a quantity, with a stray word or an unclear decimal comma in it. */
export function mayBeQuantity({ name, type, values }: Column): boolean {
  if (type !== 'text' || NAMES.test(name) || isHeadingOfNames(name)) return false;
  return values.some(remember((value) => value !== null && isNumberText(value)));
}

/** Whether most of a column's values are found in several realizations, as names are and results are not. */
function recurs(column: Column, reals: Column): boolean {
  const { labels, count } = labelRows([column], column.values.length);
  const firstOwners = new Array<unknown>(count);
  const recurring = new Uint8Array(count);
  labels.forEach((label, row) => {
    firstOwners[label] ??= reals.values[row];
    if (firstOwners[label] !== reals.values[row]) recurring[label] = 1;
  });
  return 2 * recurring.filter(Boolean).length > count;
}

/** Whether a column is a label in any table that has it. */
export function isAlwaysLabel(column: Column): boolean {
  return hasPlaceName(column) || (!isNumeric(column) && !mayBeQuantity(column));
}

/** Whether a column places a row in time or in the field, so that even one row with it is a table's, not key-value data. */
export function placesRow(column: Column): boolean {
  if (column.meta) return false;
  return column.type === 'date' || hasPlaceName(column) || (column.type === 'text' && NAMES.test(column.name));
}

/** Whether some rows of one realization are equal in the columns `names`. */
export function repeatsRows(table: Table, names: readonly string[]): boolean {
  return countGroups(table, ['REAL', ...names]) < table.numRows;
}

function countGroups(table: Table, names: readonly string[]): number {
  return labelRows(onlyColumns(table, names).columns, table.numRows).count;
}

/** The label columns that a dataset still has. */
export function labelColumns({ table, labels }: Dataset): Column[] {
  return table.columns.filter(({ name }) => labels.includes(name));
}

/** The roles of some datasets' columns. Where they disagree, the column is a quantity: one of them has seen it vary. */
export function rolesIn(datasets: readonly Dataset[]): ColumnRoles {
  const [labels, quantities] = [new Set<string>(), new Set<string>()];
  for (const dataset of datasets.filter(({ table }) => table.numRows)) {
    for (const { name, meta } of dataset.table.columns.slice(1)) {
      if (dataset.labels.includes(name)) labels.add(name);
      else if (!meta) quantities.add(name);
    }
  }
  return { labels, quantities };
}

/** Which of the columns that may be either, such as `YEAR`, are labels beside the `certain` ones. */
function settleDoubts(table: Table, certain: string[], doubtful: Column[], earlier: ColumnRoles): string[] {
  const possible = doubtful.filter(({ name }) => !earlier.quantities.has(name));
  const known = namesOf(possible).filter((name) => earlier.labels.has(name));
  if (repeatsRows(table, certain)) return repeatsRows(table, [...certain, ...known]) ? namesOf(doubtful) : known;
  if (!certain.length) return known;
  // One that merely follows the others, as a YEAR beside a DATE does, is a label too.
  const groups = countGroups(table, certain);
  const mayFollow = (column: Column) =>
    known.includes(column.name) || isWhole(column) || (column.type === 'text' && recurs(column, table.columns[0]));
  return namesOf(possible.filter(mayFollow)).filter((name) => countGroups(table, [...certain, name]) === groups);
}

/**
 * The columns that tell a realization's rows apart: dates, text, and region, year or step numbers. It needs the whole
 * table, since one realization cannot show that a `DAYS` differs between them. A column keeps its `earlier` role unless
 * the rows disprove it.
 */
export function decideLabels(table: Table, earlier: ColumnRoles): string[] {
  const all = table.columns.slice(1);
  const steps = namesOf(all).filter((name) => name === 'JOBINDEX' || name === 'FORWARD_MODEL');
  // A step's clock times and error text differ between realizations, and do not identify it.
  if (steps.length === 2) return steps;
  const columns = all.filter(({ meta }) => !meta);
  const certain = new Set(namesOf(columns.filter(isAlwaysLabel)));
  const [reals] = table.columns;
  const isAlone = reals.values[0] === reals.values.at(-1);
  const mayBeLabel = (column: Column) =>
    EITHER.test(column.name) ||
    earlier.labels.has(column.name) ||
    (column.type === 'text' && (isAlone ? !column.values.some(hasDecimals) : recurs(column, reals)));
  const doubtful = columns.filter((column) => !certain.has(column.name) && mayBeLabel(column));
  const settled = new Set(doubtful.length ? settleDoubts(table, [...certain], doubtful, earlier) : []);
  return namesOf(columns).filter((name) => certain.has(name) || settled.has(name));
}
