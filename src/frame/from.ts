import type { Call } from '../base/call.js';
import { isDate, parseIsoDate } from '../base/dates.js';
import { UsageError } from '../base/errors.js';
import { describeValue } from '../base/options.js';
import {
  type Column,
  dateColumn,
  floatColumn,
  intColumn,
  type Table,
  tableOf,
  textColumn,
  type Value,
} from '../table/column.js';
import { toText, toUniformColumn } from '../table/from-rows.js';
import { fromArrow, isArrowTable } from './arrow.js';
import { danfoColumns, isDanfoFrame } from './danfo.js';

/** What `Frame.from` takes: a list of row objects, an object of columns, an Arrow `Table`, a danfo `DataFrame` or a `Frame`. */
export type FrameSource = readonly object[] | object;

function refuse(message: string, call = 'Frame.from'): never {
  throw new UsageError('bad-frame', `${call}: ${message}.`);
}

/** The class of a built-in object. Unlike `instanceof`, it holds across the realms of a notebook. */
export function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

function describeNonCell(value: unknown): string {
  if (isDate(value)) return 'an invalid Date';
  if (classOf(value) === 'Promise') return 'a promise';
  return typeof value === 'function' ? 'a function' : describeValue(value);
}

function toCell(call: string, value: unknown, name: string, row: number): Value {
  if (value === null || value === undefined || value !== value) return null;
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value === 'number' || typeof value === 'string' || typeof value === 'boolean') return value;
  if (isDate(value) && !Number.isNaN(value.getTime())) return value;
  const what = describeNonCell(value);
  return refuse(`row ${row} of "${name}" is ${what}, but a cell is a number, text, a boolean, a Date or null`, call);
}

/** A copy of the values, as the type that they all have. Mixed types become text. `call` is named in errors. */
export function columnFromValues(call: string, name: string, values: unknown): Column {
  const kind = classOf(values);
  const numbers = values as ArrayLike<number>;
  if (kind === 'Float32Array') return { name, type: 'float32', values: new Float32Array(numbers) };
  if (kind === 'Float64Array' || kind === 'Uint32Array') return floatColumn(name, new Float64Array(numbers));
  if (/^(Int|Uint)\d/.test(kind)) return intColumn(name, new Int32Array(numbers));
  if (!kind.endsWith('Array')) refuse(`column "${name}" must be a list of values, not ${describeValue(values)}`, call);

  const cells = Array.from(values as unknown[], (value, row) => toCell(call, value, name, row));
  return toUniformColumn(name, cells) ?? textColumn(name, cells.map(toText));
}

/** A column of text that holds nothing but ISO dates, as dates. That is how danfo and JSON hold them. */
export function withIsoDates(column: Column): Column {
  if (column.type !== 'text') return column;
  const times = new Float64Array(column.values.length).fill(NaN);
  for (const [row, text] of column.values.entries()) {
    if (text === null) continue;
    times[row] = parseIsoDate(text);
    if (Number.isNaN(times[row])) return column;
  }
  return dateColumn(column.name, times);
}

function toColumns(entries: Iterable<readonly [unknown, unknown]>): Column[] {
  return Array.from(entries, ([name, values]) => columnFromValues('Frame.from', String(name), values));
}

function fromRows(rows: readonly unknown[]): Table {
  const columns = new Map<string, unknown[]>();
  for (const [n, row] of rows.entries()) {
    if (classOf(row) !== 'Object') refuse(`row ${n} must be an object such as { REAL: 0 }, not ${describeValue(row)}`);
    for (const name of Object.keys(row as object)) {
      let values = columns.get(name);
      if (!values) columns.set(name, (values = new Array<unknown>(rows.length)));
      values[n] = (row as Record<string, unknown>)[name];
    }
  }
  return { columns: toColumns(columns), numRows: rows.length };
}

function columnsOfSource(source: unknown, call: Call): Column[] {
  if (isArrowTable(source)) return fromArrow(source, call);
  if (isDanfoFrame(source)) return toColumns(danfoColumns(source)).map(withIsoDates);
  if (classOf(source) === 'Map') return toColumns(source as Map<unknown, unknown>);
  if (classOf(source) === 'Object') return toColumns(Object.entries(source as object));
  const given = classOf(source) === 'Promise' ? 'a promise (await it first)' : describeValue(source);
  return refuse(`it takes a list of rows, an object of columns, an Arrow table or a danfo frame, not ${given}`);
}

/** A table that shares nothing with `source`, which is anything that `Frame.from` takes but a Frame. */
export function toTable(source: unknown, call: Call): Table {
  if (Array.isArray(source)) return fromRows(source);
  const table = tableOf(columnsOfSource(source, call));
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
