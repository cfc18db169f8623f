import { checkHeapRoom, MOST_MAP_ENTRIES } from '../base/memory.js';

const BYTES_PER_ENTRY = 48;
const CHECK_EVERY = 2 ** 18;

/** Numbers distinct values from 0, in the order in which they are first seen. There may be any number of them. */
export class Numbering<T> {
  size = 0;
  readonly #full: Map<T, number>[] = [];
  #open = new Map<T, number>();

  numberOf(value: T): number {
    let number = this.#open.get(value);
    for (let n = 0; number === undefined && n < this.#full.length; n++) number = this.#full[n].get(value);
    return number ?? this.#add(value);
  }

  /** The values, in the order of their numbers. */
  values(): T[] {
    return [...this.#full, this.#open].flatMap((map) => [...map.keys()]);
  }

  #add(value: T): number {
    if (this.#open.size === MOST_MAP_ENTRIES) {
      this.#full.push(this.#open);
      this.#open = new Map();
    }
    if (this.size % CHECK_EVERY === 0) checkHeapRoom(BYTES_PER_ENTRY * this.#open.size, 'So many distinct values');
    this.#open.set(value, this.size);
    return this.size++;
  }
}

/** The distinct ones of any number of values, in the order in which they are first seen. */
export function distinct<T>(values: Iterable<T>): T[] {
  const numbering = new Numbering<T>();
  for (const value of values) numbering.numberOf(value);
  return numbering.values();
}
