import { Call, type CallOptions } from '../base/call.js';
import { NotFoundError, UsageError } from '../base/errors.js';
import { describeValue } from '../base/options.js';
import { formatRanges } from '../base/wording.js';
import { type Indices, inRanges, parseIndices, sortMembers } from './open/discover.js';
import { type Member, NO_INDEX } from '../realization/member.js';
import { sortTable } from '../table/order.js';
import { filterRows } from '../table/rows.js';
import { realsOf, rowsOf } from '../model/rows.js';
import { renewStandards } from './data/standard.js';
import { concerning, findMember, type Part, type Scope, viewOf } from '../model/scope.js';
import { stackTables, withoutColumns, withReal } from '../model/stack.js';
import { memberState } from './status.js';
import { type Dataset, Entry } from '../model/store.js';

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

export function removeMembers(scope: Scope, indices: Indices): void {
  const ranges = parseIndices('removeRealizations: the argument', indices);
  const present = scope.parts.flatMap(indicesOf);
  const absent = ranges.find((range) => !present.some((index) => inRanges([range], index)));
  if (absent && scope.parts.length) getMember(scope.parts[0], absent[0]);
  for (const part of scope.parts)
    part.members = part.members.filter(({ realization }) => !inRanges(ranges, realization));
}

/** Some members of a part with its data as it is now. They keep their runpaths. */
export function subsetOf(part: Part, members: readonly Member[]): Part {
  const view = viewOf(part, members);
  return { ...view, manifest: { ...part.manifest }, store: part.terms ? view.store : part.store.copy() };
}

/** A part that holds what is internalized now, and depends on no runpath. */
export function detach(part: Part): Part {
  const store = part.store.copy(({ dataset }) => {
    return new Entry({ ...dataset, table: rowsOf(part, dataset), diagnostics: concerning(part, dataset.diagnostics) });
  });
  const members = part.members.map((member) => ({ realization: member.realization, state: memberState(part, member) }));
  return { name: part.name, members, store, manifest: { ...part.manifest }, diagnostics: part.diagnostics };
}

/** A dataset with one realization's rows replaced by those of another dataset, in which it has the index `from`. */
function withRows(
  own: Dataset | undefined,
  added: Dataset,
  from: number,
  to: number,
  ensemble: string | undefined,
): Dataset {
  const call = new Call('');
  const others = own
    ? [{ subject: { ensemble }, table: filterRows(own.table, (row) => realsOf(own.table)[row] !== to) }]
    : [];
  const rows = { subject: { ensemble, realization: to }, table: withReal(withoutColumns(added.table, ['REAL']), to) };
  const table = sortTable(stackTables([...others, rows], call), ['REAL']);
  const extents = new Map(own?.summary?.extents);
  const extent = added.summary?.extents.get(from);
  if (extent) extents.set(to, extent);
  else extents.delete(to);
  const origin = own?.summary ?? added.summary;
  return {
    kind: own?.kind === 'table' ? 'table' : added.kind,
    table,
    diagnostics: [
      ...(own?.diagnostics.filter(({ realization }) => realization !== to) ?? []),
      ...added.diagnostics.map((diagnostic) => ({ ...diagnostic, ensemble, realization: to })),
      ...call.diagnostics,
    ],
    asked: new Set(own?.asked).add(to),
    summary: origin && { ...origin, raw: origin.raw && added.summary?.raw === true, extents },
  };
}

function requireOpen(part: Part): void {
  if (part.terms)
    throw new UsageError('bad-option', 'Realizations cannot be added to a combination. Call toVirtual first.');
}

/** Adds members that have runpaths. */
export function addMembers(part: Part, added: readonly Member[]): void {
  requireOpen(part);
  const members = sortMembers([...part.members, ...added]);
  const isNew = (realization: number | undefined) => !added.some((member) => member.realization === realization);
  part.members = members;
  part.diagnostics = part.diagnostics.filter(({ realization }) => isNew(realization));
  // An index may have been another folder's before it was removed.
  for (const key of part.store.keys()) {
    const entry = part.store.get(key) as Entry;
    if (entry.recipe.lazy || !added.some(({ realization }) => entry.dataset.asked.has(realization))) continue;
    const { table, asked, diagnostics } = entry.dataset;
    const rest = {
      table: filterRows(table, (row) => isNew(realsOf(table)[row])),
      asked: new Set([...asked].filter(isNew)),
      diagnostics: diagnostics.filter(({ realization }) => isNew(realization)),
    };
    part.store.set(key, new Entry({ ...entry.dataset, ...rest }, entry.recipe));
  }
  renewStandards(part);
}

/** Adds a realization with what it has internalized. */
export function addRealization(part: Part, { parts: [source], byEnsemble }: Scope, index: number | undefined): void {
  if (byEnsemble) throw new UsageError('bad-option', "addRealizations: a set's statistic is not one realization.");
  const [member] = source.members;
  const realization = index ?? member.realization;
  if (realization === NO_INDEX || !Number.isInteger(realization) || realization < 0) {
    throw new UsageError(
      'bad-option',
      'addRealizations: give the option index, a whole number from 0, for a realization that has none.',
    );
  }
  const copy = detach(source);
  const before = part.store.copy(({ dataset, recipe }) => new Entry(dataset, { ...recipe, lazy: undefined }));
  addMembers(part, [{ ...(member.runpath || member.openSteps ? member : copy.members[0]), realization }]);
  for (const key of new Set([...before.keys(), ...copy.store.keys()])) {
    const [own, added] = [before.get(key), copy.store.get(key)?.dataset];
    if (added)
      part.store.set(key, new Entry(withRows(own?.dataset, added, member.realization, realization, part.name)));
    else if (part.store.get(key)?.recipe.lazy) part.store.set(key, own);
  }
}

/** Adds the realizations that have appeared. False if there are none. */
export function discoverMembers(part: Part, call: Call): boolean {
  const added = part.discover?.(call).filter(({ realization }) => !findMember(part, realization)) ?? [];
  if (added.length) addMembers(part, added);
  return added.length > 0;
}

/** Finds the realizations that have appeared, and reads again all that was read from files. */
export async function refreshPart(part: Part, call: Call): Promise<void> {
  for (const term of part.terms ?? []) await refreshPart(term.part, call);
  if (!discoverMembers(part, call)) renewStandards(part);
  for (const key of part.store.keys()) {
    const entry = part.store.get(key);
    const reload = entry?.recipe.reload;
    if (!reload) continue;
    const dataset = await reload(part, call);
    part.store.set(
      key,
      entry.renewed(() => dataset),
    );
  }
}

export async function refreshScope(scope: Scope, options: CallOptions): Promise<void> {
  const call = new Call('refresh', options);
  for (const part of scope.parts) await refreshPart(part, call);
  await scope.discover?.(call);
  call.finish();
}
