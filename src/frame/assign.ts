import { UsageError } from '../base/errors.js';
import { describeValue } from '../base/options.js';
import { type Column, columnsByName, type ColumnsByName, type Table } from '../table/column.js';
import { bindToColumns, evaluateOnColumns, unknownName } from '../table/expression/on-table.js';
import { parseExpression } from '../table/expression/parse.js';
import { columnFromValues } from './from.js';
import { createRowReader } from './rows.js';
import type { Row } from './types.js';
import { entriesOf } from './verbs.js';

function toNewColumn(name: string, source: unknown, columns: ColumnsByName, numRows: number): Column {
  if (typeof source === 'string') {
    const expression = bindToColumns(parseExpression(`assign: ${name}`, source), columns);
    if (expression.lacking.length) throw unknownName(expression, columns, 'the frame');
    return evaluateOnColumns(name, expression, columns, numRows);
  }
  if (typeof source === 'function') {
    const compute = source as (row: Row, index: number) => unknown;
    const readRow = createRowReader(columns);
    const values = Array.from({ length: numRows }, (_, row) => compute(readRow(row), row));
    return columnFromValues('assign', name, values);
  }
  if (!Array.isArray(source) && !ArrayBuffer.isView(source)) {
    const choices = "an expression such as 'V / 2', a list of values or a function";
    throw new UsageError('bad-option', `assign: ${name} must be ${choices}, not ${describeValue(source)}.`);
  }
  const column = columnFromValues('assign', name, source);
  if (column.values.length === numRows) return column;
  const sizes = `${column.values.length} values, but the frame has ${numRows} rows`;
  throw new UsageError('bad-option', `assign: ${name} has ${sizes}.`);
}

/** Adds columns one after the other, so that each can use those before it. One of the same name is replaced in its place. */
export function assignColumns(table: Table, sources: unknown): Table {
  const columns = new Map(columnsByName(table));
  const { numRows } = table;
  for (const [name, source] of entriesOf('assign', sources, "{ HALF: 'V / 2' }")) {
    columns.set(name, toNewColumn(name, source, columns, numRows));
  }
  return { columns: [...columns.values()], numRows };
}
