import { basename, resolve } from 'node:path';
import { Call, type CallOptions } from '../base/call.js';
import { DataError, NotFoundError, UsageError } from '../base/errors.js';
import { compareNatural, hasWildcard } from '../base/names.js';
import { checkValue, type OptionRules } from '../base/options.js';
import { formatList } from '../base/wording.js';
import { kindOfPath } from '../io/folder.js';
import { expandGlob } from '../io/glob.js';
import { isRecord, parseYaml } from '../io/text/documents.js';
import { loadText } from '../io/text/load.js';
import {
  chooseMembers,
  DISCOVER_RULES,
  type DiscoverOptions,
  expandFolders,
  findFolders,
  indexOfPath,
  matchFolder,
  noFolders,
  REALIZATION_NAME,
  sortMembers,
  toMembers,
  toRegExp,
} from '../realization/discover.js';
import { type Member, NO_INDEX } from '../realization/member.js';
import { loadRunpathFile, type RunpathEntry } from '../realization/runpath-file.js';
import { standardStore } from './data/standard.js';
import type { Part } from './scope.js';

/** The options of `ScratchEnsemble.open`. */
export interface OpenOptions extends DiscoverOptions, CallOptions {
  /** Your own notes on the ensemble, which are saved with it: an object, or the path of a YAML file. */
  manifest?: Record<string, unknown> | string | undefined;
  /** Where there is no runpath yet, wait until ERT has made one, or until `signal` aborts. */
  wait?: boolean | undefined;
}

/** The options of `EnsembleSet.open`. */
export interface OpenSetOptions extends OpenOptions {
  /** Finds the iteration in a folder's name, as its first group. By default `iter-(\d+)`. */
  iterRegexp?: RegExp | string | undefined;
}

/** The options of `fromRunpathFile`. `eclbase` replaces the file's. */
export interface RunpathOptions extends Omit<OpenOptions, 'realIdxRegexp' | 'autodiscovery'> {
  /** Take only the runpaths that contain this text, such as `iter-3`, or that match this expression. */
  filter?: string | RegExp | undefined;
}

/** The options of `ScratchRealization.open`. */
export interface OpenRealizationOptions extends Omit<DiscoverOptions, 'realizations'>, CallOptions {
  /** Its index. By default the one in its path, if there is one. */
  index?: number | undefined;
}

export const OPEN_RULES: OptionRules<Omit<OpenOptions, keyof CallOptions>> = {
  ...DISCOVER_RULES,
  manifest: 'any',
  wait: 'boolean',
};
export const SET_RULES = { ...OPEN_RULES, iterRegexp: 'any' } as const;
export const RUNPATH_RULES = {
  eclbase: 'string',
  realizations: 'any',
  manifest: 'any',
  filter: 'any',
  wait: 'boolean',
} as const;
export const REALIZATION_RULES = {
  realIdxRegexp: 'any',
  eclbase: 'string',
  autodiscovery: 'boolean',
  index: 'number',
} as const;

/** Finds the members of some ensembles, by name. It can be asked again, to see what has appeared since. */
export type Finder = (call: Call) => Map<string, Member[]>;

export async function loadManifest(given: OpenOptions['manifest'] = {}): Promise<Record<string, unknown>> {
  const manifest = typeof given === 'string' ? ((await parseYaml(loadText(given), given)) ?? {}) : given;
  if (isRecord(manifest)) return manifest;
  if (typeof given === 'string')
    throw new DataError('bad-yaml', 'a manifest must hold names and values', { path: given });
  throw new UsageError('bad-option', 'manifest must be an object, or the path of a YAML file.');
}

/** A part for each ensemble that a finder finds, other than the `known` ones. */
export function openParts(
  find: Finder,
  manifest: Record<string, unknown>,
  call: Call,
  known: ReadonlySet<string> = new Set(),
): Part[] {
  const branch = call.branch();
  const found = [...find(branch)].filter(([name, members]) => members.length && !known.has(name));
  call.inherit(branch);
  return found.map(([name, members]) => {
    const seen = new Set(members.map(({ realization }) => realization));
    const discover = (again: Call) =>
      (find(again).get(name) ?? []).filter(({ realization }) => !seen.has(realization) && seen.add(realization));
    const diagnostics = branch.diagnostics.filter(({ ensemble = name }) => ensemble === name);
    return { name, members, store: standardStore(name, members), manifest: { ...manifest }, diagnostics, discover };
  });
}

/** As `openParts`, as a whole call that must find something. */
export async function openFound(
  find: Finder,
  options: Pick<OpenOptions, 'manifest' | 'wait'>,
  call: Call,
): Promise<Part[]> {
  const manifest = await loadManifest(options.manifest);
  if (options.wait) await (await import('./watch/appear.js')).awaitRunpaths(find, call);
  const parts = openParts(find, manifest, call);
  if (!parts.length) throw call.noData(`${call.name}: none of the realizations that were asked for exists.`);
  call.expect(1);
  call.advance();
  call.finish();
  return parts;
}

/** Relative patterns keep their meaning if the working directory changes. Its own name is not a pattern. */
function fromHere(globs: string | readonly string[]): (call: Call) => string[] {
  const here = process.cwd();
  return (call) => findFolders(globs, call, here);
}

export function ensembleFinder(name: string, globs: string | readonly string[], options: OpenOptions): Finder {
  const folders = fromHere(globs);
  return (call) => new Map([[name, toMembers(name, folders(call), options, call)]]);
}

function groupBy<T>(items: readonly T[], nameOf: (item: T) => string): [string, T[]][] {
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
      groupBy(runpaths, (path) => ensembleNameOf(path, options)).map(([name, paths]) => [
        name,
        toMembers(name, paths, options, call),
      ]),
    );
  };
}

function filterEntries(path: string, { filter }: RunpathOptions): RunpathEntry[] {
  const entries = loadRunpathFile(path);
  if (filter === undefined) return entries;
  if (typeof filter !== 'string' && typeof filter?.source !== 'string') checkValue('filter', filter, 'string');
  // "iter-1" must not also choose iter-10.
  const escaped = (text: string) => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replace(/\d$/, '$&(?!\\d)');
  const kept = entries.filter(
    ({ runpath }) => runpath.search(typeof filter === 'string' ? escaped(filter) : filter) >= 0,
  );
  if (!kept.length) throw new NotFoundError('no-match', `none of its runpaths matches ${String(filter)}`, { path });
  return kept;
}

/** With a `name`, all the lines are one ensemble. Without, there is one for each iteration. */
export function runpathFinder(file: string, options: RunpathOptions, name?: string): Finder {
  checkValue('The runpath file', file, 'string');
  const path = resolve(file);
  const nameOf = ({ iteration, runpath }: RunpathEntry) =>
    name ?? (iteration === undefined ? ensembleNameOf(runpath) : `iter-${iteration}`);
  return (call) => {
    const groups = groupBy(filterEntries(path, options), nameOf).map(([ensemble, entries]) => {
      const distinct = new Map(entries.map((entry) => [`${entry.realization} ${entry.runpath}`, entry])).values();
      const listed = Array.from(distinct, ({ realization, runpath, eclbase }) => ({
        realization,
        runpath,
        eclbase: options.eclbase ?? eclbase,
      }));
      const members = sortMembers(chooseMembers(ensemble, listed, options, call)).filter(({ realization, runpath }) => {
        if (kindOfPath(runpath ?? '') === 'folder') return true;
        call.warn(
          { ensemble, realization, path: runpath },
          'missing-realization',
          `${runpath} is in the runpath file, but does not exist`,
        );
        return false;
      });
      return [ensemble, members] as const;
    });
    return new Map(groups);
  };
}

export function openRealization(folder: string, options: OpenRealizationOptions = {}): Part {
  const call = new Call('ScratchRealization.open', options, REALIZATION_RULES);
  checkValue(`${call.name}: the folder`, folder, 'string');
  const { index, eclbase, autodiscovery, realIdxRegexp = REALIZATION_NAME } = options;
  if (index !== undefined && !(Number.isInteger(index) && index >= 0 && index < 2 ** 31)) {
    throw new UsageError('bad-option', `${call.name}: index must be a whole number from 0, not ${index}.`);
  }
  const found =
    hasWildcard(folder) && kindOfPath(folder) !== 'folder' ? expandGlob(folder, 'folder') : [resolve(folder)];
  if (found.length > 1)
    throw new UsageError('bad-option', `${folder} matches ${formatList(found, 3)}. For several, use ScratchEnsemble.`);
  if (!found.length || kindOfPath(found[0]) !== 'folder') throw noFolders(folder);
  const [runpath] = found;
  const members = [
    {
      realization: index ?? indexOfPath(runpath, toRegExp('realIdxRegexp', realIdxRegexp)) ?? NO_INDEX,
      runpath,
      eclbase,
      autodiscovery,
    },
  ];
  return { name: undefined, members, store: standardStore(undefined, members), manifest: {}, diagnostics: [] };
}
