import type { Call } from '../base/call.js';
import { inRanges, parseIndices, toList } from '../base/options.js';
import { spell } from '../base/spelling.js';
import { EnsembleSet } from '../ensemble/ensemble-set.js';
import type { Ensemble } from '../ensemble/ensemble.js';
import { ensembleMatcher, unknownEnsemble } from '../model/ensemble-names.js';
import { type Scope, scopeOf, updateScope } from '../model/scope.js';
import type { SourceOptions } from './options.js';

/** The names that an ensemble answers to. One from ERT's storage also has ERT's own, and its iteration's. */
export type Aliases = (ensemble: Ensemble) => string[];

/** The ensembles that the option `ensembles` names, now and when more appear. */
export function chooseEnsembles(
  set: EnsembleSet,
  { ensembles }: SourceOptions,
  aliases: Aliases = ({ name }) => [name],
): EnsembleSet {
  const patterns = toList(ensembles);
  if (!patterns.length) return set;
  const tests = patterns.map((pattern) => {
    const matches = ensembleMatcher(pattern);
    return (ensemble: Ensemble) => aliases(ensemble).some(matches);
  });
  const vain = patterns.find((_, n) => ![...set].some(tests[n]));
  if (vain !== undefined) throw unknownEnsemble(vain, set.ensembleNames);
  const chosen = new EnsembleSet(set.name);
  return keepUp(chosen, scopeOf(set), () => {
    const wanted = [...set].filter((ensemble) => tests.some((test) => test(ensemble)));
    for (const ensemble of wanted) if (!chosen.ensembleNames.includes(ensemble.name)) chosen.addEnsemble(ensemble);
  });
}

/** Applies a choice to a set now, and again whenever `origin` has looked for new ensembles. */
function keepUp(set: EnsembleSet, origin: Scope, choose: () => void): EnsembleSet {
  choose();
  const discover = async (call: Call) => {
    await origin.discover?.(call);
    choose();
  };
  updateScope(set, { discover });
  return set;
}

/** Applies the choices to ensembles that were not found through their folders. */
export function narrow(set: EnsembleSet, options: SourceOptions, aliases?: Aliases): EnsembleSet {
  const chosen = chooseEnsembles(set, options, aliases);
  if (options.realizations === undefined) return chosen;
  const ranges = parseIndices(spell('realizations'), options.realizations);
  return keepUp(chosen, scopeOf(chosen), () => chosen.filter(({ index }) => inRanges(ranges, index ?? -1)));
}
