import { basename } from 'node:path';
import type { Call } from '../../base/call.js';
import { compareNatural } from '../../base/names.js';
import {
  expandFolders,
  findFolders,
  indexOfPath,
  matchFolder,
  REALIZATION_NAME,
  toMembers,
  toRegExp,
} from './discover.js';
import type { OpenOptions, OpenSetOptions } from './options.js';
import type { Finder } from './parts.js';

/** Relative patterns keep their meaning if the working directory changes. Its own name is not a pattern. */
function fromHere(globs: string | readonly string[]): (call: Call) => string[] {
  const here = process.cwd();
  return (call) => findFolders(globs, call, here);
}

export function ensembleFinder(name: string, globs: string | readonly string[], options: OpenOptions): Finder {
  const folders = fromHere(globs);
  return (call) => new Map([[name, toMembers(name, folders(call), options, call)]]);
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
  if (iteration === undefined) return isRealization ? 'iter-0' : folder;
  return /^\d+$/.test(iteration) ? `iter-${Number(iteration)}` : iteration;
}

/** The runpaths below a case root. A folder that is not one stands for itself. */
function runpathsIn(folder: string, options: OpenSetOptions, call: Call): string[] {
  const realization = toRegExp('realIdxRegexp', options.realIdxRegexp ?? REALIZATION_NAME);
  const iteration = toRegExp('iterRegexp', options.iterRegexp ?? /^iter-(\d+)$/);
  const children = (parent: string, pattern: RegExp) => expandFolders('*', parent, call, pattern);
  if (indexOfPath(folder, realization) !== undefined) {
    const iterations = realization.test(basename(folder)) ? children(folder, iteration) : [];
    return iterations.length ? iterations : [folder];
  }
  const realizations = children(folder, realization);
  const nested = [
    ...realizations.flatMap((path) => children(path, iteration)),
    ...children(folder, iteration).flatMap((path) => children(path, realization)),
  ];
  return nested.length ? nested : realizations.length ? realizations : [folder];
}

export function setFinder(globs: string | readonly string[], options: OpenSetOptions): Finder {
  const folders = fromHere(globs);
  return (call) => {
    const runpaths = folders(call).flatMap((folder) => runpathsIn(folder, options, call));
    return new Map(
      byEnsemble(runpaths, (path) => ensembleNameOf(path, options)).map(([name, paths]) => [
        name,
        toMembers(name, paths, options, call),
      ]),
    );
  };
}
