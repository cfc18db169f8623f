// Conditions on the cells of a column. A frame's filter, an ensemble's filter and a response's `where` all use them.
import { isDate, toTime } from '../base/dates.js';
import { UsageError } from '../base/errors.js';
import { checkOptions, checkValue, describeValue, type OptionRules } from '../base/options.js';
import { remember } from '../base/remember.js';
import { parseClearDate } from '../io/text/dates.js';
import { isHeadingOfNames } from '../io/text/names.js';
import { isNumberText, parseNumber } from '../io/text/numbers.js';
import {
  type Column,
  columnsByName,
  getColumn,
  isMissing,
  isNumeric,
  type Table,
  type Value,
} from '../table/column.js';
import { distinct } from '../table/numbering.js';
import { filterRows } from '../table/rows.js';
import { classOf } from './from.js';
import { type ColumnValues, createRowReader, type Row } from './rows.js';

/** What a cell is compared with. A date may be given as text that reads in one way only: `2027-01-01`, `1 JAN 2027`. */
export type Operand = number | string | boolean | Date;

/** Tests on a value. It must pass all that are given, and a missing value passes none. */
export interface Conditions {
  /** Equal to this. */
  value?: Operand | undefined;
  /** Equal to one of these. */
  in?: readonly Operand[] | Float32Array | Float64Array | Int32Array | undefined;
  /** Equal to none of these. `true` instead turns the whole filter around. */
  not?: Operand | readonly Operand[] | Float32Array | Float64Array | Int32Array | undefined;
  /** Less than this. */
  lt?: Operand | undefined;
  /** At most this. */
  lte?: Operand | undefined;
  /** Greater than this. */
  gt?: Operand | undefined;
  /** At least this. */
  gte?: Operand | undefined;
}

export const CONDITION_RULES: OptionRules<Conditions> = {
  value: 'any',
  in: 'object',
  not: 'any',
  lt: 'any',
  lte: 'any',
  gt: 'any',
  gte: 'any',
};

/** A row's verdict: undefined where its value is missing, or is text that an ordering cannot be applied to. */
export type RowTest = (row: number) => boolean | undefined;

/** An operand as something that cells can be compared with. `cellsAs` gives the cells in the same form. */
interface Comparable {
  readonly form: 'stored' | 'number in text' | 'date in text';
  readonly value: number | string | boolean;
}

const HOLDS = {
  float32: 'numbers',
  float64: 'numbers',
  int32: 'numbers',
  date: 'dates',
  text: 'text',
  boolean: 'true and false',
};

function mismatch({ name, type }: Column, operand: unknown): UsageError {
  const given = isDate(operand) ? 'a Date' : describeValue(operand);
  const advice = type === 'date' ? ' Write a date that reads in one way only, such as 2027-02-01.' : '';
  return new UsageError('bad-option', `${name} holds ${HOLDS[type]}, which cannot be compared with ${given}.${advice}`);
}

function checkOperand(operand: unknown): asserts operand is Operand {
  const isValid = isDate(operand)
    ? !Number.isNaN(operand.getTime())
    : ['number', 'string', 'boolean'].includes(typeof operand) && !Number.isNaN(operand);
  if (isValid) return;
  throw new UsageError(
    'bad-option',
    `A value to compare with must be a number, text, a boolean or a Date, not ${describeValue(operand)}.`,
  );
}

/** An operand as a column of numbers or of dates would store it, or NaN. */
function toStoredNumber({ type }: Column, operand: Operand): number {
  if (type === 'date') {
    if (typeof operand === 'string') return parseClearDate(operand);
    return isDate(operand) ? operand.getTime() : NaN;
  }
  const number = typeof operand === 'string' ? parseNumber(operand) : operand;
  if (typeof number !== 'number') return NaN;
  // 0.1 as it is printed from a float32 column is not the float64 0.1.
  return type === 'float32' ? Math.fround(number) : number;
}

/** Undefined if no cell of the column could be compared with the operand. */
function toComparable(column: Column, operand: unknown): Comparable | undefined {
  checkOperand(operand);
  if (column.type === 'text') {
    if (typeof operand === 'number') return { form: 'number in text', value: operand };
    if (isDate(operand)) return { form: 'date in text', value: operand.getTime() };
    return { form: 'stored', value: String(operand) };
  }
  if (column.type === 'boolean') {
    const text = String(operand);
    return text === 'true' || text === 'false' ? { form: 'stored', value: text === 'true' } : undefined;
  }
  const value = toStoredNumber(column, operand);
  return Number.isNaN(value) ? undefined : { form: 'stored', value };
}

/** A column's cells in one form. Text that is not of that form is NaN. */
function cellsAs(column: Column, form: Comparable['form']): ArrayLike<unknown> {
  if (form === 'stored' || column.type !== 'text') return column.values;
  const parse = remember((text: string) => (form === 'number in text' ? parseNumber(text) : parseClearDate(text)));
  return column.values.map((text) => parse(text ?? ''));
}

/** Throws if a number stands for several names, as 1.1 does for the zones `1.1` and `1.10`. */
function checkOneName(column: Column, numbers: ReadonlySet<unknown>): void {
  if (column.type !== 'text' || !isHeadingOfNames(column.name)) return;
  const namesByNumber = new Map<number, string>();
  for (const name of distinct(column.values)) {
    const number = parseNumber(name ?? '');
    if (name === null || !numbers.has(number)) continue;
    const other = namesByNumber.get(number);
    if (other !== undefined) {
      const choices = `${describeValue(other)}, ${describeValue(name)}`;
      throw new UsageError('bad-option', `In ${column.name}, ${number} may be any of ${choices}. Give it as text.`);
    }
    namesByNumber.set(number, name);
  }
}

function isAmong(column: Column, form: Comparable['form'], values: ReadonlySet<unknown>): (row: number) => boolean {
  if (form === 'number in text') checkOneName(column, values);
  const cells = cellsAs(column, form);
  const [only] = values;
  return values.size === 1 ? (row) => cells[row] === only : (row) => values.has(cells[row]);
}

/** Whether a row's cell equals the operand. Undefined if the column's type rules that out. */
export function equalTo(column: Column, operand: unknown): ((row: number) => boolean) | undefined {
  const comparable = toComparable(column, operand);
  return comparable && isAmong(column, comparable.form, new Set([comparable.value]));
}

/** One value, a list or a typed array, as a list. */
function toOperands(given: unknown): unknown[] {
  return Array.isArray(given) || ArrayBuffer.isView(given) ? Array.from(given as ArrayLike<unknown>) : [given];
}

/** Whether a row's cell equals one of the operands. A missing cell equals none. */
function amongValues(column: Column, operands: readonly unknown[]): RowTest {
  const byForm = new Map<Comparable['form'], Set<unknown>>();
  for (const operand of operands) {
    const comparable = toComparable(column, operand);
    if (!comparable) throw mismatch(column, operand);
    byForm.set(comparable.form, (byForm.get(comparable.form) ?? new Set()).add(comparable.value));
  }
  const tests = Array.from(byForm, ([form, values]) => isAmong(column, form, values));
  return tests.length === 1 ? tests[0] : (row) => tests.some((test) => test(row));
}

const ORDERS = {
  lt: (cell: number, bound: number) => cell < bound,
  lte: (cell: number, bound: number) => cell <= bound,
  gt: (cell: number, bound: number) => cell > bound,
  gte: (cell: number, bound: number) => cell >= bound,
};

/** Numbers and dates have an order, also where they are written in a column of text. */
function inOrder(column: Column, order: keyof typeof ORDERS, operand: Operand): RowTest {
  const isNumberInText = column.type === 'text' && typeof operand === 'string' && isNumberText(operand, '.');
  const comparable = toComparable(column, isNumberInText ? parseNumber(operand) : operand);
  if (typeof comparable?.value !== 'number') throw mismatch(column, operand);
  const { form, value } = comparable;
  const cells = cellsAs(column, form) as ArrayLike<number>;
  const holds = ORDERS[order];
  return (row) => (Number.isNaN(cells[row]) ? undefined : holds(cells[row], value));
}

/** False if any test is, else undefined if any is. */
function allOf(tests: readonly RowTest[]): RowTest {
  if (tests.length === 1) return tests[0];
  return (row) => {
    let verdict: true | undefined = true;
    for (const test of tests) {
      const own = test(row);
      if (own === false) return false;
      verdict &&= own;
    }
    return verdict;
  };
}

/** The test that all the conditions together make of a column's rows. */
export function toRowTest(column: Column, conditions: Conditions): RowTest {
  const tests: RowTest[] = [];
  if (conditions.value !== undefined) tests.push(amongValues(column, [conditions.value]));
  if (conditions.in !== undefined) tests.push(amongValues(column, toOperands(conditions.in)));
  if (conditions.not !== undefined) {
    const isExcluded = amongValues(column, toOperands(conditions.not));
    tests.push((row) => !isExcluded(row));
  }
  for (const order of ['lt', 'lte', 'gt', 'gte'] as const) {
    const operand = conditions[order];
    if (operand !== undefined) tests.push(inOrder(column, order, operand));
  }
  const passes = allOf(tests);
  return (row) => (isMissing(column, row) ? undefined : passes(row));
}

/**
 * For each column's name: the value that a row must have, a list of which it must have one, or conditions such as
 * `{ gt: 9 }`. Dates may be ISO text.
 */
export type RowConditions = Readonly<Record<string, Value | readonly Value[] | ColumnValues | Conditions>>;

type RowPredicate = (row: Row, index: number) => unknown;

/** Whether a column holds names that are all numbers too, such as the regions `01` and `02`. */
function holdsNumberedNames(column: Column): boolean {
  if (column.type !== 'text' || !isHeadingOfNames(column.name)) return false;
  return column.values.every((text) => text === null || isNumberText(text, '.'));
}

/** A plain value must be of the column's own type: one of another is more likely a mistake than another way to write it. */
function checkPlainValue(column: Column, value: unknown): void {
  if (column.type === 'date') {
    toTime(`filter: ${column.name}`, value);
    return;
  }
  const otherType = column.type === 'text' ? 'string' : 'boolean';
  const type = isNumeric(column) ? 'number' : otherType;
  if (typeof value === type) return;
  const given = isDate(value) ? 'a Date' : describeValue(value);
  throw new UsageError('bad-option', `filter: ${column.name} holds ${type}s, so it cannot equal ${given}.`);
}

/** Equal to a value, or to one of a list. `null` and NaN stand for a missing value. */
function testValues(column: Column, wanted: unknown): RowTest {
  const values = toOperands(wanted);
  const present = values.filter((value) => value !== null && !Number.isNaN(value));
  const takesNumbers = present.some((value) => typeof value === 'number') && holdsNumberedNames(column);
  for (const value of present) if (!takesNumbers || typeof value !== 'number') checkPlainValue(column, value);
  const isListed = amongValues(column, present);
  return present.length < values.length ? (row) => isMissing(column, row) || isListed(row) : isListed;
}

function testConditions(column: Column, conditions: Conditions): RowTest {
  checkOptions(`filter: ${column.name}`, conditions, CONDITION_RULES);
  const { not, ...others } = conditions;
  const hasOthers = Object.values(others).some((condition) => condition !== undefined);
  if (not === undefined && !hasOthers) {
    throw new UsageError('bad-option', `filter: ${column.name} needs a condition, such as { gt: 0 }.`);
  }
  if (typeof not !== 'boolean' || !hasOthers) return toRowTest(column, conditions);
  const test = toRowTest(column, others);
  return (row) => test(row) === !not;
}

function filterByFunction(table: Table, accepts: RowPredicate): Table {
  const readRow = createRowReader(columnsByName(table));
  return filterRows(table, (row) => {
    const verdict = accepts(readRow(row), row);
    if (typeof (verdict as PromiseLike<unknown> | undefined)?.then !== 'function') return Boolean(verdict);
    throw new UsageError('bad-option', 'filter: the function must not be async, since a promise counts as true.');
  });
}

export function filterTable(table: Table, test: RowConditions | RowPredicate): Table {
  if (typeof test === 'function') return filterByFunction(table, test);
  checkValue('filter: the test', test, classOf(test) === 'Object' ? 'object' : 'function');
  const tests = Object.entries(test).map(([name, wanted]) => {
    const column = getColumn(table, name, 'The frame');
    return classOf(wanted) === 'Object' ? testConditions(column, wanted as Conditions) : testValues(column, wanted);
  });
  return filterRows(table, allOf(tests));
}
