import { type Column, type ColumnsByName, isNumeric, type Table, type Value, valueAt } from '../table/column.js';
import { toShortDecimal } from '../table/digits.js';
import type { Row } from './types.js';

/** Above this many columns a predicate is given a view of the row: it reads a few cells, and a summary has thousands. */
const WIDE = 64;

/** Gives each row as a plain object. */
function createRowMaker(columns: readonly Column[], readCell: typeof valueAt): (row: number) => Row {
  // Names that have been an object's keys are interned, and setting them is then much faster.
  const fields = Object.entries(Object.fromEntries(columns.map((column) => [column.name, column])));
  return (row) => {
    const object: Row = {};
    for (const [name, column] of fields) {
      const value = readCell(column, row);
      if (name !== '__proto__') object[name] = value;
      else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true });
    }
    return object;
  };
}

export function toRows({ columns, numRows }: Table, readCell = valueAt): Row[] {
  const makeRow = createRowMaker(columns, readCell);
  return Array.from({ length: numRows }, (_, row) => makeRow(row));
}

/** As `valueAt`, but a float32 is the short decimal that files show. */
export function shortValueAt(column: Column, row: number): Value {
  const value = valueAt(column, row);
  return value !== null && column.type === 'float32' ? toShortDecimal(value as number) : value;
}

/** As `valueAt`, but a missing number is NaN, since JavaScript computes and compares with `null` as with 0. */
function valueForFunction(column: Column, row: number): Value {
  return isNumeric(column) ? column.values[row] : valueAt(column, row);
}

/** Gives each row as a user's function sees it. */
export function createRowReader(columns: ColumnsByName): (row: number) => Row {
  if (columns.size <= WIDE) return createRowMaker([...columns.values()], valueForFunction);
  const byName: ReadonlyMap<string | symbol, Column> = columns;
  return (row) => {
    const read = (name: string | symbol) => valueForFunction(byName.get(name) as Column, row);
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
