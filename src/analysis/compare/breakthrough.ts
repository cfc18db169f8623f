import { DAY } from '../../base/dates.js';
import type { Extent } from '../../model/extent.js';
import { standsFor } from '../../series/step-dates.js';
import type { BreakthroughObservation } from '../observations/model.js';
import { type Sampler, toPoints } from './sampler.js';

/**
 * The days from the observed date to the first report step at which a vector is at the threshold or above: Infinity
 * if it never is, and NaN if that cannot be known. ERT stores only the report steps, and does not interpolate. `place` is
 * the vector's in the sampler.
 */
export async function daysToBreakthrough(
  { time, threshold }: BreakthroughObservation,
  sampler: Sampler,
  place: number,
  { start, origin = start, knownFrom, unfinished }: Extent,
): Promise<number> {
  const { times, reports } = sampler.steps;
  const reported = [...times].filter((_, n) => reports?.[n] ?? 1);
  const places = reported.map(() => place);
  const values = await sampler.sample(toPoints(places, reported));
  const first = values.findIndex((value) => value >= threshold);
  if (first < 0) return unfinished || !values.every(Number.isFinite) ? NaN : Infinity;
  // A restart that is past the threshold from its first step broke through at some time in the history that is not read.
  if (first === 0 && knownFrom !== undefined) return NaN;
  const days = (reported[first] - time) / DAY;
  return standsFor(reported[first], time + DAY * Math.round(days), origin) ? Math.round(days) || 0 : days;
}
