// Calculated vectors that are stored without their operands. A ratio of two totals does not run straight between steps.
import type { Warn } from '../../../eclipse/summary/step-source.js';
import { type Floats, isHeld } from '../../../series/resample.js';
import { standsFor, stepAt } from '../../../series/step-dates.js';
import type { Span } from '../../../series/time-index.js';
import type { Vector } from './selection.js';
import type { Summary } from './summary.js';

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
  warn('stored-summary', `${key} is stored without its operands, so it is missing ${where}; calculate it anew`);
}

/** A summary in which the vectors of these `names` are such. */
export function withStoredResults(summary: Summary, names: readonly string[], warn: Warn): Summary {
  return {
    ...summary,
    source: undefined,
    nonlinear: names,
    async sample(selection, sampling, sink, call) {
      await summary.sample(selection, sampling, sink, call);
      const places = selection.locate(summary.catalog).places.filter((at) => names.includes(selection.vectors[at].key));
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
