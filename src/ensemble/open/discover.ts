import { basename, dirname, join, resolve, sep } from 'node:path';
import type { Call } from '../../base/call.js';
import { DataError, NotFoundError, UsageError } from '../../base/errors.js';
import { hasWildcard } from '../../base/names.js';
import { checkValue, type Indices, inRanges, type OptionRules, parseIndices, toList } from '../../base/options.js';
import { sideBySide } from '../../base/side-by-side.js';
import { formatOption, isCommand } from '../../base/command-names.js';
import { suggest } from '../../base/wording.js';
import { kindOfPath, listFolder } from '../../io/folder.js';
import { expandGlob, expandGlobAsync, type GlobListeners } from '../../io/glob.js';
import type { Member } from '../../realization/member.js';

/** How realizations are found, and their simulator files. */
export interface DiscoverOptions {
  /** Finds the index in a folder's name, as its first group. By default `realization-(\d+)`. */
  realIdxRegexp?: RegExp | string | undefined;
  /** The simulator case, relative to the runpath, such as `eclipse/model/CASE-*`. `<IENS>` stands for the index. */
  eclbase?: string | undefined;
  /** Take only these realizations. */
  realizations?: Indices | undefined;
  /** `false` stops the search for a case in `eclipse/model` and the other usual folders. */
  autodiscovery?: boolean | undefined;
}

export const DISCOVER_RULES: OptionRules<DiscoverOptions> = {
  realIdxRegexp: 'any',
  eclbase: 'string',
  realizations: 'any',
  autodiscovery: 'boolean',
};

export function toRegExp(what: string, given: RegExp | string): RegExp {
  const isRegExp = Object.prototype.toString.call(given) === '[object RegExp]';
  if (!isRegExp) checkValue(what, given, 'string');
  try {
    const pattern =
      typeof given === 'string' ? new RegExp(given) : new RegExp(given.source, given.flags.replace(/[gy]/g, ''));
    if ((new RegExp(`${pattern.source}|`, pattern.flags).exec('')?.length ?? 0) > 1) return pattern;
  } catch (cause) {
    const message = `${formatOption(what)} is not a regular expression: ${String(given)}`;
    throw new UsageError('bad-option', message, { cause });
  }
  throw new UsageError('bad-option', `${formatOption(what)} needs a group in parentheses, as in real_(\\d+).`);
}

export const escapeRegExp = (text: string) => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

/** What finds a realization's index in the name of a folder. */
export function realizationPattern({ realIdxRegexp = /realization-(\d+)/ }: DiscoverOptions): RegExp {
  return toRegExp('realIdxRegexp', realIdxRegexp);
}

/** The match in the last folder of a path that has one. */
export function matchFolder(path: string, pattern: RegExp): RegExpExecArray | undefined {
  for (const name of path.split(sep).reverse()) {
    const match = pattern.exec(name);
    if (match) return match;
  }
  return undefined;
}

export function indexOfPath(path: string, pattern: RegExp): number | undefined {
  const digits = matchFolder(path, pattern)?.[1] ?? '';
  return /^\d{1,9}$/.test(digits) ? Number(digits) : undefined;
}

/** The error for a pattern that matches no folder, with the names nearest to where it first fails. */
export function noFolders(pattern: string): NotFoundError {
  if (!hasWildcard(pattern) && kindOfPath(pattern) === 'file')
    return new NotFoundError('no-match', `${pattern} is a file, not a folder.`);
  let failing = resolve(pattern);
  let parents = expandGlob(dirname(failing), 'folder');
  while (!parents.length && dirname(failing) !== failing) {
    failing = dirname(failing);
    parents = expandGlob(dirname(failing), 'folder');
  }
  const folders = parents
    .slice(0, 20)
    .flatMap((parent) => listFolder(parent).filter((own) => kindOfPath(join(parent, own)) === 'folder'));
  return new NotFoundError('no-match', `No folder matches ${pattern}.${suggest(basename(failing), folders)}`);
}

/** A realization that is wanted must not just vanish if it cannot be read, or if its link is broken. */
export function warnOfLostFolders(options: DiscoverOptions, call: Call, fits?: (path: string) => boolean) {
  const ranges = options.realizations === undefined ? undefined : parseIndices('realizations', options.realizations);
  const warn = (path: string, code: string, message: string) => {
    const realization = indexOfPath(path, realizationPattern(options));
    const isAsked = !ranges || realization === undefined || inRanges(ranges, realization);
    if (isAsked && (!fits || fits(path))) call.warn({ realization, path }, code, message);
  };
  return {
    onBroken: (path) => warn(path, 'missing-realization', `${path} is a broken link, and is left out`),
    onUnreadable: ({ path = '', code, message }) => warn(path, code, `${message}, so it is left out`),
  } satisfies GlobListeners;
}

function toPatterns(globs: string | readonly string[], call: Call): readonly string[] {
  checkValue(`${call.name}: the path`, globs, 'strings');
  const patterns = toList(globs);
  if (!patterns.length || patterns.includes(''))
    throw new UsageError('bad-option', `${call.name} needs a path, such as case/realization-*/iter-0.`);
  return patterns;
}

/** A pattern that matches nothing is an error, or a diagnostic if others do. */
function joinMatches(patterns: readonly string[], found: readonly string[][], call: Call): string[] {
  if (!found.some(({ length }) => length)) throw noFolders(patterns[0]);
  for (const pattern of patterns.filter((_, n) => !found[n].length))
    call.warn({}, 'no-match', `no folder matches ${pattern}`);
  return [...new Set(found.flat())];
}

/** The folders that match. */
export function findFolders(globs: string | readonly string[], options: DiscoverOptions, call: Call): string[] {
  const patterns = toPatterns(globs, call);
  const found = patterns.map((pattern) => expandGlob(pattern, 'folder', '.', warnOfLostFolders(options, call)));
  return joinMatches(patterns, found, call);
}

/** A `findFolders` that blocks only on a local disk. Relative patterns keep their meaning if the working directory changes. */
export function folderFinder(globs: string | readonly string[], options: DiscoverOptions) {
  const here = process.cwd();
  const expand = (pattern: string, own: Call) =>
    expandGlobAsync(pattern, own, 'folder', here, warnOfLostFolders(options, own));
  return async (call: Call): Promise<string[]> => {
    const patterns = toPatterns(globs, call);
    return joinMatches(patterns, await sideBySide(patterns, call, expand), call);
  };
}

/** Members in the order of their indices, which must be distinct. */
export function sortMembers(members: readonly Member[]): Member[] {
  const sorted = members.toSorted((a, b) => a.realization - b.realization);
  const twin = sorted.findIndex(({ realization }, n) => realization === sorted[n + 1]?.realization);
  if (twin < 0) return sorted;
  const [{ realization, runpath }, other] = sorted.slice(twin);
  const advice = isCommand() ? 'Open one case at a time' : 'For several iterations, use EnsembleSet';
  const places = runpath && other.runpath ? `: ${runpath} and ${other.runpath}. ${advice}` : '';
  throw new DataError('duplicate-realization', `Two realizations have the index ${realization}${places}.`);
}

/** The members that the option `realizations` names, in order, with a diagnostic for those that it names in vain. */
export function askedMembers(
  ensemble: string | undefined,
  members: readonly Member[],
  { realizations }: DiscoverOptions,
  call: Call,
): Member[] {
  if (realizations === undefined) return sortMembers(members);
  const ranges = parseIndices('realizations', realizations);
  const present = new Set(members.map(({ realization }) => realization));
  let room = 1000;
  for (const [from, to] of ranges) {
    for (let realization = from; realization <= to && room > 0; realization++) {
      if (!present.has(realization) && room--)
        call.warn({ ensemble, realization }, 'missing-realization', 'it was asked for, but is not there');
    }
  }
  return sortMembers(members.filter(({ realization }) => inRanges(ranges, realization)));
}

/** A member for each folder that has an index in its path. */
export function toMembers(
  ensemble: string | undefined,
  folders: readonly string[],
  options: DiscoverOptions,
  call: Call,
): Member[] {
  const { eclbase, autodiscovery } = options;
  const pattern = realizationPattern(options);
  const members: Member[] = [];
  const unindexed: string[] = [];
  for (const runpath of folders) {
    const realization = indexOfPath(runpath, pattern);
    if (realization === undefined) unindexed.push(runpath);
    else members.push({ realization, runpath, eclbase, autodiscovery });
  }
  const cause = `no folder there matches ${pattern.source}`;
  if (!members.length) {
    const advice = `Point to folders such as realization-*/iter-0, or set ${formatOption('realIdxRegexp')}.`;
    throw new NotFoundError('no-index', `No realization's index is in ${folders[0]}: ${cause}. ${advice}`);
  }
  for (const path of unindexed) call.warn({ ensemble, path }, 'no-index', `${path} is left out: ${cause}`);
  return askedMembers(ensemble, members, options, call);
}
