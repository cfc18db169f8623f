import { noneHas } from '../../base/absence.js';
import type { Call } from '../../base/call.js';
import type { Steps } from '../../eclipse/summary/step-source.js';
import type { Sampling } from './run/summary.js';
import { snapToStep } from '../../series/step-dates.js';
import { countUpTo, datesOver, type Span, type TimeRequest, uniqueTimes, usesSteps } from '../../series/time-index.js';
import { lastTime, noteOfLateStart, noteOfPadding, warnOfEnd } from './ends.js';
import { inLanes } from './lanes.js';
import { byPart, type OpenRun } from './open.js';
import type { SmryRequest } from './options.js';

/** A run, and the rows that it gives. */
export interface PlannedRun extends OpenRun {
  readonly sampling: Sampling;
  /** All its steps, where the rows are some of them. */
  readonly steps?: Steps | undefined;
}

export function spanOf(runs: readonly OpenRun[]): Span {
  return {
    origin: runs.reduce((least, { summary }) => Math.min(least, summary.origin ?? summary.start), Infinity),
    start: runs.reduce((least, { summary }) => Math.min(least, summary.start), Infinity),
    end: runs.reduce((most, { summary }) => Math.max(most, summary.end), -Infinity),
  };
}

/** The time before which a run has no rows. */
const firstTime = ({ summary }: OpenRun) => summary.knownFrom ?? -Infinity;

/** The `times` from the step at `from` to the step at `to`, and the dates that those two stand for. */
function clip(times: Float64Array, from: number, to: number, origin: number): Float64Array {
  const [first, last] = [from, to].map((step) => (Number.isFinite(step) ? snapToStep(times, step, origin) : step));
  return times.subarray(countUpTo(times, Math.min(from, first) - 1), countUpTo(times, Math.max(to, last)));
}

function pickSteps({ times, reports }: Steps, run: OpenRun, { time, extrapolate }: SmryRequest): Sampling {
  const { origin = run.summary.start } = run.summary;
  const snap = (date: number | undefined) => (date === undefined ? undefined : snapToStep(times, date, origin));
  const from = Math.max(firstTime(run), snap(time.from) ?? -Infinity);
  const to = Math.min(lastTime(run.summary, extrapolate), snap(time.to) ?? Infinity);
  const isWanted = (step: number) =>
    (time.kind === 'raw' || !reports || reports[step]) && times[step] >= from && times[step] <= to;
  const steps = Int32Array.from(times.keys()).filter(isWanted);
  return { steps, times: Float64Array.from(steps, (step) => times[step]) };
}

/** The runs whose steps can be read, each with those of its steps that are asked for. */
async function planSteps(group: readonly OpenRun[], request: SmryRequest, call: Call): Promise<PlannedRun[]> {
  const planned = await inLanes(group, call, async (run, _, workspace, own): Promise<PlannedRun[]> => {
    const steps = await own.attempt(run.subject, () => run.summary.steps(workspace));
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
    return [{ ...run, steps, sampling: pickSteps(steps, run, request) }];
  });
  return planned.flat();
}

/**
 * Whose dates the runs of an ensemble get. With `own`, each has dates over its own span; with `shared`, all have the
 * ensemble's, from where each begins to where it must stop. Steps are each run's own, except under `merged`, where every
 * run has the first rows of one list of dates, with missing values until it begins.
 */
export type DateSharing = 'own' | 'shared' | 'merged';

/** Works out each run's rows. */
export async function planRows(
  runs: readonly OpenRun[],
  request: SmryRequest,
  dates: DateSharing,
  call: Call,
): Promise<PlannedRun[]> {
  const { time, extrapolate } = request;
  const planned: PlannedRun[] = [];
  for (const group of byPart(runs).values()) {
    const span = spanOf(group);
    const withDates = (run: OpenRun, times: Float64Array): PlannedRun => {
      const { summary } = run;
      const from = dates === 'merged' ? -Infinity : firstTime(run);
      const to = lastTime(summary, extrapolate);
      return { ...run, sampling: { times: clip(times, from, to, summary.origin ?? summary.start) } };
    };
    let own: PlannedRun[];
    if (usesSteps(time)) {
      own = await planSteps(group, request, call);
      const merged = dates === 'merged' ? uniqueTimes(own.map(({ sampling }) => sampling.times)) : undefined;
      if (merged) own = own.map((run) => withDates(run, merged));
    } else {
      const shared = dates === 'own' ? undefined : sharedDates(group, time);
      own = group.map((run) => withDates(run, shared ?? datesOver(time, run.summary)));
    }
    for (const run of own) {
      warnOfEnd(run, span, request, call);
      planned.push(run);
    }
    if (!own.length || usesSteps(time)) continue;
    noteOfLateStart(own, span, request, call);
    noteOfPadding(own, span, request, call);
  }
  if (!planned.length) throw call.noData(noneHas(call, 'summary data.'));
  return planned;
}

/** The dates of a time index that is not steps, for the runs of one ensemble together. */
export function sharedDates(group: readonly OpenRun[], time: TimeRequest): Float64Array {
  const span = spanOf(group);
  const earliest = group.reduce((least, run) => Math.min(least, firstTime(run)), Infinity);
  return clip(datesOver(time, span), earliest, Infinity, span.origin ?? span.start);
}
