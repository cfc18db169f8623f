import { isDate, toTime } from '../base/dates.js';
import { UsageError } from '../base/errors.js';
import { checkOptions, checkValue, describeValue } from '../base/options.js';
import { isHeadingOfNames } from '../io/text/names.js';
import { isNumberText } from '../io/text/numbers.js';
import { type Column, columnsByName, getColumn, isMissing, isNumeric, type Table } from '../table/column.js';
import { filterRows } from '../table/rows.js';
import { allOf, CONDITION_RULES, type Conditions, oneOf, type RowTest, toOperands, toRowTest } from './conditions.js';
import { classOf } from './from.js';
import { createRowReader } from './rows.js';
import type { Row, RowConditions } from './types.js';

type RowPredicate = (row: Row, index: number) => unknown;

/** Whether a column holds names that are all numbers too, such as the regions `01` and `02`. */
function holdsNumberedNames(column: Column): boolean {
  if (column.type !== 'text' || !isHeadingOfNames(column.name)) return false;
  return column.values.every((text) => text === null || isNumberText(text, '.'));
}

/** A plain value must be of the column's own type: one of another is more likely a mistake than a spelling. */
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
  const isListed = oneOf(column, present);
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
