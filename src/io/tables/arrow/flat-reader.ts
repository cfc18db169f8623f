import type { ByteSource } from '../../byte-source.js';
import type { LinkSlot, NumberSlot } from './slots.js';

const PAGE = 16_384;

/**
 * Reads a FlatBuffer, the encoding of Arrow's metadata, and only the pages of it that are looked at. Tables are known by
 * their position, and 0 stands for an absent one. Anything out of bounds throws.
 */
export class FlatReader {
  readonly #loaded: Uint8Array | undefined;

  /** With a `source`, `bytes` is filled from `start` as needed. */
  constructor(
    readonly bytes: Buffer,
    readonly source?: ByteSource,
    readonly start = 0,
  ) {
    this.#loaded = source && new Uint8Array(Math.ceil(bytes.length / PAGE));
  }

  #need(at: number, size: number): number {
    if (!(at >= 0 && size >= 0 && at + size <= this.bytes.length))
      throw new Error('its metadata points outside itself');
    if (!this.#loaded) return at;
    for (let page = Math.floor(at / PAGE); page * PAGE < at + size; page++) {
      if (this.#loaded[page]) continue;
      const from = page * PAGE;
      this.source?.read(this.bytes, from, Math.min(PAGE, this.bytes.length - from), this.start + from);
      this.#loaded[page] = 1;
    }
    return at;
  }

  /** A signed little-endian number. */
  intAt(at: number, size: 1 | 2 | 4 | 8): number {
    this.#need(at, size);
    if (size < 8) return this.bytes.readIntLE(at, size);
    return this.bytes.readUInt32LE(at) + 2 ** 32 * this.bytes.readInt32LE(at + 4);
  }

  /** What the reference at `at` points to. */
  follow(at: number): number {
    const distance = this.intAt(at, 4);
    if (distance <= 0) throw new Error('its metadata points backwards');
    return at + distance;
  }

  #slot(table: number, slot: number): number {
    if (!table) return 0;
    const layout = table - this.intAt(table, 4);
    const place = 4 + 2 * slot < this.intAt(layout, 2) ? this.intAt(layout + 4 + 2 * slot, 2) : 0;
    return place && table + place;
  }

  /** The outermost table. */
  root(): number {
    return this.follow(0);
  }

  int(table: number, { index, bytes, absent }: NumberSlot): number {
    const at = this.#slot(table, index);
    return at ? this.intAt(at, bytes) : absent;
  }

  child(table: number, slot: LinkSlot): number {
    const at = this.#slot(table, slot);
    return at && this.follow(at);
  }

  /** Where a vector's items start, and how many there are. */
  vector(table: number, slot: LinkSlot, itemBytes: number): { at: number; count: number } {
    const at = this.child(table, slot);
    const count = at && this.intAt(at, 4);
    if (count < 0 || at + count * itemBytes > this.bytes.length) throw new Error('a list in its metadata is too long');
    return { at: at + 4, count };
  }

  tables(table: number, slot: LinkSlot): number[] {
    const { at, count } = this.vector(table, slot, 4);
    const tables: number[] = [];
    for (let n = 0; n < count; n++) tables.push(this.follow(at + 4 * n));
    return tables;
  }

  string(table: number, slot: LinkSlot): string {
    const { at, count } = this.vector(table, slot, 1);
    return count ? this.bytes.toString('utf8', this.#need(at, count), at + count) : '';
  }
}
