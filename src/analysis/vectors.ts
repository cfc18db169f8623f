// How every analysis selects summary vectors, and reads them from one run at a time.
import type { Call } from '../base/call.js';
import { UsageError } from '../base/errors.js';
import { hasWildcard } from '../base/names.js';
import { sideBySide } from '../base/side-by-side.js';
import { formatList } from '../base/wording.js';
import type { Steps } from '../eclipse/summary/step-source.js';
import type { OpenRun } from '../results/summary/open.js';
import { type SmryRequest, toRequest } from '../results/summary/options.js';
import { isLater, type PlannedRun } from '../results/summary/rows.js';
import { isNamedLikeSimulated } from '../results/summary/run/calculations.js';
import { newSink, type Sampling, type Selection, type Summary } from '../results/summary/run/summary.js';
import { concurrencyFor, unreadable } from '../results/summary/table.js';
import { findVectors, matchKeys, toSelection, unknownVector } from '../results/summary/vectors.js';
import { standsFor } from '../series/step-dates.js';
import { type Column, floatColumn } from '../table/column.js';

/** A run for each layout of the summary. */
export function oneOfEachLayout(runs: readonly OpenRun[]): OpenRun[] {
  return [...new Map(runs.map((run) => [run.summary.catalog, run])).values()];
}

/** What runs are opened with when their values are wanted at any date. With `report`, their steps matter too. */
export function requestFor(keys: readonly string[], timeIndex: 'first' | 'report' = 'first'): SmryRequest {
  return toRequest({ columnKeys: keys.length ? [...new Set(keys)] : '*' }, timeIndex);
}

/** Selects vectors by their keys or aliases, and tells the place of each in the selection. */
export function selectKeys(
  runs: readonly OpenRun[],
  keys: readonly string[],
  call: Call,
): { selection: Selection; placeOf: (key: string) => number } {
  const layouts = oneOfEachLayout(runs);
  const exact = new Map<string, string>();
  for (const key of new Set(keys)) {
    const matches = matchKeys(layouts, key);
    if (!matches.length) throw unknownVector(runs, key, call);
    if (matches.length > 1)
      throw new UsageError('ambiguous-key', `${call.name}: ${key} could be any of ${formatList(matches)}.`);
    exact.set(key, matches[0]);
  }
  const vectors = exact.size ? findVectors(layouts, requestFor([...exact.values()]), call) : [];
  const places = new Map<string | undefined, number>(vectors.map(({ key }, place) => [key, place]));
  return { selection: toSelection(runs, vectors, call), placeOf: (key) => places.get(exact.get(key)) as number };
}

export function isCalculated({ calculations = [] }: Summary, key: string): boolean {
  return calculations.some(({ name }) => name === key);
}

/** The vectors that a name stands for in any of the runs. A wildcard stands for the simulator's alone. */
export function matchVectors(runs: readonly OpenRun[], name: string): string[] {
  const keys = matchKeys(runs, name);
  if (!hasWildcard(name) || keys[0] === name) return keys;
  return keys.filter((key) => {
    const { summary } = runs.find((run) => run.summary.catalog.columnOf(key) >= 0) as OpenRun;
    return !isCalculated(summary, key) && !isNamedLikeSimulated(key, summary.catalog.meta(key));
  });
}

/** The unfinished runs of one ensemble, but for those that came as far as the time `until`, or end as the finished ones do. */
export function findCutRuns(runs: readonly OpenRun[], until = Infinity): Set<OpenRun> {
  const end = runs.reduce((last, { summary }) => (summary.unfinished ? last : Math.max(last, summary.end)), -Infinity);
  const isCut = ({ summary }: OpenRun) => {
    const stop = summary.unfinished?.end ?? Infinity;
    return isLater(until, stop, summary) && !standsFor(stop, end, summary.origin ?? summary.start);
  };
  return new Set(runs.filter(isCut));
}

export function reportTimes({ times, reports }: Steps): Float64Array {
  return times.filter((_, n) => reports?.[n] ?? 1);
}

/** An array for each selected vector. Those that the run lacks are NaN. */
export async function sampleVectors(summary: Summary, selection: Selection, sampling: Sampling, call: Call) {
  const arrays = newSink(Float64Array, selection.vectors.length, sampling.times.length).arrays as Float64Array[];
  await summary.sample(selection, sampling, { arrays, at: 0 }, call);
  for (const place of selection.locate(summary.catalog).missing) arrays[place].fill(NaN);
  return arrays;
}

/** What `work` makes of each run's vectors. A run that cannot be read is left out, with a diagnostic. */
export async function mapRuns<Result>(
  runs: readonly PlannedRun[],
  selection: Selection,
  call: Call,
  work: (run: PlannedRun, vectors: Column<'float64'>[], call: Call) => Result[],
): Promise<Result[]> {
  const readRun = async (run: PlannedRun, own: Call) => {
    const vectors = await own.attempt(run.subject, () => sampleVectors(run.summary, selection, run.sampling, own));
    call.advance();
    const columns = vectors?.map((values, n) => floatColumn(selection.vectors[n].key, values));
    return columns && work(run, columns, own);
  };
  const results = await sideBySide(runs, call, readRun, concurrencyFor(selection));
  if (!results.some(Boolean)) throw unreadable(call);
  return results.flatMap((own) => own ?? []);
}
