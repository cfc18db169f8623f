// Which rows each run gets: its dates, where they stop, whether it counts in statistics, and what is said of that.
import { type Call, noneHas } from '../../base/call.js';
import { adviseOn } from '../../base/command-names.js';
import { formatTime } from '../../base/dates.js';
import { sideBySide } from '../../base/side-by-side.js';
import type { Steps } from '../../eclipse/summary/step-source.js';
import type { Extent } from '../../model/dataset.js';
import { countUpTo, snapToStep, standsFor, uniqueTimes } from '../../series/step-dates.js';
import { datesOver, isFrequency, isPadded, type Span, usesSteps } from '../../series/time-index.js';
import { type OpenRun, perEnsemble } from './open.js';
import type { SmryRequest } from './options.js';
import type { Sampling } from './run/summary.js';

/** A run, and the rows that it gives. */
export interface PlannedRun extends OpenRun {
  readonly sampling: Sampling;
  /** That of its ensemble. */
  readonly span: Span;
  /** All its steps, where the rows are some of them. */
  readonly steps?: Steps | undefined;
}

/** Whether `time` is after `than`, by more than the rounding of a step. */
export function isLater(time: number, than: number, { origin, start }: Span): boolean {
  return time > than && !standsFor(than, time, origin ?? start);
}

/** The last step of an ensemble. Unless `extrapolate` is given, a combination ends with the side that ends first. */
export function ensembleEnd(runs: readonly Extent[], extrapolate?: boolean): number {
  const sides: number[] = [];
  for (const { end, operandEnds = [end] } of runs)
    for (const [side, own] of operandEnds.entries()) sides[side] = Math.max(own, sides[side] ?? own);
  return extrapolate === undefined ? Math.min(...sides) : Math.max(...sides);
}

/** The time after which a run has no rows, whatever its ensemble does. */
export function lastTime({ unfinished, firstEnd }: Extent, extrapolate: boolean | undefined): number {
  if (extrapolate) return Infinity;
  return Math.min(unfinished?.end ?? Infinity, extrapolate === false ? firstEnd : Infinity);
}

/** Whether a run is finished, and ends before its ensemble's `end`. */
export function endsEarly(run: Extent, end: number): boolean {
  return !run.unfinished && isLater(end, run.firstEnd, run);
}

/**
 * A test of whether statistics leave out one of an ensemble's `runs`. One that stopped short would change the population on
 * the way, so that a mean total could fall. It counts only where no run is finished, or `extrapolate` is given.
 */
export function leftOutTest(runs: readonly Extent[], extrapolate: boolean | undefined): (run: Extent) => boolean {
  if (extrapolate !== undefined || runs.every(({ unfinished }) => unfinished)) return () => false;
  const end = ensembleEnd(runs);
  return (run) => run.unfinished !== undefined && isLater(end, run.unfinished.end, run);
}

const extentsOf = (runs: readonly OpenRun[]) => runs.map(({ summary }) => summary);

export function spanOf(runs: readonly OpenRun[], extrapolate?: boolean): Span {
  return {
    origin: runs.reduce((least, { summary }) => Math.min(least, summary.origin ?? summary.start), Infinity),
    start: runs.reduce((least, { summary }) => Math.min(least, summary.start), Infinity),
    end: ensembleEnd(extentsOf(runs), extrapolate),
  };
}

/** The time before which a run has no rows. */
const firstTime = ({ summary }: OpenRun) => summary.knownFrom ?? -Infinity;

/** The time after which a run has no rows. `span` is its ensemble's. */
export function lastRowTime({ summary }: OpenRun, span: Span, { time, extrapolate }: SmryRequest): number {
  return Math.min(lastTime(summary, extrapolate), extrapolate || isPadded(time) ? Infinity : span.end);
}

/** The `times` from the step at `from` to the step at `to`, and the dates that those two stand for. */
function clip(times: Float64Array, from: number, to: number, origin: number): Float64Array {
  const [first, last] = [from, to].map((step) => (Number.isFinite(step) ? snapToStep(times, step, origin) : step));
  return times.subarray(countUpTo(times, Math.min(from, first) - 1), countUpTo(times, Math.max(to, last)));
}

function pickSteps({ times, reports }: Steps, run: OpenRun, span: Span, request: SmryRequest): Sampling {
  const { time, extrapolate } = request;
  const { origin = run.summary.start } = run.summary;
  const snap = (date: number | undefined) => (date === undefined ? undefined : snapToStep(times, date, origin));
  const from = Math.max(firstTime(run), snap(time.from) ?? -Infinity);
  const to = Math.min(lastRowTime(run, span, request), snap(time.to) ?? Infinity);
  const isWanted = (step: number) =>
    (time.kind === 'raw' || !reports || reports[step]) && times[step] >= from && times[step] <= to;
  const steps = Int32Array.from(times.keys()).filter(isWanted);
  return { steps, times: Float64Array.from(steps, (step) => times[step]), isExtended: extrapolate };
}

/** The runs whose steps can be read, each with those of its steps that are asked for. */
async function planSteps(runs: readonly OpenRun[], span: Span, request: SmryRequest, call: Call) {
  const planned = await sideBySide(runs, call, async (run, own): Promise<PlannedRun[]> => {
    const steps = await own.attempt(run.subject, () => run.summary.steps(own));
    if (!steps) {
      call.advance();
      return [];
    }
    const message = 'its summary does not mark the report steps, so all its steps are given';
    if (!steps.reports && request.time.kind === 'report') own.warn(run.subject, 'no-report-steps', message);
    return [{ ...run, span, steps, sampling: pickSteps(steps, run, span, request) }];
  });
  return planned.flat();
}

/**
 * Whose dates the runs of an ensemble get. With `own`, each has dates over its own span; with `shared`, all have the
 * ensemble's, from where each begins to where it must stop. Steps are each run's own, except for `statistics`, where every
 * run that counts has the first rows of one list of dates, with missing values until it begins.
 */
export type DateSharing = 'own' | 'shared' | 'statistics';

/** The dates of a time index that is not steps. */
function datesIn(span: Span, { time, extrapolate }: SmryRequest): Float64Array {
  const goesOn = extrapolate && !time.periods && time.to !== undefined && time.to > span.end;
  return datesOver(time, goesOn ? { ...span, end: time.to } : span);
}

/** The dates of a time index that is not steps, for the runs of one ensemble together. */
export function sharedDates(group: readonly OpenRun[], request: SmryRequest): Float64Array {
  const span = spanOf(group, request.extrapolate);
  const earliest = group.reduce((least, run) => Math.min(least, firstTime(run)), Infinity);
  return clip(datesIn(span, request), earliest, Infinity, span.origin ?? span.start);
}

/** The runs of one ensemble that its statistics are over. The others are named. */
export function countedRuns(group: readonly OpenRun[], { extrapolate }: SmryRequest, call: Call): OpenRun[] {
  const isLeftOut = leftOutTest(extentsOf(group), extrapolate);
  for (const { subject, summary } of group.filter((run) => isLeftOut(run.summary))) {
    call.warn(subject, 'unfinished', describeUnfinished(summary, true));
    call.advance();
  }
  return group.filter(({ summary }) => !isLeftOut(summary));
}

/** The rows of the runs of one ensemble. */
async function planGroup(group: readonly OpenRun[], request: SmryRequest, dates: DateSharing, call: Call) {
  const { time, extrapolate } = request;
  const span = spanOf(group, extrapolate);
  const withDates = (run: OpenRun, all: Float64Array): PlannedRun => {
    const { summary } = run;
    const from = dates === 'statistics' ? -Infinity : firstTime(run);
    const times = clip(all, from, lastRowTime(run, span, request), summary.origin ?? summary.start);
    // Padding fills out a run's own periods, and not those that it has only because others go on.
    const outlastsRun = dates !== 'own' && extrapolate === undefined && endsEarly(summary, span.end);
    return { ...run, span, sampling: { times, isExtended: extrapolate === true || (isPadded(time) && !outlastsRun) } };
  };
  if (usesSteps(time)) {
    const planned = await planSteps(group, span, request, call);
    if (dates !== 'statistics') return planned;
    const merged = uniqueTimes(planned.map(({ sampling }) => sampling.times));
    return planned.map((run) => withDates(run, merged));
  }
  const shared = dates === 'own' ? undefined : sharedDates(group, request);
  const ownSpan = ({ summary }: OpenRun) => ({ ...summary, end: Math.min(summary.end, span.end) });
  return group.map((run) => withDates(run, shared ?? datesIn(ownSpan(run), request)));
}

/** What the diagnostic `unfinished` says of a run. */
export function describeUnfinished({ unfinished, end }: Extent, isLeftOut: boolean, extrapolate?: boolean): string {
  const rows = `${extrapolate ? 'is extended from' : 'has no rows after'} ${formatTime(unfinished?.end ?? end)}`;
  return `it is unfinished and ${rows}${isLeftOut ? ', and statistics leave it out' : ''} (${unfinished?.reason})`;
}

export const AFTER_EARLY_END = 'its totals hold, its flow rates are 0, and its ratios and pressures are missing';

/** Gives a diagnostic for a run that is unfinished, or that ends before the others of its ensemble. */
function warnOfEnd(run: PlannedRun, isLeftOut: boolean, { extrapolate, time }: SmryRequest, call: Call): void {
  const { subject, summary, sampling, span } = run;
  const { unfinished, firstEnd } = summary;
  if (unfinished) return call.warn(subject, 'unfinished', describeUnfinished(summary, isLeftOut, extrapolate));
  if (extrapolate || !endsEarly(summary, span.end)) return;
  const goesOn = !sampling.isExtended && isLater(sampling.times.at(-1) ?? -Infinity, firstEnd, summary);
  const lastWanted = time.dates.at(-1) ?? time.to ?? span.end;
  if (!goesOn && (usesSteps(time) || !isLater(lastWanted, firstEnd, summary))) return;
  const rows = goesOn ? `after that, ${AFTER_EARLY_END}` : 'its rows end there';
  const message = `it ends at ${formatTime(firstEnd)}, before the ensemble's ${formatTime(span.end)}; ${rows}`;
  call.warn(subject, 'ends-early', message);
}

/** Gives a diagnostic if dates were asked for after an ensemble's last step, or if one side of a combination goes on. */
function warnOfLaterDates(runs: readonly OpenRun[], span: Span, { extrapolate, time }: SmryRequest, call: Call): void {
  if (extrapolate !== undefined) return;
  const longest = ensembleEnd(extentsOf(runs), true);
  // Steps, and periods that are given, say themselves where they stop.
  const mayPassEnd = !usesSteps(time) && !(isFrequency(time) && time.periods);
  const lastWanted = Math.min(time.dates.at(-1) ?? time.to ?? longest, time.to ?? Infinity);
  if (time.kind === 'first' || !isLater(mayPassEnd ? lastWanted : Math.min(lastWanted, longest), span.end, span))
    return;
  const what = isLater(longest, span.end, span) ? 'one side of the combination ends' : 'the last simulated step is';
  const rows = isPadded(time) ? 'the rows end with that period' : 'there are no later rows';
  const offer = (option: string) => `; ${option} goes on as if all were shut in`;
  const advice = 'extrapolate' in call.rules ? adviseOn('extrapolate', offer) : '';
  call.warn({ ensemble: runs[0].ensemble.name }, 'past-end', `${what} at ${formatTime(span.end)}, so ${rows}${advice}`);
}

/** Gives a note if restarts of one ensemble lack rows that were asked for, because their history was left out. */
function noteOfLateStart(runs: readonly PlannedRun[], span: Span, request: SmryRequest, call: Call): void {
  const { time, includeRestart } = request;
  // A history that was wanted and is not there has a diagnostic.
  if (includeRestart || usesSteps(time)) return;
  const firstWanted = datesOver(time, span).at(0) ?? Infinity;
  const late = runs.find(({ summary }) => isLater(summary.knownFrom ?? -Infinity, firstWanted, summary));
  if (!late) return;
  const first = formatTime(late.summary.start);
  const message = `the history of a restart is left out, so it has no values before its first step, ${first}`;
  call.note({ ensemble: late.subject.ensemble }, 'starts-late', message);
}

/** Works out each run's rows. */
export async function planRows(
  runs: readonly OpenRun[],
  request: SmryRequest,
  dates: DateSharing,
  call: Call,
): Promise<PlannedRun[]> {
  const planned: PlannedRun[] = [];
  for (const all of perEnsemble(runs).values()) {
    const group = dates === 'statistics' ? countedRuns(all, request, call) : all;
    const span = spanOf(group, request.extrapolate);
    const own = await planGroup(group, request, dates, call);
    const isLeftOut = leftOutTest(extentsOf(group), request.extrapolate);
    for (const run of own) {
      warnOfEnd(run, isLeftOut(run.summary), request, call);
      planned.push(run);
    }
    warnOfLaterDates(group, span, request, call);
    noteOfLateStart(own, span, request, call);
  }
  if (!planned.length) throw call.noData(noneHas(call, 'summary data.'));
  return planned;
}
