import { type Column, type Table, type Value, valueAt } from '../table/column.js';
import { toShortDecimal } from '../table/digits.js';
import type { Row } from './types.js';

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

/** Gives each row as a user's function sees it. */
export function createRowReader({ columns }: Table, readCell = valueAt): (row: number) => Row {
  if (columns.length <= WIDE) return (row) => toRow(columns, row, readCell);
  const byName = new Map<string | symbol, Column>(columns.map((column) => [column.name, column]));
  return (row) => {
    const read = (name: string | symbol) => readCell(byName.get(name) as Column, row);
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
