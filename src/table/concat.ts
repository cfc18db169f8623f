import { DataError } from '../base/errors.js';
import { formatCell, isAllMissing } from './cells.js';
import { ARRAYS, type Column, type ColumnType, isNumeric, type Table, type VectorMeta } from './column.js';

/** The pieces of one column, and the row at which each starts in the result. */
interface StackedColumn {
  readonly columns: Column[];
  readonly starts: number[];
}

/** The metadata of a column that is made of these pieces. It throws if their units differ. */
export function commonMeta(columns: readonly Column[]): VectorMeta | undefined {
  let first: VectorMeta | undefined;
  for (const { name, meta } of columns) {
    first ??= meta;
    if (first && meta && meta.unit !== first.unit) {
      const units = `"${first.unit}" in one table and "${meta.unit}" in another`;
      throw new DataError('unit-mismatch', `${name} has the unit ${units}, so they cannot share a column.`);
    }
  }
  return first;
}

function commonType(columns: readonly Column[]): ColumnType {
  const { type } = columns[0];
  if (columns.every((column) => column.type === type)) return type;
  return columns.every(isNumeric) ? 'float64' : 'text';
}

function stack({ columns, starts }: StackedColumn, numRows: number): Column {
  const meta = commonMeta(columns);
  const head = { name: columns[0].name, ...(meta && { meta }) };
  const uniform = columns.every((column) => column.type === columns[0].type);
  const used = columns.map((column) => uniform || !isAllMissing(column));
  const present = columns.filter((_, n) => used[n]);
  const gaps = present.reduce((rows, column) => rows + column.values.length, 0) < numRows;
  let type = present.length ? commonType(present) : columns[0].type;
  if (type === 'int32' && gaps) type = 'float64';

  if (type === 'text' || type === 'boolean') {
    const values = new Array<unknown>(numRows).fill(null);
    columns.forEach((column, n) => {
      for (let row = 0; used[n] && row < column.values.length; row++) {
        values[starts[n] + row] = column.type === type ? column.values[row] : formatCell(column, row);
      }
    });
    return { ...head, type, values } as Column;
  }
  const values = new ARRAYS[type](numRows);
  if (gaps) values.fill(NaN);
  columns.forEach((column, n) => {
    if (used[n]) values.set(column.values as ArrayLike<number>, starts[n]);
  });
  return { ...head, type, values } as Column;
}

/**
 * The rows of all the tables, with the union of their columns in first-seen order. Numbers widen without loss, a
 * column with no values takes the type of the others, and other mixed types become text. Differing units are an error.
 */
export function concatTables(tables: readonly Table[]): Table {
  if (tables.length === 1) return tables[0];
  const byName = new Map<string, StackedColumn>();
  let numRows = 0;
  for (const table of tables) {
    for (const column of table.columns) {
      const pieces = byName.get(column.name) ?? { columns: [], starts: [] };
      if (!pieces.starts.length) byName.set(column.name, pieces);
      pieces.columns.push(column);
      pieces.starts.push(numRows);
    }
    numRows += table.numRows;
  }
  return { columns: Array.from(byName.values(), (pieces) => stack(pieces, numRows)), numRows };
}
