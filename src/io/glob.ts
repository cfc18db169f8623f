// A pattern is followed one name at a time, so that a broken link or an unreadable folder on the way can be named.
import fs, { type Dirent } from 'node:fs';
import { dirname, join, parse, resolve, sep } from 'node:path';
import { callbackify } from 'node:util';
import fastGlob from 'fast-glob';
import pMap from 'p-map';
import type { Call } from '../base/call.js';
import { FileError, toFileError } from '../base/errors.js';
import { sortNatural } from '../base/names.js';
import { mayBlock } from './disk.js';
import { findBrokenLink, followLinks, isNoSuchPath, type PathKind, presumedKind, presumedKindAsync } from './folder.js';

/** Who hears of the places that a pattern would have led through. */
export interface GlobListeners {
  readonly onBroken?: (link: string) => void;
  /** Hears of a folder below a wildcard that cannot be listed. Without it, that is an error. */
  readonly onUnreadable?: (error: FileError) => void;
}

const AT_ONCE = { concurrency: 32 };
/** One name of a pattern, with any `**` before it. Braces may hold slashes. */
const STEP = /(?:\{[^{}]*\}|[^/]|(?<=(?:^|\/)\*\*)\/)+/g;
/** fast-glob takes a backslash in its folder for a slash. This stands for it, since no path has a NUL. */
const BACKSLASH = '\0';

const isPlain = (step: string) => !/[*?[\]{}]/.test(step);

function withBackslashes(request: (path: string, ...rest: never[]) => unknown) {
  return (path: string, ...rest: never[]) => request(path.replaceAll(BACKSLASH, '\\'), ...rest);
}

/** Escapes what only fast-glob takes for syntax. Within a name, `**` is `*`. */
function toFastGlob(step: string): string {
  const names = step.split('/').map((name) => (name === '**' ? name : name.replace(/\*+/g, '*')));
  return names.join('/').replace(/[()|\\"]|^!/g, '\\$&');
}

/** One search: the folder that its first plain names lead to, the steps from there, and what goes wrong on the way. */
class Search {
  readonly base: string;
  readonly steps: string[];
  readonly #faults = new Map<string, unknown>();
  readonly #deadEnds: string[] = [];
  readonly #realPaths = new Map<string, string>();

  constructor(pattern: string, from: string) {
    const { root } = parse(pattern);
    const names = pattern.slice(root.length).split('/');
    const tidy = names.filter((name) => name && name !== '.').join('/');
    const steps: string[] = tidy.match(STEP) ?? [];
    this.base = resolve(from, root);
    // A folder that is really called "case [2]" means itself.
    const isLiteral = (step: string) => isPlain(step) || (!step.includes('*') && fs.existsSync(join(this.base, step)));
    while (steps.length && isLiteral(steps[0])) this.base = join(this.base, ...steps.splice(0, 1));
    this.steps = steps;
  }

  /** fast-glob lists folders through us, since it can neither name those that fail nor see that links form a loop. */
  options(step: string, top: string): fastGlob.Options {
    const isLoop = (folder: string) => step.startsWith('**') && this.#isLoop(folder);
    const fail = (folder: string, error: unknown): Dirent[] => {
      if (!isNoSuchPath(error)) this.#faults.set(folder, toFileError(error, folder));
      return [];
    };
    const readdirSync = (folder: string) => {
      try {
        return isLoop(folder) ? [] : fs.readdirSync(folder, { withFileTypes: true });
      } catch (error) {
        return fail(folder, error);
      }
    };
    const readdir = callbackify(async (folder: string, options: { withFileTypes: true }) =>
      isLoop(folder) ? [] : fs.promises.readdir(folder, options).catch((error: unknown) => fail(folder, error)),
    );
    const { stat, statSync, lstat, lstatSync } = fs;
    const requests = Object.entries({ readdir, readdirSync, stat, statSync, lstat, lstatSync });
    const adapter = Object.fromEntries(requests.map(([name, request]) => [name, withBackslashes(request)]));
    return { cwd: top.replaceAll('\\', BACKSLASH), onlyFiles: false, suppressErrors: true, fs: adapter, ...AT_ONCE };
  }

  /** Whether a link has led `**` to a folder that it is already inside. */
  #isLoop(folder: string): boolean {
    if (!fs.existsSync(folder)) return false;
    const real = followLinks(folder) + sep;
    this.#realPaths.set(folder, real);
    for (let inner = folder; inner !== dirname(inner); inner = dirname(inner)) {
      if (this.#realPaths.get(dirname(inner))?.startsWith(real)) return true;
    }
    return false;
  }

  /** The paths after a step, given what it has matched in each folder. They need not exist. */
  advance(folders: readonly string[], matches: readonly string[][]): string[] {
    for (const [n, folder] of folders.entries()) if (!matches[n].length) this.#deadEnds.push(folder);
    return [...new Set(folders.flatMap((folder, n) => matches[n].map((match) => resolve(folder, match))))];
  }

  /** Tells what has gone wrong, and gives the paths that are of a kind. */
  finish(paths: string[], kinds: (PathKind | undefined)[], kind: PathKind, listeners: GlobListeners): string[] {
    const { onBroken, onUnreadable } = listeners;
    for (const [folder, error] of this.#faults) {
      if (!(error instanceof FileError) || !onUnreadable || folder === this.base) throw error;
      onUnreadable(error);
    }
    const nowhere = onBroken ? [...this.#deadEnds, ...paths.filter((_, n) => !kinds[n])] : [];
    for (const link of new Set(sortNatural(nowhere).map(findBrokenLink))) if (link) onBroken?.(link);
    return sortNatural(paths.filter((_, n) => kinds[n] === kind));
  }
}

/**
 * The files or folders that match a pattern, as absolute paths in natural order. The syntax is `*`, `?`, `[0-9]`,
 * `{a,b}` and `**`. Spaces, parentheses and all of `from` are plain characters.
 */
export function expandGlob(pattern: string, kind: PathKind, from = '.', listeners: GlobListeners = {}): string[] {
  const search = new Search(pattern, from);
  let paths = [search.base];
  for (const step of search.steps) {
    const match = (folder: string) =>
      isPlain(step) ? [step] : fastGlob.sync(toFastGlob(step), search.options(step, folder));
    paths = search.advance(paths, paths.map(match));
  }
  const kinds = paths.map((path) => presumedKind(path, kind));
  return search.finish(paths, kinds, kind, listeners);
}

/** `expandGlob`, which blocks only on a local disk. */
export async function expandGlobAsync(
  pattern: string,
  call: Call,
  kind: PathKind,
  from = '.',
  listeners: GlobListeners = {},
): Promise<string[]> {
  const search = new Search(pattern, from);
  if (mayBlock(search.base, call)) return expandGlob(pattern, kind, from, listeners);
  let paths = [search.base];
  for (const step of search.steps) {
    const match = async (folder: string) =>
      isPlain(step) ? [step] : fastGlob(toFastGlob(step), search.options(step, folder));
    paths = search.advance(paths, await pMap(paths, match, AT_ONCE));
  }
  const kinds = await pMap(paths, (path) => presumedKindAsync(path, kind, call), AT_ONCE);
  return search.finish(paths, kinds, kind, listeners);
}
