import { realpathSync } from 'node:fs';
import { isAbsolute, join, parse, resolve } from 'node:path';
import { FileError } from '../base/errors.js';
import { compareNatural, hasWildcard, wildcardToRegExp } from '../base/names.js';
import { isBrokenLink, kindOfPath, listFolder } from './folder.js';

function expandBraces(pattern: string): string[] {
  const match = /\{([^{},]*,[^{}]*)\}/.exec(pattern);
  if (!match) return [pattern];
  const [before, after] = [pattern.slice(0, match.index), pattern.slice(match.index + match[0].length)];
  return match[1].split(',').flatMap((choice) => expandBraces(before + choice + after));
}

/** The names in a folder. */
type Lister = (folder: string) => string[];

/** A folder and all those below it. Links are followed, but no folder is entered twice. */
function descend(folder: string, list: Lister, seen = new Set<string>()): string[] {
  if (kindOfPath(folder) !== 'folder') return [];
  const real = realpathSync(folder);
  if (seen.has(real)) return [];
  seen.add(real);
  const visible = list(folder).filter((name) => !name.startsWith('.'));
  return [folder, ...visible.flatMap((name) => descend(join(folder, name), list, seen))];
}

function matchSegment(folders: readonly string[], segment: string, list: Lister): string[] {
  if (segment === '**') return folders.flatMap((folder) => descend(folder, list));
  if (!hasWildcard(segment)) return folders.map((folder) => join(folder, segment));
  const wildcard = wildcardToRegExp(segment);
  const matches = (name: string) => wildcard.test(name) && (segment.startsWith('.') || !name.startsWith('.'));
  return folders.flatMap((folder) => {
    const names = list(folder);
    // A folder that is really called "case [2]" means itself.
    return (names.includes(segment) ? [segment] : names.filter(matches)).map((name) => join(folder, name));
  });
}

function forgivingLister(onUnreadable: (error: FileError) => void): Lister {
  return (folder) => {
    try {
      return listFolder(folder);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      onUnreadable(error);
      return [];
    }
  };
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
 * `{a,b}` and `**`. Spaces, parentheses and all of `from` are plain characters. `onBroken` hears of each broken
 * link that the pattern would have led through. With `onUnreadable`, a folder that a wildcard has led to and that cannot
 * be listed goes there, and is no error.
 */
export function expandGlob(
  pattern: string,
  kind: 'file' | 'folder',
  from = '.',
  onBroken?: (path: string) => void,
  onUnreadable?: (error: FileError) => void,
): string[] {
  const found = [...new Set([pattern, ...expandBraces(pattern)])].flatMap((choice) => {
    const { root } = parse(choice);
    const segments = choice.slice(root.length).split(/\/+/).filter(Boolean);
    if (segments.at(-1) === '**') segments.push('*');
    let paths = [isAbsolute(choice) ? root : resolve(from)];
    for (const [n, segment] of segments.entries()) {
      const isOneOfMany = segments.slice(0, n).some(hasWildcard);
      paths = matchSegment(paths, segment, onUnreadable && isOneOfMany ? forgivingLister(onUnreadable) : listFolder);
      if (onBroken) paths.filter(isBrokenLink).forEach((path) => onBroken(path));
    }
    return paths;
  });
  return [...new Set(found)].filter((path) => mayBe(kind, path)).sort(compareNatural);
}
