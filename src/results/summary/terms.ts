import { editedTerms, hasOwnTable } from '../../model/operands.js';
import { findDataset, type Part, readsFiles, type Term } from '../../model/scope.js';
import { isSummaryKey } from './stored.js';

function findTerms(part: Part): readonly Term[] | undefined {
  const keys = part.store.changedKeys().filter(isSummaryKey);
  // As in any ensemble, files come before what is internalized.
  if (!keys.length || readsFiles(part)) return part.terms;
  // What `loadSmry` made has an origin, and is no better than the operands that it came from.
  const isUsers = (key: string) => hasOwnTable(part, key) && part.store.get(key) && !findDataset(part, key)?.summary;
  return keys.some(isUsers) ? undefined : editedTerms(part, keys);
}

/** The operands that the summaries of each combination are made from, in one call. */
export class SummaryTerms {
  readonly #known = new Map<Part, readonly Term[] | undefined>();

  /** Undefined for a part that is no combination, or that has no files and was given a summary table of its own. */
  of(part: Part): readonly Term[] | undefined {
    if (part.terms && !this.#known.has(part)) this.#known.set(part, findTerms(part));
    return this.#known.get(part);
  }
}
