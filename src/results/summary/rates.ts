import type { Call } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { UsageError } from '../../base/errors.js';
import { hasWildcard } from '../../base/names.js';
import { isCommand, formatOption } from '../../base/command-names.js';
import type { OptionRules } from '../../base/options.js';
import { keywordOf, otherSpelling } from '../../eclipse/summary/keys.js';
import { rateKeywordOf } from '../../eclipse/summary/mnemonics.js';
import type { ResultsState } from '../../model/state.js';
import { snapToStep } from '../../series/step-dates.js';
import { intervalLength, inWindow, type TimeUnit, uniqueTimes, usesSteps } from '../../series/time-index.js';
import { perEnsemble, type OpenRun, openRuns } from './open.js';
import { SMRY_RULES, type SmryOptions, type SmryRequest, toRequest } from './options.js';
import { endsEarly, isLater, lastRowTime, type PlannedRun, planRows } from './rows.js';
import { type Sink, toVector, type Vector } from './run/summary.js';
import type { TablePlan } from './table.js';
import { findVectors, matchKeys, toSelection } from './vectors.js';

/** The options of `getVolumetricRates`. `columnKeys` names totals, by default all. */
export interface RatesOptions extends SmryOptions {
  /** Divide each volume by the calendar length of its interval. By default the volumes themselves are given. */
  timeUnit?: TimeUnit | undefined;
}

export const RATES_RULES: OptionRules<RatesOptions> = { ...SMRY_RULES, timeUnit: ['days', 'months', 'years'] };

const PER = { days: '/DAY', months: '/MONTH', years: '/YEAR' };

export function findTotals(runs: readonly OpenRun[], request: SmryRequest, call: Call): Vector[] {
  const vectors = findVectors(runs, request, call);
  const named = new Set(request.patterns.flatMap((pattern) => (hasWildcard(pattern) ? [] : matchKeys(runs, pattern))));
  const totals = vectors.filter(({ meta }) => meta.isTotal);
  const other = vectors.find(({ key, meta }) => !meta.isTotal && (!totals.length || named.has(key)));
  if (!other) return totals;
  const advice = isCommand() ? `${formatOption('kinds')} ${other.key}=total` : `kinds: { '${other.key}': 'total' }`;
  const problem = `${call.name} takes totals such as FOPT, and ${other.key} is not one`;
  throw new UsageError('not-a-total', `${problem}. If it is, say so with ${advice}.`);
}

function toRates(totals: readonly Vector[], unit: TimeUnit | undefined): Vector[] {
  const taken = new Set(totals.map(({ key }) => key));
  return totals.map(({ key, meta }) => {
    // A lumped vector may have been asked for in another spelling than its file's.
    const spelled = otherSpelling(key) === undefined ? meta.keyword : keywordOf(key);
    const keyword = rateKeywordOf(spelled);
    const renamed = key.startsWith(spelled) ? keyword + key.slice(spelled.length) : key;
    const name = taken.has(renamed) ? key : renamed;
    taken.add(name);
    const rateUnit = meta.unit && meta.unit + (unit ? PER[unit] : '');
    return toVector(name, { ...meta, keyword, unit: rateUnit }, 'rate');
  });
}

/** Where a run's volumes begin and end, as far as they would else fall between rows. */
function boundsOf(run: PlannedRun, request: SmryRequest): number[] {
  const { summary, sampling, span } = run;
  const { time } = request;
  const end = lastRowTime(run, span, request);
  if (usesSteps(time)) {
    // A window's ends mostly lie between steps, and the volumes next to them belong to it.
    const from = Math.max(summary.knownFrom ?? summary.start, time.from ?? -Infinity);
    const to = Math.min(end, summary.end, time.to ?? Infinity);
    return from <= to ? [from, to] : [];
  }
  if (time.periods === 'whole') return [];
  const { knownFrom = -Infinity } = summary;
  const beginsInside = knownFrom > (time.dates.at(0) ?? -Infinity) && knownFrom < (time.dates.at(-1) ?? Infinity);
  const firstRow = beginsInside ? knownFrom : (sampling.times.at(0) ?? Infinity);
  const endsInside = end > firstRow && end < (time.dates.at(-1) ?? Infinity);
  return [...(beginsInside ? [knownFrom] : []), ...(endsInside ? [end] : [])];
}

/** Adds the rows that a run's volumes need to add up to all that it is known to have made. */
function withBounds(run: PlannedRun, request: SmryRequest): PlannedRun {
  const { times, isExtended } = run.sampling;
  const { origin = run.summary.start } = run.summary;
  const isNew = (bound: number) => inWindow(request.time, bound) && snapToStep(times, bound, origin) === bound;
  return { ...run, sampling: { times: uniqueTimes([times, boundsOf(run, request).filter(isNew)]), isExtended } };
}

/** Lets the runs of an ensemble that end early go on at the steps of its longest run, with volumes of 0. */
function withLaterSteps(group: readonly PlannedRun[], { extrapolate }: SmryRequest): PlannedRun[] {
  const lastRow = ({ sampling }: PlannedRun) => sampling.times.at(-1) ?? -Infinity;
  const longest = group.reduce((best, run) => (lastRow(run) > lastRow(best) ? run : best));
  return group.map((run) => {
    const { summary, sampling, span } = run;
    if (!(extrapolate ?? endsEarly(summary, span.end))) return run;
    const later = longest.sampling.times.filter((time) => isLater(time, summary.end, summary));
    return { ...run, sampling: { ...sampling, times: uniqueTimes([sampling.times, later]) } };
  });
}

/** Turns one run's totals into the volume, or the rate, from each row to the next. The last row only closes a period. */
function differentiate(times: Float64Array, { arrays, at }: Sink, unit: TimeUnit | undefined): void {
  const lengths = times.subarray(1).map((to, row) => (unit ? intervalLength(times[row], to, unit) : 1));
  for (const values of times.length ? arrays : []) {
    for (let row = 0; row < lengths.length; row++)
      values[at + row] = (values[at + row + 1] - values[at + row]) / lengths[row];
    values[at + lengths.length] = NaN;
  }
}

/** For statistics: gives the runs of an ensemble the same rows, so that each volume is that of a whole period. */
function withSameRows(group: readonly PlannedRun[], request: SmryRequest): PlannedRun[] {
  const longest = group.reduce((best, run) => (run.summary.end > best.summary.end ? run : best));
  const { start } = longest.span;
  const knownFrom = group.every(({ summary }) => summary.knownFrom !== undefined) ? start : undefined;
  const { times } = withBounds({ ...longest, summary: { ...longest.summary, start, knownFrom } }, request).sampling;
  return group.map((run) => {
    const end = lastRowTime(run, run.span, request);
    return { ...run, sampling: { ...run.sampling, times: times.filter((time) => !isLater(time, end, run.summary)) } };
  });
}

async function planPeriods(opened: OpenRun[], request: SmryRequest, forStatistics: boolean, call: Call) {
  if (forStatistics) {
    const groups = perEnsemble(await planRows(opened, request, 'statistics', call));
    return [...groups.values()].flatMap((group) => withSameRows(group, request));
  }
  const planned = await planRows(opened, request, request.extrapolate === false ? 'own' : 'shared', call);
  const runs = planned.map((run) => withBounds(run, request));
  return usesSteps(request.time)
    ? [...perEnsemble(runs).values()].flatMap((own) => withLaterSteps(own, request))
    : runs;
}

export async function planRates(
  state: ResultsState,
  options: RatesOptions,
  call: Call,
  forStatistics = false,
): Promise<TablePlan> {
  const request = toRequest(options, forStatistics ? 'monthly' : 'raw');
  if (['first', 'last'].includes(request.time.kind) || request.time.dates.length === 1) {
    throw new UsageError('bad-option', `${call.name} needs at least two dates: a volume lies between them.`);
  }
  const opened = await openRuns(state, request, call);
  const selection = toSelection(opened, findTotals(opened, request, call), call);
  const from = request.time.dates[0] ?? request.time.from ?? -Infinity;
  for (const { subject, summary } of opened.filter((run) => run.summary.reportsOnly && from < run.summary.start)) {
    const message = `ERT stores nothing before ${formatTime(summary.start)}, so the volumes up to then are left out`;
    call.warn(subject, 'before-first-report', message);
  }
  const runs = await planPeriods(opened, request, forStatistics, call);
  const convert = ({ sampling }: PlannedRun, sink: Sink) => differentiate(sampling.times, sink, options.timeUnit);
  return { runs, selection, bytes: 8, derived: { vectors: toRates(selection.vectors, options.timeUnit), convert } };
}
