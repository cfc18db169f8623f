import { basename } from 'node:path';
import type { Call } from '../../base/call.js';
import { compareNatural } from '../../base/names.js';
import { toList } from '../../base/options.js';
import { sideBySide } from '../../base/side-by-side.js';
import { contentsOf, everestEnsembleOf, FolderLister } from './case-root.js';
import { chooseFound } from './choose-ensembles.js';
import { findFoldersAsync, matchFolder, REALIZATION_NAME, toMembers, toRegExp } from './discover.js';
import type { OpenOptions, OpenSetOptions } from './options.js';
import type { Finder } from './parts.js';

/** Relative patterns keep their meaning if the working directory changes. Its own name is not a pattern. */
function fromHere(globs: string | readonly string[]): (call: Call) => Promise<string[]> {
  const here = process.cwd();
  return (call) => findFoldersAsync(globs, call, here);
}

export function ensembleFinder(name: string, globs: string | readonly string[], options: OpenOptions): Finder {
  const folders = fromHere(globs);
  return async (call) => new Map([[name, toMembers(name, await folders(call), options, call)]]);
}

/** Items by the name of their ensemble, in the order of the names. */
export function byEnsemble<T>(items: readonly T[], nameOf: (item: T) => string): [string, T[]][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const name = nameOf(item);
    if (!groups.get(name)?.push(item)) groups.set(name, [item]);
  }
  return [...groups].sort(([a], [b]) => compareNatural(a, b));
}

/** The ensemble that a runpath belongs to: `iter-N`, else its own folder below the realization's, such as `pred`. */
export function ensembleNameOf(
  path: string,
  { iterRegexp = /iter-(\d+)$/, realIdxRegexp = REALIZATION_NAME }: OpenSetOptions = {},
): string {
  const folder = basename(path);
  const isRealization = toRegExp('realIdxRegexp', realIdxRegexp).test(folder);
  const iteration = matchFolder(path, toRegExp('iterRegexp', iterRegexp))?.[1];
  if (iteration === undefined) return isRealization ? 'iter-0' : (everestEnsembleOf(path) ?? folder);
  return /^\d+$/.test(iteration) ? `iter-${Number(iteration)}` : iteration;
}

/** Finds the runpaths below case roots, or those that globs match. */
export function setFinder(globs: string | readonly string[], options: OpenSetOptions): Finder {
  const folders = fromHere(globs);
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
