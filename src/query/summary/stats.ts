import type { Call, CallOptions } from '../../base/call.js';
import { limits } from '../../base/limits.js';
import type { OptionRules } from '../../base/options.js';
import { Selection } from '../../realization/summary/selection.js';
import { STATISTICS_RULES, type StatisticsOptions, toMeasures } from '../../series/measures.js';
import { type Measure, Sample } from '../../series/statistics.js';
import { dateColumn, type Table, textColumn } from '../../table/column.js';
import type { Part, Scope } from '../../model/scope.js';
import { stackParts } from '../../model/stack.js';
import { byPart } from './open.js';
import { SMRY_RULES, type SmryOptions, toRequest } from './options.js';
import type { PlannedRun } from './rows.js';
import { checkResultSize, inLanes, sampleRun, vectorTable, unreadable } from './sample.js';
import { planSummary } from './table.js';

/** The options of `getSmryStats`. The default `timeIndex` is `monthly`. */
export interface SmryStatsOptions extends SmryOptions, StatisticsOptions {}

export const STATS_RULES: OptionRules<Omit<SmryStatsOptions, keyof CallOptions>> = {
  ...SMRY_RULES,
  ...STATISTICS_RULES,
};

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
