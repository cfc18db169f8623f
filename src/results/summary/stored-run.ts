// One realization's rows of an internalized summary table, resampled without pretending to know what they do not hold.
import { posix } from 'node:path';
import { formatTime } from '../../base/dates.js';
import type { Steps, Warn } from '../../eclipse/summary/step-source.js';
import type { Dataset, RunExtent, StoredRun } from '../../model/dataset.js';
import { rangeOf } from '../../model/rows.js';
import { type Member, whyMemberUnfinished } from '../../realization/member.js';
import { type Floats, isHeld, planResampling, resampleColumn, type Targets } from '../../series/resample.js';
import { countUpTo, snapToStep, standsFor } from '../../series/step-dates.js';
import { type Column, findColumn } from '../../table/column.js';
import { unknownBlanker, type Vector } from './run/summary.js';
import { rowsInTime } from './run/table-steps.js';

/** The time index in a summary table's key, or undefined for any other key. */
export function labelOf(key: string): string | undefined {
  return /^unsmry--([^.]+)/.exec(posix.basename(key))?.[1];
}

/** Whether a summary table's rows are all the simulator's steps. */
export function holdsSteps(key: string, { thinned, summary }: Dataset): boolean {
  return !thinned && (summary?.raw ?? labelOf(key) === 'raw');
}

/** A member that has rows in a dataset. Where the table does not tell how far the run got, its rows and its state do. */
export function toStoredRun(key: string, dataset: Dataset, member: Member): StoredRun {
  const { table, summary } = dataset;
  const raw = holdsSteps(key, dataset);
  const { rows, times } = rowsInTime(findColumn(table, 'DATE'), ...rangeOf(table, member.realization), key);
  const known = summary?.extents.get(member.realization);
  if (known) return { key, raw, rows, times, extent: known, nonlinear: summary?.nonlinear };
  const [start, end] = [times[0], times[times.length - 1]];
  const reason = summary ? undefined : whyMemberUnfinished(member);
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

/**
 * A run's rows at the times whose values they hold: a padded row before the start is moved to the start, and one after the
 * last step to that step. The latter has the run's final values, but not its final rates.
 */
export function unpad({ rows, times, extent }: StoredRun) {
  const [start, end] = [extent.start, extent.end].map((step) => snapToStep(times, step, extent.origin ?? extent.start));
  const from = Math.max(0, countUpTo(times, start) - 1);
  const inside = countUpTo(times, end);
  const lacksLastRates = inside < times.length && times[inside - 1] !== end;
  const to = lacksLastRates ? inside + 1 : inside;
  // Steps may share the time of the start.
  const first = times[from] === start ? countUpTo(times, start - 1) : from;
  const moved = times.slice(first, to).map((time) => Math.min(Math.max(time, start), end));
  return { rows: rows.subarray(first, to), times: moved, lacksLastRates };
}

/** Writes a vector's values at some times, from its column of the table. */
export type ColumnSampler = (vector: Vector, column: Column, out: Floats) => void;

/** Resamples a run's rows, and tells which values are estimates and which are missing. */
export function runSampler(run: StoredRun, wanted: Targets, warn: Warn): ColumnSampler {
  const { key, extent, nonlinear } = run;
  const { origin = extent.start, gaps, reportsOnly } = extent;
  const { rows, times, lacksLastRates } = unpad(run);
  const [first, last] = [times[0], times[times.length - 1]];
  const start = Math.min(first, extent.start);
  const plan = planResampling(times, rows, { start, origin: Math.min(origin, start), gaps }, wanted);
  const targets = wanted.times.map((time) => snapToStep(times, time, origin));

  // The table covers the targets from the index `from` up to `to`.
  const isKnownBefore = !reportsOnly && (first <= extent.opening || standsFor(extent.opening, first, origin));
  const isKnownAfter = last >= extent.end || standsFor(extent.end, last, origin);
  const from = isKnownBefore ? 0 : countUpTo(targets, first - 1);
  const to = isKnownAfter ? targets.length : countUpTo(targets, last);
  const isBetweenRows = (time: number) =>
    time >= (isKnownBefore ? start : first) && time < last && times[countUpTo(times, time) - 1] !== time;
  if (!run.raw && targets.some(isBetweenRows)) {
    const advice = 'a table of the raw steps gives exact values';
    warn('stored-summary', `some values are interpolated between the rows of ${key}; ${advice}`);
  }
  // That nothing precedes the first of ERT's reports, or a restart without its history, is not the table's fault.
  const lacksStart = from > plan.unknown && !(reportsOnly && run.times[0] <= extent.opening);
  if (lacksStart || to < targets.length) {
    const range = `${formatTime(run.times[0])} to ${formatTime(run.times[run.times.length - 1])}`;
    warn('not-internalized', `${key} covers only ${range}, so values outside that are missing`);
  }

  const lastPeriod = [times.at(-2) ?? last - 1, last].map((time) => countUpTo(targets, time));
  const lostRates = `${key} ends in a padded row, so its last rates, up to ${formatTime(extent.end)}, are missing`;
  const blankUnknown = unknownBlanker({ ...extent, nonlinear }, run.times, wanted.times, warn);
  let isTold = false;
  return (vector, { values }, out) => {
    resampleColumn(values as Floats, 0, vector.behaviour, plan, out);
    out.fill(NaN, 0, from).fill(NaN, to, targets.length);
    blankUnknown(vector, out);
    if (!lacksLastRates || !isHeld(vector.behaviour) || lastPeriod[0] === lastPeriod[1]) return;
    out.fill(NaN, ...lastPeriod);
    if (!isTold) warn('stored-summary', `${lostRates}; a table with exact periods keeps them`);
    isTold = true;
  };
}
