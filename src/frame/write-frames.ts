import { Call } from '../base/call.js';
import { type Diagnostic, distinctNotes, type Note } from '../base/diagnostics.js';
import { UsageError } from '../base/errors.js';
import { describeValue } from '../base/options.js';
import { type ByteWriter, send } from '../base/send.js';
import type { TableFormat } from '../base/table-formats.js';
import { encodeTables, writeTables } from '../io/tables/write.js';
import type { Table } from '../table/column.js';
import { expectFrame, type Frame, type FrameWriteOptions } from './frame.js';

export type { ByteWriter };

/** The options of `writeFrames`. */
export interface WriteFramesOptions extends FrameWriteOptions {
  /** The format to send to a stream. Default `csv`. A file's format is chosen by its extension. */
  format?: TableFormat | undefined;
}

type Frames = Iterable<Frame> | AsyncIterable<Frame>;

/** Gathers the diagnostics and the notes of the frames in `remarks`, as they come. */
async function* tablesIn(
  frames: Frames,
  remarks: { diagnostics: Set<Diagnostic>; notes: readonly Note[] },
): AsyncGenerator<Table> {
  for await (const frame of frames) {
    const table = expectFrame('writeFrames', frame);
    for (const diagnostic of frame.diagnostics) remarks.diagnostics.add(diagnostic);
    remarks.notes = distinctNotes([...remarks.notes, ...frame.notes]);
    yield table;
  }
}

/**
 * Writes frames that have the same columns as one table, holding few of them in memory. A file appears whole or not at
 * all. A stream is left open.
 *
 * @example
 * await writeFrames('smry.parquet', ens.iterSmry({ timeIndex: 'monthly' }));
 */
export async function writeFrames(
  target: string | ByteWriter,
  frames: Iterable<Frame> | AsyncIterable<Frame>,
  options: WriteFramesOptions = {},
): Promise<void> {
  const formats = ['csv', 'json', 'arrow', 'parquet', 'xlsx'];
  const call = new Call('writeFrames', options, { escapeFormulas: 'boolean', format: formats });
  const refuse = (cause: string) => new UsageError('bad-option', `writeFrames: ${cause}.`);
  const { escapeFormulas, format } = options;
  if (!(Symbol.iterator in Object(frames) || Symbol.asyncIterator in Object(frames))) {
    throw refuse(`the frames must be a list, or come from iterSmry, not ${describeValue(frames)}`);
  }
  const remarks = { diagnostics: new Set<Diagnostic>(), notes: [] };
  const tables = tablesIn(frames, remarks);
  if (typeof target === 'string') {
    if (format) throw refuse("format is for a stream. A file's extension chooses its format");
    return writeTables(target, tables, { escapeFormulas, remarks }, call);
  }
  if (typeof target?.write !== 'function') throw refuse(`give a path or a stream, not ${describeValue(target)}`);
  for await (const bytes of encodeTables(format ?? 'csv', tables, { escapeFormulas, remarks }, call)) {
    await send(target, bytes, options.signal);
  }
}
