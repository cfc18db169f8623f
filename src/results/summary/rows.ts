import { type Call, noneHas } from '../../base/call.js';
import { sideBySide } from '../../base/side-by-side.js';
import type { Steps } from '../../eclipse/summary/step-source.js';
import { snapToStep } from '../../series/step-dates.js';
import { countUpTo, datesOver, isPadded, type Span, uniqueTimes, usesSteps } from '../../series/time-index.js';
import {
  describeUnfinished,
  endsEarly,
  ensembleEnd,
  lastTime,
  leftOutTest,
  noteOfLateStart,
  warnOfEnd,
  warnOfLaterDates,
} from './ends.js';
import { byPart, type OpenRun } from './open.js';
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
async function planSteps(
  group: readonly OpenRun[],
  span: Span,
  request: SmryRequest,
  call: Call,
): Promise<PlannedRun[]> {
  const planned = await sideBySide(group, call, async (run, own): Promise<PlannedRun[]> => {
    const steps = await own.attempt(run.subject, () => run.summary.steps(own));
    if (!steps) {
      call.advance();
      return [];
    }
    if (!steps.reports && request.time.kind === 'report')
      own.warn(
        run.subject,
        'no-report-steps',
        'its summary does not mark the report steps, so all its steps are given',
      );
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
async function planGroup(
  group: readonly OpenRun[],
  span: Span,
  request: SmryRequest,
  dates: DateSharing,
  call: Call,
): Promise<PlannedRun[]> {
  const { time, extrapolate } = request;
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

/** Works out each run's rows. */
export async function planRows(
  runs: readonly OpenRun[],
  request: SmryRequest,
  dates: DateSharing,
  call: Call,
): Promise<PlannedRun[]> {
  const planned: PlannedRun[] = [];
  for (const all of byPart(runs).values()) {
    const group = dates === 'statistics' ? countedRuns(all, request, call) : all;
    const span = spanOf(group, request.extrapolate);
    const own = await planGroup(group, span, request, dates, call);
    const isLeftOut = leftOutTest(extentsOf(group), request.extrapolate);
    for (const run of own) {
      warnOfEnd(run, isLeftOut(run.summary), request, call);
      planned.push(run);
    }
    warnOfLaterDates(group[0].subject, extentsOf(group), span, request, call);
    noteOfLateStart(own, span, request, call);
  }
  if (!planned.length) throw call.noData(noneHas(call, 'summary data.'));
  return planned;
}
