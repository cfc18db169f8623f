import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { formatCount } from '../../base/wording.js';
import type { Floats } from '../../series/resample.js';
import { InputFile } from '../input-file.js';
import { quote } from '../text/messages.js';
import { decodeHeader, type IrapHeader, UNDEFINED } from './header.js';

/** More bytes than a header takes, or a number in text. */
const MARGIN = 2048;
/** The most that is decoded at a time. */
const MOST_BYTES = 2 ** 21;

/** An Irap surface, binary or text, whose values are read a slab at a time. */
export class IrapFile {
  #position = 0;
  #nodesLeft = 0;
  /** In the binary form: the length in bytes of the record at hand, or 0 between records, and the values left in it. */
  #recordBytes = 0;
  #leftInRecord = 0;

  private constructor(
    readonly input: InputFile,
    readonly header: IrapHeader,
    readonly isBinary: boolean,
    private readonly valuesAt: number,
  ) {}

  static open(path: string, call: Call): Promise<IrapFile> {
    const input = new InputFile(path);
    return input.open(call, async (file) => {
      const { header, isBinary, end } = decodeHeader(await file.read(0, MARGIN), path);
      const { nx, ny } = header;
      // In text a value takes a digit and a blank at the least.
      if (end + nx * ny * (isBinary ? 4 : 2) <= file.size) return new IrapFile(input, header, isBinary, end);
      const cause = `its ${formatCount(file.size)} bytes cannot hold ${nx} by ${ny} nodes; it was probably cut short`;
      throw new DataError('truncated', cause, { path });
    });
  }

  /** Fills `into` from the node `first`, which is 0 or where the last call ended. Undefined nodes are NaN. */
  fill(into: Floats, first: number, call: Call): Promise<void> {
    if (first === 0) [this.#position, this.#recordBytes, this.#leftInRecord] = [this.valuesAt, 0, 0];
    this.#nodesLeft = this.header.nx * this.header.ny - first;
    return this.input.open(call, async (file) => {
      // After the last value it goes on to the end of the file, which must close its record and hold no more.
      const hasRest = () => this.#nodesLeft === 0 && (this.#position < file.size || this.#recordBytes > 0);
      for (let room = into; room.length || hasRest();) {
        const rest = file.size - this.#position;
        const length = Math.min(rest, Math.ceil((rest * room.length) / (this.#nodesLeft || 1)) + MARGIN, MOST_BYTES);
        if (length < (this.isBinary ? 4 : 1)) {
          const cause = `it ends ${formatCount(this.#nodesLeft)} values early, or within a record`;
          throw new DataError('truncated', `${cause}; it was probably cut short`, { path: this.input.path });
        }
        const count = await file.decodeRanges([{ position: this.#position, length }], ([bytes]) =>
          this.isBinary ? this.#decodeRecords(bytes, room) : this.#parseWords(bytes, length === rest, room),
        );
        room = room.subarray(count);
        this.#nodesLeft -= count;
      }
    });
  }

  #damaged(at: number, cause: string): DataError {
    return new DataError('corrupt', `at byte ${formatCount(this.#position + at)}, ${cause}`, { path: this.input.path });
  }

  /** Records are of any length, which stands before and after each: most programs write a row, and some eight values. */
  #decodeRecords(bytes: Buffer, into: Floats): number {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let [at, count] = [0, 0];
    while (at + 4 <= bytes.length && (count < into.length || !this.#leftInRecord)) {
      if (this.#leftInRecord) {
        const end = count + Math.min(this.#leftInRecord, (bytes.length - at) >> 2, into.length - count);
        this.#leftInRecord -= end - count;
        for (; count < end; count++, at += 4) {
          const value = view.getFloat32(at);
          // Early releases of surfio wrote the text form's mark in binary files.
          into[count] = Math.abs(value) >= UNDEFINED.binary || value === UNDEFINED.text ? NaN : value;
        }
      } else {
        const length = view.getInt32(at);
        const canStart = length > 0 && length % 4 === 0 && length <= 4 * (this.#nodesLeft - count);
        if (!(this.#recordBytes ? length === this.#recordBytes : canStart))
          throw this.#damaged(at, "a record's length does not fit its header");
        this.#recordBytes = this.#recordBytes ? 0 : length;
        this.#leftInRecord = this.#recordBytes / 4;
        at += 4;
      }
    }
    this.#position += at;
    return count;
  }

  #parseWords(bytes: Buffer, isEnd: boolean, into: Floats): number {
    let [used, count] = [bytes.length, 0];
    for (const { 0: word, index } of bytes.toString('latin1').matchAll(/\S+/g)) {
      if (count === this.#nodesLeft) throw this.#damaged(index, 'it has more values than its header has nodes');
      const mayGoOn = !isEnd && index > 0 && index + word.length === bytes.length;
      if (count === into.length || mayGoOn) {
        used = index;
        break;
      }
      const value = Number(word);
      if (Number.isNaN(value) && !/^-?nan$/i.test(word)) throw this.#damaged(index, `${quote(word)} is not a number`);
      into[count++] = value < UNDEFINED.text && value > -Infinity ? value : NaN;
    }
    this.#position += used;
    return count;
  }
}
