import type { Column } from '../../../table/column.js';
import type { ByteSource } from '../../byte-source.js';
import { joinPieces } from '../batches.js';
import type { Pausable } from '../steps.js';
import { type StoredTable, unsupportedColumn } from '../stored.js';
import { decodeArray, decodeIndexed } from './decode-array.js';
import { type MessagePlace, StoredBatch } from './decode-batch.js';
import type { ArrowSchema } from './decode-schema.js';
import { MESSAGES } from './format.js';

/** What an Arrow file's footer tells, or a walk through a stream. */
export interface ArrowContents {
  readonly schema: ArrowSchema;
  readonly metadata: Record<string, string>;
  readonly dictionaries: readonly MessagePlace[];
  readonly batches: readonly MessagePlace[];
  readonly isStream: boolean;
}

/** A dictionary's batch has one column. */
const FIRST = { node: 0, buffer: 0, view: 0 };

/** The parts of a dictionary that count for a batch in a stream, where one may be replaced between two batches. */
function partsInForce(parts: readonly StoredBatch[], batch: StoredBatch): StoredBatch[] {
  const earlier = parts.filter(({ block }) => block.start < batch.block.start);
  return earlier.slice(
    Math.max(
      0,
      earlier.findLastIndex(({ isDelta }) => !isDelta),
    ),
  );
}

/** Checks the batches against the schema, and gives the table that they make. */
export function* indexBatches(file: ByteSource, contents: ArrowContents): Pausable<StoredTable> {
  const { schema, metadata, isStream } = contents;
  const { fields, columns } = schema;
  let numRows = 0;
  const used = new Set<string>();
  for (const block of contents.batches) {
    const batch = new StoredBatch(file, block, MESSAGES.batch);
    batch.checkShape(schema.end);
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
      const batches = contents.batches.map((block) => new StoredBatch(source, block, MESSAGES.batch));
      const dictionaries = contents.dictionaries.map((block) => new StoredBatch(source, block, MESSAGES.dictionary));
      return function* (index): Generator<Column> {
        const { name } = fields[index];
        const column = columns[index];
        const { type, dictionary } = column;
        const foreign = schema.findForeignType(index);
        if (foreign) throw unsupportedColumn(name, foreign, source.name);
        if (!dictionary) {
          for (const batch of batches) yield decodeArray(name, type, batch.readArray(type, column, codecs, budget));
          return;
        }
        const decodePart = (part: StoredBatch) => {
          budget.spend(8 * part.numRows);
          return decodeArray(name, type, part.readArray(type, FIRST, codecs, budget));
        };
        const own = dictionaries.filter(({ id }) => id === dictionary.id);
        let known: { last: StoredBatch; values: Column } | undefined;
        for (const batch of batches.filter((one) => one.numRows)) {
          const parts = isStream ? partsInForce(own, batch) : own;
          const last = parts.at(-1);
          if (!last) throw new Error(`the dictionary of ${name} is missing`);
          if (known?.last !== last) known = { last, values: joinPieces(parts.map(decodePart)) };
          const indices = batch.readArray(dictionary.indexType, column, codecs, budget);
          yield decodeIndexed(known.values, dictionary.indexType, indices);
        }
      };
    },
  };
}
