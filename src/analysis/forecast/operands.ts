// What events and present value share: the vectors that an expression names, read from one run at a time.
import type { Call } from '../../base/call.js';
import { hasWildcard } from '../../base/names.js';
import { sideBySide } from '../../base/side-by-side.js';
import { isLater } from '../../results/summary/ends.js';
import type { OpenRun } from '../../results/summary/open.js';
import type { PlannedRun } from '../../results/summary/rows.js';
import { isNamedLikeSimulated } from '../../results/summary/run/calculations.js';
import type { Selection, Summary } from '../../results/summary/run/summary.js';
import { concurrencyFor, sampleRun, unreadable } from '../../results/summary/table.js';
import { matchKeys } from '../../results/summary/vectors.js';
import { standsFor } from '../../series/step-dates.js';
import { type Column, floatColumn } from '../../table/column.js';

/** A run's vectors, by key. */
export type RunVectors = ReadonlyMap<string, Column<'float64'>>;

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

/** What `work` makes of each run's vectors. A run that cannot be read is left out, with a diagnostic. */
export async function mapRuns<Result>(
  runs: readonly PlannedRun[],
  selection: Selection,
  call: Call,
  work: (run: PlannedRun, vectors: RunVectors, call: Call) => Result[],
): Promise<Result[]> {
  const readRun = async (run: PlannedRun, own: Call) => {
    const rows = run.sampling.times.length;
    const values = new Float64Array(rows * selection.vectors.length);
    const arrays = selection.vectors.map((_, n) => values.subarray(n * rows, (n + 1) * rows));
    const isRead = await sampleRun(run, selection, { arrays, at: 0 }, own);
    call.advance();
    const vectors = new Map(selection.vectors.map(({ key }, n) => [key, floatColumn(key, arrays[n])]));
    return isRead ? work(run, vectors, own) : [];
  };
  const results = (await sideBySide(runs, call, readRun, concurrencyFor(selection))).flat();
  if (!results.length) throw unreadable(call);
  return results;
}
