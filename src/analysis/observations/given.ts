import type { Call } from '../../base/call.js';
import { UsageError } from '../../base/errors.js';
import { describeValue } from '../../base/options.js';
import type { Observation } from './model.js';
import { Observations } from './observations.js';

/** What the option `observations` holds. Their diagnostics go to the call. */
export async function loadGivenObservations(given: Observations | string, call: Call): Promise<Observations> {
  const { signal, strict } = call.options;
  const observations = typeof given === 'string' ? await Observations.load(given, { signal, strict }) : given;
  if (!(observations instanceof Observations)) {
    const advice = 'an Observations, such as await Observations.load(file), or the path of a file';
    throw new UsageError('bad-option', `${call.name}: observations must be ${advice}, not ${describeValue(given)}.`);
  }
  call.adopt(observations.diagnostics);
  return observations;
}

export async function toObservationList(
  given: Observations | string | undefined,
  call: Call,
): Promise<readonly Observation[]> {
  return given === undefined ? [] : Observations.listOf(await loadGivenObservations(given, call));
}
