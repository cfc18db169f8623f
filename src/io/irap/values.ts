import { endianness } from 'node:os';
import { DataError } from '../../base/errors.js';
import { formatCount } from '../../base/wording.js';
import type { Floats } from '../../series/resample.js';
import type { OpenFile } from '../input-file.js';
import { quote } from '../text/messages.js';
import type { IrapStart } from './header.js';

/** A value from these up marks a node that is not defined. */
export const UNDEFINED = { binary: 1e30, text: 9999900 };

/** The most that is decoded at a time. */
const MOST_BYTES = 2 ** 21;
/** More than a number in text takes, or what follows the last value of a record. */
const MARGIN = 256;

/** Reads a surface's values in the order of the file, `i` fastest, a slab at a time. Undefined nodes are NaN. */
export class NodeReader {
  #position: number;
  #nodesLeft: number;
  /** In the binary form: the length in bytes of the record at hand, or 0 between records, and the values left in it. */
  #recordBytes = 0;
  #leftInRecord = 0;

  constructor(
    readonly path: string,
    readonly start: IrapStart,
  ) {
    this.#position = start.position;
    this.#nodesLeft = start.header.nx * start.header.ny;
  }

  /** Fills `into` with the next values. After the last, it checks that the file ends as it should. */
  async fill(into: Floats, file: OpenFile): Promise<void> {
    const { form } = this.start;
    let filled = 0;
    const hasRest = () => this.#nodesLeft === 0 && this.#position < file.size;
    while (filled < into.length || hasRest()) {
      const rest = file.size - this.#position;
      const share = Math.ceil((rest * (into.length - filled)) / (this.#nodesLeft || 1));
      const length = Math.min(rest, share + MARGIN, MOST_BYTES);
      if (length < (form === 'binary' ? 4 : 1)) throw this.#cutShort();
      const room = into.subarray(filled);
      const count = await file.decodeRanges([{ position: this.#position, length }], ([bytes]) =>
        form === 'binary' ? this.#decodeRecords(bytes, room) : this.#parseWords(bytes, length === rest, room),
      );
      filled += count;
      this.#nodesLeft -= count;
    }
    if (this.#nodesLeft === 0 && this.#recordBytes) throw this.#cutShort();
  }

  #cutShort(): DataError {
    const cause = `it ends ${formatCount(this.#nodesLeft)} values early, or within a record; it was probably cut short`;
    return new DataError('truncated', cause, { path: this.path });
  }

  #damaged(cause: string): DataError {
    return new DataError('corrupt', cause, { path: this.path });
  }

  /** Records are of any length: most programs write a row to each, and some eight values. */
  #decodeRecords(bytes: Buffer, into: Floats): number {
    const size = bytes.length >> 2;
    if (endianness() === 'LE') bytes.subarray(0, 4 * size).swap32();
    const integers = new Int32Array(bytes.buffer, bytes.byteOffset, size);
    const floats = new Float32Array(bytes.buffer, bytes.byteOffset, size);
    let word = 0;
    let count = 0;
    while (word < size) {
      if (this.#leftInRecord) {
        const taken = Math.min(this.#leftInRecord, size - word, into.length - count);
        if (!taken) break;
        copyDefined(floats.subarray(word, word + taken), into, count);
        word += taken;
        count += taken;
        this.#leftInRecord -= taken;
      } else {
        this.#takeLength(integers[word], this.#position + 4 * word, this.#nodesLeft - count);
        word++;
      }
    }
    this.#position += 4 * word;
    return count;
  }

  /** A record has its length both before and after it. */
  #takeLength(length: number, position: number, nodesLeft: number): void {
    const isEnd = this.#recordBytes > 0;
    const fits = isEnd ? length === this.#recordBytes : length > 0 && length % 4 === 0 && length <= 4 * nodesLeft;
    if (!fits) throw this.#damaged(`the record length at byte ${formatCount(position)} does not fit its header`);
    this.#recordBytes = isEnd ? 0 : length;
    this.#leftInRecord = this.#recordBytes / 4;
  }

  #parseWords(bytes: Buffer, isEnd: boolean, into: Floats): number {
    const text = bytes.toString('latin1');
    let used = text.length;
    let count = 0;
    for (const { 0: word, index } of text.matchAll(/\S+/g)) {
      if (count === this.#nodesLeft) throw this.#damaged('it has more values than its header has nodes');
      const mayGoOn = !isEnd && index > 0 && index + word.length === text.length;
      if (count === into.length || mayGoOn) {
        used = index;
        break;
      }
      const value = Number(word);
      if (Number.isNaN(value) && !/^-?nan$/i.test(word)) {
        throw this.#damaged(`${quote(word)} at byte ${formatCount(this.#position + index)} is not a number`);
      }
      into[count++] = value < UNDEFINED.text && value > -Infinity ? value : NaN;
    }
    this.#position += used;
    return count;
  }
}

/** Few nodes are undefined, so it is quickest to copy all and then look for those. */
function copyDefined(source: Float32Array, target: Floats, to: number): void {
  const limit = UNDEFINED.binary;
  target.set(source, to);
  for (let n = 0; n < source.length; n++) {
    // Early releases of surfio wrote the text form's mark in binary files.
    if (Math.abs(source[n]) >= limit || source[n] === UNDEFINED.text) target[to + n] = NaN;
  }
}
