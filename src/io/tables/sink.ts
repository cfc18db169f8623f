import { LimitError } from '../../base/errors.js';
import type { Table } from '../../table/column.js';

/** Bytes worth handing on to a file or a pipe. */
const PORTION = 2 ** 20;
/** Arrow's offsets and Parquet's page sizes are int32, and Node 20 writes no text into a longer buffer, in silence. */
const MOST_BYTES = 2 ** 31 - 1;

/** The most bytes that one of a string's code units takes as UTF-8. */
export const UTF8_BYTES = 3;
/** A text of up to this length is copied faster by a loop than by a call into Node. */
const SHORT_TEXT = 32;

/** Writes text as UTF-8, for which there must be room, and returns the position after it. */
export function putUtf8(bytes: Buffer, at: number, text: string): number {
  if (text.length > SHORT_TEXT) return at + bytes.write(text, at);
  for (let n = 0; n < text.length; n++) {
    const code = text.charCodeAt(n);
    if (code > 127) return at + bytes.write(text, at);
    bytes[at + n] = code;
  }
  return at + text.length;
}

/** Gathers output in two buffers that take turns, so that one can be written out while the other fills. */
export class OutputBuffer {
  bytes = Buffer.allocUnsafeSlow(4096);
  /** Where the next byte goes in `bytes`. */
  at = 0;
  #spare = Buffer.allocUnsafeSlow(0);
  #taken = 0;

  /** Where the next byte goes in the whole output. */
  get position(): number {
    return this.#taken + this.at;
  }

  /** Whether it is time to `take`. */
  get isFull(): boolean {
    return this.at >= PORTION;
  }

  /** Makes room for `count` more bytes. It may replace `bytes`. */
  reserve(count: number): void {
    if (this.at + count <= this.bytes.length) return;
    if (this.at + count > MOST_BYTES) {
      const fault = 'Over 2 GiB would have to be written in one piece';
      throw new LimitError('limit', `${fault}. Leave out the longest texts.`);
    }
    const wanted = Math.max(2 * this.bytes.length, this.at + Math.ceil(1.25 * count));
    const larger = Buffer.allocUnsafeSlow(Math.min(wanted, MOST_BYTES));
    this.bytes.copy(larger, 0, 0, this.at);
    this.bytes = larger;
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.at);
    this.at += bytes.length;
  }

  /** As UTF-8. */
  appendText(text: string): void {
    this.reserve(text.length > SHORT_TEXT ? Buffer.byteLength(text) : UTF8_BYTES * text.length);
    this.at = putUtf8(this.bytes, this.at, text);
  }

  appendByte(byte: number): void {
    this.reserve(1);
    this.bytes[this.at++] = byte;
  }

  /** Little-endian. */
  appendInt32(value: number): void {
    this.reserve(4);
    this.at = this.bytes.writeInt32LE(value, this.at);
  }

  /** What was gathered since the last time. It stays valid until the next `take`. */
  take(): Uint8Array {
    const gathered = this.bytes.subarray(0, this.at);
    [this.bytes, this.#spare] = [this.#spare, this.bytes];
    this.#taken += this.at;
    this.at = 0;
    return gathered;
  }
}

/** Writes one file format to a sink. Its generators yield wherever the sink may be emptied and the event loop turn. */
export interface TableEncoder {
  add(table: Table): Generator<void, void>;
  end(): Iterable<void>;
}
