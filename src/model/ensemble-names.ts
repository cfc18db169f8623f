import { NotFoundError } from '../base/errors.js';
import { wildcardToRegExp } from '../base/names.js';
import { suggest } from '../base/wording.js';

/** Whether a name is one that a pattern of the option `ensembles` stands for. A number stands for that iteration or batch. */
export function ensembleMatcher(pattern: string): (name: string) => boolean {
  const wildcard = /^\d+$/.test(pattern) ? new RegExp(`^(iter-|batch_)${Number(pattern)}$`) : wildcardToRegExp(pattern);
  return (name) => name === pattern || wildcard.test(name);
}

export function unknownEnsemble(pattern: string, names: Iterable<string>): NotFoundError {
  return new NotFoundError('unknown-ensemble', `There is no ensemble "${pattern}".${suggest(pattern, names)}`);
}
