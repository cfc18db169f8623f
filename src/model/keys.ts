import { posix } from 'node:path';
import { NotFoundError, UsageError } from '../base/errors.js';
import { checkValue } from '../base/options.js';
import { formatList, suggest } from '../base/wording.js';
import type { Scope } from './scope.js';

/** The key of what `findFiles` has found. No path normalizes to it, and `keys()` leaves it out. */
export const FILES_KEY = '//files';
export const PARAMETERS_KEY = 'parameters.txt';

/** The key that a path inside a runpath is internalized under. */
export function toKey(what: string, path: string): string {
  checkValue(what, path, 'string');
  if (!path || path.includes('\0') || posix.isAbsolute(path)) {
    throw new UsageError(
      'bad-option',
      `${what} must be relative to the runpath, such as share/results/volumes.csv, not "${path}".`,
    );
  }
  return posix.normalize(path);
}

export function listKeys({ parts }: Scope): string[] {
  return [...new Set(parts.flatMap(({ store }) => store.keys()))].filter((key) => key !== FILES_KEY);
}

const withoutExtension = (key: string) => key.slice(0, key.length - posix.extname(key).length);

/** The keys that a name can stand for: the key itself, or else those that it is without the folder or the extension. */
function matchKeys(scope: Scope, name: string): string[] {
  const keys = listKeys(scope);
  const wanted = posix.normalize(name);
  if (keys.includes(wanted)) return [wanted];
  const shortNames = (key: string) => [key, withoutExtension(key)].flatMap((form) => [form, posix.basename(form)]);
  return keys.filter((key) => shortNames(key).includes(wanted));
}

/** The key that a name stands for. It is an error if there is none, or several. */
export function resolveKey(scope: Scope, name: string): string {
  checkValue('The key', name, 'string');
  const matches = matchKeys(scope, name);
  if (matches.length === 1) return matches[0];
  if (matches.length)
    throw new UsageError('ambiguous-key', `"${name}" could be ${formatList(matches)}. Give more of the path.`);
  const nearest = suggest(
    name,
    listKeys(scope).map((key) => (name.includes('/') ? key : posix.basename(key))),
  );
  throw new NotFoundError(
    'unknown-key',
    `Nothing is internalized as "${name}".${nearest} Files must be loaded first, with loadCsv or the like.`,
  );
}

/** The key for a table of the user's own: the one that `getDf` takes the name for, or else a new one. */
export function keyToReplace(scope: Scope, what: string, name: string): string {
  const key = toKey(what, name);
  const matches = matchKeys(scope, key);
  return matches.length === 1 ? matches[0] : key;
}
