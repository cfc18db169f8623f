import type { Column } from '../../../table/column.js';
import { type Batch, Batcher, joinPieces } from '../batches.js';
import { bytesOf, encodeInt64, findPresent, packBits } from '../bits.js';
import { OutputBuffer, type TableEncoder } from '../sink.js';
import { appendDirectory, suitsDirectory } from './directory.js';
import { buildSchema, encodeMessage } from './encode-schema.js';
import { FlatBuilder } from './flat-builder.js';
import { ARROW_MAGIC, MESSAGES } from './format.js';
import { BATCH, CONTINUATION, FOOTER, METADATA_V5 } from './slots.js';

const BATCH_BYTES = 2 ** 20;
const PADDINGS = Array.from({ length: 8 }, (_, n) => new Uint8Array((8 - n) % 8));

function encodeValues({ type, values }: Column): Uint8Array[] {
  if (type === 'date') return [encodeInt64(values)];
  if (type === 'boolean') return [packBits(values.length, (row) => values[row])];
  if (type !== 'text') return [bytesOf(values)];
  const offsets = new Int32Array(values.length + 1);
  const texts = new OutputBuffer();
  for (let row = 0; row < values.length; row++) {
    texts.appendText(values[row] ?? '');
    offsets[row + 1] = texts.at;
  }
  return [bytesOf(offsets), texts.take()];
}

/** An uncompressed Arrow IPC file. Missing values, NaN among them, are nulls, as when pyarrow converts from pandas. */
export function* createArrowEncoder(
  sink: OutputBuffer,
  columns: readonly Column[],
  metadata: Readonly<Record<string, string>>,
  withDirectory = false,
): Generator<void, TableEncoder> {
  const { length: width } = columns;
  const schemaBuilder = new FlatBuilder();
  const schema = yield* buildSchema(schemaBuilder, columns, metadata);
  sink.appendText(`${ARROW_MAGIC}\0\0`);
  sink.append(encodeMessage(schemaBuilder, MESSAGES.schema, schema, 0));
  const batcher = new Batcher(BATCH_BYTES);
  const blocks: number[] = [];
  /** The last batch's rows, and where its columns' last buffers are. */
  let last = { numRows: 0, positions: [] as number[] };

  function* writeBatch(batch: Batch): Generator<void> {
    const nodes: number[] = [];
    const ranges: number[] = [];
    const buffers: Uint8Array[] = [];
    const starts: number[] = [];
    let bodyBytes = 0;
    for (let n = 0; n < width; n++) {
      const column = joinPieces(batch.pieces(n));
      const { missing, bits = PADDINGS[0] } = findPresent(column);
      nodes.push(batch.numRows, missing);
      for (const buffer of [bits, ...encodeValues(column)]) {
        starts[n] = bodyBytes;
        ranges.push(bodyBytes, buffer.length);
        bodyBytes += 8 * Math.ceil(buffer.length / 8);
        if (buffer.length) buffers.push(buffer);
      }
      if (batch.numRows > 1000 || n % 256 === 0) yield;
    }
    const builder = new FlatBuilder();
    const buildPairs = (numbers: number[]) => builder.structs(encodeInt64(numbers), numbers.length / 2);
    const header = builder.table([
      [BATCH.numRows, batch.numRows],
      [BATCH.nodes, buildPairs(nodes)],
      [BATCH.buffers, buildPairs(ranges)],
    ]);
    const message = encodeMessage(builder, MESSAGES.batch, header, bodyBytes);
    blocks.push(sink.position, message.length, bodyBytes);
    sink.append(message);
    last = { numRows: batch.numRows, positions: starts.map((start) => sink.position + start) };
    for (const buffer of buffers) {
      sink.append(buffer);
      sink.append(PADDINGS[buffer.length % 8]);
      if (sink.isFull) yield;
    }
  }

  return {
    *add(table) {
      for (const batch of batcher.add(table)) yield* writeBatch(batch);
    },
    *end() {
      for (const batch of batcher.flush()) yield* writeBatch(batch);
      sink.appendInt32(CONTINUATION);
      sink.appendInt32(0);
      const isOneBatch = blocks.length === 3;
      if (withDirectory && isOneBatch && suitsDirectory(columns)) {
        yield* appendDirectory(sink, columns, last.positions, { numRows: last.numRows, metadata });
      }
      const dictionaries = schemaBuilder.structs(PADDINGS[0], 0);
      const batches = schemaBuilder.structs(encodeInt64(blocks), blocks.length / 3);
      const footer = schemaBuilder.finish(
        schemaBuilder.table([
          [FOOTER.version, METADATA_V5],
          [FOOTER.schema, schema],
          [FOOTER.dictionaries, dictionaries],
          [FOOTER.batches, batches],
        ]),
      );
      sink.append(footer);
      sink.appendInt32(footer.length);
      sink.appendText(ARROW_MAGIC);
    },
  };
}
