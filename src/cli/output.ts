import { systemCode } from '../base/errors.js';
import { send } from '../base/send.js';
import { formatCount } from '../base/wording.js';
import { FmuError, Frame, UsageError, writeFrames } from '../index.js';
import type { Task } from './task.js';

type FrameStream = Iterable<Frame> | AsyncIterable<Frame>;

/** The most rows that are printed as a table. */
const SHOWN_ROWS = 200;

/** Writes to stdout, and waits until it has been taken or the command is stopped. */
export function print(text: string, task: Task): Promise<void> {
  return send(process.stdout, Buffer.from(text), task.options.signal);
}

/** Whether an error only says that the reader of a pipe has all that it wants, as `head` has. */
export function isClosedPipe(error: unknown): boolean {
  return error instanceof FmuError && systemCode(error.cause) === 'EPIPE';
}

/** In a pipe, as to `less`, it is what the variable COLUMNS says. */
function terminalWidth(): number {
  const declared = Number.parseInt(process.env.COLUMNS ?? '');
  return process.stdout.columns || (declared > 0 ? declared : 120);
}

async function printTable(frames: FrameStream, task: Task, keep: readonly string[]): Promise<void> {
  const shown: Frame[] = [];
  let rows = 0;
  for await (const frame of frames) {
    if (rows < SHOWN_ROWS) shown.push(frame.head(SHOWN_ROWS - rows));
    rows += frame.numRows;
  }
  task.progress.clear();
  const width = terminalWidth();
  const text = Frame.concat(shown).toString({ maxRows: SHOWN_ROWS, width, keep, remarks: false });
  const more =
    rows > SHOWN_ROWS ? `\nThese are the first of ${formatCount(rows)} rows. Use -o FILE, or a pipe, for all.` : '';
  await print(`${text}${more}\n`, task);
}

export const stdoutFormat = ({ flags }: Task) => flags.format ?? (process.stdout.isTTY ? 'table' : 'csv');

/** Sends a table, frame by frame, to the output file or to stdout. A narrow terminal shows the columns `keep` first of all. */
export async function emit(table: Frame | FrameStream, task: Task, keep: readonly string[] = []): Promise<void> {
  const frames = table instanceof Frame ? [table] : table;
  const { output, keepFormulas } = task.flags;
  const format = stdoutFormat(task);
  const options = { escapeFormulas: !keepFormulas, signal: task.options.signal };
  if (output !== undefined) return writeFrames(output, frames, options);
  if (format === 'table') return printTable(frames, task, keep);
  if (!process.stdout.isTTY) return writeFrames(process.stdout, frames, { ...options, format });
  if (format === 'arrow' || format === 'parquet') {
    throw new UsageError('bad-option', `${format} is binary. Use -o FILE, or a pipe.`);
  }
  const write = (bytes: Uint8Array, done: (error?: Error | null) => void) => {
    task.progress.clear();
    process.stdout.write(bytes, done);
  };
  return writeFrames({ write }, frames, { ...options, format });
}

/** Sends a chart or a report to the output file or to stdout. */
export async function emitPage(page: string, task: Task): Promise<void> {
  const { output } = task.flags;
  const { writePage } = await import('../plot.js');
  await (output === undefined ? print(page, task) : writePage(output, page, task.options));
}

/** Rows of cells as lines, in columns. A column whose cells are all empty takes no room. */
export function alignColumns(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, n) => rows.reduce((most, cells) => Math.max(most, cells[n].length), 0));
  const pad = (cell: string, n: number) => (widths[n] ? cell.padEnd(widths[n] + 2) : '');
  return rows.map((cells) => cells.map(pad).join('').trimEnd());
}
