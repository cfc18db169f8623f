import { NotFoundError, UsageError } from '../base/errors.js';
import { hasWildcard } from '../base/names.js';
import { checkOptions, checkValue, describeValue, toList } from '../base/options.js';
import { suggest } from '../base/wording.js';
import { matchNames } from '../table/choose-columns.js';
import {
  type Column,
  columnsByName,
  type ColumnsByName,
  findColumn,
  getColumn,
  type Table,
  tableOf,
  type Value,
  valueAt,
} from '../table/column.js';
import { bindToColumns, evaluateOnColumns, unknownName } from '../table/expression/bind.js';
import { parseExpression } from '../table/expression/parse.js';
import { findGroups, mapGroups } from '../table/group.js';
import { joinTables } from '../table/join.js';
import { sortTable } from '../table/rows.js';
import { classOf, columnFromValues } from './from.js';
import { createRowReader, type Row } from './rows.js';

/** What `Frame.assign` takes. For each column's name: an expression, its values, or a function of a row. */
export type NewColumns<R extends object = Row> = Readonly<
  Record<
    string,
    | string
    | ArrayLike<Value | undefined>
    // As a method, it accepts a function that gives its row a narrower type.
    | {
        /** The value in one row. */
        compute(row: R, index: number): Value | undefined;
      }['compute']
  >
>;

/** The options of `Frame.sort`. */
export interface SortOptions {
  /** Largest first: for all the columns, or a flag for each. */
  descending?: boolean | readonly boolean[] | undefined;
}

/** The options of `Frame.join`. */
export interface JoinOptions {
  /** The columns that must be equal. By default those of `ENSEMBLE`, `REAL` and `DATE` that both frames have. */
  on?: string | readonly string[] | undefined;
  /** Keep all rows of this frame (`left`, the default), only those that match (`inner`), or all of both (`outer`). */
  how?: 'left' | 'inner' | 'outer' | undefined;
  /** Added to the other frame's column names that this one has too. Without it such a name is an error. */
  suffix?: string | undefined;
}

export const INDEX_COLUMNS = ['ENSEMBLE', 'REAL', 'DATE'];

/** One or more column names that a user gave to `call`, each once. */
export function toNames(call: string, names: unknown): string[] {
  const list = toList(names).flat();
  checkValue(`${call}: the columns`, list, 'strings');
  if (!list.length) throw new UsageError('bad-option', `${call} needs the name of at least one column.`);
  return [...new Set(list as string[])];
}

/** Throws unless `value` is a number of rows or columns. Infinity is one. */
export function checkCount(what: string, value: number | undefined): void {
  if (value === undefined || (value >= 0 && Math.floor(value) === value)) return;
  throw new UsageError('bad-option', `${what} must be a whole number from 0, not ${describeValue(value)}.`);
}

/** The names and values of an object that a user gave to `call`. */
export function entriesOf(call: string, given: unknown, example: string): [string, unknown][] {
  if (classOf(given) === 'Object') return Object.entries(given as object);
  throw new UsageError('bad-option', `${call} takes an object such as ${example}, not ${describeValue(given)}.`);
}

export function checkDistinctNames(call: string, columns: readonly Column[]): void {
  const names = new Set<string>();
  for (const { name } of columns) {
    if (names.has(name)) throw new UsageError('column-clash', `${call} would give two columns named "${name}".`);
    names.add(name);
  }
}

export function selectColumns(table: Table, patterns: readonly string[]): Table {
  const names = table.columns.map(({ name }) => name);
  const chosen = patterns.flatMap((pattern) => {
    const matches = matchNames(pattern, names);
    if (matches.length) return matches;
    const problem = hasWildcard(pattern) ? 'No column matches' : 'The frame has no column';
    throw new NotFoundError('unknown-column', `${problem} "${pattern}".${suggest(pattern, names)}`);
  });
  return { columns: Array.from(new Set(chosen), (name) => getColumn(table, name)), numRows: table.numRows };
}

export function dropColumns(table: Table, patterns: readonly string[]): Table {
  const dropped = new Set(selectColumns(table, patterns).columns);
  return { columns: table.columns.filter((column) => !dropped.has(column)), numRows: table.numRows };
}

export function renameColumns(table: Table, names: unknown): Table {
  const newNames = new Map<Column, string>();
  for (const [name, newName] of entriesOf('rename', names, "{ OLD: 'NEW' }")) {
    checkValue(`rename: the new name of ${name}`, newName, 'string');
    newNames.set(getColumn(table, name, 'The frame'), newName as string);
  }
  const columns = table.columns.map((column) => ({ ...column, name: newNames.get(column) ?? column.name }));
  checkDistinctNames('rename', columns);
  return { columns, numRows: table.numRows };
}

/** A column's distinct values in order of appearance, with `null` for the missing ones. */
export function uniqueValues(column: Column): Value[] {
  const groups = findGroups(tableOf([column]), [column.name]);
  return Array.from(
    mapGroups(groups, (rows) => rows[0]),
    (row) => valueAt(column, row),
  );
}

export function sortBy(table: Table, by: readonly string[], options: SortOptions): Table {
  checkOptions('sort', options, { descending: 'any' });
  const { descending = false } = options;
  for (const flag of toList(descending)) checkValue('sort: descending', flag, 'boolean');
  if (typeof descending !== 'boolean' && descending.length !== by.length) {
    throw new UsageError('bad-option', `sort: descending has ${descending.length} flags for ${by.length} columns.`);
  }
  return sortTable(table, by, descending);
}

export function joinOn(left: Table, right: Table, options: JoinOptions): Table {
  checkOptions('join', options, { on: 'strings', how: ['left', 'inner', 'outer'], suffix: 'string' });
  const shared = INDEX_COLUMNS.filter((name) => findColumn(left, name) && findColumn(right, name));
  if (!options.on && !shared.length) {
    throw new UsageError(
      'bad-option',
      'join: the frames share none of ENSEMBLE, REAL and DATE. Name the keys in "on".',
    );
  }
  return joinTables(left, right, toNames('join', options.on ?? shared), options.how ?? 'left', options.suffix);
}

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
