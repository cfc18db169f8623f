import { Call } from '../base/call.js';
import { formatList } from '../base/wording.js';
import { ErtStorage } from '../storage/index.js';
import type { ErtExperiment } from '../storage/types.js';
import type { CommonFlags } from './flags.js';

/** The experiment that `--experiment` names, or the latest, with a warning if there are others. */
export async function openExperiment(
  folder: string,
  { experiment: name, strict }: CommonFlags,
): Promise<ErtExperiment> {
  const storage = await ErtStorage.open(folder, { strict });
  const experiment = storage.experiment(name);
  const others = storage.experiments.filter((other) => other !== experiment && other.ensembles.length);
  if (name === undefined && others.length) {
    const call = new Call('SOURCE', { strict });
    const names = formatList(others.map((other) => other.name).reverse());
    const message = `the storage has several experiments, and the latest is ${experiment.name}; choose with -E, which also takes ${names}`;
    call.warn({ path: folder }, 'latest-experiment', message);
    call.finish();
  }
  return experiment;
}
