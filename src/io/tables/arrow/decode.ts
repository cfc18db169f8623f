import type { Column } from '../../../table/column.js';
import type { ByteSource } from '../../byte-source.js';
import { joinPieces } from '../batches.js';
import type { Pausable } from '../steps.js';
import { readFooter, type StoredTable, unsupportedColumn } from '../stored.js';
import { decodeArray, decodeIndexed, toColumnType } from './decode-array.js';
import { type MessagePlace, StoredBatch } from './decode-batch.js';
import { type ArrowSchema, decodeMetadata, decodeSchema } from './decode-schema.js';
import { FlatReader } from './flat-reader.js';
import { ARROW_MAGIC, MESSAGES } from './format.js';

const FIRST = { node: 0, buffer: 0, view: 0 };

/** The bytes after the footer: its length, and the magic. */
const TRAILER = 4 + ARROW_MAGIC.length;

type Decoded = { bytes: Buffer; schema: ArrowSchema };

/** The last schema is remembered for as long as anyone holds its fields. */
let latest: WeakRef<Decoded> | undefined;
const holders = new WeakMap<object, Decoded>();

/**
 * The realizations of an ensemble mostly have the same fields, which are then decoded once. References point forwards,
 * so the fields are in the bytes from their list on. What differs by run, such as our metadata, lies before it.
 */
function* sharedSchema(flat: FlatReader, schema: number, path: string): Pausable<ArrowSchema> {
  const bytes = flat.bytes.subarray(flat.child(schema, 1), -TRAILER);
  let known = latest?.deref();
  if (!known?.bytes.equals(bytes)) {
    known = { bytes, schema: yield* decodeSchema(flat, schema, path) };
    holders.set(known.schema.fields, known);
    latest = new WeakRef(known);
  }
  return known.schema;
}

/** Decodes a list of blocks and blanks it, so that footers which differ in nothing else are equal. */
function takeBlocks(flat: FlatReader, footer: number, slot: number): MessagePlace[] {
  const { at, count } = flat.vector(footer, slot, 24);
  const blocks = Array.from({ length: count }, (_, n) => ({
    start: flat.intAt(at + 24 * n, 8),
    headerBytes: flat.intAt(at + 24 * n + 8, 4),
    bodyBytes: flat.intAt(at + 24 * n + 16, 8),
  }));
  if (count) flat.bytes.fill(0, at, at + 24 * count);
  return blocks;
}

/** Indexes an Arrow IPC file. */
export function* indexArrow(file: ByteSource): Pausable<StoredTable> {
  const flat = new FlatReader(readFooter(file, ARROW_MAGIC));
  const root = flat.follow(0);
  const [dictionaryBlocks, batchBlocks] = [takeBlocks(flat, root, 2), takeBlocks(flat, root, 3)];
  if (!flat.child(root, 3)) throw new Error('it has no list of batches');
  const metadata = decodeMetadata(flat, flat.child(root, 1));
  const { fields, columns, end } = yield* sharedSchema(flat, flat.child(root, 1), file.name);

  let numRows = 0;
  const used = new Set<string>();
  for (const block of batchBlocks) {
    const batch = new StoredBatch(file, block, MESSAGES.batch);
    batch.checkShape(end);
    numRows += batch.numRows;
    if (batch.codec) used.add(batch.codec);
    yield;
  }

  return {
    fields,
    metadata,
    numRows,
    codecs: [...used],
    createReader(source, codecs, budget) {
      const batches = batchBlocks.map((block) => new StoredBatch(source, block, MESSAGES.batch));
      const dictionaries = dictionaryBlocks.map((block) => new StoredBatch(source, block, MESSAGES.dictionary));
      return function* (index): Generator<Column> {
        const { name } = fields[index];
        const column = columns[index];
        const { type, dictionary } = column;
        if (!toColumnType(type)) throw unsupportedColumn(name, type.name, source.name);
        if (!dictionary) {
          for (const batch of batches) yield decodeArray(name, type, batch.readArray(type, column, codecs, budget));
        } else if (numRows) {
          const parts = dictionaries.filter(({ id }) => id === dictionary.id);
          if (!parts.length) throw new Error(`the dictionary of ${name} is missing`);
          for (const part of parts) budget.spend(8 * part.numRows);
          const values = joinPieces(
            parts.map((part) => decodeArray(name, type, part.readArray(type, FIRST, codecs, budget))),
          );
          const { indexType } = dictionary;
          for (const batch of batches)
            yield decodeIndexed(values, indexType, batch.readArray(indexType, column, codecs, budget));
        }
      };
    },
  };
}
