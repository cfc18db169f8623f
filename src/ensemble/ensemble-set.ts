import { Call, type CallOptions } from '../base/call.js';
import { NotFoundError, UsageError } from '../base/errors.js';
import { compareNatural } from '../base/names.js';
import { checkValue, describeValue } from '../base/options.js';
import { formatList, suggest } from '../base/wording.js';
import { isErtConfig } from '../io/ert/config.js';
import {
  ensembleNamesOf,
  type EnsembleState,
  inheritEdits,
  liveStateOf,
  type ResultsState,
  stateOf,
  updateState,
} from '../model/state.js';
import { Collection } from './collection.js';
import { Ensemble, ownState, toEnsemble } from './ensemble.js';
import { setFinder } from './open/folders.js';
import { type OpenSetOptions, RUNPATH_RULES, type RunpathOptions, SET_RULES } from './open/options.js';
import { type Finder, loadManifest, openFound, openEnsembles } from './open/ensembles.js';
import { runpathFinder } from './open/runpath-file.js';

async function openSet(name: string, find: Finder, options: OpenSetOptions, call: Call): Promise<EnsembleSet> {
  const set = new EnsembleSet(name, (await openFound(find, options, call)).map(toEnsemble));
  const manifest = await loadManifest(options.manifest);
  const discover = async (again: Call) => {
    for (const ensemble of await openEnsembles(find, manifest, again, new Set(set.ensembleNames))) {
      // Another call may have found it meanwhile.
      if (set.ensembleNames.includes(ensemble.name ?? '')) continue;
      inheritEdits(ensemble, stateOf(set).ensembles);
      set.addEnsemble(toEnsemble(ensemble));
    }
  };
  updateState(set, { discover, notes: call.notes });
  return set;
}

/** Several ensembles, such as the iterations of a history match. Its tables start with an `ENSEMBLE` column. */
export class EnsembleSet extends Collection<EnsembleSet, EnsembleSet> {
  /** Its name. */
  readonly name: string;
  readonly #ensembles = new Map<string, Ensemble>();

  /** The ensembles are shared, not copied: what is loaded or filtered through the set changes them too. */
  constructor(name: string, ensembles: Iterable<Ensemble> = []) {
    super({ ensembles: [], byEnsemble: true, byRealization: true });
    checkValue('EnsembleSet: the name', name, 'string');
    if (typeof ensembles !== 'object' || !(Symbol.iterator in Object(ensembles)) || ensembles instanceof Ensemble) {
      throw new UsageError(
        'bad-option',
        `EnsembleSet takes a list of ensembles, not ${describeValue(ensembles)}. For paths, use EnsembleSet.open.`,
      );
    }
    this.name = name;
    for (const ensemble of ensembles) this.addEnsemble(ensemble);
  }

  /**
   * Opens every `iter-N` below a case root, the runpaths that match some globs, or those of an ERT config, as an ensemble
   * for each iteration.
   *
   * @example
   * const set = await EnsembleSet.open('tern', 'test/data/tern', { ensembles: ['iter-1', 'pred'] });
   */
  static async open(
    name: string,
    caseRootOrGlobs: string | readonly string[],
    options: OpenSetOptions = {},
  ): Promise<EnsembleSet> {
    const call = new Call('EnsembleSet.open', options, SET_RULES);
    if (typeof caseRootOrGlobs === 'string' && isErtConfig(caseRootOrGlobs)) {
      const { configFinder } = await import('./open/config-runpaths.js');
      return openSet(name, configFinder(caseRootOrGlobs, options), options, call);
    }
    return openSet(name, setFinder(caseRootOrGlobs, options), options, call);
  }

  /** Opens the runpaths in ERT's runpath file, as an ensemble `iter-N` for each iteration. */
  static async fromRunpathFile(name: string, file: string, options: RunpathOptions = {}): Promise<EnsembleSet> {
    const call = new Call('EnsembleSet.fromRunpathFile', options, RUNPATH_RULES);
    return openSet(name, runpathFinder(file, options), options, call);
  }

  /** Opens what a set's `toDisk` wrote. */
  static async fromDisk(folder: string, options: CallOptions = {}): Promise<EnsembleSet> {
    const { loadSave } = await import('./save/load.js');
    const { name = '', state } = await loadSave(folder, options, 'EnsembleSet');
    return new EnsembleSet(name, state.ensembles.map(toEnsemble));
  }

  /** The names of its ensembles, in order: `iter-2` comes before `iter-10`. */
  get ensembleNames(): string[] {
    return ensembleNamesOf(stateOf(this));
  }

  /** One of its ensembles. */
  ensemble(name: string): Ensemble {
    checkValue('ensemble: the name', name, 'string');
    const ensemble = this.#ensembles.get(name);
    if (ensemble) return ensemble;
    throw new NotFoundError(
      'unknown-ensemble',
      `${this.name} has no ensemble "${name}".${suggest(name, this.ensembleNames)}`,
    );
  }

  /** Its ensembles, in order. */
  [Symbol.iterator](): Iterator<Ensemble> {
    return this.ensembleNames.map((name) => this.ensemble(name)).values();
  }

  /** Adds an ensemble, whose name must not be taken. */
  addEnsemble(ensemble: Ensemble): this {
    if (!(ensemble instanceof Ensemble)) {
      stateOf(ensemble, 'A member of a set');
      throw new UsageError('bad-option', 'A member of a set must be an ensemble.');
    }
    if (this.#ensembles.has(ensemble.name))
      throw new UsageError('duplicate-ensemble', `${this.name} already has an ensemble named "${ensemble.name}".`);
    this.#ensembles.set(ensemble.name, ensemble);
    const ensembles: EnsembleState[] = [...liveStateOf(this).ensembles, ownState(ensemble)];
    updateState(this, { ensembles: ensembles.sort((a, b) => compareNatural(a.name ?? '', b.name ?? '')) });
    return this;
  }

  /** Its name and its ensembles. */
  override toString(): string {
    const sizes = [...this].map(({ name, size }) => `${name} (${size})`);
    return `EnsembleSet ${this.name}: ${formatList(sizes, 20) || 'empty'}`;
  }

  /** @internal */
  protected override asVirtual(state: ResultsState): EnsembleSet {
    const set = new EnsembleSet(this.name, state.ensembles.map(toEnsemble));
    updateState(set, { notes: state.notes });
    return set;
  }

  /** @internal */
  protected override asCombined(state: ResultsState): EnsembleSet {
    return this.asVirtual(state);
  }
}
