import { DataError } from '../../../base/errors.js';
import type { ByteSource } from '../../byte-source.js';
import type { Pausable } from '../steps.js';
import { readRange, type StoredTable } from '../stored.js';
import { type MessagePlace, openMessage } from './decode-batch.js';
import { decodeMetadata, decodeSchema } from './decode-schema.js';
import { indexBatches } from './decode-table.js';
import { FlatReader } from './flat-reader.js';
import { MESSAGES } from './format.js';
import { CONTINUATION, MESSAGE } from './slots.js';

/** The marker and the length that stand before each message. A length of 0 ends the stream. */
const PREFIX_BYTES = 8;

/** The message at `start`, or nothing if the stream's end mark is there. */
function readMessagePlace(file: ByteSource, start: number): (MessagePlace & { kind: number }) | undefined {
  const checkWhole = (length: number) => {
    if (start + length <= file.size) return;
    const cause = 'the stream ends within a batch; it was cut short, or is still being written';
    throw new DataError('truncated', cause, { path: file.name });
  };
  checkWhole(PREFIX_BYTES);
  const prefix = readRange(file, start, PREFIX_BYTES);
  const length = prefix.readInt32LE(4);
  if (prefix.readInt32LE(0) !== CONTINUATION || length < 0) throw new Error(`there is no message at byte ${start}`);
  if (length === 0) return undefined;
  const headerBytes = PREFIX_BYTES + length;
  checkWhole(headerBytes);
  const flat = openMessage(file, start, headerBytes);
  const bodyBytes = flat.int(flat.root(), MESSAGE.bodyBytes);
  if (bodyBytes < 0) throw new Error('a batch has a negative size');
  checkWhole(headerBytes + bodyBytes);
  return { start, headerBytes, bodyBytes, kind: flat.int(flat.root(), MESSAGE.kind) };
}

/** Indexes an Arrow IPC stream: a schema and batches one after the other, with no footer to list them. */
export function* indexArrowStream(file: ByteSource): Pausable<StoredTable> {
  const first = readMessagePlace(file, 0);
  if (first?.kind !== MESSAGES.schema) throw new Error('it does not start with a schema');
  const flat = new FlatReader(readRange(file, PREFIX_BYTES, first.headerBytes - PREFIX_BYTES));
  const schemaTable = flat.child(flat.root(), MESSAGE.header);
  const metadata = decodeMetadata(flat, schemaTable, file.name);
  const schema = yield* decodeSchema(flat, schemaTable, file.name);

  const dictionaries: MessagePlace[] = [];
  const batches: MessagePlace[] = [];
  let at = first.headerBytes + first.bodyBytes;
  while (at < file.size) {
    const message = readMessagePlace(file, at);
    if (!message) break;
    (message.kind === MESSAGES.dictionary ? dictionaries : batches).push(message);
    at += message.headerBytes + message.bodyBytes;
    yield;
  }
  const table = yield* indexBatches(file, { schema, metadata, dictionaries, batches, isStream: true });
  if (at === file.size) return { ...table, doubt: 'the stream has no end mark, so it may be cut short' };
  if (at + PREFIX_BYTES === file.size) return table;
  return { ...table, doubt: 'more follows the end of the stream, and is left out' };
}
