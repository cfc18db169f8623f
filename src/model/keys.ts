// What the names that users give stand for: keys of internalized data, and ensembles.
import { posix } from 'node:path';
import { NotFoundError, UsageError } from '../base/errors.js';
import { wildcardToRegExp } from '../base/names.js';
import { checkValue } from '../base/options.js';
import { formatList, suggest } from '../base/wording.js';
import type { ResultsState } from './state.js';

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

export function listKeys({ ensembles }: ResultsState): string[] {
  return [...new Set(ensembles.flatMap(({ store }) => store.keys()))].filter((key) => key !== FILES_KEY);
}

const withoutExtension = (key: string) => key.slice(0, key.length - posix.extname(key).length);

/** The keys that a name can stand for: the key itself, or else those that it is without the folder or the extension. */
function matchKeys(state: ResultsState, name: string): string[] {
  const keys = listKeys(state);
  const wanted = posix.normalize(name);
  if (keys.includes(wanted)) return [wanted];
  const shortNames = (key: string) => [key, withoutExtension(key)].flatMap((form) => [form, posix.basename(form)]);
  return keys.filter((key) => shortNames(key).includes(wanted));
}

/** The key that a name stands for, if there is one. It is an error if there are several. */
export function matchKey(state: ResultsState, name: string): string | undefined {
  checkValue('The key', name, 'string');
  const matches = matchKeys(state, name);
  if (matches.length < 2) return matches.at(0);
  throw new UsageError('ambiguous-key', `"${name}" could be ${formatList(matches)}. Give more of the path.`);
}

/** As `matchKey`, and an error if there is none. */
export function resolveKey(state: ResultsState, name: string): string {
  const key = matchKey(state, name);
  if (key !== undefined) return key;
  const others = listKeys(state).map((other) => (name.includes('/') ? other : posix.basename(other)));
  const advice = `${suggest(name, others)} Files must be loaded first, with loadCsv or the like.`;
  throw new NotFoundError('unknown-key', `Nothing is internalized as "${name}".${advice}`);
}

/** The key for a table of the user's own: the one that `getDf` takes the name for, or else a new one. */
export function keyToReplace(state: ResultsState, what: string, name: string): string {
  const key = toKey(what, name);
  const matches = matchKeys(state, key);
  return matches.length === 1 ? matches[0] : key;
}

/** Whether a name is one that a pattern of the option `ensembles` stands for. A number stands for that iteration or batch. */
export function ensembleMatcher(pattern: string): (name: string) => boolean {
  const wildcard = /^\d+$/.test(pattern) ? new RegExp(`^(iter-|batch_)${Number(pattern)}$`) : wildcardToRegExp(pattern);
  return (name) => name === pattern || wildcard.test(name);
}

export function unknownEnsemble(pattern: string, names: Iterable<string>): NotFoundError {
  return new NotFoundError('unknown-ensemble', `There is no ensemble "${pattern}".${suggest(pattern, names)}`);
}
