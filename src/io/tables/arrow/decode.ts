import type { ByteSource } from '../../byte-source.js';
import { sharedHeader } from '../../header-cache.js';
import type { Pausable } from '../steps.js';
import { readFooter, type StoredTable } from '../stored.js';
import type { MessagePlace } from './decode-batch.js';
import { type ArrowSchema, decodeMetadata, decodeSchema } from './decode-schema.js';
import { indexBatches } from './decode-table.js';
import { FlatReader } from './flat-reader.js';
import { ARROW_MAGIC } from './format.js';
import { BLOCK, FOOTER, type LinkSlot, SCHEMA } from './slots.js';

/** The bytes after the footer: its length, and the magic. */
const TRAILER = 4 + ARROW_MAGIC.length;

/**
 * The realizations of an ensemble mostly have the same fields, which are then decoded once. References point forwards,
 * so the fields are in the bytes from their list on. What differs by run, such as our metadata, lies before it.
 */
function sharedSchema(flat: FlatReader, schema: number, path: string): Pausable<ArrowSchema> {
  const bytes = flat.bytes.subarray(flat.child(schema, SCHEMA.fields), -TRAILER);
  return sharedHeader(
    ['Arrow schema', bytes],
    () => decodeSchema(flat, schema, path),
    ({ fields }) => fields,
  );
}

/** Decodes a list of blocks and blanks it, so that footers which differ in nothing else are equal. */
function takeBlocks(flat: FlatReader, footer: number, slot: LinkSlot): MessagePlace[] {
  const { at, count } = flat.vector(footer, slot, BLOCK.size);
  const blocks = Array.from({ length: count }, (_, n) => ({
    start: flat.intAt(at + BLOCK.size * n + BLOCK.start, 8),
    headerBytes: flat.intAt(at + BLOCK.size * n + BLOCK.headerBytes, 4),
    bodyBytes: flat.intAt(at + BLOCK.size * n + BLOCK.bodyBytes, 8),
  }));
  if (count) flat.bytes.fill(0, at, at + BLOCK.size * count);
  return blocks;
}

/** Indexes an Arrow IPC file. */
export function* indexArrow(file: ByteSource): Pausable<StoredTable> {
  const flat = new FlatReader(readFooter(file, ARROW_MAGIC));
  const footer = flat.root();
  const dictionaries = takeBlocks(flat, footer, FOOTER.dictionaries);
  const batches = takeBlocks(flat, footer, FOOTER.batches);
  if (!flat.child(footer, FOOTER.batches)) throw new Error('it has no list of batches');
  const schemaTable = flat.child(footer, FOOTER.schema);
  const metadata = decodeMetadata(flat, schemaTable, file.name);
  const schema = yield* sharedSchema(flat, schemaTable, file.name);
  return yield* indexBatches(file, { schema, metadata, dictionaries, batches, isStream: false });
}
