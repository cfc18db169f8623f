// One realization's rows of an internalized summary table, resampled without pretending to know what they do not hold.
import { formatTime } from '../../base/dates.js';
import type { Steps, Warn } from '../../eclipse/summary/step-source.js';
import type { Dataset, RunExtent, StoredRun } from '../../model/dataset.js';
import { rangeOf } from '../../model/rows.js';
import {
  type Floats,
  isHeld,
  planResampling,
  resampleColumn,
  type Resampling,
  type Targets,
} from '../../series/resample.js';
import { countUpTo, snapToStep, standsFor } from '../../series/step-dates.js';
import { findColumn } from '../../table/column.js';
import { blankUnknown } from './run/partial.js';
import type { Vector } from './run/summary.js';
import { rowsInTime } from './run/table-steps.js';

/** A realization that has rows in a dataset. `whyUnfinished` serves a table that does not tell how far its runs got. */
export function toStoredRun(
  key: string,
  { table, summary }: Dataset,
  realization: number,
  raw: boolean,
  whyUnfinished: () => string | undefined,
): StoredRun {
  const { rows, times } = rowsInTime(findColumn(table, 'DATE'), ...rangeOf(table, realization), key);
  const known = summary?.extents.get(realization);
  if (known) return { key, raw, rows, times, extent: known, nonlinear: summary?.nonlinear };
  const [start, end] = [times[0], times[times.length - 1]];
  const reason = summary ? undefined : whyUnfinished();
  const unfinished = reason === undefined ? undefined : { end, reason };
  return { key, raw, rows, times, extent: { start, opening: start, end, firstEnd: end, unfinished } };
}

/** The number of steps before `step` that share its time. */
const rankOf = (times: Float64Array, step: number) => step - countUpTo(times, times[step] - 1);

/** What an extent keeps of a run's report steps. */
export function describeReports({ times, reports }: Steps): Pick<RunExtent, 'reports' | 'reportRanks'> {
  if (!reports) return {};
  const steps = [...times.keys()].filter((step) => reports[step]);
  const hasRepeats = times.some((time, step) => time === times[step + 1]);
  return {
    reports: steps.map((step) => times[step]),
    reportRanks: hasRepeats ? steps.map((step) => rankOf(times, step)) : undefined,
  };
}

/** 1 for each row that is a report step, if that is known. Without ranks, those of one time are taken to be its last rows. */
export function markReports({ times, raw, extent: { reports, reportRanks } }: StoredRun): Uint8Array | undefined {
  if (!reports) return undefined;
  const flags = new Uint8Array(times.length);
  reports.forEach((time, n) => {
    const later = countUpTo(reports, time) - 1 - n;
    const rank = raw ? reportRanks?.[n] : undefined;
    const row = rank === undefined ? countUpTo(times, time) - 1 - later : countUpTo(times, time - 1) + rank;
    if (times[row] === time) flags[row] = 1;
  });
  return flags;
}

const originOf = ({ origin, start }: RunExtent) => origin ?? start;

/** A run's rows at the times whose values they hold. */
interface UnpaddedRows extends Pick<StoredRun, 'rows' | 'times'> {
  /** Set if the last row was padded. It then has the run's final values, but not its final rates. */
  readonly lacksLastRates: boolean;
}

/** Moves a padded row before the start to the start, and one after the last step to that step. */
export function unpad({ rows, times, extent }: StoredRun): UnpaddedRows {
  const [start, end] = [extent.start, extent.end].map((step) => snapToStep(times, step, originOf(extent)));
  const from = Math.max(0, countUpTo(times, start) - 1);
  const inside = countUpTo(times, end);
  const lacksLastRates = inside < times.length && times[inside - 1] !== end;
  const to = lacksLastRates ? inside + 1 : inside;
  // Steps may share the time of the start.
  const first = times[from] === start ? countUpTo(times, start - 1) : from;
  const moved = times.slice(first, to).map((time) => Math.min(Math.max(time, start), end));
  return { rows: rows.subarray(first, to), times: moved, lacksLastRates };
}

/** The targets from the index `from` up to `to`. */
type TargetRange = readonly [from: number, to: number];

/** How a stored run gives its values at some times. */
export interface StoredPlan {
  readonly run: StoredRun;
  readonly targets: Float64Array;
  readonly plan: Resampling;
  /** The targets that the table covers, and among them those whose rates it lacks. */
  readonly covered: TargetRange;
  readonly lostRates: TargetRange;
  /** Whether a target lies between two rows that are not the simulator's steps. */
  readonly isEstimate: boolean;
}

export function planStored(run: StoredRun, wanted: Targets): StoredPlan {
  const targets = wanted.times;
  const { extent, raw } = run;
  const origin = originOf(extent);
  const { rows, times, lacksLastRates } = unpad(run);
  const [first, last] = [times[0], times[times.length - 1]];
  const reachesStart = first <= extent.opening || standsFor(extent.opening, first, origin);
  const reachesEnd = last >= extent.end || standsFor(extent.end, last, origin);
  const isKnownBefore = reachesStart && !extent.reportsOnly;
  const snapped = targets.map((time) => snapToStep(times, time, origin));
  const upTo = (time: number) => countUpTo(snapped, time);
  const start = Math.min(first, extent.start);
  const isBetween = (time: number) =>
    time >= (isKnownBefore ? start : first) && time < last && times[countUpTo(times, time) - 1] !== time;
  return {
    run,
    targets,
    plan: planResampling(times, rows, { start, origin: Math.min(origin, start), gaps: extent.gaps }, wanted),
    covered: [isKnownBefore ? 0 : upTo(first - 1), reachesEnd ? targets.length : upTo(last)],
    lostRates: lacksLastRates ? [upTo(times.at(-2) ?? last - 1), upTo(last)] : [0, 0],
    isEstimate: !raw && snapped.some(isBetween),
  };
}

/** Resamples one of the table's columns into `out`, which has a place for each target. */
export function sampleStored(
  vector: Pick<Vector, 'key' | 'behaviour'>,
  values: Floats,
  stored: StoredPlan,
  out: Floats,
  warn: Warn,
): void {
  const { run, targets, plan, covered, lostRates } = stored;
  resampleColumn(values, 0, vector.behaviour, plan, out);
  out.fill(NaN, 0, covered[0]).fill(NaN, covered[1], plan.count);
  if (isHeld(vector.behaviour)) out.fill(NaN, ...lostRates);
  if (run.nonlinear?.includes(vector.key)) blankUnknown(vector, run.extent, run.times, targets, out, warn);
}

/** Tells which of a plan's values are estimates, and which are missing. */
export function warnOfStoredPlan(stored: StoredPlan, hasRates: boolean, warn: Warn): void {
  const { key, times, extent } = stored.run;
  const { plan, covered, lostRates, isEstimate } = stored;
  if (isEstimate) {
    const advice = 'a table of the raw steps gives exact values';
    warn('stored-summary', `some values are interpolated between the rows of ${key}; ${advice}`);
  }
  if (hasRates && lostRates[0] < lostRates[1]) {
    const fault = `${key} ends in a padded row, so its last rates, up to ${formatTime(extent.end)}, are missing`;
    warn('stored-summary', `${fault}; a table with exact periods keeps them`);
  }
  // That nothing precedes the first of ERT's reports, or a restart without its history, is not the table's fault.
  const lacksStart = covered[0] > plan.unknown && !(extent.reportsOnly && times[0] <= extent.opening);
  if (lacksStart || covered[1] < plan.count) {
    const range = `${formatTime(times[0])} to ${formatTime(times[times.length - 1])}`;
    warn('not-internalized', `${key} covers only ${range}, so values outside that are missing`);
  }
}
