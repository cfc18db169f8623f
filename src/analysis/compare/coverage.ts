// Whether an ensemble's values reach each observation, and what ERT's update would do with it.
import type { Call } from '../../base/call.js';
import { DAY } from '../../base/dates.js';
import { groupByKey } from '../../base/group.js';
import { remember } from '../../base/remember.js';
import { formatCount, formatList } from '../../base/wording.js';
import type { EnsembleState, ResultsState } from '../../model/state.js';
import { stackEnsembles } from '../../model/stack.js';
import { stepAt } from '../../series/step-dates.js';
import { tableOf } from '../../table/column.js';
import { tableOfRows } from '../../table/from-rows.js';
import { describe, type Observation, observationColumns, type ObservationSet } from '../observations/model.js';
import type { CoverageOptions } from '../observations/types.js';
import { badNumber, evaluateWithErrors, hasValue, isFinished, type Outcome, pickTypes } from './evaluate.js';

export const ERT_ALPHA = 3;

/** How the finished realizations of one ensemble cover one observation. */
export interface Cover {
  readonly ensemble: string;
  readonly observed: number;
  readonly error: number;
  readonly count: number;
  readonly mean: number;
  /** Over n, as in ERT. */
  readonly std: number;
  readonly min: number;
  readonly max: number;
  readonly isCovered: boolean | null;
  readonly status: string;
}

function spreadOf(values: readonly number[]) {
  const count = values.length;
  if (!count) return { count, mean: NaN, std: NaN, min: NaN, max: NaN };
  const min = values.reduce((a, b) => Math.min(a, b));
  const max = values.reduce((a, b) => Math.max(a, b));
  // Summed from the least, equal values have a deviation of exactly 0 however large they are.
  const mean = min + values.reduce((sum, value) => sum + (value - min), 0) / count;
  const std = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / count);
  return { count, mean, std, min, max };
}

/** ERT's status of an observation that every realization has a value for. */
function toStatusRule({ alpha = ERT_ALPHA, stdCutoff = 1e-6, inflation = 1 }: CoverageOptions, call: Call) {
  if (!(alpha > 0)) throw badNumber('alpha', 'above 0', alpha, call);
  if (!(stdCutoff >= 0)) throw badNumber('stdCutoff', '0 or more', stdCutoff, call);
  if (!(inflation > 0 && inflation < Infinity)) throw badNumber('inflation', 'above 0', inflation, call);
  return ({ value, error }: Observation, mean: number, std: number) => {
    if (std <= stdCutoff) return 'collapsed';
    return Math.abs(value - mean) > alpha * (std + error * Math.sqrt(inflation)) ? 'outlier' : 'active';
  };
}

/** Gives the first example of why observations are `missing`. */
function noteMissing(list: readonly Observation[], outcomes: readonly Outcome[], call: Call): void {
  const missing = [...list.keys()].filter((n) => outcomes.some((outcome) => !hasValue(outcome, n)));
  const lacking = outcomes.find((outcome) => missing.length && !hasValue(outcome, missing[0]));
  if (!lacking) return;
  const { ensemble, realization } = lacking.subject;
  const cause = lacking.causes.get(missing[0]) ?? lacking.shortfall;
  const example = `${describe(list[missing[0]])}${realization === undefined ? '' : ` in realization ${realization}`}`;
  const share = `${formatCount(missing.length)} of ${formatCount(list.length)} observations`;
  const message = `some realization has no value for ${share}, and their statistics are of the others. The first is ${example}`;
  call.note({ ensemble }, 'missing-observations', cause ? `${message}: ${cause}` : message);
}

/** ERT reads the report steps of a run's own file, dates them by TIME as a float32, and matches within a second. */
function whyErtLacks({ run, reported }: Outcome, time: number): string | undefined {
  if (!run || !reported) return undefined;
  const { start, origin = start, catalog, source } = run.summary;
  const step = stepAt(reported, time, origin);
  if (step < 0) return 'not at a report step';
  if (reported[step] < (source?.ownStart ?? -Infinity)) return 'in the run that this one restarts from';
  const hasTime = source !== undefined && !source.reportsOnly && catalog.columnOf('TIME') >= 0;
  const unit = hasTime && /^HOUR/i.test(catalog.meta('TIME').unit) ? DAY / 24 : DAY;
  const dated = hasTime ? origin + unit * Math.fround((reported[step] - origin) / unit) : reported[step];
  const seconds = Math.round(Math.abs(dated - time) / 1000);
  return seconds > 1 ? `${seconds} seconds from its report step, as TIME dates that` : undefined;
}

/** The observations that ERT has no value for in some run, although we have. A note names them. */
function findUnmatched(list: readonly Observation[], outcomes: readonly Outcome[], call: Call): Set<number> {
  const causesAt = remember((time: number) => outcomes.map((outcome) => whyErtLacks(outcome, time)));
  const byCause = groupByKey(pickTypes(list, 'smry'), ({ time, n }) =>
    causesAt(time).find((cause, run) => cause && hasValue(outcomes[run], n)),
  );
  byCause.delete(undefined);
  for (const [cause, own] of byCause) {
    const message = `${formatList(own.map(describe), 3)}: ${cause}, so ERT has no value, and STATUS is missing`;
    call.note({ ensemble: outcomes[0].subject.ensemble }, 'between-reports', message);
  }
  return new Set([...byCause.values()].flat().map(({ n }) => n));
}

/** Each ensemble's cover of each observation in `list`, by the realizations that ERT would update: the finished ones. */
export async function loadCoverage(
  state: ResultsState,
  given: readonly Observation[],
  options: CoverageOptions,
  call: Call,
) {
  const statusOf = toStatusRule(options, call);
  const sums = formatList(pickTypes(given, 'smryh').map(describe), 3);
  if (sums) call.warn({}, 'unsupported-observation', `smryh has no observed value to cover, so ${sums} is left out`);
  const valued = given.filter(({ type }) => type !== 'smryh');
  const { list, outcomes } = await evaluateWithErrors(state, valued, options.defaultError, call);
  const covers = new Map<EnsembleState, Cover[]>();
  for (const [ensemble, own] of outcomes) {
    for (const { subject, unfinished } of own.filter((outcome) => !isFinished(outcome)))
      call.warn(subject, 'unfinished', `it is unfinished (${unfinished}), so it is left out, as in ERT's update`);
    const finished = own.filter(isFinished);
    noteMissing(list, finished, call);
    const unmatched = findUnmatched(list, finished, call);
    const toCover = (one: Observation, n: number): Cover => {
      const values = finished.map(({ simulated }) => simulated[n]).filter(Number.isFinite);
      const { count, mean, std, min, max } = spreadOf(values);
      const { value: observed, error } = one;
      const isCovered = count ? min <= observed && observed <= max : null;
      const status = !count || count < finished.length || unmatched.has(n) ? 'missing' : statusOf(one, mean, std);
      return { ensemble: ensemble.name ?? '', observed, error, count, mean, std, min, max, isCovered, status };
    };
    covers.set(ensemble, list.map(toCover));
  }
  return { list, outcomes, covers };
}

export async function coverageTable(state: ResultsState, given: ObservationSet, options: CoverageOptions, call: Call) {
  const { alpha = given.outliers?.alpha, stdCutoff = given.outliers?.stdCutoff } = options;
  const { list, covers } = await loadCoverage(state, given.list, { ...options, alpha, stdCutoff }, call);
  const tables = Array.from(covers, ([ensemble, own]) => {
    const { columns } = tableOfRows(own, {
      COUNT: ['int', ({ count }) => count],
      MEAN: ['float', ({ mean }) => mean],
      STD: ['float', ({ std }) => std],
      MIN: ['float', ({ min }) => min],
      MAX: ['float', ({ max }) => max],
      COVERED: ['boolean', ({ isCovered }) => isCovered],
      STATUS: ['text', ({ status }) => status],
    });
    return [ensemble, tableOf([...observationColumns(list), ...columns])] as const;
  });
  return stackEnsembles(state, tables, call);
}
