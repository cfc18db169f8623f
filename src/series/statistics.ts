import { UsageError } from '../base/errors.js';
import { describeValue } from '../base/options.js';

/** A statistic's name. `pNN` is a percentile, such as `p10` or `p2.5`. */
export type Statistic =
  'mean' | 'median' | 'min' | 'minimum' | 'max' | 'maximum' | 'std' | 'var' | 'count' | 'sum' | `p${number}`;

/** Which end `p10` is: the low value (`statistical`, the default), or the high one (`oil`). */
export type Convention = 'statistical' | 'oil';

export const CONVENTIONS: readonly Convention[] = ['statistical', 'oil'];

/** A parsed statistic. `fraction` is a quantile's place between the minimum (0) and the maximum (1). */
export interface Measure {
  readonly name: string;
  readonly kind: 'mean' | 'min' | 'max' | 'std' | 'var' | 'count' | 'sum' | 'quantile';
  readonly fraction: number;
}

const KINDS = new Map<string, Measure['kind']>([
  ...(['mean', 'min', 'max', 'std', 'var', 'count', 'sum'] as const).map((kind) => [kind, kind] as const),
  ['minimum', 'min'],
  ['maximum', 'max'],
  ['median', 'quantile'],
]);

/** The measure that a name stands for, or a `UsageError`. */
export function parseStatistic(name: unknown, convention: Convention = 'statistical'): Measure {
  if (typeof name === 'string') {
    const kind = KINDS.get(name);
    if (kind) return { name, kind, fraction: 0.5 };
    const percent = /^[pP]\d+(\.\d+)?$/.test(name) ? Number(name.slice(1)) : NaN;
    if (percent <= 100)
      return { name, kind: 'quantile', fraction: (convention === 'oil' ? 100 - percent : percent) / 100 };
  }
  throw new UsageError(
    'unknown-statistic',
    `${describeValue(name)} is not a statistic. Use mean, median, min, max, std, var, count, sum, or a percentile from p0 to p100.`,
  );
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

function smallest(values: Float64Array, from: number, to: number): number {
  let least = values[from];
  for (let at = from + 1; at < to; at++) if (values[at] < least) least = values[at];
  return least;
}

function largest(values: Float64Array, count: number): number {
  let most = values[0];
  for (let at = 1; at < count; at++) if (values[at] > most) most = values[at];
  return most;
}

function quantile(values: Float64Array, count: number, fraction: number): number {
  const place = fraction * (count - 1);
  const rank = Math.floor(place);
  select(values, count, rank);
  const below = values[rank];
  if (place === rank) return below;
  const above = smallest(values, rank + 1, count);
  return above === below ? below : below + (above - below) * (place - rank);
}

function sum(values: Float64Array, count: number): number {
  let total = 0;
  for (let at = 0; at < count; at++) total += values[at];
  return total;
}

/** Two passes, the second corrected for the mean's rounding, so that equal values give exactly 0. */
function variance(values: Float64Array, count: number): number {
  const mean = sum(values, count) / count;
  let drift = 0;
  let squares = 0;
  for (let at = 0; at < count; at++) {
    const deviation = values[at] - mean;
    drift += deviation;
    squares += deviation * deviation;
  }
  return Math.max(0, squares - (drift * drift) / count) / (count - 1);
}

/**
 * A statistic of `values[0..count)`, which must hold no NaN and may be reordered.
 * Percentiles interpolate linearly, and `std` divides by n − 1. Too few values give NaN.
 */
export function measure({ kind, fraction }: Measure, values: Float64Array, count: number): number {
  if (kind === 'count') return count;
  if (count === 0) return NaN;
  switch (kind) {
    case 'mean':
      return sum(values, count) / count;
    case 'quantile':
      return quantile(values, count, fraction);
    case 'min':
      return smallest(values, 0, count);
    case 'max':
      return largest(values, count);
    case 'sum':
      return sum(values, count);
    case 'var':
      return variance(values, count);
    case 'std':
      return Math.sqrt(variance(values, count));
  }
}

/** Copies `length` values of `source`, `stride` apart, to the start of `into`, skipping NaN. Returns how many it kept. */
export function gather(
  source: ArrayLike<number>,
  start: number,
  stride: number,
  length: number,
  into: Float64Array,
): number {
  let count = 0;
  for (let n = 0, at = start; n < length; n++, at += stride) {
    const value = source[at];
    into[count] = value;
    count += +(value === value);
  }
  return count;
}

/** A statistic of some values, missing ones skipped. */
export function measureAll(statistic: Measure, values: ArrayLike<number>): number {
  const scratch = new Float64Array(values.length);
  return measure(statistic, scratch, gather(values, 0, 1, values.length, scratch));
}
