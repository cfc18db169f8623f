import { isDate } from '../base/dates.js';
import { UsageError } from '../base/errors.js';
import { describeValue } from '../base/options.js';
import { formatCell } from '../table/cells.js';
import { type Column, dateColumn, floatColumn, intColumn, type Table, tableOf, textColumn } from '../table/column.js';
import { fromArrow, isArrowTable } from './arrow.js';
import { danfoColumns, isDanfoFrame } from './danfo.js';

function refuse(message: string): never {
  throw new UsageError('bad-frame', `Frame.from: ${message}.`);
}

/** The class of a built-in object. Unlike `instanceof`, it holds across the realms of a notebook. */
function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

type Cell = number | string | boolean | Date | null;

function toCell(value: unknown, name: string, row: number): Cell {
  if (value === null || value === undefined || value !== value) return null;
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value === 'number' || typeof value === 'string' || typeof value === 'boolean') return value;
  if (isDate(value) && !Number.isNaN(value.getTime())) return value;
  const what = isDate(value) ? 'an invalid Date' : typeof value === 'function' ? 'a function' : describeValue(value);
  return refuse(`row ${row} of "${name}" is ${what}, but a cell is a number, text, a boolean, a Date or null`);
}

/** A copy of the values, as the type that they all have. Mixed types become text. */
function toColumn(name: string, values: unknown): Column {
  const kind = classOf(values);
  const numbers = values as ArrayLike<number>;
  if (kind === 'Float32Array') return { name, type: 'float32', values: new Float32Array(numbers) };
  if (kind === 'Float64Array' || kind === 'Uint32Array') return floatColumn(name, new Float64Array(numbers));
  if (/^(Int|Uint)\d/.test(kind)) return intColumn(name, new Int32Array(numbers));
  if (!kind.endsWith('Array')) refuse(`column "${name}" must be a list of values, not ${describeValue(values)}`);

  const cells = Array.from(values as unknown[], (value, row) => toCell(value, name, row));
  const all = (type: string) => cells.every((cell) => cell === null || typeof cell === type);
  if (all('number'))
    return floatColumn(
      name,
      cells.map((cell) => Number(cell ?? NaN)),
    );
  if (all('object'))
    return dateColumn(
      name,
      cells.map((cell) => Number(cell ?? NaN)),
    );
  if (all('boolean')) return { name, type: 'boolean', values: cells as (boolean | null)[] };
  return textColumn(
    name,
    cells.map((cell) => (isDate(cell) ? formatCell(dateColumn(name, [+cell]), 0) : (cell?.toString() ?? null))),
  );
}

function fromRows(rows: readonly unknown[]): Table {
  const columns = new Map<string, unknown[]>();
  for (const [n, row] of rows.entries()) {
    if (classOf(row) !== 'Object') refuse(`row ${n} must be an object such as { REAL: 0 }, not ${describeValue(row)}`);
    for (const [name, value] of Object.entries(row as object)) {
      let values = columns.get(name);
      if (!values) columns.set(name, (values = new Array<unknown>(rows.length)));
      values[n] = value;
    }
  }
  return { columns: Array.from(columns, ([name, values]) => toColumn(name, values)), numRows: rows.length };
}

function toColumns(source: unknown): Column[] {
  if (isArrowTable(source)) return fromArrow(source);
  let entries: [unknown, unknown][];
  if (isDanfoFrame(source)) entries = danfoColumns(source);
  else if (classOf(source) === 'Map') entries = [...(source as Map<unknown, unknown>)];
  else if (classOf(source) === 'Object') entries = Object.entries(source as object);
  else {
    const given = classOf(source) === 'Promise' ? 'a promise (await it first)' : describeValue(source);
    refuse(`it takes a list of rows, an object of columns, an Arrow table or a danfo frame, not ${given}`);
  }
  return entries.map(([name, values]) => toColumn(String(name), values));
}

/** A table that shares nothing with `source`, which is anything that `Frame.from` takes but a Frame. */
export function toTable(source: unknown): Table {
  if (Array.isArray(source)) return fromRows(source);
  const table = tableOf(toColumns(source));
  const names = new Set<string>();
  for (const { name, values } of table.columns) {
    if (names.has(name)) refuse(`two columns are named "${name}"`);
    names.add(name);
    if (values.length !== table.numRows) {
      refuse(`"${table.columns[0].name}" has ${table.numRows} values but "${name}" has ${values.length}`);
    }
  }
  return table;
}
