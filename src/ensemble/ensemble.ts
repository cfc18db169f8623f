import { Call, type CallOptions } from '../base/call.js';
import { UsageError } from '../base/errors.js';
import { checkOptions, checkValue, toList } from '../base/options.js';
import { formatRanges } from '../base/wording.js';
import { asEnsemble, type EnsembleState, indicesOf, liveStateOf, type ResultsState, stateOf } from '../model/state.js';
import type { Member } from '../realization/member.js';
import { ensembleFromData } from '../results/tables/add.js';
import { Collection } from './collection.js';
import { addMembers, addRealization, detach, getMember } from './members.js';
import { DISCOVER_RULES, type DiscoverOptions, findFolders, toMembers } from './open/discover.js';
import { openFound } from './open/ensembles.js';
import { ensembleFinder } from './open/folders.js';
import { OPEN_RULES, type OpenOptions, RUNPATH_RULES, type RunpathOptions } from './open/options.js';
import { runpathFinder } from './open/runpath-file.js';
import { Realization, toRealization } from './realization.js';
import type { TableData } from './results.js';

/** The options of `addRealizations`. */
export interface AddRealizationsOptions extends DiscoverOptions {
  /** The index to give one realization that is added as an object. By default its own. */
  index?: number | undefined;
}

export const ownState = (ensemble: Ensemble): EnsembleState => liveStateOf(ensemble).ensembles[0];

/** Realizations of one model, on disk, in memory or combined from other ensembles. */
export class Ensemble extends Collection<VirtualEnsemble, Ensemble> {
  readonly #realizations = new WeakMap<Member, Realization>();

  /** Its name, which is its `ENSEMBLE` in a set. */
  get name(): string {
    return ownState(this).name ?? '';
  }

  /** The indices of its realizations, ascending. */
  getRealIndices(): number[] {
    return indicesOf(ownState(this));
  }

  /** Your own notes on the ensemble, which `toDisk` saves as JSON. */
  get manifest(): Record<string, unknown> {
    return ownState(this).manifest;
  }

  /** Replaces the notes. */
  set manifest(manifest: Record<string, unknown>) {
    checkValue('manifest', manifest, 'object');
    ownState(this).manifest = manifest;
  }

  /** One realization. It sees what the ensemble has loaded; what you load or drop on it does not change the ensemble. */
  realization(index: number): Realization {
    const member = getMember(ownState(this), index);
    const realization = this.#realizations.get(member) ?? toRealization(ownState(this), member);
    this.#realizations.set(member, realization);
    return realization;
  }

  /** Its realizations, by index. */
  [Symbol.iterator](): Iterator<Realization> {
    return this.getRealIndices()
      .map((index) => this.realization(index))
      .values();
  }

  /** Adds the runpaths that match some globs, or realizations with what they have internalized. An index that is taken is an error. */
  addRealizations(
    added: string | readonly string[] | Realization | readonly Realization[],
    options: AddRealizationsOptions = {},
  ): this {
    const call = new Call('addRealizations', options as CallOptions, { ...DISCOVER_RULES, index: 'number' });
    const ensemble = ownState(this);
    const items = toList<string | Realization>(added);
    if (options.index !== undefined && (items.length !== 1 || typeof items[0] === 'string')) {
      throw new UsageError(
        'bad-option',
        'addRealizations: index is for one realization, such as one from ScratchRealization.open.',
      );
    }
    if (items.every((item) => item instanceof Realization))
      for (const item of items) addRealization(ensemble, stateOf(item), options.index);
    else addMembers(ensemble, toMembers(ensemble.name, findFolders(items as string[], options, call), options, call));
    call.finish();
    return this;
  }

  /** A copy of what is internalized, which needs no files. Give it another `name` to put it in a set beside this one. */
  override toVirtual(options: { /** By default this ensemble's. */ name?: string | undefined } = {}): VirtualEnsemble {
    checkOptions('toVirtual', options, { name: 'string' });
    return new VirtualEnsemble(asEnsemble({ ...detach(ownState(this)), name: options.name ?? this.name }));
  }

  /** Its class, its name and its realizations. */
  override toString(): string {
    return `${this.constructor.name} ${this.name}: realizations ${formatRanges(this.getRealIndices()) || 'none'}`;
  }

  /** @internal */
  protected override asVirtual(state: ResultsState): VirtualEnsemble {
    return new VirtualEnsemble(state);
  }

  /** @internal */
  protected override asCombined(state: ResultsState): Ensemble {
    return new Ensemble(state);
  }
}

/** An ensemble in its runpaths. */
export class ScratchEnsemble extends Ensemble {
  /**
   * Finds the runpaths that match, such as `case/realization-?/iter-0`. No realization's file is read yet.
   *
   * @example
   * const ens = await ScratchEnsemble.open('prior', 'test/data/tern/realization-?/iter-0');
   */
  static async open(
    name: string,
    globs: string | readonly string[],
    options: OpenOptions = {},
  ): Promise<ScratchEnsemble> {
    const call = new Call('ScratchEnsemble.open', options, OPEN_RULES);
    checkValue(`${call.name}: the name`, name, 'string');
    const [ensemble] = await openFound(ensembleFinder(name, globs, options), options, call);
    return new ScratchEnsemble(asEnsemble(ensemble));
  }

  /** Opens the runpaths in ERT's runpath file. If that has several iterations, choose one with `filter`. */
  static async fromRunpathFile(name: string, file: string, options: RunpathOptions = {}): Promise<ScratchEnsemble> {
    const call = new Call('ScratchEnsemble.fromRunpathFile', options, RUNPATH_RULES);
    checkValue(`${call.name}: the name`, name, 'string');
    const [ensemble] = await openFound(runpathFinder(file, options, name), options, call);
    return new ScratchEnsemble(asEnsemble(ensemble));
  }
}

/** An ensemble of internalized data. */
export class VirtualEnsemble extends Ensemble {
  /** Opens what `toDisk` wrote, whose tables are read at their first use, or what Python fmu-ensemble's `to_disk` wrote. */
  static async fromDisk(folder: string, options: CallOptions = {}): Promise<VirtualEnsemble> {
    const { loadSave } = await import('./save/load.js');
    return new VirtualEnsemble((await loadSave(folder, options, 'VirtualEnsemble')).state);
  }

  /** An ensemble of your own tables, by key, each with a `REAL` column. One with a key like `unsmry--monthly` is a summary. */
  static fromData(name: string, data: Readonly<Record<string, TableData>> = {}): VirtualEnsemble {
    checkValue('VirtualEnsemble.fromData: the name', name, 'string');
    checkValue('VirtualEnsemble.fromData: the data', data, 'object');
    return new VirtualEnsemble(asEnsemble(ensembleFromData(name, data)));
  }
}

/** An ensemble's state in the public class that fits it. */
export function toEnsemble(ensemble: EnsembleState): Ensemble {
  const state = asEnsemble(ensemble);
  if (ensemble.terms) return new Ensemble(state);
  const isOnDisk = ensemble.discover && ensemble.members.some(({ runpath }) => runpath);
  return isOnDisk ? new ScratchEnsemble(state) : new VirtualEnsemble(state);
}
