import type { Call, CallOptions } from '../../base/call.js';
import { limits } from '../../base/limits.js';
import type { OptionRules } from '../../base/options.js';
import { sideBySide } from '../../base/side-by-side.js';
import type { Workspace } from '../../eclipse/summary/workspace.js';
import type { Crew } from '../../io/threads/crew.js';
import { RESAMPLING_SPEED } from './run/resample-task.js';
import { Selection } from './run/selection.js';
import { STATISTICS_RULES, type StatisticsOptions, toMeasures } from '../../series/measures.js';
import type { Measure } from '../../series/statistics.js';
import { dateColumn, type Table, textColumn } from '../../table/column.js';
import type { Part, Scope } from '../../model/scope.js';
import { stackParts } from '../../model/stack.js';
import { crewFor, inLanes } from './lanes.js';
import { byPart } from './open.js';
import { SMRY_RULES, type SmryOptions, toRequest } from './options.js';
import type { PlannedRun } from './rows.js';
import { checkResultSize, sampleRun, vectorTable, unreadable } from './sample.js';
import { statisticsTask } from './statistics-task.js';
import { planSummary } from './table.js';

/** The options of `getSmryStats`. The default `timeIndex` is `monthly`. */
export interface SmryStatsOptions extends SmryOptions, StatisticsOptions {}

export const STATS_RULES: OptionRules<Omit<SmryStatsOptions, keyof CallOptions>> = {
  ...SMRY_RULES,
  ...STATISTICS_RULES,
};

/** Values that are resampled and reduced to statistics in a millisecond, roughly. */
const SPEED = 30_000;
/** The values that are reduced in one task. */
const TASK_VALUES = 2 ** 18;

/** Copies what a task gives for a span of dates to its vectors' results. */
function placeStatistics(
  out: Float64Array,
  results: Float64Array[],
  dates: number,
  [from, to]: [number, number],
): void {
  let taken = 0;
  for (const result of results) {
    for (let at = from; at < result.length; at += dates) {
      result.set(out.subarray(taken, taken + to - from), at);
      taken += to - from;
    }
  }
}

/** The statistics of each vector in a slab, by measure and then date. The slab is by vector, then run, then date. */
async function reduceSlab(
  slab: Float64Array,
  { vectors, runs, dates }: Record<'vectors' | 'runs' | 'dates', number>,
  measures: readonly Measure[],
  crew: Crew,
  call: Call,
): Promise<Float64Array[]> {
  const results = new Array<Float64Array | undefined>(vectors);
  // Each is made at its first use, since the other threads would have nothing to do while all were made.
  const resultOf = (vector: number) => {
    results[vector] ??= new Float64Array(measures.length * dates);
    return results[vector];
  };
  // A task takes some whole vectors, or some dates of one.
  const width = Math.ceil(TASK_VALUES / (runs * dates));
  const height = Math.ceil(TASK_VALUES / runs);
  const pieces: { first: number; span: [number, number] }[] = [];
  for (let first = 0; first < vectors; first += width) {
    for (let from = 0; from < dates; from += height)
      pieces.push({ first, span: [from, Math.min(dates, from + height)] });
  }
  const reducePiece = async ({ first, span }: (typeof pieces)[number]) => {
    const count = Math.min(width, vectors - first);
    const values = slab.subarray(first * runs * dates, (first + count) * runs * dates);
    const out = await crew.run(statisticsTask, { values, runs, dates, span, measures }, call);
    const own = Array.from({ length: count }, (_, n) => resultOf(first + n));
    placeStatistics(out, own, dates, span);
  };
  await sideBySide(pieces, call, reducePiece, crew.lanes);
  return Array.from(results, (_, vector) => resultOf(vector));
}

/** Vectors are taken in slabs that fit the memory budget, with one pass over the files for each. */
async function partStatistics(
  runs: readonly PlannedRun[],
  whole: Selection,
  measures: readonly Measure[],
  call: Call,
): Promise<Table> {
  const { vectors } = whole;
  const times = runs
    .map(({ sampling }) => sampling.times)
    .reduce((longest, own) => (own.length > longest.length ? own : longest));
  const dates = times.length;
  const cells = dates * runs.length;
  checkResultSize(Math.max(dates * measures.length, cells / vectors.length), vectors.length, 8, call);
  const passes = Math.ceil(vectors.length / Math.max(1, Math.floor(limits.slabBytes / (8 * cells))));
  const width = Math.ceil(vectors.length / Math.max(1, passes));
  const crew = crewFor(runs, whole, (cells * vectors.length) / SPEED, call);
  const slab = new Float64Array(crew.borrow(8 * width * cells), 0, width * cells);
  let results: Float64Array[] = [];
  call.expect((Math.max(1, passes) - 1) * runs.length);
  for (let first = 0; first < vectors.length; first += width) {
    const some = vectors.slice(first, first + width);
    const selection = new Selection(some);
    const arrays = some.map((_, n) => slab.subarray(n * cells, (n + 1) * cells));
    const readRun = async (run: PlannedRun, n: number, workspace: Workspace, own: Call) => {
      const isRead = await sampleRun(run, selection, { arrays, at: n * dates }, workspace, own);
      const end = n * dates + run.sampling.times.length;
      if (end < (n + 1) * dates) for (const array of arrays) array.fill(NaN, end, (n + 1) * dates);
      call.advance();
      return isRead;
    };
    const resampling = (cells * some.length) / RESAMPLING_SPEED;
    const done = await inLanes(runs, call, readRun, { selection, crew, resampling });
    if (!done.includes(true)) throw unreadable(call);
    const shape = { vectors: some.length, runs: runs.length, dates };
    results = results.concat(await reduceSlab(slab, shape, measures, crew, call));
  }
  crew.giveBack(slab.buffer);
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
  const { runs, selection } = await planSummary(scope, toRequest(options, 'monthly'), 'statistics', call);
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
