import { isDate, parseIsoDate } from '../../base/dates.js';
import { UsageError } from '../../base/errors.js';
import { describeValue, toList } from '../../base/options.js';
import { isNumberText, parseNumber } from '../../io/text/numbers.js';
import type { Column } from '../../table/column.js';

/** What a cell is compared with. A date may be given as ISO text. */
export type Operand = number | string | boolean | Date;

/** Tests on a value. It must pass all that are given, and a missing value passes none. */
export interface Conditions {
  /** Equal to this. */
  value?: Operand | undefined;
  /** Equal to one of these. */
  in?: readonly Operand[] | undefined;
  /** Equal to none of these. `true` instead turns the whole filter around. */
  not?: Operand | readonly Operand[] | undefined;
  /** Less than this. */
  lt?: Operand | undefined;
  /** At most this. */
  lte?: Operand | undefined;
  /** Greater than this. */
  gt?: Operand | undefined;
  /** At least this. */
  gte?: Operand | undefined;
}

type RowTest = (row: number) => boolean;

function checkOperand(operand: unknown): asserts operand is Operand {
  const valid = isDate(operand)
    ? !Number.isNaN(operand.getTime())
    : ['number', 'string', 'boolean'].includes(typeof operand) && operand === operand;
  if (!valid)
    throw new UsageError(
      'bad-option',
      `A value to compare with must be a number, text, a boolean or a Date, not ${describeValue(operand)}.`,
    );
}

/** A row's value minus the operand, or NaN where they cannot be compared. Undefined if no row could be. */
function differences(column: Column, operand: Operand): ((row: number) => number) | undefined {
  const order = (a: number, b: number) => (a === b ? 0 : a - b);
  if (column.type === 'text') {
    const { values } = column;
    if (typeof operand === 'number') return (row) => order(parseNumber(values[row] ?? ''), operand);
    if (isDate(operand)) return (row) => parseIsoDate(values[row] ?? '') - operand.getTime();
    return (row) => (values[row] === String(operand) ? 0 : NaN);
  }
  if (column.type === 'boolean') {
    return /^(true|false)$/.test(String(operand))
      ? (row) => (String(column.values[row]) === String(operand) ? 0 : NaN)
      : undefined;
  }
  let number = NaN;
  if (column.type === 'date')
    number = isDate(operand) ? operand.getTime() : typeof operand === 'string' ? parseIsoDate(operand) : NaN;
  else number = typeof operand === 'number' ? operand : typeof operand === 'string' ? parseNumber(operand) : NaN;
  // 0.1 as it is printed from a float32 column is not the float64 0.1.
  if (column.type === 'float32') number = Math.fround(number);
  return Number.isNaN(number) ? undefined : (row) => order(column.values[row], number);
}

/** Whether a row's cell equals the operand. Undefined if the column's type rules that out. */
export function equalTo(column: Column, operand: unknown): RowTest | undefined {
  checkOperand(operand);
  const difference = differences(column, operand);
  return difference && ((row) => difference(row) === 0);
}

function mismatch({ name, type }: Column, operand: unknown): UsageError {
  const holds =
    type === 'date' ? 'dates' : type === 'boolean' ? 'true and false' : type === 'text' ? 'text' : 'numbers';
  return new UsageError(
    'bad-option',
    `${name} holds ${holds}, which cannot be compared with ${describeValue(operand)}.`,
  );
}

const ORDERS = {
  lt: (difference: number) => difference < 0,
  lte: (difference: number) => difference <= 0,
  gt: (difference: number) => difference > 0,
  gte: (difference: number) => difference >= 0,
};

/** A row's verdict: undefined where its value is missing, or is text that an ordering cannot be applied to. */
export function toRowTest(column: Column, conditions: Conditions): (row: number) => boolean | undefined {
  const oneOf = (operands: readonly Operand[]): RowTest => {
    const tests = operands.map((operand) => equalTo(column, operand) ?? operand);
    for (const test of tests) if (typeof test !== 'function') throw mismatch(column, test);
    return (row) => tests.some((test) => (test as RowTest)(row));
  };
  const tests: ((row: number) => boolean | undefined)[] = [];
  if (conditions.value !== undefined) tests.push(oneOf([conditions.value]));
  if (conditions.in !== undefined) tests.push(oneOf(toList(conditions.in)));
  if (conditions.not !== undefined) {
    const excluded = oneOf(toList(conditions.not));
    tests.push((row) => !excluded(row));
  }
  for (const name of ['lt', 'lte', 'gt', 'gte'] as const) {
    let operand = conditions[name];
    if (operand === undefined) continue;
    checkOperand(operand);
    if (column.type === 'text' && typeof operand === 'string')
      operand = isNumberText(operand, '.') ? parseNumber(operand) : operand;
    const ordered =
      column.type !== 'boolean' && (column.type !== 'text' || typeof operand === 'number' || isDate(operand));
    const difference = ordered ? differences(column, operand) : undefined;
    if (!difference) throw mismatch(column, operand);
    tests.push((row) => (Number.isNaN(difference(row)) ? undefined : ORDERS[name](difference(row))));
  }
  return (row) => {
    const value = column.values[row];
    if (value === null || value !== value) return undefined;
    const verdicts = tests.map((test) => test(row));
    return verdicts.includes(false) ? false : verdicts.includes(undefined) ? undefined : true;
  };
}
