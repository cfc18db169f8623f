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

/** The value at `place` in sorted order among `values[0..count)`, interpolated where that is no whole number. It reorders them. */
export function valueBySelecting(values: Float64Array, count: number, place: number): number {
  const rank = Math.floor(place);
  select(values, count, rank);
  if (place === rank) return values[rank];
  let next = values[rank + 1];
  for (let at = rank + 2; at < count; at++) if (values[at] < next) next = values[at];
  return between(values[rank], next, place - rank);
}

/** The most values that are dealt into bins. */
export const MOST_BINNED = 4096;
/** The most values that are sorted by insertion. */
const MOST_SORTED = 64;

// All samples share the bins: V8 indexes a constant array faster than one in a field.
const sizes = new Int32Array(MOST_BINNED);
/** Each bin is a list: `heads` has the place of its first value, and `links` that of the next. */
const heads = new Int32Array(MOST_BINNED);
const links = new Int32Array(MOST_BINNED);
const found = new Float64Array(MOST_BINNED);

/** Deals `values[0..count)`, which lie from `least` to `most`, into `count` bins of equal width. */
export function dealIntoBins(values: Float64Array, count: number, least: number, most: number): void {
  // Where the range is infinite, or too narrow to divide by, each product is 0, NaN or infinite, and becomes 0.
  const scale = (count - 0.5) / (most - least);
  for (let bin = 0; bin < count; bin++) sizes[bin] = 0;
  for (let at = 0; at < count; at++) {
    const bin = ((values[at] - least) * scale) | 0;
    links[at] = heads[bin];
    heads[bin] = at;
    sizes[bin]++;
  }
}

/**
 * As `valueBySelecting`, for the values that were dealt last, and faster. The sizes of the bins tell which ones hold a
 * place, and only those are searched. The result is exact however the values are spread: at worst one bin holds them all.
 */
export function valueInBins(values: Float64Array, count: number, place: number): number {
  const rank = Math.floor(place);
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
  const last = Math.ceil(place) - before;
  let size = 0;
  for (; size <= last; bin++) {
    for (let left = sizes[bin], at = heads[bin]; left > 0; left--, at = links[at]) {
      const value = values[at];
      let to = size++;
      for (; size <= MOST_SORTED && to > 0 && found[to - 1] > value; to--) found[to] = found[to - 1];
      found[to] = value;
    }
  }
  if (size > MOST_SORTED) return valueBySelecting(found, size, place - before);
  return between(found[rank - before], found[last], place - rank);
}
