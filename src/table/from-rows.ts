import { floatColumn, intColumn, type Table, tableOf, textColumn } from './column.js';

type RowLayout<Row> = Record<
  string,
  readonly ['text', (row: Row) => string | null] | readonly ['int' | 'float', (row: Row) => number]
>;

/** A table with a row for each item. `layout` gives each column's type, which an empty table has too, and its values. */
export function tableOfRows<Row>(rows: readonly Row[], layout: RowLayout<Row>): Table {
  return tableOf(
    Object.entries(layout).map(([name, [type, get]]) =>
      type === 'text'
        ? textColumn(name, rows.map(get))
        : (type === 'int' ? intColumn : floatColumn)(name, rows.map(get)),
    ),
  );
}
