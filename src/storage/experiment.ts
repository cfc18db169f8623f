import type { Observations } from '../analysis/index.js';
import { Call, type CallOptions } from '../base/call.js';
import { NotFoundError, UsageError } from '../base/errors.js';
import { compareNatural } from '../base/names.js';
import { checkValue, describeValue } from '../base/options.js';
import { formatList } from '../base/wording.js';
import { EnsembleSet } from '../ensemble/ensemble-set.js';
import { Ensemble } from '../ensemble/ensemble.js';
import { type Frame, toFrame } from '../frame/frame.js';
import { asEnsemble, inheritEdits, stateOf, updateState } from '../model/state.js';
import {
  type EnsembleRecord,
  type ErtEnsembleInfo,
  type ExperimentRecord,
  loadEnsembleRecords,
  loadStorageRecord,
  priorsOf,
  type StorageRecord,
} from './layout.js';
import { storedObservations } from './observations.js';
import { openStoredEnsemble } from './ensemble.js';
import { priorsTable, toPriors } from './parameters.js';
import { describeStart } from './storage.js';

/**
 * Adds to `names`, by id, a name in a set for each ensemble that has none. Sets sort by name, so ERT's own names serve
 * only where that puts the iterations in order, which `prior` and `posterior` do not.
 */
function nameEnsembles(ensembles: readonly ErtEnsembleInfo[], names: Map<string, string>): void {
  const byName = ensembles.toSorted((a, b) => compareNatural(a.name, b.name));
  const sorts = byName.every(({ name, iteration }, n) => {
    const before = byName[n - 1] as ErtEnsembleInfo | undefined;
    return (
      name && (!before || before.iteration === iteration || (before.iteration < iteration && before.name !== name))
    );
  });
  const taken = new Set(names.values());
  for (const { id, name, iteration } of ensembles.filter(({ id }) => !names.has(id))) {
    const wanted = sorts || name === `iter-${iteration}` ? name : `iter-${iteration}_${name}`;
    let free = wanted;
    for (let copy = 2; taken.has(free); copy++) free = `${wanted}_${copy}`;
    names.set(id, free);
    taken.add(free);
  }
}

/** One experiment in a storage: a configuration, and the ensembles that were run with it. */
export class ErtExperiment {
  /** ERT's identifier. */
  readonly id: string;
  /** Its name in ERT. */
  readonly name: string;
  /** Such as `Ensemble Smoother`, if ERT recorded it. */
  readonly type: string | null;
  /** Its ensembles as they were when the storage was opened, by iteration and then by age. */
  readonly ensembles: readonly ErtEnsembleInfo[];
  readonly #storage: StorageRecord;
  readonly #record: ExperimentRecord;
  #observations: Observations | undefined;

  /** @internal */
  constructor(storage: StorageRecord, record: ExperimentRecord) {
    this.#storage = storage;
    this.#record = record;
    this.id = record.id;
    this.name = record.name;
    this.type = record.config.optionalText('experiment_type') ?? null;
    this.ensembles = storage.ensembles.filter(({ experimentId }) => experimentId === this.id).map(({ info }) => info);
  }

  /** Its own ensembles, and those that they were updated from: a restarted ES-MDA goes on in a new experiment. */
  #withinReach(records = this.#storage.ensembles): EnsembleRecord[] {
    const own = records.filter(({ experimentId }) => experimentId === this.id);
    const wanted = new Set(own.flatMap(({ info }) => [info, ...priorsOf(info)]));
    const readable = new Set(this.#storage.experiments.map(({ id }) => id));
    return records.filter(({ info, experimentId }) => wanted.has(info) && readable.has(experimentId));
  }

  async #open(record: EnsembleRecord, name: string, call: Call): Promise<Ensemble> {
    const { doubts, experiments } = this.#storage;
    call.adopt(doubts);
    const experiment = experiments.find(({ id }) => id === record.experimentId) ?? this.#record;
    const ensemble = await openStoredEnsemble(experiment, record, name, call);
    ensemble.diagnostics = [...doubts, ...ensemble.diagnostics];
    return new Ensemble(asEnsemble(ensemble));
  }

  /**
   * A row for each scalar parameter: `PARAMETER` (its column in `parameters`), `GROUP`, `NAME`, `SOURCE` (`sampled` or
   * `design_matrix`), `DISTRIBUTION`, and the distributions' arguments, such as `MEAN`, `STD`, `MIN` and `MAX`.
   */
  get priors(): Frame {
    return toFrame(priorsTable(toPriors(this.#record.config)), this.#storage.doubts);
  }

  /** Its observations, which may be none. */
  get observations(): Observations {
    const { config, observationsFault } = this.#record;
    if (observationsFault) throw observationsFault;
    this.#observations ??= storedObservations(config);
    return this.#observations;
  }

  /** Opens one of its ensembles, or a prior of one, by its name or its id, or by its iteration as a number. */
  async openEnsemble(which: string | number, options: CallOptions = {}): Promise<Ensemble> {
    const call = new Call('openEnsemble', options);
    if (typeof which !== 'number') checkValue('openEnsemble: the name', which, 'string');
    const named = this.#withinReach().filter(({ info }) => [info.id, info.name, info.iteration].includes(which));
    const own = named.filter(({ experimentId }) => experimentId === this.id);
    const found = own.length ? own : named;
    const asked = typeof which === 'number' ? `of iteration ${which}` : describeValue(which);
    if (found.length > 1) {
      const ids = formatList(found.map(({ info }) => `${info.id} (${info.name}, ${describeStart([info])})`));
      throw new UsageError('ambiguous-ensemble', `${this.name} has several ensembles ${asked}. Give an id: ${ids}.`);
    }
    if (!found.length)
      throw new NotFoundError('unknown-ensemble', `${this.name} has no ensemble ${asked}. It has ${this.#list()}.`);
    const ensemble = await this.#open(found[0], found[0].info.name, call);
    call.finish();
    return ensemble;
  }

  /** Opens all its ensembles and their priors. If their names do not sort by iteration, each gets `iter-N_` before it. */
  async openEnsembleSet(options: CallOptions = {}): Promise<EnsembleSet> {
    const call = new Call('openEnsembleSet', options);
    const [set, names] = [new EnsembleSet(this.name), new Map<string, string>()];
    const add = async (records: readonly EnsembleRecord[], during: Call) => {
      const infos = records.map(({ info }) => info);
      nameEnsembles(infos, names);
      for (const record of records) {
        const name = names.get(record.info.id) as string;
        if (set.ensembleNames.includes(name)) continue;
        const ensemble = await this.#open(record, name, during);
        // Another call may have added it meanwhile.
        if (set.ensembleNames.includes(name)) continue;
        inheritEdits(stateOf(ensemble).ensembles[0], stateOf(set).ensembles);
        set.addEnsemble(ensemble);
      }
    };
    const present = this.#withinReach();
    if (!present.length) throw new NotFoundError('no-data', `The experiment ${this.name} has no ensembles.`);
    call.expect(present.length);
    await add(present, call);
    const discover = async (again: Call) =>
      add(this.#withinReach(await loadEnsembleRecords(this.#storage.folder, again)), again);
    updateState(set, { discover });
    call.finish();
    return set;
  }

  #list(): string {
    return formatList(this.ensembles.map(({ name }) => name)) || 'no ensembles';
  }

  /** Its name, its type and its ensembles. */
  toString(): string {
    return `${this.name}${this.type ? ` (${this.type})` : ''}: ${this.#list()}`;
  }
}

const lastStart = ({ ensembles }: ErtExperiment) => Math.max(0, ...ensembles.map(({ startedAt }) => +startedAt));

/** A storage's version, and its experiments with the oldest first. */
export async function loadExperiments(folder: string, call: Call) {
  const storage = await loadStorageRecord(folder, call);
  const experiments = storage.experiments.map((record) => new ErtExperiment(storage, record));
  experiments.sort((a, b) => lastStart(a) - lastStart(b) || compareNatural(a.name, b.name));
  return { version: storage.version, experiments };
}
