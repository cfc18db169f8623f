import type { CallOptions } from '../../base/call.js';
import { type DateLike, toTime } from '../../base/dates.js';
import { UsageError } from '../../base/errors.js';
import { type OptionRules, toList } from '../../base/options.js';
import { spell } from '../../base/spelling.js';
import { type Convention, CONVENTIONS, type Measure, parseStatistic, type Statistic } from '../../series/statistics.js';

/** The options of `getEclgrid`. */
export interface GridOptions extends CallOptions {
  /** Cell properties from the INIT and restart files, such as `PERMX` and `PRESSURE`. By default none. */
  props?: string | readonly string[] | undefined;
  /** The report at which dynamic properties are read: a `REPORT` of `getUnrstReportDates`, from 0. */
  report?: number | undefined;
  /** The same choice as `report`, by its date. */
  date?: DateLike | undefined;
  /** The statistic over realizations, by default `mean`, or `mode` for an integer property. A list gives columns such as `PERMX_mean` and `PERMX_p10`. */
  agg?: Statistic | readonly Statistic[] | undefined;
  /** Whether `p10` is the low value (`statistical`, the default) or the high one (`oil`). */
  convention?: Convention | undefined;
  /** Keep only the cells that are active in some realization. */
  activeOnly?: boolean | undefined;
  /** The coordinates to give: the eight `corners` and the centre (the default), the `centre` alone, or `none`. */
  geometry?: 'corners' | 'centre' | 'none' | undefined;
}

export const GRID_RULES: OptionRules<Omit<GridOptions, keyof CallOptions>> = {
  props: 'strings',
  report: 'number',
  date: 'any',
  agg: 'strings',
  convention: CONVENTIONS,
  activeOnly: 'boolean',
  geometry: ['corners', 'centre', 'none'],
};

/** A report, by its place among the ensemble's report dates or by its time. */
export type ReportChoice = { readonly index: number } | { readonly time: number };

export interface GridRequest {
  readonly props: readonly string[];
  readonly choice: ReportChoice | undefined;
  /** Undefined if each property takes its default. */
  readonly measures: readonly Measure[] | undefined;
}

/** What options that have passed `GRID_RULES` ask for. `call` names the call in errors. */
export function toGridRequest({ props, report, date, agg, convention }: GridOptions, call: string): GridRequest {
  const refuse = (message: string) => new UsageError('bad-option', `${call}: ${message}.`);
  if (report !== undefined && date !== undefined)
    throw refuse(`give either ${spell('report')} or ${spell('date')}, not both`);
  if (report !== undefined && !Number.isInteger(report)) throw refuse(`report must be a whole number, not ${report}`);
  const measures =
    agg === undefined ? undefined : [...new Set(toList(agg))].map((name) => parseStatistic(name, convention));
  if (measures?.length === 0) throw refuse(`${spell('agg')} must name at least one statistic`);
  const byDate = date === undefined ? undefined : { time: toTime(`${call}: date`, date) };
  return { props: [...new Set(toList(props))], choice: report === undefined ? byDate : { index: report }, measures };
}
