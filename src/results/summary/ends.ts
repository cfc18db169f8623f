// The rules for the ends of runs: where a run's rows stop, whether it counts in statistics, and what is said of it.
import type { Call, Subject } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { adviseOn } from '../../base/spelling.js';
import type { Extent } from '../../model/extent.js';
import { standsFor } from '../../series/step-dates.js';
import { datesOver, isFrequency, isPadded, type Span, usesSteps } from '../../series/time-index.js';
import type { SmryRequest } from './options.js';
import type { PlannedRun } from './rows.js';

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

/** What the diagnostic `unfinished` says of a run. */
export function describeUnfinished({ unfinished, end }: Extent, isLeftOut: boolean, extrapolate?: boolean): string {
  const rows = `${extrapolate ? 'is extended from' : 'has no rows after'} ${formatTime(unfinished?.end ?? end)}`;
  return `it is unfinished and ${rows}${isLeftOut ? ', and statistics leave it out' : ''} (${unfinished?.reason})`;
}

export const AFTER_EARLY_END = 'its totals hold, its flow rates are 0, and its ratios and pressures are missing';

/** Gives a diagnostic for a run that is unfinished, or that ends before the others of its ensemble. */
export function warnOfEnd(run: PlannedRun, isLeftOut: boolean, { extrapolate, time }: SmryRequest, call: Call): void {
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
export function warnOfLaterDates(
  { ensemble }: Subject,
  runs: readonly Extent[],
  span: Span,
  { extrapolate, time }: SmryRequest,
  call: Call,
): void {
  if (extrapolate !== undefined) return;
  const longest = ensembleEnd(runs, true);
  // Steps, and periods that are given, say themselves where they stop.
  const mayPassEnd = !usesSteps(time) && !(isFrequency(time) && time.periods);
  const lastWanted = Math.min(time.dates.at(-1) ?? time.to ?? longest, time.to ?? Infinity);
  if (time.kind === 'first' || !isLater(mayPassEnd ? lastWanted : Math.min(lastWanted, longest), span.end, span))
    return;
  const what = isLater(longest, span.end, span) ? 'one side of the combination ends' : 'the last simulated step is';
  const rows = isPadded(time) ? 'the rows end with that period' : 'there are no later rows';
  const advice = adviseOn('extrapolate', (option) => `; ${option} goes on as if all were shut in`);
  call.warn({ ensemble }, 'past-end', `${what} at ${formatTime(span.end)}, so ${rows}${advice}`);
}

/** Gives a note if restarts of one ensemble lack rows that were asked for, because their history was left out. */
export function noteOfLateStart(runs: readonly PlannedRun[], span: Span, request: SmryRequest, call: Call): void {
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
