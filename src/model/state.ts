import { Call, type CallOptions, noteWhoIsAsked } from '../base/call.js';
import type { Diagnostic, Note } from '../base/diagnostics.js';
import { NotFoundError, UsageError } from '../base/errors.js';
import { describeValue, type OptionRule } from '../base/options.js';
import { indexOnce } from '../base/remember.js';
import { hasFiles, type Member } from '../realization/member.js';
import type { RunState } from '../realization/status/index.js';
import type { Convention } from '../series/statistics.js';
import type { Calculation } from '../table/expression/calculations.js';
import type { Dataset } from './dataset.js';
import { type Entries, Store } from './store.js';

/** One operand of a combination. With `fixed`, that one realization stands against every member. */
export interface Term {
  readonly ensemble: EnsembleState;
  readonly factor: number;
  readonly fixed?: Member | undefined;
}

/** One ensemble's state. */
export interface EnsembleState {
  readonly name: string | undefined;
  /** Ascending by index. Replaced, never changed, so `stateOf` need not copy it. */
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

/** How each member of an ensemble stands. It throws if a member's files cannot be read. */
export type StateLookup = (member: Member) => RunState | undefined;

/** What a call works on: a realization, an ensemble and a set differ only in the columns that tell their rows apart. */
export interface ResultsState {
  readonly ensembles: readonly EnsembleState[];
  readonly byEnsemble: boolean;
  readonly byRealization: boolean;
  /** What was noted when it was opened. Every result carries these. */
  readonly notes?: readonly Note[] | undefined;
  /** Set in a percentile that `agg` has taken. */
  readonly convention?: Convention | undefined;
  /** What `preload` has read for the next `getStatus`, which uses it up. */
  preloadedStates?: ReadonlyMap<EnsembleState, StateLookup> | undefined;
  /** Looks for ensembles that have appeared, and adds them to `ensembles`. */
  readonly discover?: ((call: Call) => void | Promise<void>) | undefined;
}

const states = new WeakMap<object, ResultsState>();

/** Ties a public object to its state, which users cannot reach. */
export function bindState(owner: object, state: ResultsState): void {
  states.set(owner, state);
}

/** Replaces some fields of a public object's state. */
export function updateState(owner: object, fields: Partial<ResultsState>): void {
  Object.assign(liveStateOf(owner), fields);
}

/**
 * What a call works on: the realizations that `owner` has now, whatever is filtered or added later. Take it before the
 * first `await`. The stores are the owner's, so it can be loaded into. `what` names the argument in an error.
 */
export function stateOf(owner: unknown, what?: string): ResultsState {
  const state = liveStateOf(owner, what);
  return { ...state, ensembles: state.ensembles.map((ensemble) => ({ ...ensemble })) };
}

/** As `stateOf`, but not a snapshot: for the calls that change which realizations it has. */
export function liveStateOf(owner: unknown, what = 'This'): ResultsState {
  const state = states.get(owner as object);
  if (state) return state;
  const given =
    typeof (owner as PromiseLike<unknown>)?.then === 'function' ? 'a promise: await it' : describeValue(owner);
  throw new UsageError('bad-option', `${what} must be a realization, an ensemble or an ensemble set, not ${given}.`);
}

export function asEnsemble(ensemble: EnsembleState): ResultsState {
  return { ensembles: [ensemble], byEnsemble: false, byRealization: true };
}

export function asRealization(ensemble: EnsembleState): ResultsState {
  return { ensembles: [ensemble], byEnsemble: false, byRealization: false };
}

export function withEnsembles(
  { byEnsemble, byRealization, notes }: ResultsState,
  ensembles: readonly EnsembleState[],
): ResultsState {
  return { ensembles, byEnsemble, byRealization, notes };
}

export function mapEnsembles(
  state: ResultsState,
  change: (ensemble: EnsembleState, place: number) => EnsembleState,
): ResultsState {
  return withEnsembles(state, state.ensembles.map(change));
}

/** The operands of some members of a combination, each as a view or a copy. */
export function narrowTerms(terms: readonly Term[], members: readonly Member[], take: typeof operandViewOf): Term[] {
  return terms.map(({ ensemble, factor, fixed }) => ({
    ensemble: take(ensemble, fixed ? [fixed] : among(ensemble, members)),
    factor,
    fixed,
  }));
}

/**
 * An ensemble as an operand of a combination, which loads and refreshes through it without changing the original. Only the
 * innermost operands need a store of their own for that, and more would make a sum of many terms slow.
 */
export function operandViewOf(ensemble: EnsembleState, members: readonly Member[]): EnsembleState {
  const terms = ensemble.terms && narrowTerms(ensemble.terms, members, operandViewOf);
  const root = terms && ensemble.combine?.(terms, members);
  const store = root ? ensemble.store.over(root) : new Store(ensemble.store);
  return { ...ensemble, members, terms, store, discover: undefined };
}

/** Some members of an ensemble. It sees what the ensemble loads and drops, but what it loads or drops itself stays its own. */
export function viewOf(ensemble: EnsembleState, members = ensemble.members): EnsembleState {
  const view = operandViewOf(ensemble, members);
  return view.terms && view.combine ? { ...view, store: new Store(view.store) } : view;
}

/** Some members of an ensemble, with its data and its edits as they are now. They keep their runpaths. */
export function copyOf(ensemble: EnsembleState, members = ensemble.members): EnsembleState {
  const terms = ensemble.terms && narrowTerms(ensemble.terms, members, copyOf);
  const store = ensemble.store.copy(terms && ensemble.combine?.(terms, members));
  return { ...ensemble, members, terms, store, manifest: copyManifest(ensemble.manifest), discover: undefined };
}

/** Gives an ensemble that has appeared in a set the drops and removals that all the `others` have. */
export function inheritEdits({ store }: EnsembleState, others: readonly EnsembleState[]): void {
  if (!others.length) return;
  for (const key of store.keys()) {
    if (others.every((other) => other.store.removedKeys().includes(key))) store.remove(key);
    const [first = [], ...rest] = others.flatMap((other) => other.store.get(key) ?? []).map(({ edits }) => edits);
    for (const edit of first.filter((one) => rest.every((edits) => edits.includes(one)))) store.edit(key, edit);
  }
}

/** What an ensemble has under a key. It may have rows of other realizations too: `rowsOf` leaves those out. */
export function findDataset(ensemble: EnsembleState, key: string): Dataset | undefined {
  return ensemble.store.get(key)?.datasetFor(ensemble);
}

/** The ensemble's members that have the index of one of `others`. */
export function among(ensemble: EnsembleState, others: readonly Member[]): Member[] {
  return others.map(({ realization }) => findMember(ensemble, realization)).filter((member) => member !== undefined);
}

const byIndex = indexOnce((members: readonly Member[]) => new Map(members.map((one) => [one.realization, one])));

export function findMember({ members }: EnsembleState, realization: number): Member | undefined {
  return byIndex(members).get(realization);
}

/** The member of an operand that goes into a member of the combination. */
export function operandOf({ ensemble, fixed }: Term, { realization }: Member): Member {
  return fixed ?? findMember(ensemble, realization) ?? { realization };
}

/** Whether its values are scaled or summed, so that nothing that was measured can be set beside them. */
export function isCombined({ terms = [] }: EnsembleState): boolean {
  return terms.length > 1 || terms.some(({ ensemble, factor }) => factor !== 1 || isCombined(ensemble));
}

/** The ensembles that hold files: a combination's are its operands'. */
export function leavesOf(ensemble: EnsembleState): EnsembleState[] {
  return ensemble.terms ? ensemble.terms.flatMap((term) => leavesOf(term.ensemble)) : [ensemble];
}

/** Whether an ensemble's summaries come from files, so that reading them again can give anything new. */
export function readsFiles({ members, terms = [] }: EnsembleState): boolean {
  return members.some(hasFiles) || terms.some(({ ensemble }) => readsFiles(ensemble));
}

/** The diagnostics that concern an ensemble as it is now. */
export function concerning(ensemble: EnsembleState, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.filter(({ realization }) => realization === undefined || findMember(ensemble, realization));
}

export function indicesOf({ members }: EnsembleState): number[] {
  return members.map(({ realization }) => realization);
}

export function ensembleNamesOf({ ensembles }: ResultsState): string[] {
  return ensembles.map(({ name = '' }) => name);
}

export function countMembers({ ensembles }: ResultsState): number {
  return ensembles.reduce((sum, { members }) => sum + members.length, 0);
}

/** Starts a public call on some results. */
export function beginCall(
  state: ResultsState,
  name: string,
  options?: CallOptions,
  rules?: Readonly<Record<string, OptionRule>>,
): Call {
  const call = new Call(name, options, rules);
  call.adoptNotes(state.notes ?? []);
  for (const ensemble of state.ensembles)
    call.adopt(state.byRealization ? ensemble.diagnostics : concerning(ensemble, ensemble.diagnostics));
  return call;
}

/** Throws unless there is a realization to work on. */
export function requireMembers(state: ResultsState, call: Call): void {
  noteWhoIsAsked(call, !state.byRealization && !state.byEnsemble);
  if (!countMembers(state))
    throw new NotFoundError('no-data', `${call.name}: there are no realizations; were all filtered out?`);
}

function copyValue(value: unknown, copies: Map<unknown, unknown>): unknown {
  const kind = Object.prototype.toString.call(value).slice(8, -1);
  if (kind === 'Date') return new Date(value as Date);
  const hasOwnJson = typeof (value as { toJSON?: unknown } | undefined)?.toJSON === 'function';
  if ((kind !== 'Object' && kind !== 'Array') || hasOwnJson) return value;
  if (copies.has(value)) return copies.get(value);
  const copy = (kind === 'Array' ? [] : {}) as object;
  copies.set(value, copy);
  for (const [name, inner] of Object.entries(value as object)) {
    // Not an assignment, since a note may be named __proto__.
    const property = { value: copyValue(inner, copies), enumerable: true, writable: true, configurable: true };
    Object.defineProperty(copy, name, property);
  }
  return copy;
}

/** A manifest that shares no list, object or date with the given one. What JSON cannot hold is left for `toDisk` to refuse. */
export function copyManifest(manifest: Record<string, unknown>): Record<string, unknown> {
  return copyValue({ ...manifest }, new Map()) as Record<string, unknown>;
}
