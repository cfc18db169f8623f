// Order statistics, without sorting. The values must hold no NaN.
import { between } from './resample.js';

function medianOfThree(a: number, b: number, c: number): number {
  if (a < b) {
    if (b < c) return b;
    return a < c ? c : a;
  }
  if (a < c) return a;
  return b < c ? c : b;
}

/**
 * Reorders `values[0..count)` so that index `rank` holds what a sort would put there, with nothing larger before it.
 * The partition has no branch on the data: a mispredicted one costs more than the swaps that it saves.
 */
function select(values: Float64Array, count: number, rank: number): void {
  let low = 0;
  let high = count;
  for (let rounds = 0; high - low > 1; rounds++) {
    if (rounds > 64) {
      values.subarray(low, high).sort();
      return;
    }
    const pivot = medianOfThree(values[low], values[(low + high) >>> 1], values[high - 1]);
    let split = low;
    for (let at = low; at < high; at++) {
      const value = values[at];
      values[at] = values[split];
      values[split] = value;
      split += +(value < pivot);
    }
    if (rank < split) high = split;
    else if (split > low) low = split;
    else {
      // The pivot is the minimum. Gather its equals, so that ties make progress too.
      for (let at = low; at < high; at++) {
        const value = values[at];
        values[at] = values[low];
        values[low] = value;
        low += +(value === pivot);
      }
      if (rank < low) return;
    }
  }
}

function smallest(values: Float64Array, from: number, to: number): number {
  let least = values[from];
  for (let at = from + 1; at < to; at++) if (values[at] < least) least = values[at];
  return least;
}

/** The most values that are dealt into bins. */
const MOST_BINNED = 4096;

// All samples share the bins: V8 indexes a constant array three times as fast as one in a field.
const sizes = new Int32Array(MOST_BINNED);
/** Each bin is a list: `heads` has the place of its first value, and `links` that of the next. */
const heads = new Int32Array(MOST_BINNED);
const links = new Int32Array(MOST_BINNED);
const found = new Float64Array(MOST_BINNED);
/** How many times the bins have been filled. */
let deals = 0;

/** Deals values into `count` bins of equal width, and gives the number of this deal. */
function deal(values: Float64Array, count: number, least: number, most: number): number {
  // Where the range is infinite, or too narrow to divide by, each product is 0, NaN or infinite, and becomes 0.
  const scale = (count - 0.5) / (most - least);
  for (let bin = 0; bin < count; bin++) sizes[bin] = 0;
  for (let at = 0; at < count; at++) {
    const bin = ((values[at] - least) * scale) | 0;
    links[at] = heads[bin];
    heads[bin] = at;
    sizes[bin]++;
  }
  return ++deals;
}

/** A bin with more values than this is not sorted. */
const MOST_SORTED = 16;

/** Copies a bin's values to `found`, as `select` leaves them for `rank`. */
function gather(values: Float64Array, bin: number, rank: number): void {
  const size = sizes[bin];
  const sorts = size <= MOST_SORTED;
  for (let n = 0, at = heads[bin]; n < size; n++, at = links[at]) {
    const value = values[at];
    let place = n;
    for (; sorts && place > 0 && found[place - 1] > value; place--) found[place] = found[place - 1];
    found[place] = value;
  }
  if (!sorts) select(found, size, rank);
}

/** The smallest value in the bins after `bin`. There must be one. */
function smallestAfter(values: Float64Array, bin: number): number {
  do bin++;
  while (sizes[bin] === 0);
  let least = Infinity;
  for (let n = 0, at = heads[bin]; n < sizes[bin]; n++, at = links[at]) if (values[at] < least) least = values[at];
  return least;
}

/**
 * Finds values by rank. The sizes of the bins tell which one holds a rank, and only that one is searched. The result is
 * exact however the values are spread: at worst one bin holds them all.
 */
export class Ranks {
  #deal = -1;

  constructor(readonly values: Float64Array) {}

  /** To be called when the values have changed. */
  forget(): void {
    this.#deal = -1;
  }

  /**
   * The value at `place` in sorted order, interpolated where that is no whole number, among the first `count` values,
   * which lie from `least` to `most`. It may reorder them.
   */
  at(place: number, count: number, least: number, most: number): number {
    const { values } = this;
    const rank = Math.floor(place);
    if (least === most) return least;
    if (count > MOST_BINNED) {
      select(values, count, rank);
      return place === rank ? values[rank] : between(values[rank], smallest(values, rank + 1, count), place - rank);
    }
    if (this.#deal !== deals) this.#deal = deal(values, count, least, most);
    let bin = 0;
    let before = 0;
    // The bin that holds the rank is sought from the nearer end. `before` counts the values in the bins below it.
    if (2 * rank < count) {
      while (before + sizes[bin] <= rank) before += sizes[bin++];
    } else {
      bin = count;
      before = count;
      while (before > rank) before -= sizes[--bin];
    }
    const within = rank - before;
    gather(values, bin, within);
    if (place === rank) return found[within];
    const above = within + 1 < sizes[bin] ? smallest(found, within + 1, sizes[bin]) : smallestAfter(values, bin);
    return between(found[within], above, place - rank);
  }
}
