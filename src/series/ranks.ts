// Order statistics, without sorting. The values must hold no NaN.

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
    const [a, b, c] = [values[low], values[(low + high) >>> 1], values[high - 1]];
    const pivot = a < b ? (b < c ? b : a < c ? c : a) : a < c ? a : b < c ? c : b;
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

export function smallest(values: Float64Array, from: number, to: number): number {
  let least = values[from];
  for (let at = from + 1; at < to; at++) if (values[at] < least) least = values[at];
  return least;
}

export function largest(values: Float64Array, count: number): number {
  let most = values[0];
  for (let at = 1; at < count; at++) if (values[at] > most) most = values[at];
  return most;
}

/** The value that lies `share` of the way from the one of `rank` to the next. It reorders `values[0..count)`. */
export function atRank(values: Float64Array, count: number, rank: number, share: number): number {
  select(values, count, rank);
  const below = values[rank];
  if (share === 0) return below;
  const above = smallest(values, rank + 1, count);
  return above === below ? below : below + (above - below) * share;
}
