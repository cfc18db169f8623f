import type { CallOptions } from '../../base/call.js';
import type { DateLike } from '../../base/dates.js';
import type { OptionRules } from '../../base/options.js';
import type { Frame } from '../../frame/frame.js';
import type { SmryOptions } from '../../results/summary/options.js';
import { STATISTICS_RULES, type StatisticsOptions } from '../../series/measures.js';

/** The options of `getEvents`. */
export interface EventsOptions extends CallOptions, Pick<SmryOptions, 'includeRestart'> {
  /** Look only at the time after this date. */
  startDate?: DateLike | undefined;
  /** Look only at the time up to this date. */
  endDate?: DateLike | undefined;
}

/** The options of `getEventStats`. */
export interface EventStatsOptions extends EventsOptions, StatisticsOptions {}

/** The options of `getPresentValue`. */
export interface PresentValueOptions extends CallOptions, Pick<SmryOptions, 'kinds' | 'includeRestart'> {
  /** A row for each `YEAR`, with a column for each price and cost. */
  prices?: Frame | undefined;
  /** The yearly rate as a fraction: 0.08 for 8%. */
  discountRate: number;
  /** The year that counts in full. Earlier years do not count. */
  discountTo: number;
}

/** The options of `getPresentValueStats`. */
export interface PresentValueStatsOptions extends PresentValueOptions, StatisticsOptions {}

type ForecastRules<T> = OptionRules<Omit<T, keyof CallOptions>>;

export const EVENTS_RULES: ForecastRules<EventsOptions> = {
  startDate: 'any',
  endDate: 'any',
  includeRestart: 'boolean',
};
export const EVENT_STATS_RULES: ForecastRules<EventStatsOptions> = { ...EVENTS_RULES, ...STATISTICS_RULES };
export const PRESENT_VALUE_RULES: ForecastRules<PresentValueOptions> = {
  prices: 'object',
  discountRate: 'number',
  discountTo: 'number',
  kinds: 'object',
  includeRestart: 'boolean',
};
export const PRESENT_VALUE_STATS_RULES: ForecastRules<PresentValueStatsOptions> = {
  ...PRESENT_VALUE_RULES,
  ...STATISTICS_RULES,
};
