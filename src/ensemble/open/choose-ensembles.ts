import type { Call } from '../../base/call.js';
import { compareNatural } from '../../base/names.js';
import { toList } from '../../base/options.js';
import { spell } from '../../base/spelling.js';
import { formatList } from '../../base/wording.js';
import { ensembleMatcher, unknownEnsemble } from '../../model/ensemble-names.js';
import type { OpenSetOptions } from './options.js';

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
