import type { Column, Table } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { sliceRows } from '../../table/rows.js';

export const BATCH_ROWS = 65_536;
/** The most characters of text in a batch. Arrow's offsets and Parquet's page sizes are int32. */
const MOST_TEXT = 2 ** 26;
/** What a column costs to hold, apart from its values. */
const COLUMN_BYTES = 200;

function countText({ type, values }: Column): number {
  return type === 'text' ? values.reduce((sum, text) => sum + (text?.length ?? 0), 0) : 0;
}

function* split(table: Table, mostRows: number): Generator<Table> {
  const { columns, numRows } = table;
  const hasTooMuchText = () => columns.reduce((sum, column) => sum + countText(column), 0) > MOST_TEXT;
  if (numRows > mostRows || (numRows > 1 && hasTooMuchText())) {
    const step = numRows > mostRows ? mostRows : Math.ceil(numRows / 2);
    for (let from = 0; from < numRows; from += step) yield* split(sliceRows(table, from, from + step), mostRows);
  } else if (numRows && columns.length) yield table;
}

/** The rows in batches: long tables are split, and short ones are gathered until they take `budget` bytes. */
export async function* inBatches(
  tables: AsyncIterable<Table>,
  budget: number,
  mostRows = BATCH_ROWS,
): AsyncGenerator<Table> {
  let held: Table[] = [];
  let [rows, bytes] = [0, 0];
  for await (const table of tables) {
    for (const part of split(table, mostRows)) {
      held.push(part);
      rows += part.numRows;
      for (const column of part.columns) bytes += COLUMN_BYTES + 8 * part.numRows + countText(column);
      if (rows < mostRows && bytes < budget) continue;
      yield concatTables(held);
      [held, rows, bytes] = [[], 0, 0];
    }
  }
  if (held.length) yield concatTables(held);
}
