import { isAbsolute, join, parse, resolve } from 'node:path';
import type { Call } from '../base/call.js';
import { FileError } from '../base/errors.js';
import { hasWildcard, sortNatural, wildcardToRegExp } from '../base/names.js';
import { filterTogether, mapTogether, settle } from './disk/settle.js';
import { followLinks, isBrokenLink, kindOfPath, listFolder, pathIn } from './folder.js';

function expandBraces(pattern: string): string[] {
  const match = /\{([^{},]*,[^{}]*)\}/.exec(pattern);
  if (!match) return [pattern];
  const [before, after] = [pattern.slice(0, match.index), pattern.slice(match.index + match[0].length)];
  return match[1].split(',').flatMap((choice) => expandBraces(before + choice + after));
}

/** Who hears of the places that a pattern would have led through. */
export interface GlobListeners {
  readonly onBroken?: (link: string) => void;
  /** Hears of a folder below a wildcard that cannot be listed. Without it, that is an error. */
  readonly onUnreadable?: (error: FileError) => void;
}

type ListNames = (folder: string) => string[];

/** Within `settle`, the items are asked about together. */
const flatMapTogether = <Item>(items: readonly Item[], work: (item: Item) => string[]) =>
  mapTogether(items, work).flat();

/** A folder and all those below it. Links are followed, but no folder is entered twice. */
function descend(top: string, list: ListNames): string[] {
  const seen = new Set<string>();
  let found: string[] = [];
  for (let level = [top]; level.length;) {
    const reals = mapTogether(level, (path) => (kindOfPath(path) === 'folder' ? followLinks(path) : undefined));
    const fresh = level.filter((_, n) => {
      const real = reals[n];
      if (real === undefined || seen.has(real)) return false;
      seen.add(real);
      return true;
    });
    found = found.concat(fresh);
    level = flatMapTogether(fresh, (folder) =>
      list(folder)
        .filter((name) => !name.startsWith('.'))
        .map((name) => pathIn(folder, name)),
    );
  }
  return found;
}

function matchSegment(folders: readonly string[], segment: string, list: ListNames): string[] {
  if (segment === '**') return flatMapTogether(folders, (folder) => descend(folder, list));
  if (!hasWildcard(segment)) return folders.map((folder) => pathIn(folder, segment));
  const wildcard = wildcardToRegExp(segment);
  const matches = (name: string) => wildcard.test(name) && (segment.startsWith('.') || !name.startsWith('.'));
  return flatMapTogether(folders, (folder) => {
    const names = list(folder);
    // A folder that is really called "case [2]" means itself.
    return (names.includes(segment) ? [segment] : names.filter(matches)).map((name) => pathIn(folder, name));
  });
}

/** Groups each segment with the plain names that follow it. Only the end of such a stretch need be looked up. */
function toStretches(segments: readonly string[]): string[][] {
  const stretches: string[][] = [];
  for (const segment of segments) {
    const isPlain = !hasWildcard(segment) && segment !== '..';
    if (isPlain && stretches.length) stretches[stretches.length - 1].push(segment);
    else stretches.push([segment]);
  }
  return stretches;
}

function isThere(path: string): boolean {
  try {
    return kindOfPath(path) !== undefined;
  } catch (error) {
    if (error instanceof FileError) return false;
    throw error;
  }
}

/** The broken links on the way from `start` down through some names. */
function brokenLinksOn(start: string, names: readonly string[]): string[] {
  const way = [start, ...names.map((_, n) => join(start, ...names.slice(0, n + 1)))];
  return filterTogether(way, isBrokenLink);
}

/** The paths that a pattern without braces leads to. They need not exist. */
function followPattern(pattern: string, from: string, { onBroken, onUnreadable }: GlobListeners): string[] {
  const { root } = parse(pattern);
  const segments = pattern.slice(root.length).split(/\/+/).filter(Boolean);
  if (segments.at(-1) === '**') segments.push('*');
  let paths = [isAbsolute(pattern) ? root : resolve(from)];
  let top: string | undefined;
  const list: ListNames = (folder) => {
    top ??= folder;
    try {
      return listFolder(folder);
    } catch (error) {
      if (!(error instanceof FileError) || !onUnreadable || folder === top) throw error;
      onUnreadable(error);
      return [];
    }
  };
  for (const [segment, ...names] of toStretches(segments)) {
    const starts = matchSegment(paths, segment, list);
    paths = names.length ? starts.map((start) => names.reduce(pathIn, start)) : starts;
    if (!onBroken) continue;
    const links = mapTogether([...starts.keys()], (n) => (isThere(paths[n]) ? [] : brokenLinksOn(starts[n], names)));
    for (const link of links.flat()) onBroken(link);
  }
  return paths;
}

/** A path that cannot be examined is kept, so that reading it names the cause and it does not vanish in silence. */
function mayBe(kind: 'file' | 'folder', path: string): boolean {
  try {
    return kindOfPath(path) === kind;
  } catch (error) {
    if (error instanceof FileError) return true;
    throw error;
  }
}

/**
 * The files or folders that match a pattern, as absolute paths in natural order. The syntax is `*`, `?`, `[0-9]`,
 * `{a,b}` and `**`. Spaces, parentheses and all of `from` are plain characters.
 */
export function expandGlob(
  pattern: string,
  kind: 'file' | 'folder',
  from = '.',
  listeners: GlobListeners = {},
): string[] {
  const choices = [...new Set([pattern, ...expandBraces(pattern)])];
  const found = [...new Set(flatMapTogether(choices, (choice) => followPattern(choice, from, listeners)))];
  return sortNatural(filterTogether(found, (path) => mayBe(kind, path)));
}

/** `expandGlob`, which blocks only on a local disk. */
export function expandGlobAsync(pattern: string, call: Call, kind: 'file' | 'folder', from = '.'): Promise<string[]> {
  return settle(call, () => expandGlob(pattern, kind, from));
}
