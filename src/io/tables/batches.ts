import { type Column, type Table, tableOf } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { sliceRows } from '../../table/rows.js';

/** The most rows in a batch, which bounds the work on one column between two turns of the event loop. */
const BATCH_ROWS = 65_536;
/** The characters of text at which a batch ends. Arrow's offsets and Parquet's page sizes are int32. Tests lower it. */
export const batching = { mostText: 2 ** 26 };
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

/** The length of all the text in each row. */
function textLengths({ columns, numRows }: Table): Float64Array {
  const lengths = new Float64Array(numRows);
  for (const { type, values } of columns) {
    for (let row = 0; type === 'text' && row < numRows; row++) lengths[row] += values[row]?.length ?? 0;
  }
  return lengths;
}

/** Splits long tables and gathers short ones, holding back about `budget` bytes at most. */
export class Batcher {
  #tables: Table[] = [];
  #rows = 0;
  #bytes = 0;
  #text = 0;

  constructor(readonly budget: number) {}

  *add(table: Table): Generator<Batch> {
    for (let from = 0; from < table.numRows && table.columns.length;) {
      const part = this.#takeText(sliceRows(table, from, from + BATCH_ROWS - this.#rows));
      from += part.numRows;
      this.#tables.push(part);
      this.#rows += part.numRows;
      for (const { values } of part.columns) {
        this.#bytes += COLUMN_BYTES + ('byteLength' in values ? values.byteLength : 32 * values.length);
      }
      if (this.#rows === BATCH_ROWS || this.#bytes >= this.budget || this.#text >= batching.mostText)
        yield* this.flush();
    }
  }

  /** A table's rows, up to the one whose text fills the batch. */
  #takeText(table: Table): Table {
    const lengths = textLengths(table);
    let rows = 0;
    while (rows < lengths.length && this.#text < batching.mostText) this.#text += lengths[rows++];
    return sliceRows(table, 0, rows);
  }

  *flush(): Generator<Batch> {
    const tables = this.#tables;
    const numRows = this.#rows;
    this.#tables = [];
    this.#rows = 0;
    this.#bytes = 0;
    this.#text = 0;
    if (numRows) yield { numRows, pieces: (index) => tables.map(({ columns }) => columns[index]) };
  }
}
