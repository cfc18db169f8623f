import type { Call } from '../../base/call.js';
import { limits } from '../../base/limits.js';
import type { OptionRules } from '../../base/options.js';
import { forEachEnsemble } from '../../model/stack.js';
import { type EnsembleState, type ResultsState, withEnsembles } from '../../model/state.js';
import { type Measure, STATISTICS_RULES, type StatisticsOptions, toMeasures } from '../../series/statistics.js';
import { dateColumn, type Table, textColumn } from '../../table/column.js';
import { keepsUnit } from '../../table/group.js';
import { noteOfDesigns } from '../tables/design-note.js';
import { measureDates } from './aggregate.js';
import { perEnsemble } from './open.js';
import { SMRY_RULES, type SmryOptions, toRequest } from './options.js';
import { planRates, RATES_RULES, type RatesOptions } from './rates.js';
import { Selection } from './run/summary.js';
import { checkResultSize, planSummary, readRuns, type TablePlan, vectorTable } from './table.js';

/** The options of `getSmryStats`. The default `timeIndex` is `monthly`. */
export interface SmryStatsOptions extends SmryOptions, StatisticsOptions {}

export const STATS_RULES: OptionRules<SmryStatsOptions> = { ...SMRY_RULES, ...STATISTICS_RULES };

/** The options of `getVolumetricRateStats`. The default `timeIndex` is `monthly`. */
export interface RateStatsOptions extends RatesOptions, StatisticsOptions {}

export const RATE_STATS_RULES: OptionRules<RateStatsOptions> = { ...RATES_RULES, ...STATISTICS_RULES };

/** Vectors are taken in slabs that fit the memory budget, with one pass over the files for each. */
async function ensembleStatistics(plan: TablePlan, measures: readonly Measure[], call: Call): Promise<Table> {
  const { runs } = plan;
  const { vectors } = plan.selection;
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
    const arrays = some.map((_, n) => slab.subarray(n * cells, (n + 1) * cells));
    // A run that stops short has no values at the last dates.
    if (runs.some(({ sampling }) => sampling.times.length < dates)) slab.fill(NaN);
    await readRuns({ ...plan, selection: new Selection(some) }, arrays, starts, call);
    for (const values of arrays) {
      await call.pace();
      results.push(measureDates(values, runs.length, measures));
    }
  }
  const names = measures.flatMap(({ name }) => new Array<string>(dates).fill(name));
  const rowTimes = names.map((_, row) => times[row % dates]);
  const labels = [textColumn('STATISTIC', names), dateColumn('DATE', rowTimes)];
  const table = vectorTable(labels, plan.derived?.vectors ?? vectors, results);
  if (measures.some(({ kind }) => keepsUnit(kind))) return table;
  return { ...table, columns: table.columns.map((column) => ({ ...column, meta: undefined })) };
}

async function measurePlan(state: ResultsState, measures: Measure[], plan: TablePlan, call: Call): Promise<Table> {
  await noteOfDesigns(state, call);
  const groups = perEnsemble(plan.runs);
  const measure = (ensemble: EnsembleState) =>
    ensembleStatistics({ ...plan, runs: groups.get(ensemble) ?? [] }, measures, call);
  return forEachEnsemble(withEnsembles(state, [...groups.keys()]), call, measure);
}

export async function statsTable(state: ResultsState, options: SmryStatsOptions, call: Call): Promise<Table> {
  const request = toRequest(options, 'monthly');
  return measurePlan(state, toMeasures(options), await planSummary(state, request, 'statistics', call), call);
}

export async function rateStatsTable(state: ResultsState, options: RateStatsOptions, call: Call): Promise<Table> {
  return measurePlan(state, toMeasures(options), await planRates(state, options, call, true), call);
}
