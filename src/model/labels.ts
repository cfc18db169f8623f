import { remember } from '../base/remember.js';
import { isHeadingOfNames } from '../io/text/names.js';
import { isNumberText } from '../io/text/numbers.js';
import { type Column, isNumeric, type Table } from '../table/column.js';
import { labelRows } from '../table/group.js';
import type { Dataset } from './dataset.js';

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

/** Whether some rows are equal in all of `columns`. */
export function repeatsRows(columns: readonly Column[], { numRows }: Table): boolean {
  return labelRows(columns, numRows).count < numRows;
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
function settleDoubts(table: Table, certain: Column[], doubtful: Column[], earlier: ColumnRoles): Column[] {
  const reals = table.columns[0];
  const possible = doubtful.filter(({ name }) => !earlier.quantities.has(name));
  const known = possible.filter(({ name }) => earlier.labels.has(name));
  if (repeatsRows([reals, ...certain], table)) {
    return repeatsRows([reals, ...certain, ...known], table) ? doubtful : known;
  }
  if (!certain.length) return known;
  // One that merely follows the others, as a YEAR beside a DATE does, is a label too.
  const countGroups = (keys: readonly Column[]) => labelRows(keys, table.numRows).count;
  const groups = countGroups(certain);
  return possible.filter(
    (column) =>
      (known.includes(column) || isWhole(column) || (column.type === 'text' && recurs(column, reals))) &&
      countGroups([...certain, column]) === groups,
  );
}

/**
 * The columns that tell a realization's rows apart: dates, text, and region, year or step numbers. It needs the whole
 * table, since one realization cannot show that a `DAYS` differs between them. A column keeps its `earlier` role unless
 * the rows disprove it.
 */
export function decideLabels(table: Table, earlier: ColumnRoles): string[] {
  const all = table.columns.slice(1);
  const steps = all.filter(({ name }) => name === 'JOBINDEX' || name === 'FORWARD_MODEL');
  // A step's clock times and error text differ between realizations, and do not identify it.
  if (steps.length === 2) return steps.map(({ name }) => name);
  const columns = all.filter(({ meta }) => !meta);
  const certain = columns.filter(isAlwaysLabel);
  const [reals] = table.columns;
  const isAlone = reals.values[0] === reals.values.at(-1);
  const mayBeLabel = (column: Column) =>
    EITHER.test(column.name) ||
    earlier.labels.has(column.name) ||
    (column.type === 'text' && (isAlone ? !column.values.some(hasDecimals) : recurs(column, reals)));
  const sure = new Set(certain);
  const doubtful = columns.filter((column) => !sure.has(column) && mayBeLabel(column));
  const labels = new Set([...certain, ...(doubtful.length ? settleDoubts(table, certain, doubtful, earlier) : [])]);
  return columns.filter((column) => labels.has(column)).map(({ name }) => name);
}
