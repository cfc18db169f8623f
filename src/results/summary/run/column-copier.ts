import type { Floats } from '../../../series/resample.js';

/** The most that is copied at a time, so that it stays in the processor's cache. */
const TILE_COLUMNS = 256;
const TILE_VALUES = 2 ** 16;

/**
 * Copies columns that lie one after the other to an array each. V8 copies from shared memory at half its usual speed, and
 * making a view costs as much as a short copy. So they pass, in bulk, through a tile whose views are kept.
 */
export class ColumnCopier {
  #columns: Floats[] = [];

  /** Copies `count` values from `from` to each of `targets`, at the row `at`. */
  copy(from: Floats, count: number, targets: readonly Floats[], at: number): void {
    const bytes = count * from.BYTES_PER_ELEMENT;
    const columns = this.#tileFor(from, count, targets.length);
    for (let first = 0; first < targets.length; first += columns.length) {
      const width = Math.min(columns.length, targets.length - first);
      Buffer.from(from.buffer, from.byteOffset + first * bytes, width * bytes).copy(Buffer.from(columns[0].buffer));
      for (let n = 0; n < width; n++) targets[first + n].set(columns[n], at);
    }
  }

  #tileFor(like: Floats, count: number, wanted: number): Floats[] {
    const width = Math.min(wanted, TILE_COLUMNS, Math.ceil(TILE_VALUES / count));
    const known = this.#columns.at(width - 1);
    if (known?.length !== count || known.BYTES_PER_ELEMENT !== like.BYTES_PER_ELEMENT) {
      const tile = like instanceof Float32Array ? new Float32Array(width * count) : new Float64Array(width * count);
      this.#columns = Array.from({ length: width }, (_, n) => tile.subarray(n * count, (n + 1) * count));
    }
    return this.#columns;
  }
}
