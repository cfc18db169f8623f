import { NotFoundError, UsageError } from '../base/errors.js';
import { describeValue } from '../base/options.js';
import { suggest } from '../base/wording.js';
import { type Column, isNumeric, type Table, type Value, valueAt } from '../table/column.js';
import { matchNames } from '../table/choose-columns.js';
import { bindExpression } from '../table/expression/bind.js';
import { evaluateExpression } from '../table/expression/evaluate.js';
import { parseExpression } from '../table/expression/parse.js';
import { pointAt } from '../table/expression/tree.js';
import { columnFromValues } from './from.js';
import { createRowReader } from './rows.js';
import type { Row } from './types.js';
import { entriesOf } from './verbs.js';

function fromExpression(table: Table, name: string, text: string): Column {
  const byName = new Map(table.columns.map((column) => [column.name, column]));
  const names = [...byName.keys()];
  const expression = bindExpression(parseExpression(`assign: ${name}`, text), (pattern) => matchNames(pattern, names));
  const [lacking] = expression.lacking;
  if (lacking) {
    const problem = `the frame has no column "${lacking.name}".${suggest(lacking.name, names)}`;
    throw new NotFoundError('unknown-column', pointAt(expression, lacking.at, problem));
  }
  const column = (operand: string) => byName.get(operand) as Column;
  const isFloat32 = (operand: string) => column(operand).type === 'float32';
  return evaluateExpression(name, expression, { numRows: table.numRows, column, isFloat32 });
}

/** As `valueAt`, but a missing number is NaN, since JavaScript's arithmetic takes `null` for 0. */
function valueForArithmetic(column: Column, row: number): Value {
  return isNumeric(column) ? column.values[row] : valueAt(column, row);
}

function fromFunction(table: Table, name: string, compute: (row: Row, index: number) => unknown): Column {
  const readRow = createRowReader(table, valueForArithmetic);
  const values = Array.from({ length: table.numRows }, (_, row) => compute(readRow(row), row));
  return columnFromValues('assign', name, values);
}

function toNewColumn(table: Table, name: string, source: unknown): Column {
  if (typeof source === 'string') return fromExpression(table, name, source);
  if (typeof source === 'function') return fromFunction(table, name, source as () => unknown);
  if (!Array.isArray(source) && !ArrayBuffer.isView(source)) {
    const choices = "an expression such as 'V / 2', a list of values or a function";
    throw new UsageError('bad-option', `assign: ${name} must be ${choices}, not ${describeValue(source)}.`);
  }
  const column = columnFromValues('assign', name, source);
  if (column.values.length === table.numRows) return column;
  const sizes = `${column.values.length} values, but the frame has ${table.numRows} rows`;
  throw new UsageError('bad-option', `assign: ${name} has ${sizes}.`);
}

/** Adds columns one after the other, so that each can use those before it. One of the same name is replaced in its place. */
export function assignColumns(table: Table, sources: unknown): Table {
  const columns = [...table.columns];
  const { numRows } = table;
  for (const [name, source] of entriesOf('assign', sources, "{ HALF: 'V / 2' }")) {
    const column = toNewColumn({ columns, numRows }, name, source);
    const place = columns.findIndex((other) => other.name === name);
    columns[place < 0 ? columns.length : place] = column;
  }
  return { columns, numRows };
}
