import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Call, type CallOptions } from '../base/call.js';
import { formatTime } from '../base/dates.js';
import { DataError, NotFoundError, UsageError } from '../base/errors.js';
import { checkValue } from '../base/options.js';
import { formatList, suggest } from '../base/wording.js';
import { kindOfPath, listFolder } from '../io/folder.js';
import type { ErtExperiment } from './experiment.js';
import type { ErtEnsembleInfo } from './layout.js';

/** When the first of some ensembles was made, to tell namesakes apart. */
export function describeStart(ensembles: readonly ErtEnsembleInfo[]): string {
  if (!ensembles.length) return 'never started';
  const first = Math.min(...ensembles.map(({ startedAt }) => startedAt.getTime()));
  return `started ${formatTime(first - (first % 1000))} UTC`;
}

/** An experiment as a message offers it: by its name, or by its id and date where `all` has that name twice. */
export function describeExperiment(experiment: ErtExperiment, all: readonly ErtExperiment[]): string {
  const { id, name, ensembles } = experiment;
  const isShared = all.some((other) => other !== experiment && other.name === name);
  return isShared ? `${id} (${name}, ${describeStart(ensembles)})` : name;
}

/** Throws if a folder is a storage of ERT 4.5 or older, which has no index.json to tell it by. */
export function refuseBlockFiles(folder: string): void {
  const some = listFolder(folder).slice(0, 20);
  // Each of its ensembles is a folder with an `ert_fstab`.
  if (!some.some((name) => existsSync(join(folder, name, 'ert_fstab')))) return;
  const cause = 'it is a storage of ERT 4.5 or older, in block files, which are not read';
  throw new DataError('older-format', `${cause}. If the runpaths still exist, open those instead.`, { path: folder });
}

/** ERT's own storage, the folder that `ENSPATH` names. It is only read, and no lock is taken, so ERT may be using it. */
export class ErtStorage {
  private constructor(
    /** Its folder, absolute. */
    readonly path: string,
    /** The version of ERT's storage format. */
    readonly version: number,
    /** Its experiments, the oldest first. */
    readonly experiments: readonly ErtExperiment[],
  ) {}

  /**
   * Lists a storage's experiments and ensembles. One of ERT 14.3 or older is a `DataError`.
   *
   * @example
   * const storage = await ErtStorage.open('test/data/ert/storage');
   * const prior = await storage.experiment().openEnsemble(0);
   */
  static async open(path: string, options: CallOptions = {}): Promise<ErtStorage> {
    const call = new Call('ErtStorage.open', options);
    checkValue(`${call.name}: the path`, path, 'string');
    const folder = resolve(path);
    if (kindOfPath(folder) !== 'folder') throw new NotFoundError('missing-file', 'no such folder', { path: folder });
    if (!kindOfPath(join(folder, 'index.json'))) {
      refuseBlockFiles(folder);
      const message =
        "it has no index.json, so it is not a storage. Give the folder that ENSPATH names in ERT's config";
      throw new NotFoundError('not-a-storage', message, { path: folder });
    }
    const { version, experiments } = await (await import('./experiment.js')).loadExperiments(folder, call);
    call.finish();
    return new ErtStorage(folder, version, experiments);
  }

  /** An experiment by its name or its id. By default the latest that has an ensemble. */
  experiment(which?: string): ErtExperiment {
    const { experiments, path } = this;
    if (which === undefined) {
      const latest = experiments.findLast(({ ensembles }) => ensembles.length);
      if (latest) return latest;
      throw new NotFoundError('no-data', 'it holds no experiment with an ensemble', { path });
    }
    checkValue('experiment: the name', which, 'string');
    const found = experiments.filter(({ id, name }) => name === which || id === which);
    if (found.length === 1) return found[0];
    if (found.length) {
      const ids = formatList(found.map((one) => describeExperiment(one, found)).reverse(), 20);
      throw new UsageError('ambiguous-experiment', `Several experiments are named "${which}". Give an id: ${ids}.`);
    }
    const names = experiments.map(({ name }) => name);
    throw new NotFoundError('unknown-experiment', `it has no experiment "${which}".${suggest(which, names)}`, { path });
  }

  /** Its folder, and its experiments with their ensembles. */
  toString(): string {
    const lines = this.experiments.map((experiment) => {
      const label = describeExperiment(experiment, this.experiments);
      return label === experiment.name ? String(experiment) : `${String(experiment)}; id ${label}`;
    });
    return [`ErtStorage ${this.path}`, ...lines].join('\n  ');
  }

  /** What `console.log` shows. @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}
