import type { Table } from '../../table/column.js';

/** Bytes worth handing on to a file or a pipe. */
const PORTION = 2 ** 20;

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
    const larger = Buffer.allocUnsafeSlow(Math.max(2 * this.bytes.length, this.at + Math.ceil(1.25 * count)));
    this.bytes.copy(larger, 0, 0, this.at);
    this.bytes = larger;
  }

  append(data: Uint8Array | string): void {
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.at);
    this.at += bytes.length;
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

/** A `TableEncoder` that may wait for other threads. */
export interface AsyncTableEncoder {
  add(table: Table): AsyncIterable<void>;
  end(): AsyncIterable<void>;
}
