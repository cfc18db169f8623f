import { formatTime, isDate } from '../base/dates.js';
import { ARRAYS, type Column, dateColumn, floatColumn, type Table, tableOf, textColumn, type Value } from './column.js';

const NUMBER_TYPES = { int: 'int32', float: 'float64', float32: 'float32', date: 'date' } as const;

export type RowLayout<Row> = Record<
  string,
  | readonly ['text', (row: Row) => string | null]
  | readonly ['boolean', (row: Row) => boolean | null]
  | readonly [keyof typeof NUMBER_TYPES, (row: Row) => number]
>;

/** A table with a row for each item. `layout` gives each column's type, which an empty table has too, and its values. */
export function tableOfRows<Row>(rows: readonly Row[], layout: RowLayout<Row>): Table {
  return tableOf(
    Object.entries(layout).map(([name, [kind, get]]) => {
      if (kind === 'text' || kind === 'boolean') return { name, type: kind, values: rows.map<unknown>(get) } as Column;
      const type = NUMBER_TYPES[kind];
      return { name, type, values: new ARRAYS[type](rows.map(get)) } as Column;
    }),
  );
}

/** A column of the type that all the cells have, if they have one. With no value at all it holds numbers. */
export function toUniformColumn(name: string, cells: readonly Value[]): Column | undefined {
  const areAll = (kind: string) => cells.every((cell) => cell === null || typeof cell === kind);
  const toNumbers = () => cells.map((cell) => Number(cell ?? NaN));
  if (areAll('number')) return floatColumn(name, toNumbers());
  if (areAll('object')) return dateColumn(name, toNumbers());
  if (areAll('boolean')) return { name, type: 'boolean', values: cells as (boolean | null)[] };
  return areAll('string') ? textColumn(name, cells as (string | null)[]) : undefined;
}

/** A cell as text, for a column whose cells are not of one type. */
export function toText(cell: Value): string | null {
  return isDate(cell) ? formatTime(cell.getTime()) : (cell?.toString() ?? null);
}
