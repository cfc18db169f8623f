import { UsageError } from '../base/errors.js';
import { type OptionRules, toList } from '../base/options.js';
import { type Convention, CONVENTIONS, type Measure, parseStatistic, type Statistic } from './statistics.js';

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
