import { UsageError } from '../base/errors.js';
import { describeValue } from '../base/options.js';
import { Ranks } from './ranks.js';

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

const SUM = 0;
const LEAST = 1;
const MOST = 2;

/** Takes one sample after another, and gives its statistics. */
export class Sample {
  readonly #values: Float64Array;
  readonly #ranks: Ranks;
  #count = 0;
  /** As fields these would be allocated anew for each sample. */
  readonly #facts = new Float64Array(3);

  constructor(capacity: number) {
    this.#values = new Float64Array(capacity);
    this.#ranks = new Ranks(this.#values);
  }

  /** Takes `length` values of `source`, `stride` apart, skipping NaN. */
  take(source: ArrayLike<number>, start: number, stride: number, length: number): void {
    const values = this.#values;
    let count = 0;
    let sum = 0;
    let least = Infinity;
    let most = -Infinity;
    for (let n = 0, at = start; n < length; n++, at += stride) {
      const value = source[at];
      if (value !== value) continue;
      values[count++] = value;
      sum += value;
      if (value < least) least = value;
      if (value > most) most = value;
    }
    this.#count = count;
    this.#facts[SUM] = sum;
    this.#facts[LEAST] = least;
    this.#facts[MOST] = most;
    this.#ranks.forget();
  }

  /** Percentiles interpolate linearly, and `std` divides by n − 1. Too few values give NaN. */
  measure({ kind, fraction }: Measure): number {
    const count = this.#count;
    const facts = this.#facts;
    if (kind === 'count') return count;
    if (count === 0) return NaN;
    switch (kind) {
      case 'mean':
        return facts[SUM] / count;
      case 'quantile':
        return this.#ranks.at(fraction * (count - 1), count, facts[LEAST], facts[MOST]);
      case 'min':
        return facts[LEAST];
      case 'max':
        return facts[MOST];
      case 'sum':
        return facts[SUM];
      case 'var':
        return variance(this.#values, count, facts[SUM] / count);
      case 'std':
        return Math.sqrt(variance(this.#values, count, facts[SUM] / count));
    }
  }
}

/** A statistic of some values, missing ones skipped. */
export function measureAll(statistic: Measure, values: ArrayLike<number>): number {
  const sample = new Sample(values.length);
  sample.take(values, 0, 1, values.length);
  return sample.measure(statistic);
}
