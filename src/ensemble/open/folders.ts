import { basename } from 'node:path';
import { groupByKey } from '../../base/group.js';
import { compareNatural } from '../../base/names.js';
import { toList } from '../../base/options.js';
import { sideBySide } from '../../base/side-by-side.js';
import { contentsOf, everestEnsembleOf, FolderLister } from './case-root.js';
import { chooseFound } from './choose-ensembles.js';
import { folderFinder, matchFolder, realizationPattern, toMembers, toRegExp } from './discover.js';
import type { OpenOptions, OpenSetOptions } from './options.js';
import type { Finder } from './parts.js';

export function ensembleFinder(name: string, globs: string | readonly string[], options: OpenOptions): Finder {
  const folders = folderFinder(globs, options);
  return async (call) => new Map([[name, toMembers(name, await folders(call), options, call)]]);
}

/** Items by the name of their ensemble, in the order of the names. */
export function byEnsemble<T>(items: readonly T[], nameOf: (item: T) => string): [string, T[]][] {
  return [...groupByKey(items, nameOf)].sort(([a], [b]) => compareNatural(a, b));
}

/** The ensemble that a runpath belongs to: `iter-N`, else its own folder below the realization's, such as `pred`. */
export function ensembleNameOf(path: string, options: OpenSetOptions = {}): string {
  const folder = basename(path);
  const isRealization = realizationPattern(options).test(folder);
  const iteration = matchFolder(path, toRegExp('iterRegexp', options.iterRegexp ?? /iter-(\d+)$/))?.[1];
  if (iteration === undefined) return isRealization ? 'iter-0' : (everestEnsembleOf(path) ?? folder);
  return /^\d+$/.test(iteration) ? `iter-${Number(iteration)}` : iteration;
}

/** Finds the runpaths below case roots, or those that globs match. */
export function setFinder(globs: string | readonly string[], options: OpenSetOptions): Finder {
  const folders = folderFinder(globs, options);
  const isAsked = (name: string) => toList(options.ensembles).includes(name);
  return async (call) => {
    const lister = new FolderLister(options, call);
    const contents = await sideBySide(await folders(call), call, (folder) => contentsOf(folder, isAsked, lister));
    const runpaths = contents.flatMap(({ usual }) => usual);
    const usual = new Map(byEnsemble(runpaths, (path) => ensembleNameOf(path, options)));
    const others = new Map<string, string[]>();
    for (const [name, paths] of contents.flatMap((one) => [...one.others]))
      others.set(name, [...(others.get(name) ?? []), ...paths]);
    const chosen = chooseFound(usual, others, options, call);
    return new Map(chosen.map(([name, paths]) => [name, toMembers(name, paths, options, call)]));
  };
}
