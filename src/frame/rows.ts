import { type Column, type ColumnsByName, isNumeric, type Table, type Value, valueAt } from '../table/column.js';
import { toShortDecimal } from '../table/digits.js';

/** One row: a value for each column's name. */
export type Row = Record<string, Value>;

/** A column's values. Numbers are a typed array with NaN where one is missing; the other types have `null`. */
export type ColumnValues =
  | Float32Array
  | Float64Array
  | Int32Array
  | readonly (string | null)[]
  | readonly (boolean | null)[]
  | readonly (Date | null)[];

/** Above this many columns a user's function gets a view of the row: it reads a few cells, and a summary has thousands. */
const WIDE = 64;

/** Gives a column's cell in each row. One for each column is much faster than one function for all. */
type CellReader = (row: number) => Value;

function plainCells(column: Column): CellReader {
  if (!isNumeric(column)) return (row) => valueAt(column, row);
  const { values } = column;
  return (row) => (Number.isNaN(values[row]) ? null : values[row]);
}

/** A float32 is the short decimal that files show. */
export function shortCells(column: Column): CellReader {
  if (column.type !== 'float32') return plainCells(column);
  const { values } = column;
  return (row) => (Number.isNaN(values[row]) ? null : toShortDecimal(values[row]));
}

/** A missing number is NaN, since JavaScript computes and compares with `null` as with 0. */
function cellsForFunction(column: Column): CellReader {
  return isNumeric(column) ? (row) => column.values[row] : plainCells(column);
}

/** Gives each row as a plain object. */
function createRowMaker(columns: readonly Column[], cellsOf: typeof plainCells): (row: number) => Row {
  // Names that have been an object's keys are interned, and setting them is then faster.
  const byName = Object.fromEntries(columns.map((column) => [column.name, cellsOf(column)]));
  const [names, readers] = [Object.keys(byName), Object.values(byName)];
  // An object without a prototype takes many names much faster, and `__proto__` as any other.
  const startsBare = names.length > WIDE || names.includes('__proto__');
  return (row) => {
    const object = (startsBare ? Object.create(null) : {}) as Row;
    for (let n = 0; n < names.length; n++) object[names[n]] = readers[n](row);
    return startsBare ? (Object.setPrototypeOf(object, Object.prototype) as Row) : object;
  };
}

export function toRows({ columns, numRows }: Table, cellsOf = plainCells): Row[] {
  const makeRow = createRowMaker(columns, cellsOf);
  return Array.from({ length: numRows }, (_, row) => makeRow(row));
}

/** Gives each row as a user's function sees it. */
export function createRowReader(columns: ColumnsByName): (row: number) => Row {
  if (columns.size <= WIDE) return createRowMaker([...columns.values()], cellsForFunction);
  const byName: ReadonlyMap<string | symbol, Column> = columns;
  return (row) => {
    const read = (name: string | symbol) => cellsForFunction(byName.get(name) as Column)(row);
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
