import { basename, dirname, join } from 'node:path';
import { Call } from '../../base/call.js';
import { FileError } from '../../base/errors.js';
import { groupByKey } from '../../base/group.js';
import { compareNatural } from '../../base/names.js';
import { sideBySide } from '../../base/side-by-side.js';
import { findBrokenLink, listFolderAsync, presumedKindAsync } from '../../io/folder.js';
import type { GlobListeners } from '../../io/glob.js';
import { isRunpathSign } from '../../realization/runpath-signs.js';
import { indexOfPath, realizationPattern, toRegExp, warnOfLostFolders } from './discover.js';
import type { OpenSetOptions } from './options.js';

const BATCH = /^batch_\d+$/;
const EVEREST_RUN = /^(evaluation|perturbation)_\d+$/;

/** The runpaths below a folder: those that are opened by default, and those of other ensembles, by their folder's name. */
interface CaseContents {
  readonly usual: readonly string[];
  readonly others: ReadonlyMap<string, readonly string[]>;
}

/** Lists folders. One that is a broken link or cannot be read costs only the realization that it belongs to. */
export class FolderLister {
  readonly realizationName: RegExp;
  readonly #leftOut: Required<GlobListeners>;

  constructor(
    readonly options: OpenSetOptions,
    readonly call: Call,
    private readonly listed = new Map<string, string[]>(),
  ) {
    this.realizationName = realizationPattern(options);
    this.#leftOut = warnOfLostFolders(options, call);
  }

  /** The names in a folder, which is read once. */
  async namesIn(folder: string): Promise<string[]> {
    const names = this.listed.get(folder) ?? (await listFolderAsync(folder, this.call)).sort(compareNatural);
    this.listed.set(folder, names);
    return names;
  }

  /** A lister whose diagnostics are dropped, for folders that are only looked at. */
  quietly(): FolderLister {
    return new FolderLister(this.options, new Call(this.call.name), this.listed);
  }

  /** Whether a folder has been listed, and so can be read. */
  hasListed(folder: string): boolean {
    return this.listed.has(folder);
  }

  /** The visible folders in `parent` whose names are wanted. A broken link is named. If `parent` cannot be read, that is an error. */
  async foldersIn(parent: string, isWanted: (name: string) => boolean): Promise<string[]> {
    const names = (await this.namesIn(parent)).filter((name) => !name.startsWith('.') && isWanted(name));
    const paths = names.map((name) => join(parent, name));
    const kinds = await sideBySide(paths, this.call, (path) => presumedKindAsync(path, 'folder', this.call));
    for (const link of paths.filter((path, n) => !kinds[n] && findBrokenLink(path))) this.#leftOut.onBroken(link);
    return paths.filter((_, n) => kinds[n] === 'folder');
  }

  /** As `foldersIn`, for many parents: if one cannot be read, that is a diagnostic. */
  async foldersBelow(parents: readonly string[], isWanted: (name: string) => boolean): Promise<string[]> {
    const found = await sideBySide(parents, this.call, (parent) =>
      this.foldersIn(parent, isWanted).catch((error: unknown) => {
        if (!(error instanceof FileError)) throw error;
        this.#leftOut.onUnreadable(error);
        return [];
      }),
    );
    return found.flat();
  }
}

/** Whether any of some folders looks like a runpath. Mostly the first does, and then the rest are not asked about. */
async function hasRunpath(folders: readonly string[], lister: FolderLister): Promise<boolean> {
  // One that cannot be read gets the benefit of the doubt.
  const isRunpath = (folder: string) =>
    lister.namesIn(folder).then(
      (names) => names.some(isRunpathSign),
      () => true,
    );
  if (folders.length && (await isRunpath(folders[0]))) return true;
  return (await sideBySide(folders, lister.call, isRunpath)).includes(true);
}

/** The groups of folders whose name is enough, or of which one looks like a runpath. */
async function keepEnsembles(
  groups: ReadonlyMap<string, string[]>,
  isEnough: (name: string) => boolean,
  lister: FolderLister,
): Promise<Map<string, string[]>> {
  const kept = new Map<string, string[]>();
  for (const [name, paths] of groups) if (isEnough(name) || (await hasRunpath(paths, lister))) kept.set(name, paths);
  return kept;
}

/**
 * The other ensembles in some realizations' folders, such as `pred` beside `iter-0`. `isAsked` tells the names that
 * the user has spelt out. Any other folder counts if it is named as an ensemble is, or if it looks as much like a runpath
 * as the `usual` ones do: `share` and `logs` are no ensembles.
 */
export async function findOtherEnsembles(
  parents: readonly string[],
  usual: readonly string[],
  isAsked: (name: string) => boolean,
  lister: FolderLister,
): Promise<Map<string, string[]>> {
  const taken = new Set(usual.map((path) => basename(path)));
  // What is wrong with a folder matters only if it is to be opened.
  const { ensembles } = lister.options;
  const quiet = ensembles === undefined ? lister.quietly() : lister;
  const folders = await quiet.foldersBelow(parents, (name) => !taken.has(name));
  const areUsualEmpty = folders.length > 0 && usual.length > 0 && !(await hasRunpath(usual, lister));
  const isEnough = (name: string) => isAsked(name) || /^(iter|pred)/.test(name) || (name !== 'share' && areUsualEmpty);
  const groups = groupByKey(folders, (path) => basename(path));
  return keepEnsembles(groups, isEnough, lister);
}

/** The layout `realization-N/iter-M`, or `realization-N` alone. */
async function contentsOfRealizations(
  realizations: readonly string[],
  iteration: RegExp,
  isAsked: (name: string) => boolean,
  lister: FolderLister,
): Promise<CaseContents> {
  const usual = await lister.foldersBelow(realizations, (name) => iteration.test(name));
  if (usual.length) return { usual, others: await findOtherEnsembles(realizations, usual, isAsked, lister) };
  const readable = realizations.filter((path) => lister.hasListed(path));
  if (await hasRunpath(readable, lister)) return { usual: readable, others: new Map() };
  const others = await findOtherEnsembles(readable, [], isAsked, lister);
  // A case with only a prediction has no iteration to prefer to it.
  const runs = [...(await keepEnsembles(others, () => false, lister)).values()].flat();
  if (runs.length) return { usual: runs, others: new Map([...others].filter(([, [path]]) => !runs.includes(path))) };
  return { usual: readable, others };
}

/** The ensemble of one of Everest's runpaths, `batch_N/realization-M/evaluation_K` or `perturbation_K`. */
export function everestEnsembleOf(runpath: string): string | undefined {
  const [batch, run] = [basename(dirname(dirname(runpath))), basename(runpath)];
  if (!BATCH.test(batch) || !EVEREST_RUN.test(run)) return undefined;
  return run === 'evaluation_0' ? batch : `${batch}_${run}`;
}

/** Everest's batches, in its simulation folder or the output folder above that. Perturbations are opened on request. */
async function contentsOfEverest(folder: string, lister: FolderLister): Promise<CaseContents | undefined> {
  const quiet = lister.quietly();
  const batches = await quiet.foldersBelow([folder, ...(await quiet.foldersIn(folder, () => true))], (name) =>
    BATCH.test(name),
  );
  const realizations = await lister.foldersBelow(batches, (name) => lister.realizationName.test(name));
  const runs = await lister.foldersBelow(realizations, (name) => EVEREST_RUN.test(name));
  const isEvaluation = (path: string) => basename(path).startsWith('evaluation');
  if (!runs.some(isEvaluation)) return undefined;
  const perturbations = runs.filter((path) => !isEvaluation(path));
  return {
    usual: runs.filter(isEvaluation),
    others: groupByKey(perturbations, (path) => everestEnsembleOf(path) as string),
  };
}

/** What is below a case root or a realization's folder. Any other folder stands for itself. */
export async function contentsOf(
  folder: string,
  isAsked: (name: string) => boolean,
  lister: FolderLister,
): Promise<CaseContents> {
  const iteration = toRegExp('iterRegexp', lister.options.iterRegexp ?? /^iter-(\d+)$/);
  const isRealization = (name: string) => lister.realizationName.test(name);
  const itself = { usual: [folder], others: new Map() };
  if (indexOfPath(folder, lister.realizationName) !== undefined)
    return isRealization(basename(folder)) ? contentsOfRealizations([folder], iteration, isAsked, lister) : itself;

  const realizations = await lister.foldersIn(folder, isRealization);
  const inner = await contentsOfRealizations(realizations, iteration, isAsked, lister);
  // The layout `iter-M/realization-N`.
  const iterations = await lister.foldersIn(folder, (name) => iteration.test(name));
  const outer = await lister.foldersBelow(iterations, isRealization);
  if (!outer.length) return realizations.length ? inner : ((await contentsOfEverest(folder, lister)) ?? itself);
  const quiet = lister.quietly();
  const neighbours = await quiet.foldersIn(folder, (name) => !iteration.test(name) && !isRealization(name));
  const beside = await quiet.foldersBelow(neighbours, isRealization);
  const groups = groupByKey(beside, (path) => basename(dirname(path)));
  const others = await keepEnsembles(groups, isAsked, lister);
  const plain = new Set(realizations);
  const nested = inner.usual.filter((path) => !plain.has(path));
  return { usual: [...nested, ...outer], others: new Map([...inner.others, ...others]) };
}
