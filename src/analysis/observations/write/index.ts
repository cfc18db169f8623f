import { basename, dirname, join } from 'node:path';
import type { Call } from '../../../base/call.js';
import { writeAtomically } from '../../../io/atomic.js';
import type { Observation } from '../model.js';
import type { SaveObservationsOptions } from '../types.js';
import { formatErt } from './ert.js';
import { formatYaml } from './yaml.js';

export { formatErt, formatYaml };

/** Writes the files that a config names before the config itself. Under `strict`, a diagnostic stops it before any. */
export async function saveObservations(
  list: readonly Observation[],
  path: string,
  { format, signal }: SaveObservationsOptions,
  call: Call,
): Promise<void> {
  const save = (file: string, text: string) => writeAtomically(file, (write) => write(text), signal);
  if (format !== 'ert') return save(path, formatYaml(list, call));
  const { config, files } = formatErt(list, call, basename(path));
  for (const [name, text] of files) await save(join(dirname(path), name), text);
  await save(path, config);
}
