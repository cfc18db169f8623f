import type { Call, CallOptions } from '../../base/call.js';
import { UsageError } from '../../base/errors.js';
import { limits } from '../../base/limits.js';
import { type OptionRules, toList } from '../../base/options.js';
import { Selection } from '../../realization/summary/selection.js';
import {
  type Convention,
  CONVENTIONS,
  type Measure,
  parseStatistic,
  Sample,
  type Statistic,
} from '../../series/statistics.js';
import { dateColumn, type Table, textColumn } from '../../table/column.js';
import type { Part, Scope } from '../../model/scope.js';
import { stackParts } from '../../model/stack.js';
import { byPart } from './open.js';
import { SMRY_RULES, type SmryOptions, toRequest } from './options.js';
import type { PlannedRun } from './rows.js';
import { checkResultSize, inLanes, sampleRun, vectorTable, unreadable } from './sample.js';
import { planSummary } from './table.js';

/** The options of `getSmryStats`. The default `timeIndex` is `monthly`. */
export interface SmryStatsOptions extends SmryOptions {
  /** The percentiles to give, from 0 to 100. By default 10 and 90. */
  quantiles?: readonly number[] | undefined;
  /** Replaces the default `mean`, `p10`, `p90`, `maximum` and `minimum`. Any `quantiles` that are given are added. */
  statistics?: Statistic | readonly Statistic[] | undefined;
  /** Whether `p10` is the low value (`statistical`, the default) or the high one (`oil`). */
  convention?: Convention | undefined;
}

export const STATS_RULES: OptionRules<Omit<SmryStatsOptions, keyof CallOptions>> = {
  ...SMRY_RULES,
  quantiles: 'any',
  statistics: 'strings',
  convention: CONVENTIONS,
};

function toMeasures({ quantiles, statistics, convention }: SmryStatsOptions): Measure[] {
  const percents = toList(quantiles ?? (statistics === undefined ? [10, 90] : []));
  if (!percents.every((percent) => typeof percent === 'number' && percent >= 0 && percent <= 100)) {
    throw new UsageError('bad-option', 'quantiles must be numbers from 0 to 100, such as [10, 90].');
  }
  if (percents.some((percent) => percent > 0) && percents.every((percent) => percent < 1)) {
    throw new UsageError(
      'bad-option',
      "quantiles are percentages: write [10, 90], not [0.1, 0.9]. For the 0.1th percentile use statistics: 'p0.1'.",
    );
  }
  const named = percents.map((percent) => `p${percent}`);
  const names = statistics === undefined ? ['mean', ...named, 'maximum', 'minimum'] : [...toList(statistics), ...named];
  if (!names.length) throw new UsageError('bad-option', 'statistics is an empty list.');
  return [...new Set(names)].map((name) => parseStatistic(name, convention));
}

/** One vector's statistics, from its values by run and then date, into `out` by statistic and then date. */
function reduce(
  values: Float64Array,
  dates: number,
  measures: readonly Measure[],
  sample: Sample,
  out: Float64Array,
): void {
  for (let date = 0; date < dates; date++) {
    sample.take(values, date, dates, values.length / dates);
    for (let m = 0; m < measures.length; m++) out[m * dates + date] = sample.measure(measures[m]);
  }
}

/** Vectors are taken in slabs that fit the memory budget, with one pass over the files for each. */
async function partStatistics(
  runs: readonly PlannedRun[],
  { vectors }: Selection,
  measures: readonly Measure[],
  call: Call,
): Promise<Table> {
  const times = runs
    .map(({ sampling }) => sampling.times)
    .reduce((longest, own) => (own.length > longest.length ? own : longest));
  const dates = times.length;
  const cells = dates * runs.length;
  checkResultSize(Math.max(dates * measures.length, cells / vectors.length), vectors.length, 8, call);
  const passes = Math.ceil(vectors.length / Math.max(1, Math.floor(limits.slabBytes / (8 * cells))));
  const width = Math.ceil(vectors.length / Math.max(1, passes));
  const slab = new Float64Array(width * cells);
  // A copy in one sweep brings a vector into the processor's cache sooner than the strides of `reduce` do.
  const near = new Float64Array(cells);
  const sample = new Sample(runs.length);
  const results: Float64Array[] = [];
  call.expect((Math.max(1, passes) - 1) * runs.length);
  for (let first = 0; first < vectors.length; first += width) {
    const selection = new Selection(vectors.slice(first, first + width));
    const arrays = selection.vectors.map((_, n) => slab.subarray(n * cells, (n + 1) * cells));
    let read = 0;
    await inLanes(runs, call, async (run, n, workspace) => {
      if (await sampleRun(run, selection, { arrays, at: n * dates }, workspace, call)) read++;
      const end = n * dates + run.sampling.times.length;
      if (end < (n + 1) * dates) for (const array of arrays) array.fill(NaN, end, (n + 1) * dates);
      call.advance();
    });
    if (!read) throw unreadable(call);
    for (const array of arrays) {
      const out = new Float64Array(dates * measures.length);
      near.set(array);
      reduce(near, dates, measures, sample, out);
      results.push(out);
      await call.pace();
    }
  }
  const names = measures.flatMap(({ name }) => new Array<string>(dates).fill(name));
  return vectorTable(
    [
      textColumn('STATISTIC', names),
      dateColumn(
        'DATE',
        names.map((_, row) => times[row % dates]),
      ),
    ],
    vectors,
    results,
  );
}

export async function statsTable(scope: Scope, options: SmryStatsOptions, call: Call): Promise<Table> {
  const measures = toMeasures(options);
  const { runs, selection } = await planSummary(scope, toRequest(options, 'monthly'), 'merged', call);
  const tables: [Part, Table][] = [];
  const groups = byPart(runs);
  for (const [part, group] of groups) {
    const work = () => partStatistics(group, selection, measures, call);
    const table = await (groups.size > 1 ? call.attempt({ ensemble: part.name }, work) : work());
    if (table) tables.push([part, table]);
  }
  if (!tables.length) throw unreadable(call);
  return stackParts(scope, tables, call);
}
