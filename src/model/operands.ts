// Summaries and volumes of a combination are worked out in each operand, so what was done to the combination's own
// tables must be carried to the operands'.
import { CallError } from '../base/call.js';
import type { Member } from '../realization/member.js';
import type { DatasetEdit } from './dataset.js';
import { Entry } from './entry.js';
import { operandOf, type Part, type Term, viewOf } from './scope.js';

/** Whether a combination has a table of its own under a key, in place of the sum of its operands'. */
export function hasOwnTable({ store, terms = [] }: Part, key: string): boolean {
  const inherited = terms.flatMap(({ part }) => part.store.loadsOf(key));
  return store.loadsOf(key).some((load) => !inherited.includes(load));
}

/** Throws if rows were dropped by a quantity: that number is in the sum, and not in any operand. */
function refuseLostDrops(part: Part, key: string, entry: Entry, carried: readonly DatasetEdit[]): void {
  const [wanted, got] = [entry, new Entry(entry.sources, undefined, carried)].map((one) => one.datasetFor(part));
  if (wanted.table.numRows >= got.table.numRows) return;
  throw new CallError(
    'kept-rows',
    `${key}: rows cannot be dropped from a combination by a number. Use a date or a name.`,
  );
}

/** A combination's operands, without what was dropped from the combination itself under `keys`. */
export function editedTerms(part: Part, keys: readonly string[]): readonly Term[] {
  let terms = part.terms ?? [];
  for (const key of keys) {
    const entry = part.store.get(key);
    const carried = entry?.edits.flatMap(({ inOperand }) => inOperand ?? []) ?? [];
    if (!entry || !carried.length) continue;
    refuseLostDrops(part, key, entry, carried);
    terms = terms.map((term) => ({ ...term, part: viewOf(term.part) }));
    for (const { part: operand } of terms) {
      for (const edit of carried) operand.store.edit(key, edit);
    }
  }
  return terms;
}

/** A member that has files of its own, and its weight in a combination. */
export interface WeightedMember {
  readonly part: Part;
  readonly member: Member;
  readonly factor: number;
}

export function weightedMembers(part: Part, member: Member, factor = 1): WeightedMember[] {
  if (!part.terms) return [{ part, member, factor }];
  return part.terms.flatMap((term) => weightedMembers(term.part, operandOf(term, member), factor * term.factor));
}
