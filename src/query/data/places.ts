import { isNumberText } from '../../io/text/numbers.js';
import { type Column, isNumeric, type Table } from '../../table/column.js';
import { labelRows } from '../../table/group.js';
import type { Dataset } from '../../model/store.js';

/** Numeric columns that say where a row belongs, and are not quantities. */
const PLACES = /^(DATE|EQLNUM|ZONE|REGION|FACIES|LICENSE|SEGMENT|JOBINDEX|INDEX|Unnamed: 0)$/i;
/** Sets of regions. FIPOIL and its like are volumes. */
const REGION_SETS = /^FIP(?!OIL|GAS|WAT)[A-Z]*$/i;
/** These are places in some tables and results in others, as a year of breakthrough is. */
const EITHER = /^(YEARS?|MONTH|DAYS?|TIME|(REPORT_?)?STEP|LAYER|[IJK]|[A-Z]+NUM)$/i;

const isWhole = (column: Column) => isNumeric(column) && !column.values.some((value) => Math.abs(value % 1) > 0);

const isPlace = (column: Column) =>
  !isNumeric(column) || PLACES.test(column.name) || (REGION_SETS.test(column.name) && isWhole(column));

/** Whether a column is text although some of its values are numbers. */
export function holdsNumbers(column: Column): boolean {
  return column.type === 'text' && column.values.some((value) => value !== null && isNumberText(value, '.'));
}

/** Whether some rows are equal in all of `columns`. */
export function repeatsRows(columns: readonly Column[], { numRows }: Table): boolean {
  return labelRows(columns, numRows).count < numRows;
}

/** The columns that tell a realization's rows apart: dates, text, and region, year or step numbers. */
export function groupingColumns({ kind, table }: Pick<Dataset, 'kind' | 'table'>): Column[] {
  if (kind === 'values') return [];
  const [reals, ...all] = table.columns;
  const steps = all.filter(({ name }) => name === 'JOBINDEX' || name === 'FORWARD_MODEL');
  // A step's clock times and error text differ between realizations, and do not identify it.
  if (steps.length === 2) return steps;
  const columns = all.filter(({ meta }) => !meta);
  const certain = columns.filter(isPlace);
  const doubtful = columns.filter((column) => !certain.includes(column) && EITHER.test(column.name));
  if (!doubtful.length) return certain;
  const countGroups = (keys: readonly Column[]) => labelRows(keys, table.numRows).count;
  const groups = countGroups(certain);
  // One that merely follows the others, as a YEAR beside a DATE does, is a label too.
  const follows = (column: Column) => certain.length && isWhole(column) && countGroups([...certain, column]) === groups;
  const added = repeatsRows([reals, ...certain], table) ? doubtful : doubtful.filter(follows);
  return columns.filter((column) => certain.includes(column) || added.includes(column));
}
