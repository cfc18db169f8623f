// Summaries and volumes of a combination are worked out in each operand, so what was done to the combination's own
// tables must be carried to the operands'.
import { CallError } from '../base/call.js';
import type { Member } from '../realization/member.js';
import type { DatasetEdit } from './dataset.js';
import { Entry } from './entry.js';
import { operandOf, type EnsembleState, type Term, viewOf } from './state.js';

/** Whether a combination has a table of its own under a key, in place of the sum of its operands'. */
export function hasOwnTable({ store, terms = [] }: EnsembleState, key: string): boolean {
  const inherited = terms.flatMap(({ ensemble }) => ensemble.store.loadsOf(key));
  return store.loadsOf(key).some((load) => !inherited.includes(load));
}

/** Throws if rows were dropped by a quantity: that number is in the sum, and not in any operand. */
function refuseLostDrops(ensemble: EnsembleState, key: string, entry: Entry, carried: readonly DatasetEdit[]): void {
  const [wanted, got] = [entry, new Entry(entry.sources, undefined, carried)].map((one) => one.datasetFor(ensemble));
  if (wanted.table.numRows >= got.table.numRows) return;
  throw new CallError(
    'kept-rows',
    `${key}: rows cannot be dropped from a combination by a number. Use a date or a name.`,
  );
}

/** A combination's operands, without what was dropped from the combination itself under `keys`. */
export function editedTerms(ensemble: EnsembleState, keys: readonly string[]): readonly Term[] {
  let terms = ensemble.terms ?? [];
  for (const key of keys) {
    const entry = ensemble.store.get(key);
    const carried = entry?.edits.flatMap(({ inOperand }) => inOperand ?? []) ?? [];
    if (!entry || !carried.length) continue;
    refuseLostDrops(ensemble, key, entry, carried);
    terms = terms.map((term) => ({ ...term, ensemble: viewOf(term.ensemble) }));
    for (const { ensemble: operand } of terms) {
      for (const edit of carried) operand.store.edit(key, edit);
    }
  }
  return terms;
}

/** A member that has files of its own, and its weight in a combination. */
export interface WeightedMember {
  readonly ensemble: EnsembleState;
  readonly member: Member;
  readonly factor: number;
}

export function weightedMembers(ensemble: EnsembleState, member: Member, factor = 1): WeightedMember[] {
  if (!ensemble.terms) return [{ ensemble, member, factor }];
  return ensemble.terms.flatMap((term) =>
    weightedMembers(term.ensemble, operandOf(term, member), factor * term.factor),
  );
}
