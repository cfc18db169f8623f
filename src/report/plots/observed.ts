import { evaluate } from '../../analysis/compare/evaluate.js';
import { needsReference, type Observation } from '../../analysis/observations/model.js';
import type { Call } from '../../base/call.js';
import { groupByKey } from '../../base/group.js';
import { indexOnce } from '../../base/remember.js';
import type { Scope } from '../../model/scope.js';

/** A measurement. `error` is one standard deviation, or NaN. */
export interface Point {
  readonly time: number;
  readonly value: number;
  readonly error: number;
}

/** The observations with their dates and values, which for some must be taken from a simulation. */
export async function resolveObservations(
  scope: Scope,
  list: readonly Observation[],
  call: Call,
): Promise<readonly Observation[]> {
  return list.some(needsReference) ? (await evaluate(scope, list, call)).list : list;
}

const pointsByKey = indexOnce((list: readonly Observation[]) => {
  const points = list.filter((one) => one.type === 'smry').filter(({ time, value }) => Number.isFinite(time + value));
  return groupByKey(points, ({ key }) => key);
});

/** A vector's measurements. */
export function pointsOf(list: readonly Observation[], key: string): Point[] {
  return pointsByKey(list).get(key) ?? [];
}
