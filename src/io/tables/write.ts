import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { formatOfPath, type TableFormat } from '../../base/table-formats.js';
import type { Column, Table } from '../../table/column.js';
import { sliceColumn } from '../../table/rows.js';
import { markWholeColumns } from '../../table/whole.js';
import { writeAtomically } from '../atomic.js';
import { createCsvEncoder } from './csv.js';
import { runPaced } from './steps.js';
import { OutputBuffer, type TableEncoder } from './sink.js';

export interface WriteOptions {
  /** In CSV, put an apostrophe before text that a spreadsheet would run as a formula. Default true. */
  escapeFormulas?: boolean | undefined;
  /** Stored with the table in Arrow and Parquet. CSV and JSON have no place for it. */
  metadata?: Record<string, string> | undefined;
  /** In Arrow, give a wide summary a directory of its columns. @internal */
  directory?: boolean | undefined;
}

type Chunks = Iterable<Table> | AsyncIterable<Table>;

async function loadEncoder(
  format: TableFormat,
  sink: OutputBuffer,
  columns: readonly Column[],
  { escapeFormulas = true, metadata = {}, directory }: WriteOptions,
  call: Call,
): Promise<TableEncoder> {
  if (format === 'csv') return createCsvEncoder(sink, columns, escapeFormulas);
  if (format === 'json') return (await import('./json.js')).createJsonEncoder(sink, columns);
  if (format === 'arrow') {
    return runPaced((await import('./arrow/encode.js')).createArrowEncoder(sink, columns, metadata, directory), call);
  }
  return runPaced((await import('./parquet/encode.js')).createParquetEncoder(sink, columns, metadata), call);
}

function checkSameColumns(first: readonly Column[], { columns }: Table): void {
  for (let n = 0; n < Math.max(first.length, columns.length); n++) {
    if (first[n]?.name === columns[n]?.name && first[n].type === columns[n].type) continue;
    const [was, is] = [first.at(n), columns.at(n)].map((column) =>
      column ? `${column.name} (${column.type})` : 'absent',
    );
    throw new DataError('column-mismatch', `Column ${n + 1} is ${was} in the first rows, but ${is} in later ones.`);
  }
}

/** The chunks, marked as pieces if there are several. The first is held back until that is known. */
async function* markPieces(chunks: Chunks, call: Call): AsyncGenerator<Table> {
  let held: Table | undefined;
  let count = 0;
  for await (const chunk of chunks) {
    count++;
    if (held) yield await runPaced(markWholeColumns(held, true), call);
    held = count === 1 ? chunk : undefined;
    if (!held) yield await runPaced(markWholeColumns(chunk, true), call);
  }
  if (held) yield held;
}

/** The file in portions. Each stays valid until the one after the next is asked for. */
async function* encodeInPlace(
  format: TableFormat,
  chunks: Chunks,
  options: WriteOptions,
  call: Call,
): AsyncGenerator<Uint8Array> {
  const sink = new OutputBuffer();
  async function* drain(steps: Iterable<void> | AsyncIterable<void>): AsyncGenerator<Uint8Array> {
    const iterator = Symbol.iterator in steps ? steps[Symbol.iterator]() : steps[Symbol.asyncIterator]();
    while (!(await iterator.next()).done) {
      if (sink.isFull) yield sink.take();
      await call.pace();
    }
  }
  let first: Column[] | undefined;
  let encoder: TableEncoder | undefined;
  const isText = format === 'csv' || format === 'json';
  for await (const chunk of isText ? markPieces(chunks, call) : chunks) {
    first ??= chunk.columns.map((column) => sliceColumn(column, 0, 0));
    encoder ??= await loadEncoder(format, sink, first, options, call);
    checkSameColumns(first, chunk);
    yield* drain(encoder.add(chunk));
    await call.pace();
  }
  encoder ??= await loadEncoder(format, sink, [], options, call);
  yield* drain(encoder.end());
  if (sink.at) yield sink.take();
}

/**
 * The bytes of one file that holds the rows of all the chunks, which have the same columns and types. A few chunks may be
 * held back, so their arrays must not be reused. The buffers that are yielded are the caller's to keep.
 */
export async function* encodeTables(
  format: TableFormat,
  chunks: Chunks,
  options: WriteOptions,
  call: Call,
): AsyncIterable<Uint8Array> {
  for await (const bytes of encodeInPlace(format, chunks, options, call)) yield Buffer.from(bytes);
}

/** Writes the chunks as `encodeTables` does, atomically, in the format of the path's extension. */
export async function writeTables(path: string, chunks: Chunks, options: WriteOptions, call: Call): Promise<void> {
  const format = formatOfPath(path);
  await writeAtomically(
    path,
    async (write) => {
      // One portion is written while the next is encoded. A failure surfaces at the next await.
      let writing: Promise<void> | undefined;
      try {
        for await (const bytes of encodeInPlace(format, chunks, options, call)) {
          await writing;
          writing = write(bytes);
          writing.catch(() => undefined);
        }
      } finally {
        await writing;
      }
    },
    call.options.signal,
  );
}
