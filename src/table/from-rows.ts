import { type Column, dateColumn, floatColumn, intColumn, type Table, tableOf, textColumn } from './column.js';

const float32Column = (name: string, values: number[]): Column => ({
  name,
  type: 'float32',
  values: Float32Array.from(values),
});
const NUMBER_COLUMNS = { int: intColumn, float: floatColumn, float32: float32Column, date: dateColumn };

export type RowLayout<Row> = Record<
  string,
  | readonly ['text', (row: Row) => string | null]
  | readonly ['boolean', (row: Row) => boolean | null]
  | readonly [keyof typeof NUMBER_COLUMNS, (row: Row) => number]
>;

/** A table with a row for each item. `layout` gives each column's type, which an empty table has too, and its values. */
export function tableOfRows<Row>(rows: readonly Row[], layout: RowLayout<Row>): Table {
  return tableOf(
    Object.entries(layout).map(([name, [type, get]]): Column => {
      if (type === 'boolean') return { name, type, values: rows.map(get) };
      return type === 'text' ? textColumn(name, rows.map(get)) : NUMBER_COLUMNS[type](name, rows.map(get));
    }),
  );
}
