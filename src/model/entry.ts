import { Call } from '../base/call.js';
import type { Member } from '../realization/member.js';
import { intColumn, tableOf } from '../table/column.js';
import { sortTable } from '../table/order.js';
import { filterRows } from '../table/rows.js';
import { type Dataset, type DatasetEdit, type NewDataset, nonlinearOf, type SummaryOrigin } from './dataset.js';
import { type ColumnRoles, rolesIn } from './labels.js';
import type { Part } from './scope.js';
import { adoptDataset, type Recipe, RowSource, type SourceMap, toSourceMap } from './source.js';
import { stackTables } from './stack.js';
import { mustBeEven, warnOfUnevenTables } from './uneven.js';

function groupMembers<K>(members: readonly Member[], keyOf: (member: Member) => K | undefined): Map<K, Member[]> {
  const groups = new Map<K, Member[]>();
  for (const member of members) {
    const key = keyOf(member);
    if (key === undefined) continue;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(member);
  }
  return groups;
}

/** What a dataset has of some members. */
function narrow(dataset: Dataset, members: readonly Member[]): Dataset {
  const indices = new Set(members.map(({ realization }) => realization));
  const { table, asked, diagnostics, summary } = dataset;
  const reals = table.columns[0].values as Int32Array;
  return {
    ...dataset,
    table: filterRows(table, (row) => indices.has(reals[row])),
    asked: new Set([...indices].filter((index) => asked.has(index))),
    diagnostics: diagnostics.filter(({ realization }) => realization === undefined || indices.has(realization)),
    summary: summary && { ...summary, extents: new Map([...summary.extents].filter(([index]) => indices.has(index))) },
  };
}

function mergeOrigins(datasets: readonly Dataset[]): SummaryOrigin | undefined {
  const origins = datasets.flatMap(({ summary }) => summary ?? []);
  if (!origins.length) return undefined;
  return {
    raw: datasets.every(({ summary, table }) => !table.numRows || summary?.raw),
    includeRestart: origins[0].includeRestart,
    extrapolate: origins[0].extrapolate,
    extents: new Map(origins.flatMap(({ extents }) => [...extents])),
    nonlinear: nonlinearOf(origins),
    patterns: origins[0].patterns?.filter((pattern) => origins.every((origin) => origin.patterns?.includes(pattern))),
  };
}

/** One dataset from the readings of different members. */
function assemble(ensemble: string | undefined, groups: ReadonlyMap<RowSource, readonly Member[]>): Dataset {
  const datasets = Array.from(groups, ([source, members]) => narrow(source.dataset, members));
  const pieces = [...groups.values()].map((members, n) => ({
    subject: { ensemble, realization: members.length === 1 ? members[0].realization : undefined },
    table: datasets[n].table,
  }));
  const call = new Call('');
  if (datasets.every(mustBeEven)) warnOfUnevenTables(pieces, call);
  const table = pieces.length ? sortTable(stackTables(pieces, call), ['REAL']) : tableOf([intColumn('REAL', [])]);
  const kind = datasets.some((dataset) => dataset.kind === 'table') ? 'table' : 'values';
  const earlier = rolesIn(datasets);
  const whole: NewDataset = {
    kind,
    table,
    labels: kind === 'values' || datasets.length === 1 ? [...earlier.labels] : undefined,
    diagnostics: [...datasets.flatMap(({ diagnostics }) => diagnostics), ...call.diagnostics],
    background: [...new Set(datasets.flatMap(({ background }) => background ?? []))],
    asked: new Set(datasets.flatMap(({ asked }) => [...asked])),
    summary: mergeOrigins(datasets),
    thinned: datasets.some(({ thinned }) => thinned),
    derivation: datasets.find(({ derivation }) => derivation)?.derivation,
  };
  return adoptDataset(whole, earlier);
}

/** One key's state: where each member's rows come from, and the edits made since. Never changed, so stores share it. */
export class Entry {
  readonly #bySource = new Map<RowSource, Dataset>();
  readonly #byMembers = new WeakMap<readonly Member[], Dataset>();

  constructor(
    readonly sources: SourceMap,
    /** How to read the key for a member that comes later. */
    readonly recipe?: Recipe,
    readonly edits: readonly DatasetEdit[] = [],
  ) {}

  /** The edited dataset that has the rows of a part's members, and perhaps of others. */
  datasetFor({ name, members }: Pick<Part, 'name' | 'members'>): Dataset {
    let dataset = this.#byMembers.get(members);
    if (dataset) return dataset;
    const only = this.#onlySource(members);
    if (only) {
      dataset = this.#bySource.get(only) ?? this.#edit(only.dataset);
      this.#bySource.set(only, dataset);
    } else {
      const groups = groupMembers(members, (member) => this.sources.get(member));
      dataset = this.#edit(assemble(name, groups));
    }
    this.#byMembers.set(members, dataset);
    return dataset;
  }

  /** The source that serves some members as it is, if there is one. Then all the views of a table share one copy. */
  #onlySource(members: readonly Member[]): RowSource | undefined {
    // With no members left, any source gives the columns.
    if (!members.length) return [...this.sources.values()].at(-1);
    const source = this.sources.get(members[0]);
    return members.every((member) => this.sources.get(member) === source) ? source : undefined;
  }

  #edit(dataset: Dataset): Dataset {
    return this.edits.reduce((edited, edit) => edit(edited), dataset);
  }

  /** The same key with other sources for some members. The edits stay. */
  withSources(sources: SourceMap): Entry {
    return new Entry(new Map([...this.sources, ...sources]), this.recipe, this.edits);
  }

  /** How a member's rows are read again, if they can be. */
  recipeOf(member: Member): Recipe | undefined {
    return (this.sources.get(member) ?? this).recipe;
  }

  #rolesOf(members: readonly Member[]): ColumnRoles {
    const sources = new Set(members.flatMap((member) => this.sources.get(member) ?? []));
    return rolesIn([...sources].filter(({ isRead }) => isRead).map(({ dataset }) => dataset));
  }

  /** New sources for those of a part's members whose rows are read at their first use. */
  renewLazySources(part: Part): SourceMap {
    const groups = groupMembers(part.members, (member) => this.recipeOf(member));
    const sources = [...groups].flatMap(([recipe, members]) => {
      const { readNow } = recipe;
      const group = { ...part, members };
      return readNow ? new RowSource(members, () => readNow(group), recipe, this.#rolesOf(members)) : [];
    });
    return toSourceMap(sources);
  }

  /** New sources for all of a part's members whose rows can be read again. */
  async renewSources(part: Part, call: Call): Promise<SourceMap> {
    const lazy = this.renewLazySources(part);
    const sources: RowSource[] = [];
    for (const [recipe, members] of groupMembers(part.members, (member) => this.recipeOf(member))) {
      if (recipe.readNow || !recipe.read) continue;
      const dataset = await recipe.read({ ...part, members }, call);
      sources.push(new RowSource(members, dataset, recipe, this.#rolesOf(members)));
    }
    return new Map([...lazy, ...toSourceMap(sources)]);
  }

  /** Makes the readings that were put off for a part's members, where they can be made asynchronously. */
  async preload(part: Part, call: Call): Promise<void> {
    const sources = new Set(part.members.flatMap((member) => this.sources.get(member) ?? []));
    await Promise.all([...sources].map((source) => source.preload(part, call)));
  }
}

/** The entry of a dataset that has, or will have at its first use, the rows of `members`. */
export function toEntry(members: readonly Member[], dataset: NewDataset | (() => NewDataset), recipe?: Recipe): Entry {
  return new Entry(toSourceMap([new RowSource(members, dataset, recipe)]), recipe);
}
