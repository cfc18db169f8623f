import { formatTime } from '../base/dates.js';
import { compareNatural } from '../base/names.js';
import type { ErtEnsembleInfo, ErtExperiment } from './types.js';

/** When the first of some ensembles was made, to tell namesakes apart. */
export function describeStart(ensembles: readonly ErtEnsembleInfo[]): string {
  if (!ensembles.length) return 'never started';
  const first = Math.min(...ensembles.map(({ startedAt }) => startedAt.getTime()));
  return `started ${formatTime(first - (first % 1000))} UTC`;
}

/** An experiment as a message offers it: by its name, or by its id and date where `all` has that name twice. */
export function describeExperiment(experiment: ErtExperiment, all: readonly ErtExperiment[]): string {
  const { id, name, ensembles } = experiment;
  const isShared = all.some((other) => other !== experiment && other.name === name);
  return isShared ? `${id} (${name}, ${describeStart(ensembles)})` : name;
}

/**
 * Adds to `names`, by id, a name in a set for each ensemble that has none. Sets sort by name, so ERT's own names serve
 * only where that puts the iterations in order, which `prior` and `posterior` do not.
 */
export function nameEnsembles(ensembles: readonly ErtEnsembleInfo[], names: Map<string, string>): void {
  const byName = ensembles.toSorted((a, b) => compareNatural(a.name, b.name));
  const sorts = byName.every(({ name, iteration }, n) => {
    const before = byName[n - 1] as ErtEnsembleInfo | undefined;
    return (
      name && (!before || before.iteration === iteration || (before.iteration < iteration && before.name !== name))
    );
  });
  const taken = new Set(names.values());
  for (const { id, name, iteration } of ensembles.filter(({ id }) => !names.has(id))) {
    const wanted = sorts || name === `iter-${iteration}` ? name : `iter-${iteration}_${name}`;
    let free = wanted;
    for (let copy = 2; taken.has(free); copy++) free = `${wanted}_${copy}`;
    names.set(id, free);
    taken.add(free);
  }
}
