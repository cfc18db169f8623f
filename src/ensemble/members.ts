import { Call, type CallOptions, type StrictOptions } from '../base/call.js';
import type { Diagnostic } from '../base/diagnostics.js';
import { NotFoundError, UsageError } from '../base/errors.js';
import { Findings } from '../base/findings.js';
import { describeValue, type Indices, inRanges, parseIndices } from '../base/options.js';
import { formatRanges } from '../base/wording.js';
import type { Dataset } from '../model/dataset.js';
import { type Entry, type LazyReading, RowSource, toEntry } from '../model/entry.js';
import { rowsOf } from '../model/rows.js';
import { withoutColumns, withReal } from '../model/stack.js';
import {
  concerning,
  copyManifest,
  copyOf,
  type EnsembleState,
  findDataset,
  findMember,
  indicesOf,
  type ResultsState,
  type StateLookup,
} from '../model/state.js';
import { Store } from '../model/store.js';
import { hasFiles, type Member, NO_INDEX } from '../realization/member.js';
import { loadStates, memberState, stateIfKnown } from '../results/status.js';
import { internalizeCalculations } from '../results/summary/calculate.js';
import { preloadEnsemble } from '../results/tables/preload.js';
import { renewStandards, supplyStandards } from '../results/tables/standard.js';
import { sliceRows } from '../table/rows.js';
import { sortMembers } from './open/discover.js';

/** A member of an ensemble, or an error that lists those that there are. */
export function getMember(ensemble: EnsembleState, index: number): Member {
  const member = findMember(ensemble, index);
  if (member) return member;
  const has = ensemble.members.length ? `It has ${formatRanges(indicesOf(ensemble))}.` : 'It has none.';
  throw new NotFoundError(
    'unknown-realization',
    `${ensemble.name ?? 'The ensemble'} has no realization ${describeValue(index)}. ${has}`,
  );
}

/** Removes members by index. An index, or a whole range, that no ensemble has is a diagnostic. */
export function removeMembers(state: ResultsState, indices: Indices, options?: StrictOptions): void {
  const call = new Call('removeRealizations', options);
  const ranges = parseIndices('removeRealizations: the argument', indices);
  const present = [...new Set(state.ensembles.flatMap(indicesOf))];
  const subject = { ensemble: state.byEnsemble ? undefined : state.ensembles[0].name };
  for (const [first, last] of ranges.filter((range) => !present.some((index) => inRanges([range], index)))) {
    const absent = first === last ? first : `${first}-${last}`;
    const has = formatRanges(present) || 'none';
    call.warn(subject, 'unknown-realization', `there is no realization ${absent} to remove; it has ${has}`);
  }
  for (const ensemble of state.ensembles)
    ensemble.members = ensemble.members.filter(({ realization }) => !inRanges(ranges, realization));
  call.finish();
}

/** An ensemble that holds what is internalized now, and depends on no runpath. */
export function detach(
  attached: EnsembleState,
  lookUp: StateLookup = (member) => memberState(attached, member),
): EnsembleState {
  const ensemble = internalizeCalculations(attached);
  const members = ensemble.members.map((member) => ({
    realization: member.realization,
    state: stateIfKnown(lookUp, member),
  }));
  const store = new Store();
  for (const key of ensemble.store.keys()) {
    const dataset = findDataset(ensemble, key);
    if (!dataset) continue;
    const own = {
      ...dataset,
      table: rowsOf(ensemble, dataset),
      diagnostics: concerning(ensemble, dataset.diagnostics),
    };
    store.put(key, toEntry(members, own));
  }
  for (const key of ensemble.store.removedKeys()) store.remove(key);
  const { name, manifest, diagnostics, calculations } = ensemble;
  return { name, members, store, manifest: copyManifest(manifest), diagnostics, calculations };
}

/** As `detach`, with all that it needs read side by side. */
export async function detachLater(ensemble: EnsembleState, call: Call): Promise<EnsembleState> {
  const states = await loadStates(ensemble, call);
  for (const key of ensemble.store.keys()) await preloadEnsemble(ensemble, key, call);
  return detach(ensemble, states);
}

function admit(ensemble: EnsembleState, added: readonly Member[]): void {
  if (ensemble.terms)
    throw new UsageError('bad-option', 'Realizations cannot be added to a combination. Call toVirtual first.');
  ensemble.members = sortMembers([...ensemble.members, ...added]);
  // What kept an index out when the ensemble was opened no longer holds.
  const indices = new Set<number | undefined>(added.map(({ realization }) => realization));
  ensemble.diagnostics = ensemble.diagnostics.filter(({ realization }) => !indices.has(realization));
}

/** Adds members that have runpaths. They bring the standard files, and get the other keys at the next refresh. */
export function addMembers(ensemble: EnsembleState, added: readonly Member[]): void {
  admit(ensemble, added);
  supplyStandards(ensemble, added);
  renewStandards(ensemble);
}

/** A realization as a new member under the index `realization`. Its files keep the names that they have. */
function renumber(lender: EnsembleState, realization: number): Member {
  const [member] = lender.members;
  if (!hasFiles(member)) return { realization, state: memberState(lender, member) };
  const iens = member.iens ?? (member.realization === NO_INDEX ? realization : member.realization);
  return { ...member, realization, iens, eclbase: member.eclbase?.replaceAll('<IENS>', String(iens)) };
}

/** A diagnostic of what a realization was made from, as one of its own. */
function aboutOrigin(cause: Diagnostic): Diagnostic {
  if (cause.realization === undefined) return cause;
  return { ...cause, message: `it was made from realization ${cause.realization}, among others: ${cause.message}` };
}

/**
 * The source of a realization that joins an ensemble as `member`, with what it has under one key. `lender` has only that
 * realization. Its rows are read again its own way, and keep its own edits.
 */
function borrowSource(lender: EnsembleState, entry: Entry, ensemble: string | undefined, member: Member): RowSource {
  const [original] = lender.members;
  const { realization } = member;
  const readdress = (diagnostic: Diagnostic) => ({ ...diagnostic, ensemble, realization });
  const rowsFrom = (current: Entry): Dataset => {
    const dataset = current.datasetFor(lender);
    const { summary, diagnostics, background = [] } = dataset;
    const extent = summary?.extents.get(original.realization);
    return {
      ...dataset,
      table: withReal(withoutColumns(rowsOf(lender, dataset), ['REAL']), realization),
      // What a statistic lacks is no concern of the other members.
      diagnostics: [...concerning(lender, diagnostics), ...background.map(aboutOrigin)].map(readdress),
      background: undefined,
      asked: new Set(dataset.asked.has(original.realization) ? [realization] : []),
      summary: summary && { ...summary, extents: new Map(extent && [[realization, extent]]) },
    };
  };
  const lazyRowsFrom = (current: Entry): LazyReading => ({
    now: () => rowsFrom(current),
    async later(call) {
      await current.sources.get(original)?.preload(call);
      return rowsFrom(current);
    },
  });
  const read = async (_: EnsembleState, call: Call): Promise<Dataset> => {
    const branch = call.branch();
    const subject = { ensemble, realization: original.realization };
    const renewed = await branch.attempt(subject, () => entry.renewSources(lender, branch));
    let dataset = rowsFrom(entry.withSources(renewed ?? []));
    if (!renewed) {
      const diagnostics = concerning(lender, branch.diagnostics).map(readdress);
      dataset = { ...dataset, table: sliceRows(dataset.table, 0, 0), diagnostics };
    }
    call.adopt(dataset.diagnostics);
    return dataset;
  };
  const recipe = hasFiles(original) ? entry.recipeOf(original) : undefined;
  if (!recipe?.defer) return new RowSource([member], rowsFrom(entry), recipe && { read });
  const defer = () => lazyRowsFrom(entry.withSources(entry.renewLazySources(lender)));
  return new RowSource([member], entry.sources.get(original)?.isRead ? rowsFrom(entry) : lazyRowsFrom(entry), {
    defer,
  });
}

/** Adds a realization with what it has internalized. */
export function addRealization(
  ensemble: EnsembleState,
  { ensembles: [source], byEnsemble }: ResultsState,
  index: number | undefined,
): void {
  if (byEnsemble) throw new UsageError('bad-option', "addRealizations: a set's statistic is not one realization.");
  const lender = copyOf(source);
  const realization = index ?? lender.members[0].realization;
  if (!Number.isInteger(realization) || realization < 0 || realization >= 2 ** 31) {
    throw new UsageError(
      'bad-option',
      'addRealizations: give the option index, a whole number from 0, for a realization that has none.',
    );
  }
  const member = renumber(lender, realization);
  const borrowed = lender.store.keys().flatMap((key) => {
    const entry = lender.store.get(key);
    return entry?.sources.has(lender.members[0])
      ? { key, rows: borrowSource(lender, entry, ensemble.name, member) }
      : [];
  });
  admit(ensemble, [member]);
  renewStandards({ ...ensemble, members: [member] });
  for (const { key, rows } of borrowed) ensemble.store.replaceSources(key, [rows]);
}

/** Adds the realizations that have appeared. */
export async function discoverMembers(ensemble: EnsembleState, call: Call): Promise<void> {
  const found = (await ensemble.discover?.(call)) ?? [];
  const added = found.filter(({ realization }) => !findMember(ensemble, realization));
  if (!added.length) return;
  admit(ensemble, added);
  renewStandards(ensemble);
}

/** Reads one key again. If another call replaces its sources meanwhile, either reading may be the older, so it starts over. */
async function refreshKey(ensemble: EnsembleState, key: string, call: Call): Promise<void> {
  for (let before = ensemble.store.get(key); before; before = ensemble.store.get(key)) {
    // What this call has found out so far may be older than `before`.
    call.shared(Findings).clear();
    const sources = await before.renewSources(ensemble, call);
    const now = ensemble.store.get(key);
    const isUnchanged = (member: Member) => now?.sources.get(member) === before.sources.get(member);
    if (now && now.recipe === before.recipe && sources.every(({ members }) => members.every(isUnchanged))) {
      return ensemble.store.replaceSources(key, sources);
    }
  }
}

/** Finds the realizations that have appeared, and reads again all that was read from files. */
async function refreshEnsemble(ensemble: EnsembleState, call: Call): Promise<void> {
  for (const term of ensemble.terms ?? []) await refreshEnsemble(term.ensemble, call);
  await discoverMembers(ensemble, call);
  for (const key of ensemble.store.keys()) await refreshKey(ensemble, key, call);
}

export async function refreshResults(state: ResultsState, options: CallOptions): Promise<void> {
  const call = new Call('refresh', options);
  state.preloadedStates = undefined;
  for (const ensemble of state.ensembles) await refreshEnsemble(ensemble, call);
  await state.discover?.(call);
  call.finish();
}
