// The first release wrote steps as it read them: dates unrounded, and a restart's parent cut by time and not by report.
// Its files are known by their lack of an `origin`. This corrects what can be corrected in them, and finds the rest.
import type { Call } from '../../../base/call.js';
import { DAY, formatTime } from '../../../base/dates.js';
import { toStepTime } from '../../../eclipse/summary/clock.js';
import { isProducedTotal } from '../../../eclipse/summary/mnemonics.js';
import type { StepSource, Warn } from '../../../eclipse/summary/step-source.js';

/** The diagnostics by which such a file tells that a restart's history is not in it. */
export const LOST_HISTORY = ['missing-parent', 'restart-cycle'];

/** The date that the simulator's files now give for a step. */
export function restoreStepTime(time: number, origin: number): number {
  const elapsed = Math.fround((time - origin) / DAY);
  const isStep = origin + Math.round(elapsed * DAY) === time;
  return isStep ? toStepTime(elapsed, DAY, origin) : time;
}

/** The most totals that are compared with their rates: enough to see a join by. */
const MOST_TOTALS = 8;
/** How well a rate and its total agree, relative to the total, given that they and TIME are float32. */
const ROUNDING = 1e-6;
/** How badly they agree at a step that does not go on from the one before it. */
const MISMATCH = 1e-3;
/** More breaks than this have another cause, such as a file with report steps only. */
const MOST_BREAKS = 3;

/** The keys of the totals to look at, those of the field first, and of their rates. */
export function chooseTotals(keys: readonly string[]): { total: string; rate: string }[] {
  const totals = keys.filter(isProducedTotal).sort((a, b) => a.length - b.length);
  return totals.slice(0, MOST_TOTALS).map((total) => ({ total, rate: total.replace('PT', 'PR') }));
}

/**
 * The time of a step that goes on from an earlier step than the one before it. Its total has then fallen, or has grown by
 * its rate since that earlier step. `join` is the step at which the newest run of a chain begins, where that is known.
 */
export function findBreak(
  times: Float64Array,
  totals: ArrayLike<number>,
  rates: ArrayLike<number> | undefined,
  join: number | undefined,
): number | undefined {
  const steps = [...times.keys()].slice(1);
  const fall = steps.find((step) => totals[step] < totals[step - 1] * (1 - 10 * ROUNDING));
  if (fall !== undefined) return times[fall];
  if (!rates) return undefined;
  const misfit = (from: number, to: number) =>
    Math.abs(totals[from] + (rates[to] * (times[to] - times[from])) / DAY - totals[to]) / totals[to];
  const uneven = steps.filter((step) => rates[step] > 0 && misfit(step - 1, step) > MISMATCH);
  const suspects = uneven.length > MOST_BREAKS ? uneven.filter((step) => step === join) : uneven;
  const found = suspects.find((step) => times.subarray(0, step).some((_, from) => misfit(from, step) <= ROUNDING));
  return found === undefined ? undefined : times[found];
}

export function describeBreak(key: string, time: number): string {
  const cause = "an earlier release kept the steps that a restart's parent took after the restart";
  return `${key} breaks at ${formatTime(time)}, a sign that ${cause}; write it again from the simulator's files`;
}

/** Gives a diagnostic if the totals of a converted restart chain show steps of a parent from after the restart. */
export async function warnOfUncutParent(source: StepSource, join: number, call: Call, warn: Warn): Promise<void> {
  const { catalog } = source;
  const pairs = chooseTotals(catalog.keys);
  const keys = pairs.flatMap(({ total, rate }) => [total, rate]).filter((key) => catalog.columnOf(key) >= 0);
  const block = await source.read(
    keys.map((key) => catalog.columnOf(key)),
    call,
  );
  const vector = (key: string) =>
    Array.from(block.stepOffsets, (offset) => block.values[offset + block.columnOffsets[keys.indexOf(key)]]);
  for (const { total, rate } of pairs) {
    const time = findBreak(block.times, vector(total), keys.includes(rate) ? vector(rate) : undefined, join);
    if (time !== undefined) return warn('uncut-parent', describeBreak(total, time), source.path);
  }
}
