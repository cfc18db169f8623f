import type { Call } from '../../base/call.js';
import { findTimeDetail } from '../../table/cells.js';
import type { Column, Table, TimeDetail } from '../../table/column.js';
import { sliceRows } from '../../table/rows.js';
import { markWholeColumns } from '../../table/whole.js';
import { Crew } from '../threads/crew.js';
import { PendingResults } from '../threads/pending.js';
import { createCsvEncoder } from './csv.js';
import { csvTask, toCsvOrder } from './csv-task.js';
import { OutputBuffer, type TableEncoder } from './sink.js';
import { runPaced } from './steps.js';

/** The milliseconds that a cell takes to write. A float32 has a faster way than the others. */
const cellCost = ({ type }: Column) => (type === 'float32' ? 4e-5 : 1.5e-4);
/** The work in one task, in milliseconds. */
const TASK = 35;
/** Rows are copied to a thread, and it compiles the writer anew, so it takes this many times the usual work to pay. */
const CAUTION = 10;

/** Shares the rows of a large CSV file between threads. The bytes are those that one thread would write. */
export class CsvCrew {
  #crew = new Crew(0);
  #milliseconds = 0;
  /** The detail that each date column has needed so far. */
  readonly #details: TimeDetail[] = [];
  readonly #sink = new OutputBuffer();
  #encoder: TableEncoder | undefined;
  readonly #pending = new PendingResults<Uint8Array>();

  constructor(
    private readonly escapeFormulas: boolean,
    private readonly call: Call,
  ) {}

  /** Whether the file has proven large enough. From then on, all its rows must go through `write`. */
  get isHired(): boolean {
    return this.#crew.size > 0;
  }

  /** Hears of each chunk, and returns it with what the pieces that are cut from it must know of the whole. */
  async mark(chunk: Table): Promise<Table> {
    this.#milliseconds += chunk.numRows * rowCost(chunk);
    const crew = new Crew(this.#milliseconds / CAUTION);
    if (crew.size > this.#crew.size) this.#crew = crew;
    const marked = await runPaced(markWholeColumns(chunk), this.call);
    const columns = marked.columns.map((column, n) => {
      if (column.type !== 'date') return column;
      const needed = Math.max(this.#details[n] ?? 0, column.timeDetail ?? 0, findTimeDetail(column.values));
      this.#details[n] = needed as TimeDetail;
      return { ...column, timeDetail: this.#details[n] };
    });
    return { columns, numRows: chunk.numRows };
  }

  /** Hands out the rows of a marked chunk, and yields the bytes that are next in the file as they become ready. */
  async *write(chunk: Table): AsyncGenerator<Uint8Array> {
    const step = Math.ceil(chunk.numRows / Math.ceil((chunk.numRows * rowCost(chunk)) / TASK));
    for (let from = 0; from < chunk.numRows; from += step) {
      const piece = sliceRows(chunk, from, from + step);
      await this.call.pace();
      const thread = await this.#crew.findThread();
      const bytes = thread
        ? thread.run(csvTask, toCsvOrder(piece, this.escapeFormulas))
        : Promise.resolve(await this.#encodeHere(piece));
      this.#pending.add(bytes);
      yield* this.#pending.take(2 * this.#crew.lanes);
    }
  }

  async #encodeHere(piece: Table): Promise<Uint8Array> {
    this.#encoder ??= createCsvEncoder(this.#sink, piece.columns, this.escapeFormulas);
    // That drops the header, or the last piece.
    this.#sink.at = 0;
    await runPaced(this.#encoder.add(piece), this.call);
    return Buffer.from(this.#sink.bytes.subarray(0, this.#sink.at));
  }

  /** Yields all the bytes that are still under way. */
  flush(): AsyncGenerator<Uint8Array> {
    return this.#pending.take();
  }
}

function rowCost({ columns }: Table): number {
  return columns.reduce((sum, column) => sum + cellCost(column), 0);
}
