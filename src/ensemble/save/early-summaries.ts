// Summary tables in saves of the first release, which are known by extents without an `origin`. It left dates unrounded,
// padded a restart backwards, cut a parent by time and took kinds from prefixes. What cannot be corrected is reported.
import { DAY } from '../../base/dates.js';
import type { Diagnostic } from '../../base/diagnostics.js';
import type { NewDataset, RunExtent } from '../../model/dataset.js';
import { rangeOf, realsOf } from '../../model/rows.js';
import { NO_INDEX } from '../../realization/member.js';
import {
  chooseTotals,
  describeBreak,
  findBreak,
  LOST_HISTORY,
  restoreStepTime,
} from '../../results/summary/run/early-files.js';
import { correctMeta } from '../../results/summary/run/table-steps.js';
import { type Column, findColumn, isNumeric, type Table } from '../../table/column.js';
import { filterRows, sliceRows } from '../../table/rows.js';
import type { SavedPart } from './index-file.js';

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
export function correctEarlySummary(
  dataset: NewDataset,
  key: string,
  { name: ensemble, members }: SavedPart,
): NewDataset {
  const { summary } = dataset;
  const isEarly = summary && [...summary.extents.values()].some(({ origin }) => origin === undefined);
  if (!isEarly || findColumn(dataset.table, 'DATE')?.type !== 'date') return dataset;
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
