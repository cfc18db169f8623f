import { Call, type CallOptions, type StrictOptions } from '../base/call.js';
import { NotFoundError, UsageError } from '../base/errors.js';
import { Findings } from '../base/findings.js';
import { describeValue, type Indices, inRanges, parseIndices } from '../base/options.js';
import { formatRanges } from '../base/wording.js';
import { toEntry } from '../model/entry.js';
import { copyManifest } from '../model/manifest.js';
import { rowsOf } from '../model/rows.js';
import {
  concerning,
  copyOf,
  findDataset,
  findMember,
  type Part,
  type Scope,
  type StateLookup,
} from '../model/scope.js';
import { toSourceMap } from '../model/source.js';
import { Store } from '../model/store.js';
import { hasFiles, type Member, NO_INDEX } from '../realization/member.js';
import { memberState, stateIfKnown } from '../results/status.js';
import { internalizeCalculations } from '../results/summary/calculate.js';
import { borrowSource } from '../results/tables/borrow.js';
import { loadStatesAndStatus, preloadPart } from '../results/tables/preload.js';
import { renewStandards, supplyStandards } from '../results/tables/standard.js';
import { sortMembers } from './open/discover.js';

export function indicesOf({ members }: Part): number[] {
  return members.map(({ realization }) => realization);
}

/** A member of a part, or an error that lists those that there are. */
export function getMember(part: Part, index: number): Member {
  const member = findMember(part, index);
  if (member) return member;
  const has = part.members.length ? `It has ${formatRanges(indicesOf(part))}.` : 'It has none.';
  throw new NotFoundError(
    'unknown-realization',
    `${part.name ?? 'The ensemble'} has no realization ${describeValue(index)}. ${has}`,
  );
}

/** Removes members by index. An index, or a whole range, that no part has is a diagnostic. */
export function removeMembers(scope: Scope, indices: Indices, options?: StrictOptions): void {
  const call = new Call('removeRealizations', options);
  const ranges = parseIndices('removeRealizations: the argument', indices);
  const present = [...new Set(scope.parts.flatMap(indicesOf))];
  const ensemble = scope.byEnsemble ? undefined : scope.parts[0].name;
  for (const [first, last] of ranges.filter((range) => !present.some((index) => inRanges([range], index)))) {
    const absent = first === last ? first : `${first}-${last}`;
    const has = formatRanges(present) || 'none';
    call.warn({ ensemble }, 'unknown-realization', `there is no realization ${absent} to remove; it has ${has}`);
  }
  for (const part of scope.parts)
    part.members = part.members.filter(({ realization }) => !inRanges(ranges, realization));
  call.finish();
}

/** A part that holds what is internalized now, and depends on no runpath. */
export function detach(attached: Part): Part {
  return detachWith(attached, (member) => memberState(attached, member));
}

/** As `detach`, with all that it needs read side by side. */
export async function detachLater(part: Part, call: Call): Promise<Part> {
  const states = await loadStatesAndStatus(part, call);
  for (const key of part.store.keys()) await preloadPart(part, key, call);
  return detachWith(part, states);
}

function detachWith(attached: Part, stateOf: StateLookup): Part {
  const part = internalizeCalculations(attached);
  const members = part.members.map((member) => ({
    realization: member.realization,
    state: stateIfKnown(stateOf, member),
  }));
  const store = new Store();
  for (const key of part.store.keys()) {
    const dataset = findDataset(part, key);
    if (!dataset) continue;
    const own = { ...dataset, table: rowsOf(part, dataset), diagnostics: concerning(part, dataset.diagnostics) };
    store.put(key, toEntry(members, own));
  }
  for (const key of part.store.removedKeys()) store.remove(key);
  const { name, manifest, diagnostics, calculations } = part;
  return { name, members, store, manifest: copyManifest(manifest), diagnostics, calculations };
}

function requireOpen(part: Part): void {
  if (part.terms)
    throw new UsageError('bad-option', 'Realizations cannot be added to a combination. Call toVirtual first.');
}

function admit(part: Part, added: readonly Member[]): void {
  requireOpen(part);
  part.members = sortMembers([...part.members, ...added]);
  // What kept an index out when the ensemble was opened no longer holds.
  const indices = new Set<number | undefined>(added.map(({ realization }) => realization));
  part.diagnostics = part.diagnostics.filter(({ realization }) => !indices.has(realization));
}

/** Adds members that have runpaths. They bring the standard files, and get the other keys at the next refresh. */
export function addMembers(part: Part, added: readonly Member[]): void {
  admit(part, added);
  supplyStandards(part, added);
  renewStandards(part);
}

/** A realization as a new member under the index `realization`. Its files keep the names that they have. */
function renumber(lender: Part, realization: number): Member {
  const [member] = lender.members;
  if (!hasFiles(member)) return { realization, state: memberState(lender, member) };
  const iens = member.iens ?? (member.realization === NO_INDEX ? realization : member.realization);
  return { ...member, realization, iens, eclbase: member.eclbase?.replaceAll('<IENS>', String(iens)) };
}

/** Adds a realization with what it has internalized. */
export function addRealization(part: Part, { parts: [source], byEnsemble }: Scope, index: number | undefined): void {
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
    return entry?.sources.has(lender.members[0]) ? { key, rows: borrowSource(lender, entry, part.name, member) } : [];
  });
  admit(part, [member]);
  renewStandards({ ...part, members: [member] });
  for (const { key, rows } of borrowed) part.store.replaceSources(key, toSourceMap([rows]));
}

/** Adds the realizations that have appeared. */
export async function discoverMembers(part: Part, call: Call): Promise<void> {
  const found = (await part.discover?.(call)) ?? [];
  const added = found.filter(({ realization }) => !findMember(part, realization));
  if (!added.length) return;
  admit(part, added);
  renewStandards(part);
}

/** Reads one key again. If another call replaces its sources meanwhile, either reading may be the older, so it starts over. */
async function refreshKey(part: Part, key: string, call: Call): Promise<void> {
  for (let before = part.store.get(key); before; before = part.store.get(key)) {
    // What this call has found out so far may be older than `before`.
    call.shared(Findings).clear();
    const sources = await before.renewSources(part, call);
    const now = part.store.get(key);
    const isUnchanged = (member: Member) => now?.sources.get(member) === before.sources.get(member);
    if (now && now.recipe === before.recipe && [...sources.keys()].every(isUnchanged)) {
      return part.store.replaceSources(key, sources);
    }
  }
}

/** Finds the realizations that have appeared, and reads again all that was read from files. */
async function refreshPart(part: Part, call: Call): Promise<void> {
  for (const term of part.terms ?? []) await refreshPart(term.part, call);
  await discoverMembers(part, call);
  for (const key of part.store.keys()) await refreshKey(part, key, call);
}

export async function refreshScope(scope: Scope, options: CallOptions): Promise<void> {
  const call = new Call('refresh', options);
  scope.preloadedStates = undefined;
  for (const part of scope.parts) await refreshPart(part, call);
  await scope.discover?.(call);
  call.finish();
}
