import { resolve } from 'node:path';
import { Call, type CallOptions } from '../base/call.js';
import { NotFoundError, UsageError } from '../base/errors.js';
import { checkValue } from '../base/options.js';
import { formatList, suggest } from '../base/wording.js';
import { describeExperiment } from './names.js';
import type { ErtExperiment } from './types.js';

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
    const { version, experiments } = await (await import('./experiment.js')).loadStorage(folder, call);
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
