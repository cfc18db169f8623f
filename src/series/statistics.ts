import { UsageError } from '../base/errors.js';
import { describeValue, type OptionRules, toList } from '../base/options.js';
import { dealIntoBins, MOST_BINNED, valueBySelecting, valueInBins } from './ranks.js';

/** A statistic's name. `pNN` is a percentile, such as `p10` or `p2.5`. */
export type Statistic =
  'mean' | 'median' | 'mode' | 'min' | 'minimum' | 'max' | 'maximum' | 'std' | 'var' | 'count' | 'sum' | `p${number}`;

/** Which end `p10` is: the low value (`statistical`, the default), or the high one (`oil`). */
export type Convention = 'statistical' | 'oil';

export const CONVENTIONS: readonly Convention[] = ['statistical', 'oil'];

/** A parsed statistic. `fraction` is a quantile's place between the minimum (0) and the maximum (1). */
export interface Measure {
  readonly name: string;
  readonly kind: 'mean' | 'mode' | 'min' | 'max' | 'std' | 'var' | 'count' | 'sum' | 'quantile';
  readonly fraction: number;
}

const KINDS = new Map<string, Measure['kind']>([
  ...(['mean', 'mode', 'min', 'max', 'std', 'var', 'count', 'sum'] as const).map((kind) => [kind, kind] as const),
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
    `${describeValue(name)} is not a statistic. Use mean, median, mode, min, max, std, var, count, sum, or a percentile from p0 to p100.`,
  );
}

/** Whether this statistic of some dates is a date too. */
export const givesDate = ({ kind }: Measure) => ['mean', 'min', 'max', 'quantile'].includes(kind);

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

/** The commonest value, and of several such the least, as in pandas. It sorts `values`. */
function mode(values: Float64Array): number {
  values.sort();
  let [commonest, most] = [NaN, 0];
  for (let from = 0, to = 1; from < values.length; from = to++) {
    while (to < values.length && values[to] === values[from]) to++;
    if (to - from > most) [commonest, most] = [values[from], to - from];
  }
  return commonest;
}

/** The places of a sample's facts. Its quantiles follow these. */
const FACTS = ['count', 'sum', 'mean', 'min', 'max', 'var', 'std', 'mode'];
const [COUNT, SUM, MEAN, LEAST, MOST, VARIANCE, DEVIATION, MODE] = FACTS.keys();

/** Holds the values of a sample that is small enough for the bins. */
const smallSample = new Float64Array(MOST_BINNED);

/** Gives the same statistics of one sample after another. Percentiles interpolate linearly, and `std` divides by n − 1. */
export class Measurer {
  readonly #fractions: Float64Array;
  readonly #wantsSpread: boolean;
  readonly #wantsMode: boolean;
  /** For each measure, its place among the facts. */
  readonly #places: Int32Array;
  readonly #facts: Float64Array;
  #largeSample = new Float64Array(0);

  constructor(measures: readonly Measure[]) {
    const quantiles = measures.filter(({ kind }) => kind === 'quantile');
    this.#fractions = Float64Array.from(quantiles, ({ fraction }) => fraction);
    this.#wantsSpread = measures.some(({ kind }) => kind === 'var' || kind === 'std');
    this.#wantsMode = measures.some(({ kind }) => kind === 'mode');
    this.#places = Int32Array.from(measures, (measure) =>
      measure.kind === 'quantile' ? FACTS.length + quantiles.indexOf(measure) : FACTS.indexOf(measure.kind),
    );
    this.#facts = new Float64Array(FACTS.length + quantiles.length);
  }

  /** The measure at an index, of the sample that was taken last. Too few values give NaN. */
  result(index: number): number {
    return this.#facts[this.#places[index]];
  }

  /** Takes `length` values of `source`, `stride` apart, as a sample. NaN is skipped. */
  take(source: ArrayLike<number>, start: number, stride: number, length: number): void {
    if (length > MOST_BINNED && length > this.#largeSample.length) this.#largeSample = new Float64Array(length);
    const values = length > MOST_BINNED ? this.#largeSample : smallSample;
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

    const facts = this.#facts;
    facts[COUNT] = count;
    if (count === 0) {
      facts.fill(NaN, COUNT + 1);
      return;
    }
    facts[SUM] = sum;
    facts[MEAN] = sum / count;
    facts[LEAST] = least;
    facts[MOST] = most;
    if (this.#wantsSpread) {
      facts[VARIANCE] = variance(values, count, facts[MEAN]);
      facts[DEVIATION] = Math.sqrt(facts[VARIANCE]);
    }
    if (this.#wantsMode) facts[MODE] = least < most ? mode(values.subarray(0, count)) : least;

    const fractions = this.#fractions;
    const isSpread = least < most;
    const isBinned = fractions.length > 0 && isSpread && count <= MOST_BINNED;
    if (isBinned) dealIntoBins(values, count, least, most);
    for (let n = 0; n < fractions.length; n++) {
      const place = fractions[n] * (count - 1);
      let quantile = least;
      if (isBinned) quantile = valueInBins(values, count, place);
      else if (isSpread) quantile = valueBySelecting(values, count, place);
      facts[FACTS.length + n] = quantile;
    }
  }
}

/** A statistic of some values, missing ones skipped. */
export function measureAll(statistic: Measure, values: ArrayLike<number>): number {
  const measurer = new Measurer([statistic]);
  measurer.take(values, 0, 1, values.length);
  return measurer.result(0);
}

/** The options that choose statistics over realizations. */
export interface StatisticsOptions {
  /** The percentiles to give, from 0 to 100. By default 10 and 90. */
  quantiles?: readonly number[] | undefined;
  /** Replaces the default `mean`, `p10` and `p90`, and for vectors `maximum` and `minimum`. Any `quantiles` that are given are added. */
  statistics?: Statistic | readonly Statistic[] | undefined;
  /** Whether `p10` is the low value (`statistical`, the default) or the high one (`oil`). */
  convention?: Convention | undefined;
}

export const STATISTICS_RULES: OptionRules<StatisticsOptions> = {
  quantiles: 'any',
  statistics: 'strings',
  convention: CONVENTIONS,
};

/** The statistics that the options ask for, in the order of a result's rows. `extremes` follow the default ones. */
export function toMeasures(
  { quantiles, statistics, convention }: StatisticsOptions,
  extremes = ['maximum', 'minimum'],
): Measure[] {
  const percents = toList(quantiles ?? (statistics === undefined ? [10, 90] : []));
  if (!percents.every((percent) => typeof percent === 'number' && percent >= 0 && percent <= 100)) {
    throw new UsageError('bad-option', 'quantiles must be numbers from 0 to 100, such as [10, 90].');
  }
  if (percents.some((percent) => percent > 0) && percents.every((percent) => percent < 1)) {
    throw new UsageError(
      'bad-option',
      "quantiles are percentages: write [10, 90], not [0.1, 0.9]. For the 0.1th percentile use statistics: 'p0.1'.",
    );
  }
  const named = percents.map((percent) => `p${percent}`);
  const names = statistics === undefined ? ['mean', ...named, ...extremes] : [...toList(statistics), ...named];
  if (!names.length) throw new UsageError('bad-option', 'statistics is an empty list.');
  return [...new Set(names)].map((name) => parseStatistic(name, convention));
}
