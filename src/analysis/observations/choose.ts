import type { Diagnostic } from '../../base/diagnostics.js';
import { NotFoundError } from '../../base/errors.js';
import { hasWildcard, wildcardToRegExp } from '../../base/names.js';
import { toList } from '../../base/options.js';
import { formatList, suggest } from '../../base/wording.js';
import { type Observation, observedKey } from './model.js';
import type { FilterObservationsOptions } from './types.js';

/** A declaration that could not be read: the names that it goes by, and the diagnostic that says so. */
export interface SkippedDeclaration {
  readonly names: readonly string[];
  readonly diagnostic: Diagnostic;
}

/** What an observation can be chosen by: its name, its `OBSKEY`, its key without the report step, and its table's name. */
export function namesOf(one: Observation): string[] {
  const table = one.type === 'rft' ? one.name?.replace(/\[\d{1,9}\]$/, '') : undefined;
  return [one.name ?? [], observedKey(one), one.key, table ?? []].flat();
}

/** The names that some patterns stand for. A name that is not there is an error, since it is probably misspelt. */
function matchNames(patterns: readonly string[], known: ReadonlySet<string>): Set<string> {
  const matched = new Set<string>();
  for (const pattern of patterns) {
    if (known.has(pattern)) {
      matched.add(pattern);
    } else if (hasWildcard(pattern)) {
      const expression = wildcardToRegExp(pattern);
      for (const name of known) if (expression.test(name)) matched.add(name);
    } else {
      throw new NotFoundError(
        'unknown-key',
        `No observation has the name or key ${pattern}.${suggest(pattern, known)}`,
      );
    }
  }
  return matched;
}

/** The observations and the skipped declarations that the options keep. */
export function chooseObservations(
  list: readonly Observation[],
  skipped: readonly SkippedDeclaration[],
  { include, exclude }: FilterObservationsOptions,
): { list: Observation[]; skipped: SkippedDeclaration[] } {
  const known = new Set([...list.flatMap(namesOf), ...skipped.flatMap(({ names }) => names)]);
  const included = include === undefined ? undefined : matchNames(toList(include), known);
  if (included?.size === 0)
    throw new NotFoundError('unknown-key', `No observation's name or key matches ${formatList(toList(include))}.`);
  const excluded = matchNames(toList(exclude), known);
  const isKept = (names: readonly string[]) =>
    (!included || names.some((name) => included.has(name))) && !names.some((name) => excluded.has(name));
  return { list: list.filter((one) => isKept(namesOf(one))), skipped: skipped.filter(({ names }) => isKept(names)) };
}
