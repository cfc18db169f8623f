// Summaries that cannot give every value: those of report steps alone, and calculated vectors without their operands.
import { formatTime } from '../../../base/dates.js';
import { adviseOn } from '../../../base/spelling.js';
import type { Warn } from '../../../eclipse/summary/step-source.js';
import { type Floats, isHeld } from '../../../series/resample.js';
import { countUpTo, slackAt, standsFor, stepAt } from '../../../series/step-dates.js';
import type { Span } from '../../../series/time-index.js';
import type { Summary, Vector } from './summary.js';

/** A summary of report steps alone. Nothing is known before the first, and values between two are estimates. */
export function asReportsOnly(summary: Summary, warn: Warn): Summary {
  const { path, catalog, start, end, firstEnd, unfinished } = summary;
  return {
    ...{ path, catalog, start, end, firstEnd, unfinished },
    reportsOnly: true,
    steps: (call) => summary.steps(call),
    async sample(selection, sampling, sink, call) {
      await summary.sample(selection, sampling, sink, call);
      if (sampling.steps) return;
      const { times } = await summary.steps(call);
      if (sampling.times.some((time) => time > start && time < end && stepAt(times, time, start) < 0)) {
        const advice = adviseOn('timeIndex', (option) => `; ${option} 'report' gives the stored values`);
        warn('between-reports', `ERT stores only report steps, so values between them are estimates${advice}`);
      }
      const early = countUpTo(sampling.times, start - slackAt(start, start) - 1);
      if (!early) return;
      warn('before-first-report', `ERT stores nothing before ${formatTime(start)}, so earlier values are missing`);
      for (const place of selection.locate(catalog).places) sink.arrays[place].fill(NaN, sink.at, sink.at + early);
    },
  };
}

/**
 * Blanks the resampled values of such a vector that only its operands could give, and says so. It is known at the stored
 * `steps`, and if it is made of rates alone, over each of them.
 */
export function blankUnknown(
  { key, behaviour }: Pick<Vector, 'key' | 'behaviour'>,
  { start, end, origin = start }: Span,
  steps: Float64Array,
  targets: Float64Array,
  out: Floats,
  warn: Warn,
): void {
  const isInRun = (time: number) => time > start && (time < end || standsFor(end, time, origin));
  const isKnown = (time: number) =>
    isHeld(behaviour) ? isInRun(time) || time === steps[0] : stepAt(steps, time, origin) >= 0;
  if (targets.every(isKnown)) return;
  targets.forEach((time, row) => {
    if (!isKnown(time)) out[row] = NaN;
  });
  const where = isHeld(behaviour) ? 'outside the run' : 'except at its stored dates';
  warn('stored-summary', `${key} is stored without what it is made of, so it is missing ${where}; calculate it anew`);
}

/** A summary in which the vectors of these `names` are such. */
export function withStoredResults(summary: Summary, names: readonly string[], warn: Warn): Summary {
  const stored = new Set(names);
  return {
    ...summary,
    source: undefined,
    nonlinear: names,
    async sample(selection, sampling, sink, call) {
      await summary.sample(selection, sampling, sink, call);
      const places = selection.locate(summary.catalog).places.filter((at) => stored.has(selection.vectors[at].key));
      if (sampling.steps || !places.length) return;
      const { times } = await summary.steps(call);
      for (const place of places)
        blankUnknown(
          selection.vectors[place],
          summary,
          times,
          sampling.times,
          sink.arrays[place].subarray(sink.at),
          warn,
        );
    },
  };
}
