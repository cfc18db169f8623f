// Reads the statistics, the history and the observations of a fan chart.
import { evaluate } from '../../analysis/compare/evaluate.js';
import { needsReference, type Observation } from '../../analysis/observations/model.js';
import { groupByKey } from '../../base/group.js';
import { indexOnce } from '../../base/remember.js';
import { behaviourOf } from '../../eclipse/summary/mnemonics.js';
import { isCombined, type ResultsState } from '../../model/state.js';
import { perEnsemble, openRuns } from '../../results/summary/open.js';
import { type SmryOptions, toRequest } from '../../results/summary/options.js';
import { countedRuns, type PlannedRun, planRows } from '../../results/summary/rows.js';
import { Selection, type Vector } from '../../results/summary/run/summary.js';
import { readTable, unreadable } from '../../results/summary/table.js';
import { findVectors, matchKeys } from '../../results/summary/vectors.js';
import { noteOfDesigns } from '../../results/tables/design-note.js';
import { type Floats, isHeld } from '../../series/resample.js';
import { inWindow, type TimeRequest, uniqueTimes } from '../../series/time-index.js';
import { type Fan, type FanVector, type ObservedPoint, toBand } from '../shared/fan.js';
import { drawnSpan, loadCurves, longestHistory } from './curves.js';
import type { Drawing } from './ensembles.js';

/** The most dates of a fan: nearly one for each pixel. */
const MOST_DATES = 400;

/** The observations with their dates and values, which for some must be taken from a simulation. */
export async function resolveObservations({ state, call }: Drawing, list: readonly Observation[]) {
  return list.some(needsReference) ? (await evaluate(state, list, call)).list : list;
}

const pointsByKey = indexOnce((list: readonly Observation[]) => {
  const points = list.filter((one) => one.type === 'smry').filter(({ time, value }) => Number.isFinite(time + value));
  return groupByKey(points, ({ key }) => key);
});

/** A vector's measurements. A difference, a sum or a multiple of ensembles has none. */
export function pointsOf({ ensembles }: ResultsState, list: readonly Observation[], key: string): ObservedPoint[] {
  const points = ensembles.every(isCombined) ? [] : (pointsByKey(list).get(key) ?? []);
  return points.map(({ time, value, error }) => ({ time, value, error: error > 0 ? error : 0 }));
}

/** A vector with these `values`. A well's pressure has no slope to or from the 0 of a shut well. */
export function toFanVector({ key, meta }: Vector, values: Floats[], observed: ObservedPoint[]): FanVector {
  const behaviour = behaviourOf(meta);
  const isStepped = isHeld(behaviour) || (behaviour === 'wellPressure' && values.some((own) => own.includes(0)));
  return { key, unit: meta.unit, isRate: meta.isRate, isTotal: meta.isTotal, isStepped, observed };
}

/** Every step of every run, between which the curves are exact, or evenly spaced dates if those are too many. */
function chooseDates(runs: readonly PlannedRun[], time: TimeRequest): Float64Array {
  const { start, end } = drawnSpan(runs);
  const edges = [start, time.from ?? start, time.to ?? start].filter((edge) => inWindow(time, edge));
  const steps = runs.map(({ sampling }) => sampling.times);
  const times = uniqueTimes([edges, ...steps]).filter((own) => own >= start && own <= end);
  if (times.length <= MOST_DATES) return times;
  const [first, last] = [times[0], times[times.length - 1]];
  return new Float64Array(MOST_DATES + 1).map((_, n) => Math.round(first + ((last - first) * n) / MOST_DATES));
}

/** Each vector's band, lines and history in the runs of one ensemble. */
async function loadBands(drawing: Drawing, runs: PlannedRun[], vectors: Vector[], time: TimeRequest) {
  const { state, call, colourOf } = drawing;
  const has = (key: string) => matchKeys(runs, key).length > 0;
  const keys = vectors.map(({ key }) => key);
  for (const key of keys.filter((own) => !has(own)))
    call.warn({ ensemble: runs[0].ensemble.name }, 'missing-vector', `no realization has ${key}`);
  // A table in memory tells that its rows are not the simulator's steps, as a rate needs, only when it is read as steps.
  const stored = runs.filter(({ summary }) => summary.path === undefined);
  const rate = vectors.find(({ key, meta }) => meta.isRate && has(key));
  if (rate && stored.length) await readTable(state, { runs: stored, selection: new Selection([rate]), bytes: 4 }, call);
  const dates = chooseDates(runs, time);
  const read = await loadCurves(runs, keys, dates, call);
  if (!read) return undefined;
  const { name, curves, historyOf } = read;
  const [times, colour] = [[...dates], colourOf(name)];
  return vectors.map((vector) => {
    const counted = curves.filter(({ isCounted }) => isCounted).map(({ valuesOf }) => valuesOf(vector.key));
    const lines = curves.map(({ realization, length, valuesOf }) => {
      return { ensemble: name, realization, colour, times, values: valuesOf(vector.key).slice().fill(NaN, length) };
    });
    return { band: toBand(name, colour, times, counted), lines, history: historyOf(vector) };
  });
}

/** The vectors that match, from one pass over the values. Each has a band for every ensemble that has it. */
export async function loadFans(
  drawing: Drawing,
  patterns: readonly string[],
  { startDate, endDate }: Pick<SmryOptions, 'startDate' | 'endDate'> = {},
): Promise<Fan[]> {
  const { state, call } = drawing;
  const request = toRequest({ columnKeys: patterns, startDate, endDate }, 'raw');
  const runs = await openRuns(state, request, call);
  const vectors = findVectors(runs, request, call);
  const counted = [...perEnsemble(runs).values()].flatMap((group) => countedRuns(group, request, call));
  const planned = await planRows(counted, request, 'own', call);
  call.advance(planned.length);
  await noteOfDesigns(state, call);
  const read = [];
  for (const group of perEnsemble(planned).values()) read.push(await loadBands(drawing, group, vectors, request.time));
  const ensembles = read.filter((own) => own !== undefined);
  if (!ensembles.length) {
    throw (startDate ?? endDate) ? call.noData(`${call.name}: no run has data between the dates.`) : unreadable(call);
  }
  return vectors.map((vector, n) => {
    const parts = ensembles.map((own) => own[n]).filter(({ band }) => band.count.some(Boolean));
    const minima = parts.map(({ band }) => band.min);
    return {
      vector: toFanVector(vector, minima, []),
      bands: parts.map(({ band }) => band),
      lines: parts.flatMap(({ lines }) => lines).filter(({ values }) => values.some(Number.isFinite)),
      history: longestHistory(parts.map(({ history }) => history)),
    };
  });
}
