import type { Call } from '../../base/call.js';
import { loadText } from '../../io/text/load.js';
import { parseYaml } from '../../io/text/yaml.js';
import { toObservations } from './from-object.js';
import type { Observation } from './model.js';
import type { LoadObservationsOptions } from './types.js';

export async function loadObservations(
  path: string,
  options: LoadObservationsOptions,
  call: Call,
): Promise<Observation[]> {
  return toObservations(await parseYaml(loadText(path, options), path), path, call);
}
