import { dateColumn, floatColumn, intColumn, type Table, tableOf, textColumn } from './column.js';

const NUMBER_COLUMNS = { int: intColumn, float: floatColumn, date: dateColumn };

export type RowLayout<Row> = Record<
  string,
  readonly ['text', (row: Row) => string | null] | readonly [keyof typeof NUMBER_COLUMNS, (row: Row) => number]
>;

/** A table with a row for each item. `layout` gives each column's type, which an empty table has too, and its values. */
export function tableOfRows<Row>(rows: readonly Row[], layout: RowLayout<Row>): Table {
  return tableOf(
    Object.entries(layout).map(([name, [type, get]]) =>
      type === 'text' ? textColumn(name, rows.map(get)) : NUMBER_COLUMNS[type](name, rows.map(get)),
    ),
  );
}
