import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { formatOfPath, type TableFormat } from '../../base/table-formats.js';
import { markWholeColumns } from '../../table/cells.js';
import { type Column, type Table, tableOf } from '../../table/column.js';
import { commonMeta } from '../../table/concat.js';
import { writeAtomically } from '../atomic.js';
import { startCsv, startJson } from './text.js';
import type { Remarks } from './workbook/write.js';

export interface WriteOptions {
  /** In CSV, put an apostrophe before text that a spreadsheet would run as a formula. Default true. */
  escapeFormulas?: boolean | undefined;
  /** Stored with the table in Arrow and Parquet. CSV and JSON have no place for it. */
  metadata?: Record<string, string> | undefined;
  /** For a workbook's second sheet. They are read when all the rows have come. */
  remarks?: Remarks | undefined;
}

type Chunks = Iterable<Table> | AsyncIterable<Table>;

/** Bytes worth handing on to a file or a pipe. */
const PORTION = 2 ** 20;

/** The chunks, each of which must have the columns of the first. */
async function* checkChunks(chunks: Chunks): AsyncGenerator<Table, void> {
  const describe = (column?: Column) => (column ? `${column.name} (${column.type})` : 'absent');
  let first: readonly Column[] | undefined;
  for await (const chunk of chunks) {
    first ??= chunk.columns;
    for (let n = 0; n < Math.max(first.length, chunk.columns.length); n++) {
      const [was, is] = [first.at(n), chunk.columns.at(n)];
      if (!was || was.name !== is?.name || was.type !== is.type) {
        const message = `Column ${n + 1} is ${describe(was)} in the first rows, but ${describe(is)} in later ones.`;
        throw new DataError('column-mismatch', message);
      }
      if (was.meta !== is.meta) commonMeta([was, is]);
    }
    yield chunk;
  }
}

async function* encodePieces(format: TableFormat, chunks: Chunks, options: WriteOptions): AsyncGenerator<Uint8Array[]> {
  const { escapeFormulas = true, remarks = { diagnostics: [], notes: [] } } = options;
  const rest = checkChunks(chunks);
  // The first chunk has the columns. Whether there is a second decides how text has its whole numbers.
  const start = [await rest.next(), await rest.next()].flatMap(({ value }) => value ?? []);
  const isInPieces = start.length > 1;
  const { columns, convention } = start.at(0) ?? tableOf([]);
  const p10 = convention === 'oil' ? 'high' : 'low';
  const metadata = {
    ...options.metadata,
    ...(convention && { fmu_frames_convention: convention, fmu_frames_p10: p10 }),
  };
  async function* all() {
    yield* start.splice(0);
    yield* rest;
  }
  try {
    if (format === 'arrow') yield* (await import('./arrow/write.js')).encodeArrow(columns, all(), metadata);
    else if (format === 'parquet') yield* (await import('./parquet/write.js')).encodeParquet(columns, all(), metadata);
    else if (format === 'xlsx') yield [await (await import('./workbook/write.js')).encodeWorkbook(all(), remarks)];
    else {
      const text = format === 'csv' ? startCsv(columns, escapeFormulas) : startJson(columns);
      yield [Buffer.from(text.head)];
      for await (const chunk of all())
        for (const bytes of text.encode(markWholeColumns(chunk, isInPieces))) yield [bytes];
      yield [Buffer.from(text.end())];
    }
  } finally {
    await rest.return();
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
  await writeAtomically(path, encodeTables(formatOfPath(path), chunks, options, call), call.options.signal);
}
