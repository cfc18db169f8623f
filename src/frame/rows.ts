import { isDate, toTime } from '../base/dates.js';
import { UsageError } from '../base/errors.js';
import { checkValue, describeValue, toList } from '../base/options.js';
import { type Column, getColumn, isNumeric, type Table, type Value, valueAt } from '../table/column.js';
import { toShortDecimal } from '../table/digits.js';
import { filterRows } from '../table/rows.js';
import type { Row, RowConditions } from './types.js';

/** Above this many columns a predicate is given a view of the row: it reads a few cells, and a summary has thousands. */
const WIDE = 64;

function toRow(columns: readonly Column[], row: number, read: typeof valueAt): Row {
  const object: Row = {};
  for (const column of columns) {
    const value = read(column, row);
    if (column.name !== '__proto__') object[column.name] = value;
    else Object.defineProperty(object, column.name, { value, enumerable: true, writable: true, configurable: true });
  }
  return object;
}

export function toRows({ columns, numRows }: Table, read = valueAt): Row[] {
  return Array.from({ length: numRows }, (_, row) => toRow(columns, row, read));
}

/** As `valueAt`, but a float32 is the short decimal that files show. */
export function shortValueAt(column: Column, row: number): Value {
  const value = valueAt(column, row);
  return value !== null && column.type === 'float32' ? toShortDecimal(value as number) : value;
}

function createRowReader({ columns }: Table): (row: number) => Row {
  if (columns.length <= WIDE) return (row) => toRow(columns, row, valueAt);
  const byName = new Map<string | symbol, Column>(columns.map((column) => [column.name, column]));
  return (row) => {
    const read = (name: string | symbol) => valueAt(byName.get(name) as Column, row);
    return new Proxy<Row>(
      {},
      {
        get: (target, name): unknown => (byName.has(name) ? read(name) : Reflect.get(target, name)),
        has: (_, name) => byName.has(name),
        ownKeys: () => [...byName.keys()],
        getOwnPropertyDescriptor: (_, name) =>
          byName.has(name) ? { value: read(name), enumerable: true, configurable: true } : undefined,
      },
    );
  };
}

/** A wanted value as the column stores it. One of another type could never match, so it is an error. */
function toStored(column: Column, value: unknown): unknown {
  const numeric = isNumeric(column);
  if (value === null) return numeric || column.type === 'date' ? NaN : null;
  if (column.type === 'date') return toTime(`filter: ${column.name}`, value);
  const type = numeric ? 'number' : column.type === 'text' ? 'string' : 'boolean';
  if (typeof value === type) return column.type === 'float32' ? Math.fround(value as number) : value;
  const given = isDate(value) ? 'a Date' : describeValue(value);
  throw new UsageError('bad-option', `filter: ${column.name} holds ${type}s, so it cannot equal ${given}.`);
}

export function filterTable(table: Table, test: RowConditions | ((row: Row, index: number) => unknown)): Table {
  if (typeof test === 'function') {
    const readRow = createRowReader(table);
    return filterRows(table, (row) => {
      const verdict = test(readRow(row), row);
      if (typeof (verdict as PromiseLike<unknown> | undefined)?.then !== 'function') return Boolean(verdict);
      throw new UsageError('bad-option', 'filter: the function must not be async, since a promise counts as true.');
    });
  }
  checkValue(
    'filter: the test',
    test,
    Object.prototype.toString.call(test) === '[object Object]' ? 'object' : 'function',
  );
  const conditions = Object.entries(test).map(([name, wanted]) => {
    const column = getColumn(table, name, 'The frame');
    const values = wanted === undefined ? [wanted] : toList<unknown>(wanted);
    return { values: column.values, wanted: new Set(values.map((value) => toStored(column, value))) };
  });
  return filterRows(table, (row) => conditions.every(({ values, wanted }) => wanted.has(values[row])));
}
