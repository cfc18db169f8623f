// The first release wrote steps as it read them: dates unrounded, and a restart's parent cut by time and not by report.
// Its files are known by their lack of an `origin`. This corrects what can be corrected in them, and finds the rest.
import { DAY, formatTime } from '../../base/dates.js';
import { toStepTime } from '../../eclipse/summary/clock.js';
import type { StepSource, Warn, Workspace } from '../../eclipse/summary/step-source.js';

/** The diagnostics by which such a file tells that a restart's history is not in it. */
export const LOST_HISTORY = ['missing-parent', 'restart-cycle'];

/** The date that the simulator's files now give for a step. */
export function restoreStepTime(time: number, origin: number): number {
  const elapsed = Math.fround((time - origin) / DAY);
  const isStep = origin + Math.round(elapsed * DAY) === time;
  return isStep ? toStepTime(elapsed, DAY, origin) : time;
}

/** Totals of production, which a simulator never lowers. */
const PRODUCED = /^[FGW][OWGL]PT(:|$)/;
/** Enough of them to see a join by. */
const MOST_TOTALS = 8;
/** How well a rate and its total agree, given that they and TIME are float32. */
const TOLERANCE = 1e-5;

/** The totals to look at, those of the field first, each with its rate if the table has that. */
function chooseTotals({ catalog }: StepSource): { total: number; rate: number }[] {
  const keys = catalog.keys.filter((key) => PRODUCED.test(key)).sort((a, b) => a.length - b.length);
  return keys
    .slice(0, MOST_TOTALS)
    .map((key) => ({ total: catalog.columnOf(key), rate: catalog.columnOf(key.replace('PT', 'PR')) }));
}

/**
 * Whether a step goes on from an earlier step than the one before it. Its total has then fallen, or has grown by its rate
 * since that earlier step.
 */
function skipsBack(step: number, times: Float64Array, totals: number[], rates: number[] | undefined): boolean {
  const slack = TOLERANCE * totals[step];
  if (totals[step] < totals[step - 1] - slack) return true;
  if (!rates?.[step]) return false;
  const misfit = (from: number) =>
    Math.abs(totals[from] + (rates[step] * (times[step] - times[from])) / DAY - totals[step]);
  if (misfit(step - 1) <= 100 * slack) return false;
  return totals.slice(0, step - 1).some((_, from) => misfit(from) <= slack / 10);
}

/**
 * Gives a diagnostic if a restart chain shows steps of a parent from after the restart. `join` is the step at which the
 * newest run begins, where that is known. The totals of a chain that has none of these vectors cannot be checked.
 */
export async function warnOfUncutParent(
  source: StepSource,
  join: number | undefined,
  workspace: Workspace,
  warn: Warn,
): Promise<void> {
  const pairs = chooseTotals(source);
  const columns = pairs.flatMap(({ total, rate }) => [total, rate < 0 ? total : rate]);
  const { times, values, stepOffsets, columnOffsets } = await source.read(columns, workspace);
  const vector = (place: number) => Array.from(stepOffsets, (offset) => values[offset + columnOffsets[place]]);
  for (const [n, { rate }] of pairs.entries()) {
    const totals = vector(2 * n);
    const rates = rate < 0 ? undefined : vector(2 * n + 1);
    const found = times.findIndex(
      (_, step) => step > 0 && skipsBack(step, times, totals, step === join ? rates : undefined),
    );
    if (found < 0) continue;
    const fault = `its totals break at ${formatTime(times[found])}: an earlier release kept a parent's steps from after the restart`;
    warn('uncut-parent', `${fault}; write it again from the simulator's files`, source.path);
    return;
  }
}
