// Sorts the runpaths that are found into ensembles, and chooses among those.
import { basename } from 'node:path';
import type { Call } from '../../base/call.js';
import { formatOption } from '../../base/command-names.js';
import { groupByKey } from '../../base/group.js';
import { compareNatural } from '../../base/names.js';
import { toList } from '../../base/options.js';
import { sideBySide } from '../../base/side-by-side.js';
import { formatList } from '../../base/wording.js';
import { ensembleMatcher, unknownEnsemble } from '../../model/keys.js';
import { contentsOf, everestEnsembleOf, FolderLister } from './case-root.js';
import { folderFinder, matchFolder, realizationPattern, toMembers, toRegExp } from './discover.js';
import type { Finder } from './ensembles.js';
import type { OpenOptions, OpenSetOptions } from './options.js';

export function ensembleFinder(name: string, globs: string | readonly string[], options: OpenOptions): Finder {
  const folders = folderFinder(globs, options);
  return async (call) => new Map([[name, toMembers(name, await folders(call), options, call)]]);
}

/** The ensemble that a runpath belongs to: `iter-N`, else its own folder below the realization's, such as `pred`. */
export function ensembleNameOf(path: string, options: OpenSetOptions = {}): string {
  const folder = basename(path);
  const isRealization = realizationPattern(options).test(folder);
  const iteration = matchFolder(path, toRegExp('iterRegexp', options.iterRegexp ?? /iter-(\d+)$/))?.[1];
  if (iteration === undefined) return isRealization ? 'iter-0' : (everestEnsembleOf(path) ?? folder);
  return /^\d+$/.test(iteration) ? `iter-${Number(iteration)}` : iteration;
}

/** The names that some patterns of the option `ensembles` stand for. A pattern that stands for none is an error. */
export function matchEnsembles(
  patterns: readonly string[],
  names: readonly string[],
  aliasesOf = (name: string) => [name],
): string[] {
  const chosen = patterns.flatMap((pattern) => {
    const matches = ensembleMatcher(pattern);
    const own = names.filter((name) => aliasesOf(name).some(matches));
    if (!own.length) throw unknownEnsemble(pattern, names);
    return own;
  });
  return names.filter((name) => chosen.includes(name));
}

/** The ensembles that the option `ensembles` names, in order. By default the `usual` ones, with a note of the others. */
export function chooseFound<T>(
  usual: ReadonlyMap<string, T>,
  others: ReadonlyMap<string, T>,
  { ensembles }: OpenSetOptions,
  call: Call,
): [string, T][] {
  const all = new Map([...others, ...usual].sort(([a], [b]) => compareNatural(a, b)));
  const patterns = toList(ensembles);
  const chosen = patterns.length ? matchEnsembles(patterns, [...all.keys()]) : [...usual.keys()];
  const unopened = [...all.keys()].filter((name) => !chosen.includes(name));
  if (!patterns.length && unopened.length) {
    const advice = `name ${unopened.length > 1 ? 'them' : 'it'} with ${formatOption('ensembles')}, or take all with '*'`;
    call.note({}, 'unopened-ensembles', `the case also has ${formatList(unopened, 20)}, not opened; ${advice}`);
  }
  return [...all].filter(([name]) => chosen.includes(name));
}

/** Finds the runpaths below case roots, or those that globs match. */
export function setFinder(globs: string | readonly string[], options: OpenSetOptions): Finder {
  const folders = folderFinder(globs, options);
  const isAsked = (name: string) => toList(options.ensembles).includes(name);
  return async (call) => {
    const lister = new FolderLister(options, call);
    const contents = await sideBySide(await folders(call), call, (folder) => contentsOf(folder, isAsked, lister));
    const runpaths = contents.flatMap(({ usual }) => usual);
    const usual = groupByKey(runpaths, (path) => ensembleNameOf(path, options));
    const others = new Map<string, string[]>();
    for (const [name, paths] of contents.flatMap((one) => [...one.others]))
      others.set(name, [...(others.get(name) ?? []), ...paths]);
    const chosen = chooseFound(usual, others, options, call);
    return new Map(chosen.map(([name, paths]) => [name, toMembers(name, paths, options, call)]));
  };
}
