// A statistic over the realizations of an internalized summary table. Each is resampled first, as in `getSmryStats`.
import { formatTime } from '../../base/dates.js';
import { checkLimit } from '../../base/limits.js';
import { formatCount } from '../../base/wording.js';
import { metaOfKey } from '../../eclipse/summary/keys.js';
import { behaviourOf } from '../../eclipse/summary/mnemonics.js';
import type { Warn } from '../../eclipse/summary/step-source.js';
import type { RunExtent, StoredRun, StoredStatistic } from '../../model/dataset.js';
import { type Behaviour, type Floats, isHeld, type Targets } from '../../series/resample.js';
import { Measurer } from '../../series/statistics.js';
import { countUpTo, slackAt, stepAt, uniqueTimes } from '../../series/step-dates.js';
import { type Column, dateColumn, type NumericColumn, type Table } from '../../table/column.js';
import { AFTER_EARLY_END, endsEarly, ensembleEnd, isLater, lastTime } from './ends.js';
import { combineExtents } from './run/combined.js';
import { correctMeta } from './run/table-steps.js';
import { planStored, sampleStored, type StoredPlan, warnOfStoredPlan } from './stored-run.js';

export function toFloats({ values }: Column): Floats {
  return values instanceof Int32Array ? Float64Array.from(values) : (values as Floats);
}

/** Takes the statistic of one column after another at some times. */
export class StatisticSampler {
  readonly times: Float64Array;
  readonly #plans: StoredPlan[];
  /** For each run, how many of the times it counts at. */
  readonly #counted: number[];
  readonly #samples: Float64Array;
  readonly #measurer: Measurer;

  constructor(statistic: StoredStatistic, { times, isExtended }: Targets) {
    const { runs, extrapolate } = statistic;
    const end = ensembleEnd(runs.map(({ extent }) => extent));
    this.times = times;
    this.#counted = runs.map(({ extent }) => {
      const until = lastTime(extent, extrapolate);
      return countUpTo(times, until + slackAt(until, extent.origin ?? extent.start));
    });
    this.#plans = runs.map((run, n) =>
      planStored(run, {
        times: times.subarray(0, this.#counted[n]),
        isExtended: extrapolate === true || (isExtended && !endsEarly(run.extent, end)),
      }),
    );
    this.#samples = new Float64Array(runs.length * times.length).fill(NaN);
    this.#measurer = new Measurer([statistic.measure]);
  }

  measure(column: Column, kind: Behaviour, out: Floats, warn: Warn): void {
    const [values, dates] = [toFloats(column), this.times.length];
    const vector = { key: column.name, behaviour: kind };
    this.#plans.forEach((plan, n) => sampleStored(vector, values, plan, this.#samples.subarray(n * dates), warn));
    for (let date = 0; date < dates; date++) {
      this.#measurer.take(this.#samples, date, dates, this.#plans.length);
      out[date] = this.#measurer.result(0);
    }
  }

  /** Tells where a run's values are estimates or missing. */
  warnOfRuns(hasRates: boolean, warn: Warn): void {
    for (const plan of this.#plans) warnOfStoredPlan(plan, hasRates, warn);
  }

  /** The number of times at which some run has not begun, or has stopped. */
  countUneven(): number {
    const from = this.#plans.reduce((most, { plan }) => Math.max(most, plan.unknown), 0);
    const to = this.#counted.reduce((least, count) => Math.min(least, count));
    return this.times.length - Math.max(0, to - from);
  }
}

/** The extent of a statistic, which needs only one of its runs. */
export function statisticExtent(runs: readonly StoredRun[]): RunExtent {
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

/** `DATE`, and the statistic of each of `columns`. */
export function tabulateStatistic(statistic: StoredStatistic, columns: readonly NumericColumn[], warn: Warn): Table {
  const { runs, measure, extrapolate } = statistic;
  const whole = statisticExtent(runs);
  const times = chooseDates(runs, whole);
  checkLimit(
    'resultBytes',
    8 * times.length * (columns.length + runs.length),
    `The size in bytes of the statistic of ${runs[0].key}`,
    {
      advice: 'Load the summary at a frequency, or with fewer vectors.',
    },
  );
  const isPadded = isLater(times[times.length - 1], whole.end, whole) || times[0] < whole.start;
  const sampler = new StatisticSampler(statistic, { times, isExtended: isPadded });
  const kinds = columns.map(({ name, meta }) => behaviourOf(meta ? correctMeta(meta) : metaOfKey(name, '')));
  const results = columns.map((column, n): Column => {
    const values = new Float64Array(times.length);
    sampler.measure(column, kinds[n], values, warn);
    const meta = measure.kind === 'count' || measure.kind === 'var' ? undefined : column.meta;
    return { name: column.name, type: 'float64', values, ...(meta && { meta }) };
  });

  sampler.warnOfRuns(kinds.some(isHeld), warn);
  const uneven = sampler.countUneven();
  if (uneven) {
    const rows = `${formatCount(uneven)} of ${formatCount(times.length)} rows`;
    warn('uneven-groups', `${runs[0].key}: ${rows} are over only some of the realizations`);
  }
  const early = extrapolate === undefined ? runs.filter(({ extent }) => endsEarly(extent, whole.end)).length : 0;
  if (early) {
    const some = `${formatCount(early)} of its realizations end before ${formatTime(whole.end)}`;
    warn('ends-early', `${runs[0].key}: ${some}; after the end of each, ${AFTER_EARLY_END}`);
  }
  return { columns: [dateColumn('DATE', times), ...results], numRows: times.length };
}
