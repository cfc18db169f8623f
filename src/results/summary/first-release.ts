// All the repairs of summaries that the first release stored, in converted files and in saves. They are known by their lack
// of an `origin`. It left dates unrounded, padded a restart backwards, cut a parent by time and not by report, and took
// vectors' kinds from prefixes. What cannot be corrected gets a diagnostic.
import type { Call } from '../../base/call.js';
import { DAY, formatTime } from '../../base/dates.js';
import type { Diagnostic } from '../../base/diagnostics.js';
import { toStepTime } from '../../eclipse/summary/clock.js';
import { isProducedTotal } from '../../eclipse/summary/mnemonics.js';
import type { StepSource, Warn } from '../../eclipse/summary/step-source.js';
import type { NewDataset, RunExtent } from '../../model/dataset.js';
import { rangeOf, realsOf } from '../../model/rows.js';
import { type Member, NO_INDEX } from '../../realization/member.js';
import { type Column, findColumn, isNumeric, type Table } from '../../table/column.js';
import { filterRows, sliceRows } from '../../table/rows.js';
import { correctMeta } from './run/table-steps.js';

/** The diagnostics that tell that a restart's history could not be read. */
export const LOST_HISTORY = ['missing-parent', 'restart-cycle'];

/** The date that the simulator's files now give for a step. */
function restoreStepTime(time: number, origin: number): number {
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
function chooseTotals(keys: readonly string[]): { total: string; rate: string }[] {
  const totals = keys.filter(isProducedTotal).sort((a, b) => a.length - b.length);
  return totals.slice(0, MOST_TOTALS).map((total) => ({ total, rate: total.replace('PT', 'PR') }));
}

/**
 * The time of a step that goes on from an earlier step than the one before it. Its total has then fallen, or has grown by
 * its rate since that earlier step. `join` is the step at which the newest run of a chain begins, where that is known.
 */
function findBreak(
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

function describeBreak(key: string, time: number): string {
  const cause = "an earlier release kept the steps that a restart's parent took after the restart";
  return `${key} breaks at ${formatTime(time)}, a sign that ${cause}; write it again from the simulator's files`;
}

/** The origin of a restart that was converted without its history. Without TIME, all that is known is that it is earlier. */
function recoverOrigin(start: number, firstStep: number, time: Column | undefined): number {
  if (time?.type !== 'float32' || !(time.values[0] >= 0)) return start - 1;
  const scale = time.meta?.unit.toUpperCase().startsWith('HOUR') ? DAY / 24 : DAY;
  return firstStep - Math.round(time.values[0] * scale);
}

/** Corrects a converted file's `times` in place, and returns its origin. `codes` are those of the diagnostics that it keeps. */
export function repairConvertedTimes(
  times: Float64Array,
  start: number,
  codes: readonly string[],
  time: Column | undefined,
): number {
  const origin = codes.some((code) => LOST_HISTORY.includes(code)) ? recoverOrigin(start, times[0], time) : start;
  times.set(times.map((step) => restoreStepTime(step, origin)));
  return origin;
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

const timesOf = (table: Table) => findColumn(table, 'DATE')?.values as Float64Array;

/** Whether a run has made something by its start, which only a restart can have. */
function beginsWithTotals(run: Table, { start, reportsOnly }: RunExtent): boolean {
  if (reportsOnly || !(timesOf(run)[0] <= start)) return false;
  return run.columns.some((column) => isNumeric(column) && column.meta?.isTotal && Math.abs(column.values[0]) > 0);
}

/** The extent of a run as it is written now. Of a restart's origin, all that is known is that it is earlier. */
function correctExtent(extent: RunExtent, lacksHistory: boolean): RunExtent {
  const { start, end, firstEnd, opening, reports, unfinished } = extent;
  if (lacksHistory) return { ...extent, origin: start - 1, knownFrom: start };
  const restore = (time: number) => restoreStepTime(time, start);
  return {
    ...extent,
    origin: start,
    end: restore(end),
    firstEnd: restore(firstEnd),
    opening: restore(opening),
    reports: reports?.map(restore),
    unfinished: unfinished && { ...unfinished, end: restore(unfinished.end) },
  };
}

/** What is wrong with a run's values, as far as it shows. `isRun` is false for a statistic or a combination. */
function findFaults(run: Table, extent: RunExtent, isRun: boolean): [code: string, message: string][] {
  const faults: [string, string][] = [];
  const isResampled = !extent.reports && !extent.reportsOnly;
  if (isResampled && extent.start % DAY !== 0 && run.columns.some(({ meta }) => meta?.isRate)) {
    const fault = "an earlier release resampled it without rounding the steps' dates, so a rate may be the next step's";
    faults.push(['stored-summary', `${fault}; load it again from the simulator's files`]);
  }
  const vector = (key: string) => findColumn(run, key)?.values as ArrayLike<number> | undefined;
  for (const { total, rate } of isRun ? chooseTotals(run.columns.map(({ name }) => name)) : []) {
    const time = findBreak(timesOf(run), vector(total) ?? [], isResampled ? undefined : vector(rate), undefined);
    if (time !== undefined) return [...faults, ['uncut-parent', describeBreak(total, time)]];
  }
  return faults;
}

/** A saved dataset as this release would have saved it, or with diagnostics for what it cannot be. */
export function repairSavedSummary(
  dataset: NewDataset,
  key: string,
  ensemble: string | undefined,
  members: readonly Member[],
): NewDataset {
  const { summary } = dataset;
  const isFirstRelease = summary && [...summary.extents.values()].some(({ origin }) => origin === undefined);
  if (!isFirstRelease || findColumn(dataset.table, 'DATE')?.type !== 'date') return dataset;
  const columns = dataset.table.columns.map((column) =>
    column.meta ? { ...column, meta: correctMeta(column.meta) } : column,
  );
  const table = { ...dataset.table, columns };
  const dates = timesOf(table).slice();
  const extents = new Map<number, RunExtent>();
  const diagnostics: Diagnostic[] = [...dataset.diagnostics];
  for (const [realization, saved] of summary.extents) {
    const [from, to] = rangeOf(table, realization);
    const run = sliceRows(table, from, to);
    const hasLostIt = diagnostics.some(
      (found) => (found.realization ?? NO_INDEX) === realization && LOST_HISTORY.includes(found.code),
    );
    const lacksHistory = hasLostIt || (!summary.includeRestart && beginsWithTotals(run, saved));
    extents.set(realization, correctExtent(saved, lacksHistory));
    const hasSteps = saved.reports !== undefined && !saved.reportsOnly;
    for (let row = from; row < to && !lacksHistory; row++) {
      if (hasSteps || dates[row] === saved.end) dates[row] = restoreStepTime(dates[row], saved.start);
    }
    // A statistic has neither an index nor a state, and a combination is named by its formula, in parentheses.
    const isRun = (realization !== NO_INDEX || Boolean(members.at(0)?.state)) && !ensemble?.startsWith('(');
    const subject = { ensemble, realization: realization === NO_INDEX ? undefined : realization };
    for (const [code, fault] of findFaults(run, saved, isRun))
      diagnostics.push({ ...subject, code, message: `${key}: ${fault}` });
  }
  const dated = columns.map((column) => (column.name === 'DATE' ? ({ ...column, values: dates } as Column) : column));
  const isPaddedBackwards = (row: number) => dates[row] < (extents.get(realsOf(table)[row])?.knownFrom ?? -Infinity);
  return {
    ...dataset,
    table: filterRows({ ...table, columns: dated }, (row) => !isPaddedBackwards(row)),
    diagnostics,
    summary: { ...summary, extents },
  };
}
