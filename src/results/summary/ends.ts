// What a result says about the ends of its runs.
import type { Call } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { spell } from '../../base/spelling.js';
import type { Extent } from '../../model/extent.js';
import { standsFor } from '../../series/step-dates.js';
import { datesOver, isFrequency, type Span, usesSteps } from '../../series/time-index.js';
import type { SmryRequest } from './options.js';
import type { PlannedRun } from './rows.js';

/** The time after which a run has no rows. */
export function lastTime({ unfinished, firstEnd }: Extent, extrapolate: boolean | undefined): number {
  if (extrapolate) return Infinity;
  return Math.min(unfinished?.end ?? Infinity, extrapolate === false ? firstEnd : Infinity);
}

/** Whether `time` is after `than`, by more than the rounding of a step. */
function isLater(time: number, than: number, { origin, start }: Span): boolean {
  return time > than && !standsFor(than, time, origin ?? start);
}

const lastRow = ({ sampling }: PlannedRun) => sampling.times.at(-1) ?? -Infinity;

/** Gives a diagnostic for a run that is unfinished, or that ends before the others of its ensemble. */
export function warnOfEnd(run: PlannedRun, span: Span, { extrapolate, time }: SmryRequest, call: Call): void {
  const { subject, summary } = run;
  const { unfinished, firstEnd } = summary;
  if (unfinished) {
    const rows = extrapolate ? 'is extended from' : 'has no rows after';
    call.warn(
      subject,
      'unfinished',
      `it is unfinished and ${rows} ${formatTime(unfinished.end)} (${unfinished.reason})`,
    );
    return;
  }
  if (extrapolate || !isLater(span.end, firstEnd, summary)) return;
  const isExtended = isLater(lastRow(run), firstEnd, summary);
  const lastWanted = time.dates.at(-1) ?? time.to ?? span.end;
  if (!isExtended && (usesSteps(time) || !isLater(lastWanted, firstEnd, summary))) return;
  const rows = isExtended ? 'after that, its rates are 0 and all else is constant' : 'its rows end there';
  call.warn(
    subject,
    'ends-early',
    `it ends at ${formatTime(firstEnd)}, before the ensemble's ${formatTime(span.end)}; ${rows}`,
  );
}

/** Gives a note if the runs of one ensemble have rows after the last step of them all. */
export function noteOfPadding(runs: readonly PlannedRun[], span: Span, { time }: SmryRequest, call: Call): void {
  const longest = runs.reduce((best, run) => (lastRow(run) > lastRow(best) ? run : best));
  const padded = longest.sampling.times.filter((date) => isLater(date, span.end, span));
  if (!padded.length) return;
  const rows =
    padded.length > 1 ? `the rows from ${formatTime(padded[0])} lie` : `the row of ${formatTime(padded[0])} lies`;
  const advice = isFrequency(time) ? ` Set ${spell('periods')} to exact or whole to end within the run.` : '';
  call.note(
    { ensemble: longest.subject.ensemble },
    'padded',
    `${rows} past the last simulated step, ${formatTime(span.end)}; after that step, rates and ratios are 0 and all else is constant.${advice}`,
  );
}

/** Gives a note if restarts of one ensemble lack rows that were asked for, because their history was left out. */
export function noteOfLateStart(runs: readonly PlannedRun[], span: Span, request: SmryRequest, call: Call): void {
  const { time, includeRestart } = request;
  // A history that was wanted and is not there has a diagnostic.
  if (includeRestart) return;
  const firstWanted = datesOver(time, span).at(0) ?? Infinity;
  const late = runs.find(({ summary }) => isLater(summary.knownFrom ?? -Infinity, firstWanted, summary));
  if (!late) return;
  const first = formatTime(late.summary.start);
  const message = `the history of a restart is left out, so it has no values before its first step, ${first}`;
  call.note({ ensemble: late.subject.ensemble }, 'starts-late', message);
}
