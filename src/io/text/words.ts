import { checkHeapRoom } from '../../base/memory.js';

/** The constants of the FNV-1a hash. */
const FNV_START = 0x811c9dc5 | 0;
const FNV_PRIME = 0x01000193;
/** A slice that is shorter than this is a copy. A longer one would keep its whole file in memory. */
const SHORTEST_VIEW = 13;
const CHECK_EVERY = 2 ** 17;

function copyOut(text: string, from: number, to: number): string {
  return to - from < SHORTEST_VIEW ? text.slice(from, to) : [text[from], text.slice(from + 1, to)].join('');
}

/**
 * The distinct texts of many files, so that a name that is repeated a million times is stored and judged once. It has
 * its own hash table, since a `Map` needs each text cut out of its file, and holds only 2^24 of them.
 */
export class Words {
  readonly texts: string[] = [];
  /** In each slot, 1 + the position of a text, or 0. At most half are in use. */
  #slots = new Int32Array(1024);
  /** The hash of each text. */
  #hashes = new Int32Array(512);

  /** The position in `texts` of `text[from, to)`, which is added if it is new. */
  indexOf(text: string, from = 0, to = text.length): number {
    let hash = FNV_START;
    for (let at = from; at < to; at++) hash = Math.imul(hash ^ text.charCodeAt(at), FNV_PRIME);
    return this.#find(hash, text, from, to);
  }

  /** As `indexOf`, and faster, where the text's character codes are at hand. They start at `first` in `codes`. */
  indexOfCodes(codes: Uint16Array, first: number, text: string, from: number, to: number): number {
    let hash = FNV_START;
    for (let at = first; at < first + to - from; at++) hash = Math.imul(hash ^ codes[at], FNV_PRIME);
    return this.#find(hash, text, from, to);
  }

  #find(hash: number, text: string, from: number, to: number): number {
    hash ^= hash >>> 15;
    const slots = this.#slots;
    const mask = slots.length - 1;
    let slot = hash & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const index = slots[slot] - 1;
      if (this.#hashes[index] === hash && isAt(this.texts[index], text, from, to)) return index;
    }
    return this.#add(copyOut(text, from, to), hash, slot);
  }

  #add(word: string, hash: number, slot: number): number {
    const index = this.texts.length;
    // The list is copied when it grows, and the texts up to the next check need room too.
    if (index > 0 && index % CHECK_EVERY === 0) checkHeapRoom(12 * index + 64 * CHECK_EVERY, 'So many distinct texts');
    this.texts.push(word);
    this.#hashes[index] = hash;
    this.#slots[slot] = index + 1;
    if (this.texts.length === this.#hashes.length) this.#grow();
    return index;
  }

  #grow(): void {
    const hashes = new Int32Array(2 * this.#hashes.length);
    hashes.set(this.#hashes);
    const slots = new Int32Array(2 * hashes.length);
    const mask = slots.length - 1;
    for (let index = 0; index < this.texts.length; index++) {
      let slot = hashes[index] & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = index + 1;
    }
    this.#hashes = hashes;
    this.#slots = slots;
  }
}

function isAt(word: string, text: string, from: number, to: number): boolean {
  if (word.length !== to - from) return false;
  for (let n = 0; n < word.length; n++) if (word.charCodeAt(n) !== text.charCodeAt(from + n)) return false;
  return true;
}
