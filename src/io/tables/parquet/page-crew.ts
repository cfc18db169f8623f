import type { Call } from '../../../base/call.js';
import type { Column, Table } from '../../../table/column.js';
import { Crew } from '../../threads/crew.js';
import { PendingResults } from '../../threads/pending.js';
import type { Batch } from '../batches.js';
import { packRows } from '../packed-rows.js';
import { type EncodedPages, pagesTask } from './pages-task.js';

/** The work in one task, in milliseconds. It is ten times as much where Snappy finds many short matches. */
const TASK = 4;
/** A thread loads and compiles the writer anew, so it takes this many times the usual work to pay. */
const CAUTION = 3;

/** The milliseconds that a page of so many rows takes to write. */
function pageCost({ values }: Column, numRows: number): number {
  const cellBytes = 'BYTES_PER_ELEMENT' in values ? values.BYTES_PER_ELEMENT : 32;
  return 0.01 + 5e-6 * cellBytes * numRows;
}

/** The work in all the Parquet files of a call. An export has many, and none need be worth a thread by itself. */
class Workload {
  milliseconds = 0;
}

/** The pages of a row group's columns, from the one at `firstColumn` on. */
export interface GroupPart extends EncodedPages {
  readonly firstColumn: number;
  readonly numRows: number;
}

/** Shares the columns of large Parquet files between threads. The bytes are those that one thread would write. */
export class PageCrew {
  #crew = new Crew(0);
  readonly #pending = new PendingResults<GroupPart>();

  constructor(
    private readonly columns: readonly Column[],
    private readonly call: Call,
  ) {}

  /** Hears of rows that are to be written, and hires the threads that the work so far is worth. */
  expect({ columns, numRows }: Table): void {
    const workload = this.call.shared(Workload);
    for (const column of columns) workload.milliseconds += pageCost(column, numRows);
    this.#crew = new Crew(workload.milliseconds / CAUTION);
  }

  /** Hands out the columns of a row group, and yields the parts that are next in the file as they become ready. */
  async *write(batch: Batch): AsyncGenerator<GroupPart> {
    let pieces: Column[][] = [];
    let milliseconds = 0;
    for (const [n, column] of this.columns.entries()) {
      pieces.push(batch.pieces(n));
      milliseconds += pageCost(column, batch.numRows);
      if (milliseconds < TASK && n < this.columns.length - 1) continue;
      await this.#start(pieces, n + 1 - pieces.length, batch.numRows);
      yield* this.#pending.take(this.#crew.size ? 2 * this.#crew.lanes : 0);
      pieces = [];
      milliseconds = 0;
    }
  }

  /** Gives some columns to a thread, or encodes them here if none is free. */
  async #start(pieces: readonly Column[][], firstColumn: number, numRows: number): Promise<void> {
    const crew = this.#crew;
    const rows = packRows(pieces, numRows, (bytes) => crew.borrow(bytes));
    await this.call.pace();
    const thread = await crew.findThread();
    const encoding = thread ? thread.run(pagesTask, rows) : Promise.resolve(await pagesTask.run(rows));
    const part = encoding.then((encoded) => {
      crew.giveBack(rows.numbers);
      return { ...encoded, firstColumn, numRows };
    });
    this.#pending.add(part);
  }

  /** Yields all the parts that are still under way. */
  flush(): AsyncGenerator<GroupPart> {
    return this.#pending.take();
  }
}
