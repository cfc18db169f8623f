import type { ByteSource } from '../../byte-source.js';
import type { Codecs } from '../codecs.js';
import { type Budget, checkRange, readRange } from '../stored.js';
import type { ArrowArray, ArrowType } from './decode-array.js';
import { countBuffers, type Place } from './decode-schema.js';
import { FlatReader } from './flat-reader.js';
import { MESSAGES } from './format.js';
import { BATCH, CODEC_NAMES, COMPRESSION, CONTINUATION, DICTIONARY_BATCH, MESSAGE, PAIR_BYTES } from './slots.js';

/** Where a message is: its header at `start`, then its body. */
export interface MessagePlace {
  readonly start: number;
  readonly headerBytes: number;
  readonly bodyBytes: number;
}

/** The header of the message at `start`, which is read as it is looked at. */
export function openMessage(source: ByteSource, start: number, headerBytes: number): FlatReader {
  // Files from before Arrow 0.15 have no marker ahead of the length.
  const skip = readRange(source, start, 4).readInt32LE(0) === CONTINUATION ? 8 : 4;
  return new FlatReader(Buffer.allocUnsafe(headerBytes - skip), source, start + skip);
}

/** A batch of rows, or of a dictionary's values. Only the parts of its header that are needed are read. */
export class StoredBatch {
  readonly numRows: number;
  readonly codec: string | undefined;
  /** Of a dictionary: which one it is, and whether it adds to the values before it. */
  readonly id: number;
  readonly isDelta: boolean;
  readonly #flat: FlatReader;
  readonly #nodes: { at: number; count: number };
  readonly #buffers: { at: number; count: number };
  /** How many further buffers the view columns before each one have. */
  readonly #extras = [0];

  constructor(
    readonly source: ByteSource,
    readonly block: MessagePlace,
    kind: number,
  ) {
    checkRange(block.start, block.headerBytes, source.size - block.bodyBytes);
    const flat = openMessage(source, block.start, block.headerBytes);
    this.#flat = flat;
    const message = flat.root();
    if (flat.int(message, MESSAGE.kind) !== kind || flat.int(message, MESSAGE.bodyBytes) !== block.bodyBytes) {
      throw new Error(`the batch at byte ${block.start} is not what its index says`);
    }
    const header = flat.child(message, MESSAGE.header);
    const dictionary = kind === MESSAGES.dictionary ? header : 0;
    const batch = dictionary ? flat.child(dictionary, DICTIONARY_BATCH.batch) : header;
    this.id = flat.int(dictionary, DICTIONARY_BATCH.id);
    this.isDelta = flat.int(dictionary, DICTIONARY_BATCH.isDelta) !== 0;
    this.numRows = flat.int(batch, BATCH.numRows);
    if (this.numRows < 0) throw new Error('a batch has a negative length');
    this.#nodes = flat.vector(batch, BATCH.nodes, PAIR_BYTES);
    this.#buffers = flat.vector(batch, BATCH.buffers, PAIR_BYTES);
    const compression = flat.child(batch, BATCH.compression);
    this.codec = compression ? (CODEC_NAMES[flat.int(compression, COMPRESSION.codec)] ?? 'unknown') : undefined;
    const views = flat.vector(batch, BATCH.viewBufferCounts, 8);
    for (let n = 0; n < views.count; n++) this.#extras.push(this.#extras[n] + flat.intAt(views.at + 8 * n, 8));
  }

  /** Throws unless the batch has the arrays and buffers that end at `end`. */
  checkShape(end: Place): void {
    if (this.#nodes.count !== end.node || this.#buffers.count !== end.buffer + this.#extras[end.view]) {
      throw new Error('a batch does not have the columns of the schema');
    }
  }

  readArray(type: ArrowType, place: Place, codecs: Codecs, budget: Budget): ArrowArray {
    const [length, nulls] = this.#pair(this.#nodes, place.node);
    if (length !== this.numRows) throw new Error('its columns differ in length');
    const first = place.buffer + this.#extras[place.view];
    const count =
      countBuffers(type) + (type.name === 'Utf8View' ? this.#extras[place.view + 1] - this.#extras[place.view] : 0);
    const buffers: Uint8Array[] = [];
    for (let n = 1; n < count; n++) buffers.push(this.#readBuffer(first + n, codecs, budget));
    if (type.name.includes('Utf8')) budget.spend(buffers.reduce((sum, bytes) => sum + bytes.length, 0));
    return {
      length,
      validity: count && nulls ? this.#readBuffer(first, codecs, budget) : undefined,
      firstBit: 0,
      buffers,
    };
  }

  #pair({ at, count }: { at: number; count: number }, index: number): [number, number] {
    checkRange(index, 1, count);
    return [this.#flat.intAt(at + PAIR_BYTES * index, 8), this.#flat.intAt(at + PAIR_BYTES * index + 8, 8)];
  }

  #readBuffer(index: number, codecs: Codecs, budget: Budget): Uint8Array {
    const [offset, length] = this.#pair(this.#buffers, index);
    checkRange(offset, length, this.block.bodyBytes);
    budget.checkAlone(length);
    const bytes = readRange(this.source, this.block.start + this.block.headerBytes + offset, length);
    if (!this.codec || !length) return bytes;
    const size = Number(bytes.readBigInt64LE(0));
    // -1 marks a buffer that was not worth compressing.
    if (size === -1) return bytes.subarray(8);
    budget.checkAlone(size);
    return codecs(this.codec, bytes.subarray(8), size, this.source.name);
  }
}
