import { NotFoundError } from '../base/errors.js';
import { indexOnce } from '../base/remember.js';
import { suggest } from '../base/wording.js';
import type { Convention } from '../series/statistics.js';

/** What a summary vector is. */
export interface VectorMeta {
  /** As the simulator wrote it, such as `SM3/DAY`. */
  readonly unit: string;
  /** A rate or a ratio: its value holds backwards over a step. */
  readonly isRate: boolean;
  /** A cumulative quantity. */
  readonly isTotal: boolean;
  /** Observed history that the simulator was given, such as `FOPTH`. */
  readonly isHistorical: boolean;
  /** The mnemonic, such as `WOPR`. */
  readonly keyword: string;
  /** The well or group, if it has one. */
  readonly wgname: string | null;
  /** The region, cell or segment number, if it has one. */
  readonly num: number | null;
}

/** One cell as users see it. A missing one is `null`. */
export type Value = number | string | boolean | Date | null;

interface Storage {
  float32: Float32Array;
  float64: Float64Array;
  /** Never missing: indices such as REAL. Numbers read from text are float64. */
  int32: Int32Array;
  /** Milliseconds since 1970, UTC. */
  date: Float64Array;
  text: readonly (string | null)[];
  boolean: readonly (boolean | null)[];
}

/** The arrays of the types that are held as numbers. */
export const ARRAYS = { float32: Float32Array, float64: Float64Array, int32: Int32Array, date: Float64Array };

/** How much of a time is written: 0 the day, 1 the second, 2 the millisecond. */
export type TimeDetail = 0 | 1 | 2;

export type ColumnType = keyof Storage;

/** A named array. Missing values are NaN in floats and dates, and `null` in the rest. Never changed once built. */
export type Column<T extends ColumnType = ColumnType> = {
  [K in T]: {
    readonly name: string;
    readonly type: K;
    readonly values: Storage[K];
    readonly meta?: VectorMeta | undefined;
    /** In a piece of a longer date column: the detail that the whole of it needs, so that text has one layout throughout. */
    readonly timeDetail?: TimeDetail | undefined;
    /** In a piece of a longer float64 column: whether all of it is whole numbers, which text then writes as integers. */
    readonly isWhole?: boolean | undefined;
    /** In a date column: the dates are an event's, so a missing one may be never. */
    readonly isEvent?: true | undefined;
    /** Set if an ensemble may hold the same array, so that users must be given a copy. */
    readonly shared?: true | undefined;
  };
}[T];

export type NumericColumn = Column<'float32' | 'float64' | 'int32'>;

/** Columns of one length, with distinct names. The layers below `Frame` pass these around. */
export interface Table {
  readonly columns: readonly Column[];
  readonly numRows: number;
  /** If it is a frame's, and has percentiles: which way they are meant. With `oil`, P10 is the high value. */
  readonly convention?: Convention | undefined;
}

export function tableOf(columns: readonly Column[]): Table {
  return { columns, numRows: columns.length ? columns[0].values.length : 0 };
}

export function isNumeric(column: Column): column is NumericColumn {
  return column.type === 'float32' || column.type === 'float64' || column.type === 'int32';
}

/** A table's columns, in their order. */
export type ColumnsByName = ReadonlyMap<string, Column>;

const indexByName = indexOnce((columns: readonly Column[]) => new Map(columns.map((column) => [column.name, column])));

/** It is made once for a table, so the time of a look-up does not grow with the number of columns. */
export function columnsByName({ columns }: Pick<Table, 'columns'>): ColumnsByName {
  return indexByName(columns);
}

export function findColumn(table: Pick<Table, 'columns'>, name: string): Column | undefined {
  return columnsByName(table).get(name);
}

/** The column, or an error that suggests the nearest names. `owner` names the table in it. */
export function getColumn(table: Table, name: string, owner = 'The table'): Column {
  const column = findColumn(table, name);
  if (column) return column;
  const names = table.columns.map((other) => other.name);
  throw new NotFoundError('unknown-column', `${owner} has no column "${name}".${suggest(name, names)}`);
}

export function isMissing(column: Column, row: number): boolean {
  const value = column.values[row];
  return value === null || value !== value;
}

export function valueAt(column: Column, row: number): Value {
  const value = column.values[row];
  if (value !== value) return null;
  return column.type === 'date' ? new Date(value as number) : value;
}

export function floatColumn(name: string, values: ArrayLike<number>): Column<'float64'> {
  return { name, type: 'float64', values: values instanceof Float64Array ? values : Float64Array.from(values) };
}

export function intColumn(name: string, values: ArrayLike<number>): Column<'int32'> {
  return { name, type: 'int32', values: values instanceof Int32Array ? values : Int32Array.from(values) };
}

/** A column that has the type of its array. */
export function numericColumn(name: string, values: NumericColumn['values']): NumericColumn {
  if (values instanceof Float32Array) return { name, type: 'float32', values };
  return values instanceof Int32Array ? intColumn(name, values) : floatColumn(name, values);
}

/** A quantity that is no summary vector, with its unit if it has one. */
export function withUnit<T extends Column>(column: T, unit: string | undefined): T {
  const kind = { isRate: false, isTotal: false, isHistorical: false };
  return unit ? { ...column, meta: { unit, ...kind, keyword: column.name, wgname: null, num: null } } : column;
}

export function dateColumn(name: string, times: ArrayLike<number>): Column<'date'> {
  return { ...floatColumn(name, times), type: 'date' };
}

export function textColumn(name: string, values: readonly (string | null)[]): Column<'text'> {
  return { name, type: 'text', values };
}
