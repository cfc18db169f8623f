import type { CallOptions } from '../../base/call.js';
import { UsageError } from '../../base/errors.js';
import { checkValue, type OptionRules, toList } from '../../base/options.js';
import { formatOption } from '../../base/command-names.js';
import type { VectorKind } from '../../series/resample.js';
import {
  parseTimeOptions,
  PERIODS,
  type TimeIndex,
  type TimeOptions,
  type TimeRequest,
} from '../../series/time-index.js';

/** The options of the calls that look at summary vectors without reading their values. */
export interface VectorOptions extends CallOptions {
  /** Keys or wildcards, such as `['FOPT', 'WOPR:*']`. By default every vector but TIME. */
  columnKeys?: string | readonly string[] | undefined;
  /** Overrides how vectors are resampled, by key or wildcard: `{ 'WU*': 'rate' }`. */
  kinds?: Readonly<Record<string, VectorKind>> | undefined;
}

/** The options of `getSmryDates`. */
export interface SmryDatesOptions extends TimeOptions, CallOptions {
  /** Put the runs that a run was restarted from before it. Default `true`. */
  includeRestart?: boolean | undefined;
}

/** The options of `getSmry`, `loadSmry` and `iterSmry`. */
export interface SmryOptions extends VectorOptions, SmryDatesOptions {
  /**
   * `true` extends every run past its last step, with rates and ratios of 0 and all else constant. `false` gives each run
   * rows, and counts it in statistics, as far as it has come. By default a finished run has totals and flow rates up to
   * its ensemble's end, and an unfinished one that stops before that is left out of statistics.
   */
  extrapolate?: boolean | undefined;
}

export const VECTOR_RULES: OptionRules<VectorOptions> = { columnKeys: 'strings', kinds: 'object' };
export const DATES_RULES: OptionRules<SmryDatesOptions> = {
  timeIndex: 'any',
  startDate: 'any',
  endDate: 'any',
  periods: PERIODS,
  includeRestart: 'boolean',
};
export const SMRY_RULES: OptionRules<SmryOptions> = { ...VECTOR_RULES, ...DATES_RULES, extrapolate: 'boolean' };

/** Parsed `SmryOptions`. */
export interface SmryRequest {
  readonly patterns: readonly string[];
  readonly kinds: readonly (readonly [pattern: string, kind: VectorKind])[];
  readonly time: TimeRequest;
  readonly includeRestart: boolean;
  readonly extrapolate: boolean | undefined;
}

export function toRequest(options: SmryOptions, timeIndex: TimeIndex): SmryRequest {
  const patterns = toList(options.columnKeys ?? '*');
  if (!patterns.length)
    throw new UsageError(
      'bad-option',
      `${formatOption('columnKeys')} is an empty list. Leave it out to get every vector.`,
    );
  const kinds = Object.entries(options.kinds ?? {});
  for (const [pattern, kind] of kinds)
    checkValue(`${formatOption('kinds')}: ${pattern}`, kind, ['rate', 'total', 'linear']);
  const { includeRestart = true, extrapolate } = options;
  return { patterns, kinds, time: parseTimeOptions(options, timeIndex), includeRestart, extrapolate };
}
