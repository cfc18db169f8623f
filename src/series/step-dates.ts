// A simulator stores a step's TIME as a float32, so the step lies a little to either side of the date that the deck gave.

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

/** A second, in milliseconds. ERT and resdata keep times in whole seconds. */
const SECOND = 1000;
/** The spacing of float32 numbers, relative to their size. */
const FLOAT32_SPACING = 2 ** -23;

/** How far a step may lie from the date that it stands for. `origin` is the date that TIME counts from. */
export function slackAt(time: number, origin: number): number {
  return SECOND + Math.abs(time - origin) * FLOAT32_SPACING;
}

/** Whether a step stands for a date. */
export function standsFor(step: number, date: number, origin: number): boolean {
  return Math.abs(step - date) <= slackAt(step, origin);
}

/** The index of the one of ascending `steps` that stands for `time`, or -1. `next` is that of the first step after `time`. */
export function stepAt(steps: ArrayLike<number>, time: number, origin: number, next = countUpTo(steps, time)): number {
  const isEarlierNearer = next === steps.length || time - steps[next - 1] <= steps[next] - time;
  const nearest = isEarlierNearer ? next - 1 : next;
  return standsFor(steps[nearest], time, origin) ? nearest : -1;
}

/** The time of the step that stands for a date, or else the date. A moment after its step, a rate would be the next one's. */
export function snapToStep(steps: ArrayLike<number>, time: number, origin: number, next?: number): number {
  // The start date is exact, however short the first step is.
  if (time === origin) return time;
  const step = stepAt(steps, time, origin, next);
  return step < 0 ? time : steps[step];
}
