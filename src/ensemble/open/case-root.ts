import { basename, dirname, join } from 'node:path';
import { Call } from '../../base/call.js';
import { FileError } from '../../base/errors.js';
import { compareNatural } from '../../base/names.js';
import { filterTogether, mapTogether } from '../../io/disk/settle.js';
import { isBrokenLink, kindOfPath, listFolder } from '../../io/folder.js';
import { isRunpathSign, looksLikeRunpath } from '../../realization/runpath-signs.js';
import { inRanges, parseIndices } from '../../base/indices.js';
import { indexOfPath, REALIZATION_NAME, toRegExp } from './discover.js';
import type { OpenSetOptions } from './options.js';

/** The runpaths below a folder: those that are opened by default, and those of other ensembles, by their folder's name. */
export interface CaseContents {
  readonly usual: readonly string[];
  readonly others: ReadonlyMap<string, readonly string[]>;
}

/** Lists folders. One that is a broken link or cannot be read costs only the realization that it belongs to. */
export class FolderLister {
  readonly realizationName: RegExp;

  constructor(
    readonly options: OpenSetOptions,
    readonly call: Call,
    private readonly listed = new Map<string, string[]>(),
  ) {
    this.realizationName = toRegExp('realIdxRegexp', options.realIdxRegexp ?? REALIZATION_NAME);
  }

  /** The names in a folder, which is read once. */
  namesIn(folder: string): string[] {
    const names = this.listed.get(folder) ?? listFolder(folder).sort(compareNatural);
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

  /** The visible folders in `parent` whose names are wanted. If `parent` cannot be read, that is an error. */
  foldersIn(parent: string, isWanted: (name: string) => boolean): string[] {
    const names = this.namesIn(parent).filter((name) => !name.startsWith('.') && isWanted(name));
    const paths = names.map((name) => join(parent, name));
    return filterTogether(paths, (path) => this.#isFolder(path));
  }

  /** As `foldersIn`, for many parents: if one cannot be read, that is a diagnostic. */
  foldersBelow(parents: readonly string[], isWanted: (name: string) => boolean): string[] {
    return mapTogether(parents, (parent) => this.#foldersIfReadable(parent, isWanted)).flat();
  }

  #foldersIfReadable(parent: string, isWanted: (name: string) => boolean): string[] {
    try {
      return this.foldersIn(parent, isWanted);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      this.#leaveOut(parent, error.code, `${error.message}, so it is left out`);
      return [];
    }
  }

  #isFolder(path: string): boolean {
    try {
      const kind = kindOfPath(path);
      if (!kind && isBrokenLink(path))
        this.#leaveOut(path, 'missing-realization', `${path} is a broken link, and is left out`);
      return kind === 'folder';
    } catch (error) {
      // It is kept, so that reading it names the cause.
      if (error instanceof FileError) return true;
      throw error;
    }
  }

  #leaveOut(path: string, code: string, message: string): void {
    const realization = indexOfPath(path, this.realizationName);
    const { realizations } = this.options;
    const isChosen =
      realizations === undefined ||
      realization === undefined ||
      inRanges(parseIndices('realizations', realizations), realization);
    if (isChosen) this.call.warn({ realization, path }, code, message);
  }
}

/** Whether any of some folders looks like a runpath. Mostly the first does, and then the rest are not asked about. */
function hasRunpath(folders: readonly string[]): boolean {
  return folders.slice(0, 1).some(looksLikeRunpath) || mapTogether(folders, looksLikeRunpath).includes(true);
}

function groupBy(paths: readonly string[], nameOf: (path: string) => string): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const path of paths) {
    const group = groups.get(nameOf(path)) ?? [];
    group.push(path);
    groups.set(nameOf(path), group);
  }
  return groups;
}

/**
 * The other ensembles in some realizations' folders, such as `pred` beside `iter-0`. `isAsked` tells the names that
 * the user has spelt out. Any other folder counts if it is named as an ensemble is, or if it looks as much like a runpath
 * as the `usual` ones do: `share` and `logs` are no ensembles.
 */
export function findOtherEnsembles(
  parents: readonly string[],
  usual: readonly string[],
  isAsked: (name: string) => boolean,
  lister: FolderLister,
): Map<string, string[]> {
  const taken = new Set(usual.map((path) => basename(path)));
  // What is wrong with a folder matters only if it is to be opened.
  const { ensembles } = lister.options;
  const quiet = ensembles === undefined ? lister.quietly() : lister;
  const folders = quiet.foldersBelow(parents, (name) => !taken.has(name));
  const isEnsemble = (name: string, paths: readonly string[]) =>
    isAsked(name) ||
    /^(iter|pred)/.test(name) ||
    hasRunpath(paths) ||
    (name !== 'share' && usual.length > 0 && !hasRunpath(usual));
  return new Map([...groupBy(folders, (path) => basename(path))].filter(([name, paths]) => isEnsemble(name, paths)));
}

/** The layout `realization-N/iter-M`, or `realization-N` alone. */
function contentsOfRealizations(
  realizations: readonly string[],
  iteration: RegExp,
  isAsked: (name: string) => boolean,
  lister: FolderLister,
): CaseContents {
  const usual = lister.foldersBelow(realizations, (name) => iteration.test(name));
  if (usual.length) return { usual, others: findOtherEnsembles(realizations, usual, isAsked, lister) };
  const readable = realizations.filter((path) => lister.hasListed(path));
  if (readable.some((path) => lister.namesIn(path).some(isRunpathSign))) return { usual: readable, others: new Map() };
  const others = findOtherEnsembles(readable, [], isAsked, lister);
  // A case with only a prediction has no iteration to prefer to it.
  const runs = [...others.values()].filter((paths) => hasRunpath(paths)).flat();
  if (runs.length) return { usual: runs, others: new Map([...others].filter(([, [path]]) => !runs.includes(path))) };
  return { usual: readable, others };
}

/** What is below a case root or a realization's folder. Any other folder stands for itself. */
export function contentsOf(folder: string, isAsked: (name: string) => boolean, lister: FolderLister): CaseContents {
  const iteration = toRegExp('iterRegexp', lister.options.iterRegexp ?? /^iter-(\d+)$/);
  const isRealization = (name: string) => lister.realizationName.test(name);
  const itself = { usual: [folder], others: new Map() };
  if (indexOfPath(folder, lister.realizationName) !== undefined)
    return isRealization(basename(folder)) ? contentsOfRealizations([folder], iteration, isAsked, lister) : itself;

  const realizations = lister.foldersIn(folder, isRealization);
  const inner = contentsOfRealizations(realizations, iteration, isAsked, lister);
  // The layout `iter-M/realization-N`.
  const iterations = lister.foldersIn(folder, (name) => iteration.test(name));
  const outer = lister.foldersBelow(iterations, isRealization);
  if (!outer.length) return realizations.length ? inner : itself;
  const quiet = lister.quietly();
  const neighbours = quiet.foldersIn(folder, (name) => !iteration.test(name) && !isRealization(name));
  const beside = quiet.foldersBelow(neighbours, isRealization);
  const others = [...groupBy(beside, (path) => basename(dirname(path)))].filter(
    ([name, paths]) => isAsked(name) || hasRunpath(paths),
  );
  const nested = inner.usual.filter((path) => !realizations.includes(path));
  return { usual: [...nested, ...outer], others: new Map([...inner.others, ...others]) };
}
