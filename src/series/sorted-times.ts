/** Ascending times without repeats. */
export function uniqueTimes(lists: Iterable<Iterable<number>>): Float64Array {
  const all = new Set<number>();
  for (const list of lists) for (const time of list) all.add(time);
  return Float64Array.from(all).sort();
}

/** The number of ascending `times` that are at or before `time`. */
export function countUpTo(times: ArrayLike<number>, time: number): number {
  let low = 0;
  let high = times.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}
