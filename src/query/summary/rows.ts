import type { Call } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import type { Steps } from '../../eclipse/summary/step-source.js';
import type { Sampling, Summary } from '../../realization/summary/summary.js';
import {
  countUpTo,
  datesOver,
  inWindow,
  type Span,
  type TimeRequest,
  uniqueTimes,
  usesSteps,
} from '../../series/time-index.js';
import { byPart, newWorkspace, type OpenRun } from './open.js';
import type { SmryRequest } from './options.js';

/** A run, and the rows that it gives. */
export interface PlannedRun extends OpenRun {
  readonly sampling: Sampling;
  /** All its steps, where the rows are some of them. */
  readonly steps?: Steps | undefined;
}

export function spanOf(runs: readonly OpenRun[]): Span {
  return {
    start: runs.reduce((least, { summary }) => Math.min(least, summary.start), Infinity),
    end: runs.reduce((most, { summary }) => Math.max(most, summary.end), -Infinity),
  };
}

/** The time after which a run has no rows. */
export function lastTime({ unfinished, firstEnd }: Summary, extrapolate: boolean | undefined): number {
  if (extrapolate) return Infinity;
  return Math.min(unfinished?.end ?? Infinity, extrapolate === false ? firstEnd : Infinity);
}

function pickSteps({ times, reports }: Steps, time: TimeRequest, until: number): Sampling {
  const wanted = (step: number) =>
    (time.kind === 'raw' || !reports || reports[step]) && inWindow(time, times[step]) && times[step] <= until;
  const steps = Int32Array.from(times.keys()).filter(wanted);
  return { steps, times: Float64Array.from(steps, (step) => times[step]) };
}

function warnOfEnd(
  { subject, summary, sampling }: PlannedRun,
  span: Span,
  { extrapolate, time }: SmryRequest,
  call: Call,
): void {
  const { unfinished, firstEnd } = summary;
  if (unfinished) {
    const rows = extrapolate ? 'is extended from' : 'has no rows after';
    call.warn(
      subject,
      'unfinished',
      `it is unfinished and ${rows} ${formatTime(unfinished.end)} (${unfinished.reason})`,
    );
  } else if (firstEnd < span.end && !extrapolate) {
    const isExtended = (sampling.times.at(-1) ?? -Infinity) > firstEnd;
    const rows = isExtended ? 'after that, its rates are 0 and all else is constant' : 'its rows end there';
    const matters = isExtended || (!usesSteps(time) && (time.dates.at(-1) ?? time.to ?? Infinity) > firstEnd);
    if (matters)
      call.warn(
        subject,
        'ends-early',
        `it ends at ${formatTime(firstEnd)}, before the ensemble's ${formatTime(span.end)}; ${rows}`,
      );
  }
}

/**
 * Works out each run's rows. With `shared`, the runs of an ensemble have the same dates, up to where each must stop;
 * with `own`, each has dates over its own span. Steps are each run's own, except under `merged`.
 */
export async function planRows(
  runs: readonly OpenRun[],
  request: SmryRequest,
  dates: 'own' | 'shared' | 'merged',
  call: Call,
): Promise<PlannedRun[]> {
  const { time, extrapolate } = request;
  const workspace = newWorkspace(call);
  const planned: PlannedRun[] = [];
  for (const group of byPart(runs).values()) {
    const span = spanOf(group);
    const clip = (times: Float64Array, { summary }: OpenRun) => ({
      times: times.subarray(0, countUpTo(times, lastTime(summary, extrapolate))),
    });
    let own: PlannedRun[] = [];
    if (usesSteps(time)) {
      for (const run of group) {
        const steps = await call.attempt(run.subject, () => run.summary.steps(workspace));
        if (steps) own.push({ ...run, steps, sampling: pickSteps(steps, time, lastTime(run.summary, extrapolate)) });
        else call.advance();
        if (steps && !steps.reports && time.kind === 'report')
          call.warn(
            run.subject,
            'no-report-steps',
            'its summary does not mark the report steps, so all its steps are given',
          );
      }
      const merged = dates === 'merged' ? uniqueTimes(own.map(({ sampling }) => sampling.times)) : undefined;
      if (merged) own = own.map((run) => ({ ...run, sampling: clip(merged, run) }));
    } else {
      const shared = dates === 'own' ? undefined : datesOver(time, span);
      own = group.map((run) => ({ ...run, sampling: clip(shared ?? datesOver(time, run.summary), run) }));
    }
    for (const run of own) {
      warnOfEnd(run, span, request, call);
      planned.push(run);
    }
  }
  if (!planned.length) throw call.noData(`${call.name}: no realization has summary data.`);
  return planned;
}
