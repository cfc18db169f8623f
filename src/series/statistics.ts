import { UsageError } from '../base/errors.js';
import { describeValue } from '../base/options.js';
import { atRank, largest, smallest } from './ranks.js';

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

/** Two passes, the second corrected for the mean's rounding, so that equal values give exactly 0. */
function variance(values: Float64Array, count: number, mean: number): number {
  let drift = 0;
  let squares = 0;
  for (let at = 0; at < count; at++) {
    const deviation = values[at] - mean;
    drift += deviation;
    squares += deviation * deviation;
  }
  return Math.max(0, squares - (drift * drift) / count) / (count - 1);
}

/** Where the tails start, in standard deviations from the mean. Each then holds about a fifth of a normal sample. */
const TAIL = 0.8;

/**
 * Takes one sample after another, and gives its statistics. Percentiles such as p10 and p90 are looked for in the tails,
 * which one pass sets apart. Where a tail turns out too short the whole sample is searched, so the result is exact.
 */
export class Sample {
  readonly #values: Float64Array;
  readonly #low: Float64Array;
  readonly #high: Float64Array;
  #count = 0;
  /** The lengths of the tails, or -1 until they are needed. */
  #lows = -1;
  #highs = -1;
  /** The sum of the values and of their squares. As fields they would be allocated anew for each sample. */
  readonly #sums = new Float64Array(2);

  constructor(capacity: number) {
    this.#values = new Float64Array(capacity);
    this.#low = new Float64Array(capacity);
    this.#high = new Float64Array(capacity);
  }

  /** Takes `length` values of `source`, `stride` apart, skipping NaN. */
  take(source: ArrayLike<number>, start: number, stride: number, length: number): void {
    const values = this.#values;
    let count = 0;
    let sum = 0;
    let squares = 0;
    for (let n = 0, at = start; n < length; n++, at += stride) {
      const value = source[at];
      if (value !== value) continue;
      values[count++] = value;
      sum += value;
      squares += value * value;
    }
    this.#count = count;
    this.#sums[0] = sum;
    this.#sums[1] = squares;
    this.#lows = this.#highs = -1;
  }

  /** Percentiles interpolate linearly, and `std` divides by n − 1. Too few values give NaN. */
  measure({ kind, fraction }: Measure): number {
    const count = this.#count;
    if (kind === 'count') return count;
    if (count === 0) return NaN;
    switch (kind) {
      case 'mean':
        return this.#sums[0] / count;
      case 'quantile':
        return this.#quantile(fraction);
      case 'min':
        return this.#lows > 0 ? smallest(this.#low, 0, this.#lows) : smallest(this.#values, 0, count);
      case 'max':
        return this.#highs > 0 ? largest(this.#high, this.#highs) : largest(this.#values, count);
      case 'sum':
        return this.#sums[0];
      case 'var':
        return variance(this.#values, count, this.#sums[0] / count);
      case 'std':
        return Math.sqrt(variance(this.#values, count, this.#sums[0] / count));
    }
  }

  #quantile(fraction: number): number {
    const count = this.#count;
    const place = fraction * (count - 1);
    const rank = Math.floor(place);
    if (this.#lows < 0 && Math.abs(fraction - 0.5) > 0.3) this.#findTails();
    if (rank + 1 < this.#lows) return atRank(this.#low, this.#lows, rank, place - rank);
    const below = count - this.#highs;
    if (rank >= below) return atRank(this.#high, this.#highs, rank - below, place - rank);
    return atRank(this.#values, count, rank, place - rank);
  }

  #findTails(): void {
    const values = this.#values;
    const low = this.#low;
    const high = this.#high;
    const count = this.#count;
    const mean = this.#sums[0] / count;
    const reach = TAIL * Math.sqrt(this.#sums[1] / count - mean * mean);
    const lowEnd = mean - reach;
    const highStart = mean + reach;
    let lows = 0;
    let highs = 0;
    for (let at = 0; at < count; at++) {
      const value = values[at];
      low[lows] = value;
      lows += +(value < lowEnd);
      high[highs] = value;
      highs += +(value > highStart);
    }
    this.#lows = lows;
    this.#highs = highs;
  }
}

/** A statistic of some values, missing ones skipped. */
export function measureAll(statistic: Measure, values: ArrayLike<number>): number {
  const sample = new Sample(values.length);
  sample.take(values, 0, 1, values.length);
  return sample.measure(statistic);
}
