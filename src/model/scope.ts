import { Call, type CallOptions, noteWhoIsAsked } from '../base/call.js';
import type { Diagnostic } from '../base/diagnostics.js';
import { NotFoundError, UsageError } from '../base/errors.js';
import type { Note } from '../base/notes.js';
import { describeValue, type OptionRule } from '../base/options.js';
import { hasFiles, type Member } from '../realization/member.js';
import type { RunState } from '../realization/status/index.js';
import type { Convention } from '../series/statistics.js';
import type { Calculation } from '../table/expression/calculations.js';
import type { Dataset } from './dataset.js';
import { copyManifest } from './manifest.js';
import { type Entries, Store } from './store.js';

/** One operand of a combination. With `fixed`, that one realization stands against every member. */
export interface Term {
  readonly part: Part;
  readonly factor: number;
  readonly fixed?: Member | undefined;
}

/** One ensemble's state. */
export interface Part {
  readonly name: string | undefined;
  /** Ascending by index. Replaced, never changed, so `scopeOf` need not copy it. */
  members: readonly Member[];
  readonly store: Store;
  manifest: Record<string, unknown>;
  /** What was left out when it was opened or combined. Every result carries these. */
  diagnostics: readonly Diagnostic[];
  /** Set if it is a weighted sum of others. */
  readonly terms?: readonly Term[] | undefined;
  /** With `terms`: what a store shows of the operands' data. A view or a copy asks for it anew, with operands of its own. */
  readonly combine?: ((terms: readonly Term[], members: readonly Member[]) => Entries) | undefined;
  /** The vectors that `calculate` has added to its summaries. */
  readonly calculations?: readonly Calculation[] | undefined;
  /** Looks for its realizations again, and returns those that it has not had before. */
  readonly discover?: ((call: Call) => Promise<Member[]>) | undefined;
}

/** How each member of a part stands. It throws if a member's files cannot be read. */
export type StateLookup = (member: Member) => RunState | undefined;

/** What a call works on: a realization, an ensemble and a set differ only in the columns that tell their rows apart. */
export interface Scope {
  readonly parts: readonly Part[];
  readonly byEnsemble: boolean;
  readonly byRealization: boolean;
  /** What was noted when it was opened. Every result carries these. */
  readonly notes?: readonly Note[] | undefined;
  /** Set in a percentile that `agg` has taken. */
  readonly convention?: Convention | undefined;
  /** What `preload` has read for the next `getStatus`, which uses it up. */
  preloadedStates?: ReadonlyMap<Part, StateLookup> | undefined;
  /** Looks for ensembles that have appeared, and adds them to `parts`. */
  readonly discover?: ((call: Call) => void | Promise<void>) | undefined;
}

const scopes = new WeakMap<object, Scope>();

/** Ties a public object to its state, which users cannot reach. */
export function bindScope(owner: object, scope: Scope): void {
  scopes.set(owner, scope);
}

/** Replaces some fields of a public object's state. */
export function updateScope(owner: object, fields: Partial<Scope>): void {
  bindScope(owner, { ...liveScopeOf(owner), ...fields });
}

/**
 * What a call works on: the realizations that `owner` has now, whatever is filtered or added later. Take it before the
 * first `await`. The stores are the owner's, so it can be loaded into. `what` names the argument in an error.
 */
export function scopeOf(owner: unknown, what?: string): Scope {
  const scope = liveScopeOf(owner, what);
  return { ...scope, parts: scope.parts.map((part) => ({ ...part })) };
}

/** The state itself of a realization, an ensemble or a set, for the calls that change which realizations it has. */
export function liveScopeOf(owner: unknown, what = 'This'): Scope {
  const scope = scopes.get(owner as object);
  if (scope) return scope;
  const given =
    typeof (owner as PromiseLike<unknown>)?.then === 'function' ? 'a promise: await it' : describeValue(owner);
  throw new UsageError('bad-option', `${what} must be a realization, an ensemble or an ensemble set, not ${given}.`);
}

export function ensembleScope(part: Part): Scope {
  return { parts: [part], byEnsemble: false, byRealization: true };
}

export function realizationScope(part: Part): Scope {
  return { parts: [part], byEnsemble: false, byRealization: false };
}

export function withParts({ byEnsemble, byRealization, notes }: Scope, parts: readonly Part[]): Scope {
  return { parts, byEnsemble, byRealization, notes };
}

export function mapParts(scope: Scope, change: (part: Part, place: number) => Part): Scope {
  return withParts(scope, scope.parts.map(change));
}

/** The operands of some members of a combination, each as a view or a copy. */
export function narrowTerms(terms: readonly Term[], members: readonly Member[], take: typeof operandViewOf): Term[] {
  return terms.map(({ part, factor, fixed }) => ({
    part: take(part, fixed ? [fixed] : among(part, members)),
    factor,
    fixed,
  }));
}

/**
 * A part as an operand of a combination, which loads and refreshes through it without changing the original. Only the
 * innermost operands need a store of their own for that, and more would make a sum of many terms slow.
 */
export function operandViewOf(part: Part, members: readonly Member[]): Part {
  const terms = part.terms && narrowTerms(part.terms, members, operandViewOf);
  const root = terms && part.combine?.(terms, members);
  const store = root ? part.store.over(root) : new Store(part.store);
  return { ...part, members, terms, store, discover: undefined };
}

/** Some members of a part. It sees what the part loads and drops, but what it loads or drops itself stays its own. */
export function viewOf(part: Part, members = part.members): Part {
  const view = operandViewOf(part, members);
  return view.terms && view.combine ? { ...view, store: new Store(view.store) } : view;
}

/** Some members of a part, with its data and its edits as they are now. They keep their runpaths. */
export function copyOf(part: Part, members = part.members): Part {
  const terms = part.terms && narrowTerms(part.terms, members, copyOf);
  const store = part.store.copy(terms && part.combine?.(terms, members));
  return { ...part, members, terms, store, manifest: copyManifest(part.manifest), discover: undefined };
}

/** Gives an ensemble that has appeared in a set the drops and removals that all the `others` have. */
export function inheritEdits({ store }: Part, others: readonly Part[]): void {
  if (!others.length) return;
  for (const key of store.keys()) {
    if (others.every((other) => other.store.removedKeys().includes(key))) store.remove(key);
    const [first = [], ...rest] = others.flatMap((other) => other.store.get(key) ?? []).map(({ edits }) => edits);
    for (const edit of first.filter((one) => rest.every((edits) => edits.includes(one)))) store.edit(key, edit);
  }
}

/** What a part has under a key. It may have rows of other realizations too: `rowsOf` leaves those out. */
export function findDataset(part: Part, key: string): Dataset | undefined {
  return part.store.get(key)?.datasetFor(part);
}

/** The part's members that have the index of one of `others`. */
export function among(part: Part, others: readonly Member[]): Member[] {
  return others.map(({ realization }) => findMember(part, realization)).filter((member) => member !== undefined);
}

export function findMember({ members }: Part, realization: number): Member | undefined {
  let [low, high] = [0, members.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (members[middle].realization === realization) return members[middle];
    if (members[middle].realization < realization) low = middle + 1;
    else high = middle;
  }
  return undefined;
}

/** The member of an operand that goes into a member of the combination. */
export function operandOf({ part, fixed }: Term, { realization }: Member): Member {
  return fixed ?? findMember(part, realization) ?? { realization };
}

/** Whether its values are scaled or summed, so that nothing that was measured can be set beside them. */
export function isCombined({ terms = [] }: Part): boolean {
  return terms.length > 1 || terms.some(({ part, factor }) => factor !== 1 || isCombined(part));
}

/** The parts that hold files: a combination's are its operands'. */
export function leavesOf(part: Part): Part[] {
  return part.terms ? part.terms.flatMap((term) => leavesOf(term.part)) : [part];
}

/** Whether a part's summaries come from files, so that reading them again can give anything new. */
export function readsFiles({ members, terms = [] }: Part): boolean {
  return members.some(hasFiles) || terms.some(({ part }) => readsFiles(part));
}

/** The diagnostics that concern a part as it is now. */
export function concerning(part: Part, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.filter(({ realization }) => realization === undefined || findMember(part, realization));
}

export function countMembers({ parts }: Scope): number {
  return parts.reduce((sum, { members }) => sum + members.length, 0);
}

/** Starts a public call on a scope. */
export function beginCall(
  scope: Scope,
  name: string,
  options?: CallOptions,
  rules?: Readonly<Record<string, OptionRule>>,
): Call {
  const call = new Call(name, options, rules);
  call.adoptNotes(scope.notes ?? []);
  for (const part of scope.parts)
    call.adopt(scope.byRealization ? part.diagnostics : concerning(part, part.diagnostics));
  return call;
}

/** Throws unless there is a realization to work on. */
export function requireMembers(scope: Scope, call: Call): void {
  noteWhoIsAsked(call, !scope.byRealization && !scope.byEnsemble);
  if (!countMembers(scope))
    throw new NotFoundError('no-data', `${call.name}: there are no realizations; were all filtered out?`);
}
