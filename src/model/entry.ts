import { Call } from '../base/call.js';
import { groupByKey } from '../base/group.js';
import type { Member } from '../realization/member.js';
import { intColumn, tableOf } from '../table/column.js';
import { sortTable } from '../table/order.js';
import { filterRows } from '../table/rows.js';
import { type Dataset, type DatasetEdit, type NewDataset, nonlinearOf, type SummaryOrigin } from './dataset.js';
import { type ColumnRoles, rolesIn } from './labels.js';
import { realsOf } from './rows.js';
import type { Part } from './scope.js';
import { adoptDataset, type Recipe, RowSource, type SourceMap, toSourceMap } from './source.js';
import { stackTables } from './stack.js';
import { mustBeEven, warnOfUnevenTables } from './uneven.js';

/** What a dataset has of some members. */
function narrow(dataset: Dataset, members: readonly Member[]): Dataset {
  const indices = new Set(members.map(({ realization }) => realization));
  const { table, asked, diagnostics, summary } = dataset;
  const reals = realsOf(table);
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
function assemble(ensemble: string | undefined, members: readonly Member[], sources: SourceMap): Dataset {
  const groups = groupByKey(members, (member) => sources.get(member));
  const pieces = [...groups].flatMap(([source, own]) => {
    const subject = { ensemble, realization: own.length === 1 ? own[0].realization : undefined };
    return source ? { subject, ...narrow(source.dataset, own) } : [];
  });
  const call = new Call('');
  if (pieces.every(mustBeEven)) warnOfUnevenTables(pieces, call);
  const table = pieces.length ? sortTable(stackTables(pieces, call), ['REAL']) : tableOf([intColumn('REAL', [])]);
  const kind = pieces.some((dataset) => dataset.kind === 'table') ? 'table' : 'values';
  const earlier = rolesIn(pieces);
  const whole: NewDataset = {
    kind,
    table,
    labels: kind === 'values' || pieces.length === 1 ? [...earlier.labels] : undefined,
    diagnostics: [...pieces.flatMap(({ diagnostics }) => diagnostics), ...call.diagnostics],
    background: [...new Set(pieces.flatMap(({ background }) => background ?? []))],
    asked: new Set(pieces.flatMap(({ asked }) => [...asked])),
    summary: mergeOrigins(pieces),
    thinned: pieces.some(({ thinned }) => thinned),
    derivation: pieces.find(({ derivation }) => derivation)?.derivation,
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
      dataset = this.#edit(assemble(name, members, this.sources));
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
    const groups = groupByKey(part.members, (member) => this.recipeOf(member));
    const sources = [...groups].flatMap(([recipe, members]) => {
      const readNow = recipe?.readNow;
      const group = { ...part, members };
      return readNow ? new RowSource(members, () => readNow(group), recipe, this.#rolesOf(members)) : [];
    });
    return toSourceMap(sources);
  }

  /** New sources for all of a part's members whose rows can be read again. */
  async renewSources(part: Part, call: Call): Promise<SourceMap> {
    const lazy = this.renewLazySources(part);
    const sources: RowSource[] = [];
    for (const [recipe, members] of groupByKey(part.members, (member) => this.recipeOf(member))) {
      if (!recipe?.read || recipe.readNow) continue;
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
