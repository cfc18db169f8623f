import { evaluate } from '../../analysis/compare/evaluate.js';
import { needsReference, type Observation } from '../../analysis/observations/model.js';
import { Observations } from '../../analysis/observations/observations.js';
import type { Call } from '../../base/call.js';
import { UsageError } from '../../base/errors.js';
import { describeValue } from '../../base/options.js';
import { indexOnce } from '../../base/remember.js';
import type { Scope } from '../../model/scope.js';
import { groupBy } from '../page/blocks.js';

/** A measurement. `error` is one standard deviation, or NaN. */
export interface Point {
  readonly time: number;
  readonly value: number;
  readonly error: number;
}

/** What the option `observations` holds. Their diagnostics go to the call. */
export async function toObservationList(
  given: Observations | string | undefined,
  call: Call,
): Promise<readonly Observation[]> {
  if (given === undefined) return [];
  const { signal, strict } = call.options;
  const observations = typeof given === 'string' ? await Observations.load(given, { signal, strict }) : given;
  if (!(observations instanceof Observations)) {
    const advice = 'an Observations, such as await Observations.load(file), or the path of a file';
    throw new UsageError('bad-option', `${call.name}: observations must be ${advice}, not ${describeValue(given)}.`);
  }
  call.adopt(observations.diagnostics);
  return Observations.listOf(observations);
}

/** The observations with their dates and values, which for some must be taken from a simulation. */
export async function resolveObservations(
  scope: Scope,
  list: readonly Observation[],
  call: Call,
): Promise<readonly Observation[]> {
  return list.some(needsReference) ? (await evaluate(scope, list, () => undefined, call)).list : list;
}

const pointsByKey = indexOnce((list: readonly Observation[]) => {
  const points = list.filter((one) => one.type === 'smry').filter(({ time, value }) => Number.isFinite(time + value));
  return new Map(groupBy(points, ({ key }) => key).map((own) => [own[0].key, own]));
});

/** A vector's measurements. */
export function pointsOf(list: readonly Observation[], key: string): Point[] {
  return pointsByKey(list).get(key) ?? [];
}
