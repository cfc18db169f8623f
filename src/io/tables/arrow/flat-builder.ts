import type { LinkSlot, NumberSlot } from './slots.js';

/** Where something was built, counted from the end of the buffer. */
export type Built = number;

/** What to put in a slot: its number, or what it refers to. With `undefined` it is left out. */
export type FlatSlot = readonly [slot: NumberSlot | LinkSlot, value: number | undefined];

/** Builds a FlatBuffer, the encoding of Arrow's metadata. It grows backwards, so children are built first. */
export class FlatBuilder {
  #bytes = Buffer.alloc(1024);
  #used = 0;
  readonly #layouts = new Map<string, Built>();

  /** Takes `size` zeroed bytes at a multiple of `alignment`, and returns their place in the buffer. */
  #take(size: number, alignment: number): number {
    this.#used = Math.ceil((this.#used + size) / alignment) * alignment;
    if (this.#used > this.#bytes.length) {
      const larger = Buffer.alloc(2 * this.#used);
      larger.set(this.#bytes, larger.length - this.#bytes.length);
      this.#bytes = larger;
    }
    return this.#bytes.length - this.#used;
  }

  #refer(at: number, target: Built): void {
    this.#bytes.writeInt32LE(this.#bytes.length - target - at, at);
  }

  #prefix(count: number): Built {
    const at = this.#take(4, 4);
    this.#bytes.writeInt32LE(count, at);
    return this.#used;
  }

  string(text: string): Built {
    const length = Buffer.byteLength(text);
    const at = this.#take(length + 1, 4);
    this.#bytes.write(text, at);
    return this.#prefix(length);
  }

  /** A vector of `count` structs, given as their bytes. */
  structs(bytes: Uint8Array, count: number): Built {
    const at = this.#take(bytes.length, 8);
    this.#bytes.set(bytes, at);
    return this.#prefix(count);
  }

  vector(items: readonly Built[]): Built {
    const at = this.#take(4 * items.length, 4);
    items.forEach((item, n) => this.#refer(at + 4 * n, item));
    return this.#prefix(items.length);
  }

  /** `slots` are in the order of their indices. */
  table(slots: readonly FlatSlot[]): Built {
    let size = 4;
    let alignment = 4;
    const places: number[] = [];
    for (const [slot, value] of slots) {
      const index = typeof slot === 'number' ? slot : slot.index;
      while (places.length <= index) places.push(0);
      if (value === undefined) continue;
      const width = typeof slot === 'number' ? 4 : slot.bytes;
      alignment = Math.max(alignment, width);
      places[index] = Math.ceil(size / width) * width;
      size = places[index] + width;
    }
    const layout = this.#layout([4 + 2 * places.length, size, ...places]);
    const at = this.#take(size, alignment);
    this.#bytes.writeInt32LE(layout - this.#used, at);
    for (const [slot, value] of slots) {
      if (value === undefined) continue;
      if (typeof slot === 'number') this.#refer(at + places[slot], value);
      else if (slot.bytes === 8) this.#bytes.writeBigInt64LE(BigInt(value), at + places[slot.index]);
      else this.#bytes.writeIntLE(value, at + places[slot.index], slot.bytes);
    }
    return this.#used;
  }

  #layout(words: readonly number[]): Built {
    const key = String.fromCharCode(...words);
    let layout = this.#layouts.get(key);
    if (layout === undefined) {
      const at = this.#take(2 * words.length, 2);
      words.forEach((word, n) => this.#bytes.writeUInt16LE(word, at + 2 * n));
      layout = this.#used;
      this.#layouts.set(key, layout);
    }
    return layout;
  }

  /** The buffer with this root, a multiple of 8 bytes long. Building may go on, towards another root. */
  finish(root: Built): Uint8Array {
    const at = this.#take(4, 8);
    this.#refer(at, root);
    return this.#bytes.subarray(at);
  }
}
