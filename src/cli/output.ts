import { Call } from '../base/call.js';
import { toFileError, UsageError } from '../base/errors.js';
import { formatCount } from '../base/wording.js';
import { formatTable, type Frame, unwrapFrame } from '../frame/frame.js';
import { encodeTables, writeTables } from '../io/tables/write.js';
import type { Table } from '../table/column.js';
import { concatTables } from '../table/concat.js';
import { sliceRows } from '../table/rows.js';
import type { Task } from './task.js';

type OutputChunks = Iterable<Table> | AsyncIterable<Table>;

/** The most rows that are printed as a table. */
const SHOWN_ROWS = 200;

/** Writes to stdout, and waits until it has been taken. */
export async function print(data: string | Uint8Array): Promise<void> {
  const error = await new Promise((resolve) => process.stdout.write(data, resolve));
  if (error) throw toFileError(error, 'stdout');
}

async function printTable(chunks: OutputChunks, task: Task): Promise<void> {
  const shown: Table[] = [];
  let rows = 0;
  for await (const chunk of chunks) {
    if (rows < SHOWN_ROWS) shown.push(sliceRows(chunk, 0, SHOWN_ROWS - rows));
    rows += chunk.numRows;
  }
  task.progress.clear();
  const text = formatTable(concatTables(shown), { maxRows: SHOWN_ROWS, width: process.stdout.columns || 120 });
  const more =
    rows > SHOWN_ROWS ? `\nThese are the first of ${formatCount(rows)} rows. Use -o FILE, or a pipe, for all.` : '';
  await print(`${text}${more}\n`);
}

/** Sends a table, chunk by chunk, to the output file or to stdout. */
export async function emit(chunks: OutputChunks, task: Task): Promise<void> {
  const { output, keepFormulas, format = process.stdout.isTTY ? 'table' : 'csv' } = task.flags;
  const call = new Call('output', { signal: task.options.signal });
  const options = { escapeFormulas: !keepFormulas };
  if (output !== undefined) return writeTables(output, chunks, options, call);
  if (format === 'table') return printTable(chunks, task);
  if (process.stdout.isTTY && (format === 'arrow' || format === 'parquet')) {
    throw new UsageError('bad-option', `${format} is binary. Use -o FILE, or a pipe.`);
  }
  for await (const bytes of encodeTables(format, chunks, options, call)) {
    if (process.stdout.isTTY) task.progress.clear();
    await print(bytes);
  }
}

export function emitFrame(frame: Frame, task: Task): Promise<void> {
  return emit([unwrapFrame(frame)], task);
}
