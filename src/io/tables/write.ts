import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { formatOfPath, type TableFormat } from '../../base/table-formats.js';
import { markWholeColumns } from '../../table/cells.js';
import { type Column, type Table, tableOf } from '../../table/column.js';
import { commonMeta } from '../../table/concat.js';
import { writeAtomically } from '../atomic.js';
import { startCsv, startJson, type TextEncoding } from './text.js';
import type { Remarks } from './workbook/write.js';

export interface WriteOptions {
  /** In CSV, put an apostrophe before text that a spreadsheet would run as a formula. Default true. */
  escapeFormulas?: boolean | undefined;
  /** Stored with the table in Arrow and Parquet. CSV and JSON have no place for it. */
  metadata?: Record<string, string> | undefined;
  /** For a workbook's second sheet. They are read when all the rows have come. */
  remarks?: Remarks | undefined;
}

/** The table of a frame. */
export interface FrameTable extends Table {
  /** If it has percentiles: which way they are meant. With `oil`, P10 is the high value. */
  readonly convention?: 'statistical' | 'oil' | undefined;
}

type Chunks = Iterable<Table> | AsyncIterable<Table>;

/** Bytes worth handing on to a file or a pipe. */
const PORTION = 2 ** 20;

function checkSameColumns(first: readonly Column[], { columns }: Table): void {
  for (let n = 0; n < Math.max(first.length, columns.length); n++) {
    const [was, is] = [first.at(n), columns.at(n)];
    if (!was || was.name !== is?.name || was.type !== is.type) {
      const describe = (column?: Column) => (column ? `${column.name} (${column.type})` : 'absent');
      const message = `Column ${n + 1} is ${describe(was)} in the first rows, but ${describe(is)} in later ones.`;
      throw new DataError('column-mismatch', message);
    }
    if (was.meta !== is.meta) commonMeta([was, is]);
  }
}

/** The chunks, each checked against the first. */
async function* checkChunks(chunks: Chunks): AsyncGenerator<Table> {
  let first: readonly Column[] | undefined;
  for await (const chunk of chunks) {
    first ??= chunk.columns;
    checkSameColumns(first, chunk);
    yield chunk;
  }
}

/** Whether a chunk is a piece of a longer table decides how its whole numbers are written, so the first is held back. */
async function* encodeText(encoding: TextEncoding, chunks: AsyncIterable<Table>): AsyncGenerator<Uint8Array[]> {
  function* encode(table: Table, isPiece: boolean) {
    for (const bytes of encoding.encode(markWholeColumns(table, isPiece))) yield [bytes];
  }
  yield [Buffer.from(encoding.head)];
  let held: Table | undefined;
  let count = 0;
  for await (const chunk of chunks) {
    if (held) yield* encode(held, true);
    held = ++count === 1 ? chunk : undefined;
    if (!held) yield* encode(chunk, true);
  }
  if (held) yield* encode(held, false);
  yield [Buffer.from(encoding.end())];
}

async function* encodePieces(format: TableFormat, chunks: Chunks, options: WriteOptions): AsyncGenerator<Uint8Array[]> {
  const { escapeFormulas = true, remarks = { diagnostics: [], notes: [] } } = options;
  const rest = checkChunks(chunks);
  const first = await rest.next();
  const { columns, convention }: FrameTable = first.done ? tableOf([]) : first.value;
  const percentiles = convention && {
    fmu_frames_convention: convention,
    fmu_frames_p10: convention === 'oil' ? 'high' : 'low',
  };
  const metadata = { ...options.metadata, ...percentiles };
  async function* all() {
    if (!first.done) yield first.value;
    yield* rest;
  }
  try {
    if (format === 'arrow') yield* (await import('./arrow/write.js')).encodeArrow(columns, all(), metadata);
    else if (format === 'parquet') yield* (await import('./parquet/write.js')).encodeParquet(columns, all(), metadata);
    else if (format === 'xlsx') yield [await (await import('./workbook/write.js')).encodeWorkbook(all(), remarks)];
    else yield* encodeText(format === 'csv' ? startCsv(columns, escapeFormulas) : startJson(columns), all());
  } finally {
    await rest.return(undefined);
  }
}

/**
 * The bytes of one file that holds the rows of all the chunks, which have the same columns and types. A few chunks may be
 * held back, so their arrays must not be reused. The buffers that are yielded may be views of those arrays.
 */
export async function* encodeTables(
  format: TableFormat,
  chunks: Chunks,
  options: WriteOptions,
  call: Call,
): AsyncIterable<Uint8Array> {
  let held: Uint8Array[] = [];
  let length = 0;
  for await (const pieces of encodePieces(format, chunks, options)) {
    await call.pace();
    for (const bytes of pieces) {
      held.push(bytes);
      length += bytes.length;
      if (length < PORTION) continue;
      yield held.length > 1 ? Buffer.concat(held) : bytes;
      [held, length] = [[], 0];
    }
  }
  if (length) yield Buffer.concat(held);
}

/** Writes the chunks as `encodeTables` does, atomically, in the format of the path's extension. */
export async function writeTables(path: string, chunks: Chunks, options: WriteOptions, call: Call): Promise<void> {
  const format = formatOfPath(path);
  const produce = async (write: (bytes: Uint8Array) => Promise<void>) => {
    for await (const bytes of encodeTables(format, chunks, options, call)) await write(bytes);
  };
  await writeAtomically(path, produce, call.options.signal);
}
