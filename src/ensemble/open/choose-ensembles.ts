import type { Call } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { compareNatural, wildcardToRegExp } from '../../base/names.js';
import { toList } from '../../base/options.js';
import { spell } from '../../base/spelling.js';
import { formatList, suggest } from '../../base/wording.js';
import type { OpenSetOptions } from './options.js';

/** Whether a name is one that a pattern of the option `ensembles` stands for. A number stands for that iteration or batch. */
export function ensembleMatcher(pattern: string): (name: string) => boolean {
  const wildcard = /^\d+$/.test(pattern) ? new RegExp(`^(iter-|batch_)${Number(pattern)}$`) : wildcardToRegExp(pattern);
  return (name) => name === pattern || wildcard.test(name);
}

export function unknownEnsemble(pattern: string, names: Iterable<string>): NotFoundError {
  return new NotFoundError('unknown-ensemble', `There is no ensemble "${pattern}".${suggest(pattern, names)}`);
}

/** The ensembles that the option `ensembles` names, in order. By default the `usual` ones, with a note of the others. */
export function chooseFound<T>(
  usual: ReadonlyMap<string, T>,
  others: ReadonlyMap<string, T>,
  { ensembles }: OpenSetOptions,
  call: Call,
): [string, T][] {
  const all = [...new Map([...others, ...usual])].sort(([a], [b]) => compareNatural(a, b));
  const names = all.map(([name]) => name);
  const patterns = toList(ensembles);
  if (!patterns.length) {
    const unopened = names.filter((name) => !usual.has(name));
    const advice = `name ${unopened.length > 1 ? 'them' : 'it'} with ${spell('ensembles')}, or take all with '*'`;
    if (unopened.length)
      call.note({}, 'unopened-ensembles', `the case also has ${formatList(unopened, 20)}, not opened; ${advice}`);
    return all.filter(([name]) => usual.has(name));
  }
  const matchers = patterns.map(ensembleMatcher);
  const vain = patterns.find((_, n) => !names.some(matchers[n]));
  if (vain !== undefined) throw unknownEnsemble(vain, names);
  return all.filter(([name]) => matchers.some((matches) => matches(name)));
}
