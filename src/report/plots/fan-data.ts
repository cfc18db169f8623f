import type { Call } from '../../base/call.js';
import { historyKey } from '../../base/names.js';
import { behaviourOf } from '../../eclipse/summary/mnemonics.js';
import { ensembleScope, isCombined, type Part, type Scope } from '../../model/scope.js';
import { type Curve, toHistory } from '../../results/summary/history.js';
import { byPart, openRuns } from '../../results/summary/open.js';
import { type SmryOptions, toRequest } from '../../results/summary/options.js';
import { countedRuns, type PlannedRun, planRows, spanOf } from '../../results/summary/rows.js';
import { Selection } from '../../results/summary/run/summary.js';
import { statsTable } from '../../results/summary/stats.js';
import { readTable, unreadable } from '../../results/summary/table.js';
import { findVectors, matchKeys } from '../../results/summary/vectors.js';
import { type Floats, isHeld } from '../../series/resample.js';
import { slackAt } from '../../series/step-dates.js';
import { inWindow, type Span, type TimeRequest, uniqueTimes } from '../../series/time-index.js';
import { findColumn, getColumn, type Table, type VectorMeta } from '../../table/column.js';
import { extentOf } from '../labels.js';
import { isDifference, noteDifferences } from './combination.js';

const STATISTICS = ['mean', 'p10', 'p90', 'min', 'max', 'count', 'median'] as const;

/** The most dates of a fan: nearly one for each pixel. */
const MOST_DATES = 400;

/** One ensemble's statistics of one vector. `p10` is the low value. */
export type Band = { readonly name: string; readonly times: Float64Array } & Readonly<
  Record<(typeof STATISTICS)[number], Float64Array>
>;

export interface Fan {
  readonly key: string;
  readonly meta: VectorMeta;
  /** For each ensemble that has the vector. */
  readonly bands: readonly Band[];
  readonly history: Curve | undefined;
  readonly isDifference: boolean;
  /** Lines for below the title. */
  readonly notes: readonly string[];
}

/** Whether a vector with these `values` is drawn as steps. A well's pressure has no slope to or from the 0 of a shut well. */
export function isStepped(meta: VectorMeta, values: readonly Floats[]): boolean {
  const behaviour = behaviourOf(meta);
  return isHeld(behaviour) || (behaviour === 'wellPressure' && values.some((own) => own.includes(0)));
}

export type FanRequest = Pick<SmryOptions, 'startDate' | 'endDate' | 'includeRestart' | 'extrapolate' | 'kinds'>;

/** From the start to the last step. A table in memory may have a row after its run's end, and that is padding. */
export function drawnSpan(runs: readonly PlannedRun[]): Span {
  const { start } = spanOf(runs);
  const lastSteps = runs.map(({ summary, steps, span }) => {
    const end = Math.min(summary.end, span.end);
    const limit = end + slackAt(end, start);
    return steps?.times.findLast((time) => time <= limit) ?? end;
  });
  return { start, end: extentOf([lastSteps])[1] };
}

/** Every step of every run, between which the curves are exact, or evenly spaced dates if those are too many. */
function chooseDates(runs: readonly PlannedRun[], time: TimeRequest): Date[] {
  const { start, end } = drawnSpan(runs);
  const edges = [start, time.from ?? start, time.to ?? start].filter((edge) => inWindow(time, edge));
  const steps = runs.map(({ sampling }) => sampling.times);
  const times = uniqueTimes([edges, ...steps]).filter((own) => own >= start && own <= end);
  if (times.length <= MOST_DATES) return Array.from(times, (step) => new Date(step));
  const [first, last] = [times[0], times[times.length - 1]];
  return Array.from({ length: MOST_DATES + 1 }, (_, n) => new Date(first + ((last - first) * n) / MOST_DATES));
}

function toBand({ name = '' }: Part, table: Table, key: string): Band[] {
  const values = findColumn(table, key)?.values as Float64Array | undefined;
  if (!values) return [];
  const dates = table.numRows / STATISTICS.length;
  const times = (getColumn(table, 'DATE').values as Float64Array).subarray(0, dates);
  const statistics = STATISTICS.map((statistic, n) => [statistic, values.subarray(n * dates, (n + 1) * dates)]);
  const band = { name, times, ...Object.fromEntries(statistics) } as Band;
  return band.count.some(Boolean) ? [band] : [];
}

/** The statistics of the vectors that match, with their history vectors, from one pass over the values. */
export async function loadFans(
  scope: Scope,
  patterns: readonly string[],
  options: FanRequest,
  call: Call,
): Promise<Fan[]> {
  const { startDate, endDate, includeRestart, extrapolate, kinds } = options;
  const common = { includeRestart, extrapolate, kinds };
  const request = toRequest({ ...common, columnKeys: patterns, startDate, endDate }, 'raw');
  const runs = await openRuns(scope, request, call);
  const vectors = findVectors(runs, request, call);
  const counted = [...byPart(runs).values()].flatMap((group) => countedRuns(group, request, call));
  const planned = await planRows(counted, request, 'own', call);
  call.advance(planned.length);
  const tables: [Part, Table][] = [];
  for (const [part, group] of byPart(planned)) {
    const has = (key: string) => matchKeys(group, key).length > 0;
    for (const { key } of vectors.filter(({ key }) => !has(key))) {
      call.warn({ ensemble: part.name }, 'missing-vector', `no realization has ${key}`);
    }
    const columnKeys = vectors.flatMap(({ key }) => [key, historyKey(key)]).filter(has);
    const timeIndex = chooseDates(group, request.time);
    if (!columnKeys.length || !timeIndex.length) continue;
    // A table in memory tells that its rows are not the simulator's steps, as a rate needs, only when it is read as steps.
    const stored = group.filter(({ summary }) => summary.path === undefined);
    const rate = vectors.find(({ key, meta }) => meta.isRate && has(key));
    if (rate && stored.length)
      await readTable(scope, { runs: stored, selection: new Selection([rate]), bytes: 4 }, call);
    const own = { ...common, columnKeys, timeIndex, statistics: STATISTICS };
    const table = await call.attempt({ ensemble: part.name }, () => statsTable(ensembleScope(part), own, call));
    if (table) tables.push([part, table]);
  }
  if (!tables.length) {
    throw (startDate ?? endDate) ? call.noData(`${call.name}: no run has data between the dates.`) : unreadable(call);
  }
  return vectors.map(({ key, meta }) => {
    const [longest] = tables
      .filter(([part, table]) => !isCombined(part) && findColumn(table, historyKey(key))?.meta?.isHistorical)
      .flatMap(([part, table]) => toBand(part, table, historyKey(key)))
      .map(({ times, median }) => toHistory({ times, values: median }, meta))
      .filter(({ times }) => times.length)
      .sort((a, b) => b.times[b.times.length - 1] - a.times[a.times.length - 1]);
    const bands = tables.flatMap(([part, table]) => toBand(part, table, key));
    const notes = noteDifferences(scope.parts);
    return { key, meta, bands, history: longest, isDifference: scope.parts.every(isDifference), notes };
  });
}
