import { type Column, type Table, tableOf } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { sliceRows } from '../../table/rows.js';

/** The most rows in a batch, which bounds the work on one column between two turns of the event loop. */
const BATCH_ROWS = 65_536;
/** What a column costs to hold, apart from its values. */
const COLUMN_BYTES = 200;

/** Rows that are stored together, column after column. */
export interface Batch {
  readonly numRows: number;
  /** The column at an index, in row order. */
  pieces(index: number): Column[];
}

/** The pieces of one column as a whole. */
export function joinPieces(pieces: readonly Column[]): Column {
  return pieces.length === 1 ? pieces[0] : concatTables(pieces.map((piece) => tableOf([piece]))).columns[0];
}

/** Splits long tables and gathers short ones, holding back about `budget` bytes at most. */
export class Batcher {
  #tables: Table[] = [];
  #rows = 0;
  #bytes = 0;

  constructor(readonly budget: number) {}

  *add(table: Table): Generator<Batch> {
    for (let from = 0; from < table.numRows && table.columns.length;) {
      const part = sliceRows(table, from, from + BATCH_ROWS - this.#rows);
      from += part.numRows;
      this.#tables.push(part);
      this.#rows += part.numRows;
      for (const { values } of part.columns) {
        this.#bytes += COLUMN_BYTES + ('byteLength' in values ? values.byteLength : 32 * values.length);
      }
      if (this.#rows === BATCH_ROWS || this.#bytes >= this.budget) yield* this.flush();
    }
  }

  *flush(): Generator<Batch> {
    const tables = this.#tables;
    const numRows = this.#rows;
    this.#tables = [];
    this.#rows = 0;
    this.#bytes = 0;
    if (numRows) yield { numRows, pieces: (index) => tables.map(({ columns }) => columns[index]) };
  }
}
