import fs, { type Dirent } from 'node:fs';
import { dirname, join, parse, resolve, sep } from 'node:path';
import { callbackify } from 'node:util';
import fastGlob from 'fast-glob';
import pMap from 'p-map';
import type { Call } from '../base/call.js';
import { FileError, toFileError } from '../base/errors.js';
import { sortNatural } from '../base/names.js';
import { mayBlock } from './disk.js';
import { followLinks, isNoSuchPath, isBrokenLink, kindOfPath, kindOfPathAsync } from './folder.js';

/** Who hears of the places that a pattern would have led through. */
export interface GlobListeners {
  readonly onBroken?: (link: string) => void;
  /** Hears of a folder below a wildcard that cannot be listed. Without it, that is an error. */
  readonly onUnreadable?: (error: FileError) => void;
}

type Kind = 'file' | 'folder';

const CONCURRENCY = 32;
const isPlain = (segment: string) => !/[*?[\]{}]/.test(segment);

/** Escapes what only fast-glob takes for syntax. Within a name, `**` is `*`. */
function toFastGlob(segment: string): string {
  return segment === '**' ? segment : segment.replace(/[()|\\"]|^!/g, '\\$&').replace(/\*+/g, '*');
}

/** fast-glob takes a backslash in its folder for a slash. This stands for it, since no path has a NUL. */
const BACKSLASH = '\0';

function withBackslashes(request: (path: string, ...rest: never[]) => unknown) {
  return (path: string, ...rest: never[]) => request(path.replaceAll(BACKSLASH, '\\'), ...rest);
}

/** A path that cannot be examined is kept, so that reading it names the cause and it does not vanish in silence. */
function keepUnreadable(error: unknown, kind: Kind): Kind {
  if (error instanceof FileError) return kind;
  throw error;
}

/** One search. The pattern is cut in three: a folder, the part that fast-glob matches, and the plain names at its end. */
class Search {
  readonly base: string;
  readonly #middle: string[] = [];
  readonly #tail: string[] = [];
  readonly #faults = new Map<string, unknown>();
  readonly #realPaths = new Map<string, string>();

  constructor(
    pattern: string,
    from: string,
    private readonly listeners: GlobListeners,
  ) {
    const { root } = parse(pattern);
    const segments = pattern.slice(root.length).split('/').filter(Boolean);
    this.base = resolve(from, root);
    // A folder that is really called "case [2]" means itself.
    const isLiteral = (name: string) => isPlain(name) || (!name.includes('*') && fs.existsSync(join(this.base, name)));
    while (segments.length && isLiteral(segments[0])) this.base = join(this.base, ...segments.splice(0, 1));
    while (isPlain(segments.at(-1) ?? '*') && segments.at(-2) !== '**') this.#tail.unshift(...segments.splice(-1));
    // fast-glob cannot go up a folder, so `name/..` is left out.
    for (const name of segments) {
      const last = this.#middle.at(-1) ?? '*';
      if (name === '..' && isPlain(last) && !/^\.\.?$/.test(last)) this.#middle.pop();
      else this.#middle.push(toFastGlob(name));
    }
  }

  /** What fast-glob is to match, and the same cut short at each folder if broken links are wanted. */
  get patterns(): string[] {
    const all = this.#middle.map((_, n) => this.#middle.slice(0, n + 1).join('/')).reverse();
    // `**` would match every broken link, also one to a file in a runpath.
    return all.filter((glob, n) => n === 0 || (this.listeners.onBroken && !glob.endsWith('**')));
  }

  /** fast-glob lists folders through us, since it can neither name those that fail nor see that links form a loop. */
  get options(): fastGlob.Options {
    const fail = (folder: string, error: unknown): Dirent[] => {
      if (!isNoSuchPath(error)) this.#faults.set(folder, toFileError(error, folder));
      return [];
    };
    const readdirSync = (folder: string) => {
      try {
        return this.#isLoop(folder) ? [] : fs.readdirSync(folder, { withFileTypes: true });
      } catch (error) {
        return fail(folder, error);
      }
    };
    const readdir = callbackify(async (folder: string, options: { withFileTypes: true }) =>
      this.#isLoop(folder) ? [] : fs.promises.readdir(folder, options).catch((error: unknown) => fail(folder, error)),
    );
    const { stat, statSync, lstat, lstatSync } = fs;
    const requests = Object.entries({ readdir, readdirSync, stat, statSync, lstat, lstatSync });
    const adapter = Object.fromEntries(requests.map(([name, request]) => [name, withBackslashes(request)]));
    const cwd = this.base.replaceAll('\\', BACKSLASH);
    return { cwd, onlyFiles: false, suppressErrors: true, concurrency: CONCURRENCY, fs: adapter };
  }

  /** Whether a link has led `**` to a folder that it is already inside. */
  #isLoop(folder: string): boolean {
    if (!this.#middle.includes('**') || !fs.existsSync(folder)) return false;
    const real = followLinks(folder) + sep;
    this.#realPaths.set(folder, real);
    for (let inner = folder; inner !== dirname(inner); inner = dirname(inner)) {
      if (this.#realPaths.get(dirname(inner))?.startsWith(real)) return true;
    }
    return false;
  }

  /** The paths that the pattern leads to, given the matches of each of `patterns`. They need not exist. */
  toPaths([whole = [''], ...shorter]: string[][]): string[] {
    const { onBroken, onUnreadable } = this.listeners;
    for (const [folder, error] of this.#faults) {
      if (!(error instanceof FileError) || !onUnreadable || folder === this.base) throw error;
      onUnreadable(error);
    }
    const folders = shorter.flat().map((match) => resolve(this.base, match));
    for (const link of folders.filter(isBrokenLink)) onBroken?.(link);
    return sortNatural([...new Set(whole.map((match) => resolve(this.base, match, ...this.#tail)))]);
  }

  /** The paths that are of a kind. Where there is nothing, a broken link on the way is named. */
  choose(paths: readonly string[], kinds: readonly (Kind | undefined)[], kind: Kind): string[] {
    const { onBroken } = this.listeners;
    const broken = new Set<string>();
    for (const path of onBroken ? paths.filter((_, n) => !kinds[n]) : []) {
      let place = path;
      while (place !== dirname(place) && !fs.existsSync(dirname(place))) place = dirname(place);
      if (isBrokenLink(place)) broken.add(place);
    }
    for (const link of broken) onBroken?.(link);
    return paths.filter((_, n) => kinds[n] === kind);
  }
}

/**
 * The files or folders that match a pattern, as absolute paths in natural order. The syntax is `*`, `?`, `[0-9]`,
 * `{a,b}` and `**`. Spaces, parentheses and all of `from` are plain characters.
 */
export function expandGlob(pattern: string, kind: Kind, from = '.', listeners: GlobListeners = {}): string[] {
  const search = new Search(pattern, from, listeners);
  const paths = search.toPaths(search.patterns.map((glob) => fastGlob.sync(glob, search.options)));
  const kinds = paths.map((path) => {
    try {
      return kindOfPath(path);
    } catch (error) {
      return keepUnreadable(error, kind);
    }
  });
  return search.choose(paths, kinds, kind);
}

/** `expandGlob`, which blocks only on a local disk. */
export async function expandGlobAsync(
  pattern: string,
  call: Call,
  kind: Kind,
  from = '.',
  listeners: GlobListeners = {},
): Promise<string[]> {
  const search = new Search(pattern, from, listeners);
  if (mayBlock(search.base, call)) return expandGlob(pattern, kind, from, listeners);
  const paths = search.toPaths(await Promise.all(search.patterns.map((glob) => fastGlob(glob, search.options))));
  const kindOf = (path: string) => kindOfPathAsync(path, call).catch((error: unknown) => keepUnreadable(error, kind));
  return search.choose(paths, await pMap(paths, kindOf, { concurrency: CONCURRENCY }), kind);
}
