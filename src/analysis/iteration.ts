import { stemOf } from '../base/names.js';
import { type EnsembleState, type ResultsState, withEnsembles } from '../model/state.js';

/** What ERT's `<ITER>` stood for in an ensemble, by its runpaths or its name. */
export function iterationOf(ensemble: EnsembleState): string {
  const runpath = ensemble.members.find((member) => member.runpath)?.runpath;
  return /^.*\biter[-_](\d+)/.exec(runpath ?? ensemble.name ?? '')?.[1] ?? '0';
}

/** A set is in the order of its names, where `posterior` comes before `prior`. */
export function priorFirst(state: ResultsState): ResultsState {
  const rank = ({ name = '' }: EnsembleState) => (/prior/i.test(name) ? 0 : 1);
  return withEnsembles(
    state,
    state.ensembles.toSorted((a, b) => rank(a) - rank(b)),
  );
}

/**
 * The names that are one history match's, the prior first. They are a numbered series, or say `prior` and `posterior`.
 * Where the names tell nothing, the first two.
 */
export function findIterations(names: readonly string[]): string[] {
  // A storage gives such names to iterations whose own do not sort.
  const renamed = names.filter((name) => /^iter-\d+_/.test(name));
  if (new Set(renamed.map((name) => name.split('_')[0])).size > 1) return renamed;
  const numbered = names.find((name) => /(?:iter|batch)[-_]\d+$/.test(name));
  const stem = stemOf(numbered ?? names.at(0) ?? '');
  const iterations = names.filter((name) => stemOf(name) === stem || /prior|posterior/i.test(name));
  return numbered !== undefined || iterations.length > 1 ? iterations : names.slice(0, 2);
}
