import type { Call } from '../../base/call.js';
import { type NotFoundError, UsageError } from '../../base/errors.js';
import { formatList } from '../../base/wording.js';
import type { OpenRun } from '../../results/summary/open.js';
import { type SmryRequest, toRequest } from '../../results/summary/options.js';
import type { Selection } from '../../results/summary/run/summary.js';
import { findVectors, matchKeys, toSelection, unknownVector } from '../../results/summary/vectors.js';
import type { Observation } from '../observations/model.js';

/** The vectors that observations need. */
export function vectorsOf(list: readonly Observation[]): string[] {
  return list.flatMap((one) => {
    if ('histvec' in one) return [one.key, one.histvec];
    return one.type === 'smry' || one.type === 'breakthrough' ? one.key : [];
  });
}

/** A run for each layout of the summary. */
export function oneOfEachLayout(runs: readonly OpenRun[]): OpenRun[] {
  return [...new Map(runs.map((run) => [run.summary.catalog, run])).values()];
}

/** The keys that no run has. `tell` hears of the first few, since finding the nearest names takes long. */
export function findUnknownKeys(
  runs: readonly OpenRun[],
  keys: readonly string[],
  tell: (error: NotFoundError) => void,
  call: Call,
): Set<string> {
  const layouts = oneOfEachLayout(runs);
  const unknown = [...new Set(keys)].filter((key) => !matchKeys(layouts, key).length);
  for (const key of unknown.slice(0, 5)) tell(unknownVector(layouts, key, call));
  return new Set(unknown);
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
      throw new UsageError(
        'ambiguous-key',
        `${call.name}: ${key} must be one vector, but could be ${formatList(matches)}.`,
      );
    exact.set(key, matches[0]);
  }
  const vectors = exact.size ? findVectors(layouts, requestFor([...exact.values()]), call) : [];
  const places = new Map<string | undefined, number>(vectors.map(({ key }, place) => [key, place]));
  return {
    selection: toSelection(runs, vectors, call),
    placeOf: (key) => places.get(exact.get(key)) as number,
  };
}
