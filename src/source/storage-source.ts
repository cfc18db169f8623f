import { Call } from '../base/call.js';
import { spell } from '../base/spelling.js';
import { formatList } from '../base/wording.js';
import { type ErtExperiment, ErtStorage } from '../storage/index.js';
import { priorsOf } from '../storage/layout.js';
import { describeExperiment } from '../storage/names.js';
import { type Aliases, narrow } from './choose.js';
import { observationsAtHand } from './observations.js';
import type { OpenedSource, SourceOptions } from './options.js';

/** The experiment that the options name, or the latest, with a warning if there are others. */
async function openExperiment(folder: string, { experiment: name, strict }: SourceOptions): Promise<ErtExperiment> {
  const storage = await ErtStorage.open(folder, { strict });
  const experiment = storage.experiment(name);
  const opened = new Set(experiment.ensembles.flatMap((info) => [info, ...priorsOf(info)]));
  const others = storage.experiments.filter(({ ensembles }) => ensembles.some((info) => !opened.has(info)));
  if (name === undefined && others.length) {
    const call = new Call('openSource', { strict });
    const names = formatList(others.map((other) => describeExperiment(other, storage.experiments)).reverse());
    const advice = `choose with ${spell('experiment')}, which also takes ${names}`;
    const message = `the storage has several experiments, and the latest is ${describeExperiment(experiment, storage.experiments)}; ${advice}`;
    call.warn({ path: folder }, 'latest-experiment', message);
    call.finish();
  }
  return experiment;
}

/** One experiment of ERT's storage as a set, with its observations. */
export async function openStorageSource(folder: string, options: SourceOptions): Promise<OpenedSource> {
  const experiment = await openExperiment(folder, options);
  const aliases: Aliases = ({ name, manifest }) => [name, String(manifest.name), `iter-${Number(manifest.iteration)}`];
  return {
    results: narrow(await experiment.openEnsembleSet({ strict: options.strict }), options, aliases),
    loadObservations: observationsAtHand(() => experiment.observations),
  };
}
