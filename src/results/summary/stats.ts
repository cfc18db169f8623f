import type { Call, CallOptions } from '../../base/call.js';
import { limits } from '../../base/limits.js';
import type { OptionRules } from '../../base/options.js';
import type { Part, Scope } from '../../model/scope.js';
import { stackParts } from '../../model/stack.js';
import { STATISTICS_RULES, type StatisticsOptions, toMeasures } from '../../series/measures.js';
import { type Measure, Measurer } from '../../series/statistics.js';
import { dateColumn, type Table, textColumn } from '../../table/column.js';
import { keepsUnit } from '../../table/group.js';
import { noteOfDesigns } from '../tables/design-note.js';
import { byPart } from './open.js';
import { SMRY_RULES, type SmryOptions, toRequest } from './options.js';
import { planRates, RATES_RULES, type RatesOptions } from './rates.js';
import type { PlannedRun } from './rows.js';
import { Selection } from './run/summary.js';
import { checkResultSize, planSummary, readRuns, type TablePlan, unreadable, vectorTable } from './table.js';

/** The options of `getSmryStats`. The default `timeIndex` is `monthly`. */
export interface SmryStatsOptions extends SmryOptions, StatisticsOptions {}

export const STATS_RULES: OptionRules<Omit<SmryStatsOptions, keyof CallOptions>> = {
  ...SMRY_RULES,
  ...STATISTICS_RULES,
};

/** The options of `getVolumetricRateStats`. The default `timeIndex` is `monthly`. */
export interface RateStatsOptions extends RatesOptions, StatisticsOptions {}

export const RATE_STATS_RULES: OptionRules<Omit<RateStatsOptions, keyof CallOptions>> = {
  ...RATES_RULES,
  ...STATISTICS_RULES,
};

/** One vector's statistics by measure and then date, from its values by run and then date. */
function measureDates(values: Float64Array, runs: number, measures: readonly Measure[]): Float64Array {
  const dates = values.length / runs;
  const results = new Float64Array(measures.length * dates);
  const measurer = new Measurer(measures);
  for (let date = 0; date < dates; date++) {
    measurer.take(values, date, dates, runs);
    for (let n = 0; n < measures.length; n++) results[n * dates + date] = measurer.result(n);
  }
  return results;
}

/** Vectors are taken in slabs that fit the memory budget, with one pass over the files for each. */
async function partStatistics(
  runs: readonly PlannedRun[],
  { selection: { vectors }, derived }: TablePlan,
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
  const starts = runs.map((_, n) => n * dates);
  const results: Float64Array[] = [];
  call.expect((Math.max(1, passes) - 1) * runs.length);
  for (let first = 0; first < vectors.length; first += width) {
    const some = vectors.slice(first, first + width);
    const selection = new Selection(some);
    const arrays = some.map((_, n) => slab.subarray(n * cells, (n + 1) * cells));
    // A run that stops short has no values at the last dates.
    if (runs.some(({ sampling }) => sampling.times.length < dates)) slab.fill(NaN);
    await readRuns({ runs, selection, derived }, arrays, starts, call);
    for (const values of arrays) {
      await call.pace();
      results.push(measureDates(values, runs.length, measures));
    }
  }
  const names = measures.flatMap(({ name }) => new Array<string>(dates).fill(name));
  const rowTimes = names.map((_, row) => times[row % dates]);
  const labels = [textColumn('STATISTIC', names), dateColumn('DATE', rowTimes)];
  const table = vectorTable(labels, derived?.vectors ?? vectors, results);
  if (measures.some(({ kind }) => keepsUnit(kind))) return table;
  return { ...table, columns: table.columns.map((column) => ({ ...column, meta: undefined })) };
}

async function measurePlan(scope: Scope, measures: readonly Measure[], plan: TablePlan, call: Call): Promise<Table> {
  await noteOfDesigns(scope, call);
  const tables: [Part, Table][] = [];
  const groups = byPart(plan.runs);
  for (const [part, group] of groups) {
    const work = () => partStatistics(group, plan, measures, call);
    const table = await (groups.size > 1 ? call.attempt({ ensemble: part.name }, work) : work());
    if (table) tables.push([part, table]);
  }
  if (!tables.length) throw unreadable(call);
  return stackParts(scope, tables, call);
}

export async function statsTable(scope: Scope, options: SmryStatsOptions, call: Call): Promise<Table> {
  const request = toRequest(options, 'monthly');
  return measurePlan(scope, toMeasures(options), await planSummary(scope, request, 'statistics', call), call);
}

export async function rateStatsTable(scope: Scope, options: RateStatsOptions, call: Call): Promise<Table> {
  return measurePlan(scope, toMeasures(options), await planRates(scope, options, call, true), call);
}
