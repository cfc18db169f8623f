// A statistic over the realizations of an internalized summary table. Each is resampled first, as in `getSmryStats`.
import type { Call } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { checkLimit } from '../../base/limits.js';
import { indexOnce } from '../../base/remember.js';
import { formatCount } from '../../base/wording.js';
import { metaOfKey } from '../../eclipse/summary/keys.js';
import { behaviourOf } from '../../eclipse/summary/mnemonics.js';
import type { Warn } from '../../eclipse/summary/step-source.js';
import type { Dataset, NewDataset, RunExtent, StoredRun, StoredStatistic } from '../../model/dataset.js';
import { indicesIn } from '../../model/rows.js';
import { withReal } from '../../model/stack.js';
import { type EnsembleState, findMember } from '../../model/state.js';
import { NO_INDEX } from '../../realization/member.js';
import type { Targets } from '../../series/resample.js';
import { type Measure, Measurer } from '../../series/statistics.js';
import { stepAt, uniqueTimes } from '../../series/step-dates.js';
import { type Column, dateColumn, floatColumn, getColumn, isNumeric, tableOf } from '../../table/column.js';
import { keepsUnit } from '../../table/group.js';
import { AFTER_EARLY_END, describeUnfinished, endsEarly, ensembleEnd, isLater, lastTime, leftOutTest } from './rows.js';
import { combineExtents } from './run/combined.js';
import { toVector } from './run/summary.js';
import { correctMeta } from './run/table-steps.js';
import { type ColumnSampler, runSampler, toStoredRun } from './stored-run.js';

/** Making one costs more than measuring a short vector. */
const measurerOf = indexOnce((measures: readonly Measure[]) => new Measurer(measures));

/** One vector's statistics by measure and then date, from its values by run and then date. */
export function measureDates(values: Float64Array, runs: number, measures: readonly Measure[]): Float64Array {
  const dates = values.length / runs;
  const results = new Float64Array(measures.length * dates);
  const measurer = measurerOf(measures);
  for (let date = 0; date < dates; date++) {
    measurer.take(values, date, dates, runs);
    for (let n = 0; n < measures.length; n++) results[n * dates + date] = measurer.result(n);
  }
  return results;
}

/** Takes the statistic anew at some times, from the realizations' column of the same name. */
export function statisticSampler(statistic: StoredStatistic, targets: Targets, warn: Warn): ColumnSampler {
  const { table, runs, measure, extrapolate } = statistic;
  const end = ensembleEnd(runs.map(({ extent }) => extent));
  const samplers = runs.map((run) => {
    const times = targets.times.filter((time) => !isLater(time, lastTime(run.extent, extrapolate), run.extent));
    const isExtended = extrapolate === true || (targets.isExtended && !endsEarly(run.extent, end));
    return runSampler(run, { times, isExtended }, warn);
  });
  const dates = targets.times.length;
  const samples = new Float64Array(runs.length * dates).fill(NaN);
  const measures = [measure];
  return (vector, { name }, out) => {
    const column = getColumn(table, name);
    samplers.forEach((sample, n) => sample(vector, column, samples.subarray(n * dates)));
    out.set(measureDates(samples, runs.length, measures));
  };
}

/** The extent of a statistic, which needs only one of its runs. */
function statisticExtent(runs: readonly StoredRun[]): RunExtent {
  const all = runs.map(({ extent }) => extent);
  const whole = combineExtents(all);
  const isUnfinished = all.every(({ unfinished }) => unfinished);
  return {
    ...whole,
    firstEnd: whole.end,
    knownFrom: all.every(({ knownFrom }) => knownFrom !== undefined) ? whole.start : undefined,
    unfinished: isUnfinished ? { end: whole.end, reason: 'all its realizations are unfinished' } : undefined,
    opening: Math.min(...all.map(({ opening }) => opening)),
    reports: all[0].reports && [...uniqueTimes(all.map(({ reports }) => reports ?? []))],
  };
}

/**
 * The dates of the statistic: those of all the runs. In a table that is not of steps, a row that is there only because one
 * run begins or ends there is left out, since the others have none.
 */
function chooseDates(runs: readonly StoredRun[], whole: RunExtent): Float64Array {
  const isShared = (time: number) =>
    runs.every(
      ({ times, extent }) => time <= extent.start || time >= extent.end || stepAt(times, time, extent.start) >= 0,
    );
  const ownDates = ({ times, extent, raw }: StoredRun) => {
    if (raw || extent.reports) return times;
    const isEdge = (time: number) =>
      (time === extent.start && time > whole.start) || (time === extent.end && time < whole.end);
    return times.filter((time) => !isEdge(time) || isShared(time));
  };
  return uniqueTimes(runs.map(ownDates));
}

/** Tells where not all the runs count, and of those that end early. */
function warnOfEnds({ runs, extrapolate }: StoredStatistic, times: Float64Array, whole: RunExtent, warn: Warn): void {
  const isAbsent = ({ extent }: StoredRun, time: number) =>
    isLater(extent.knownFrom ?? -Infinity, time, extent) || isLater(time, lastTime(extent, extrapolate), extent);
  const uneven = times.filter((time) => runs.some((run) => isAbsent(run, time))).length;
  if (uneven) {
    const rows = `${formatCount(uneven)} of ${formatCount(times.length)} rows`;
    warn('uneven-groups', `${runs[0].key}: ${rows} are over only some of the realizations`);
  }
  const early = extrapolate === undefined ? runs.filter(({ extent }) => endsEarly(extent, whole.end)).length : 0;
  if (early) {
    const some = `${formatCount(early)} of its realizations end before ${formatTime(whole.end)}`;
    warn('ends-early', `${runs[0].key}: ${some}; after the end of each, ${AFTER_EARLY_END}`);
  }
}

/** `DATE`, and the statistic of each of `columns`. */
function tabulate(statistic: StoredStatistic, columns: readonly Column[], whole: RunExtent, warn: Warn): Column[] {
  const { runs, measure } = statistic;
  const times = chooseDates(runs, whole);
  const bytes = 8 * times.length * (columns.length + runs.length);
  const advice = 'Load the summary at a frequency, or with fewer vectors.';
  checkLimit('resultBytes', bytes, `The size in bytes of the statistic of ${runs[0].key}`, { advice });
  const isPadded = isLater(times[times.length - 1], whole.end, whole) || times[0] < whole.start;
  const sample = statisticSampler(statistic, { times, isExtended: isPadded }, warn);
  const results = columns.map((column) => {
    const { name, meta } = column;
    const result = floatColumn(name, new Float64Array(times.length));
    sample(toVector(name, meta ? correctMeta(meta) : metaOfKey(name, '')), column, result.values);
    return meta && keepsUnit(measure.kind) ? { ...result, meta } : result;
  });
  warnOfEnds(statistic, times, whole, warn);
  return [dateColumn('DATE', times), ...results];
}

/** Whether a statistic runs straight between its rows as its runs do: a mean or a sum, over the same runs throughout. */
function isLinear({ kind }: Measure, runs: readonly StoredRun[]): boolean {
  const [{ extent: first }] = runs;
  const isWhole = ({ extent }: StoredRun) => extent.knownFrom === undefined && extent.end === first.end;
  return runs.length === 1 || (['mean', 'sum'].includes(kind) && runs.every(isWhole));
}

/** A statistic of a summary table over an ensemble's realizations, or undefined if it has no numbers. */
export function aggregateSummary(
  ensemble: EnsembleState,
  key: string,
  dataset: Dataset,
  measure: Measure,
  call: Call,
): Pick<NewDataset, 'kind' | 'table' | 'labels' | 'summary'> | undefined {
  const { table, summary } = dataset;
  const columns = table.columns.slice(1).filter(isNumeric);
  if (!columns.length || !table.numRows) return undefined;
  const reals = indicesIn([table]);
  const all = reals.map((realization) =>
    toStoredRun(key, dataset, findMember(ensemble, realization) ?? { realization }),
  );
  const extents = all.map(({ extent }) => extent);
  const isLeftOut = leftOutTest(extents, summary?.extrapolate);
  reals.forEach((realization, n) => {
    const message = isLeftOut(extents[n]) && describeUnfinished(extents[n], true);
    const isTold = dataset.diagnostics.some((told) => told.realization === realization && told.message === message);
    if (message && !isTold) call.warn({ ensemble: ensemble.name, realization }, 'unfinished', message);
  });
  const runs = all.filter(({ extent }) => !isLeftOut(extent));
  // Between two rows, a statistic of a well's pressure depends on which of the runs are shut.
  const pressures = columns.flatMap(({ name, meta }) => (meta && behaviourOf(meta) === 'wellPressure' ? name : []));
  const statistic = { measure, table, runs, extrapolate: summary?.extrapolate };
  const whole = statisticExtent(runs);
  const warn: Warn = (code, message) => call.warn({ ensemble: ensemble.name }, code, message);
  return {
    kind: 'table',
    table: withReal(tableOf(tabulate(statistic, columns, whole, warn)), NO_INDEX),
    labels: ['DATE'],
    summary: {
      raw: runs[0].raw && isLinear(measure, runs),
      includeRestart: summary?.includeRestart ?? true,
      extents: new Map([[NO_INDEX, whole]]),
      nonlinear: [...(summary?.nonlinear ?? []), ...pressures],
      patterns: summary?.patterns,
      statistic,
    },
  };
}
