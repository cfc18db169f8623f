import type { Observations } from '../analysis/index.js';
import { Call, type CallOptions } from '../base/call.js';
import type { Diagnostic } from '../base/diagnostics.js';
import { NotFoundError, UsageError } from '../base/errors.js';
import { compareNatural } from '../base/names.js';
import { checkValue, describeValue } from '../base/options.js';
import { formatList } from '../base/wording.js';
import { EnsembleSet } from '../ensemble/ensemble-set.js';
import { Ensemble } from '../ensemble/ensemble.js';
import { type Frame, toFrame } from '../frame/frame.js';
import { ensembleScope, inheritEdits, scopeOf, updateScope } from '../model/scope.js';
import {
  type EnsembleRecord,
  type ExperimentRecord,
  loadEnsembleRecords,
  loadExperimentRecords,
  priorsOf,
} from './layout.js';
import { describeStart, nameEnsembles } from './names.js';
import { storedObservations } from './observations.js';
import { openPart } from './part.js';
import { priorsTable, toPriors } from './priors.js';
import type { ErtEnsembleInfo, ErtExperiment } from './types.js';
import { doubtsAbout, loadVersion } from './versions.js';

class Experiment implements ErtExperiment {
  readonly id: string;
  readonly name: string;
  readonly type: string | null;
  readonly ensembles: readonly ErtEnsembleInfo[];
  readonly #storage: string;
  readonly #record: ExperimentRecord;
  readonly #experiments: readonly ExperimentRecord[];
  readonly #ensembles: readonly EnsembleRecord[];
  readonly #doubts: readonly Diagnostic[];
  #observations: Observations | undefined;

  /** `doubts` are diagnostics about the whole storage, which every result carries. */
  constructor(
    storage: string,
    record: ExperimentRecord,
    experiments: readonly ExperimentRecord[],
    ensembles: readonly EnsembleRecord[],
    doubts: readonly Diagnostic[],
  ) {
    this.#doubts = doubts;
    this.#experiments = experiments;
    [this.id, this.name, this.#storage, this.#record] = [record.id, record.name, storage, record];
    this.type = record.config.optionalText('experiment_type');
    this.#ensembles = this.#withinReach(ensembles);
    this.ensembles = ensembles.filter(({ experimentId }) => experimentId === this.id).map(({ info }) => info);
  }

  /** Its own ensembles, and those that they were updated from: a restarted ES-MDA goes on in a new experiment. */
  #withinReach(records: readonly EnsembleRecord[]): EnsembleRecord[] {
    const own = records.filter(({ experimentId }) => experimentId === this.id);
    const wanted = new Set(own.flatMap(({ info }) => [info, ...priorsOf(info)]));
    const readable = new Set(this.#experiments.map(({ id }) => id));
    return records.filter(({ info, experimentId }) => wanted.has(info) && readable.has(experimentId));
  }

  async #open(record: EnsembleRecord, name: string, call: Call): Promise<Ensemble> {
    call.adopt(this.#doubts);
    const experiment = this.#experiments.find(({ id }) => id === record.experimentId) ?? this.#record;
    const part = await openPart(experiment, record, name, call);
    part.diagnostics = [...this.#doubts, ...part.diagnostics];
    return new Ensemble(ensembleScope(part));
  }

  get priors(): Frame {
    return toFrame(priorsTable(toPriors(this.#record.config)), this.#doubts);
  }

  get observations(): Observations {
    const { config, observationsFault } = this.#record;
    if (observationsFault) throw observationsFault;
    this.#observations ??= storedObservations(config);
    return this.#observations;
  }

  async openEnsemble(which: string | number, options: CallOptions = {}): Promise<Ensemble> {
    const call = new Call('openEnsemble', options);
    if (typeof which !== 'number') checkValue('openEnsemble: the name', which, 'string');
    const named = this.#ensembles.filter(({ info }) => [info.id, info.name, info.iteration].includes(which));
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
        inheritEdits(scopeOf(ensemble).parts[0], scopeOf(set).parts);
        set.addEnsemble(ensemble);
      }
    };
    if (!this.#ensembles.length) throw new NotFoundError('no-data', `The experiment ${this.name} has no ensembles.`);
    call.expect(this.#ensembles.length);
    await add(this.#ensembles, call);
    const discover = async (again: Call) =>
      add(this.#withinReach(await loadEnsembleRecords(this.#storage, again)), again);
    updateScope(set, { discover });
    call.finish();
    return set;
  }

  #list(): string {
    return formatList(this.ensembles.map(({ name }) => name)) || 'no ensembles';
  }

  toString(): string {
    return `${this.name}${this.type ? ` (${this.type})` : ''}: ${this.#list()}`;
  }
}

const lastStart = ({ ensembles }: ErtExperiment) => Math.max(0, ...ensembles.map(({ startedAt }) => +startedAt));

export async function loadStorage(
  folder: string,
  call: Call,
): Promise<{ version: number; experiments: ErtExperiment[] }> {
  const version = loadVersion(folder);
  const doubts = doubtsAbout(version, folder);
  call.adopt(doubts);
  // Ensembles first: ERT makes an experiment before its ensembles, so none of these can lack its own.
  const ensembles = await loadEnsembleRecords(folder, call);
  const records = await loadExperimentRecords(folder, version, call);
  for (const { info, experimentId, folder: path } of ensembles) {
    if (!records.some(({ id }) => id === experimentId))
      call.warn({ ensemble: info.name, path }, 'missing-experiment', `its experiment ${experimentId} cannot be read`);
  }
  if (doubts.length && ensembles.length && !records.length)
    throw call.noData(`No experiment in ${folder} can be read.`);
  const experiments = records.map((record) => new Experiment(folder, record, records, ensembles, doubts));
  experiments.sort((a, b) => lastStart(a) - lastStart(b) || compareNatural(a.name, b.name));
  return { version, experiments };
}
