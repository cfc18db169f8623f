// One key's state: where each member's rows come from, and the edits made since.
import { Call } from '../base/call.js';
import { groupByKey } from '../base/group.js';
import type { Member } from '../realization/member.js';
import { filterRows } from '../table/rows.js';
import {
  type Dataset,
  type DatasetEdit,
  mustBeEven,
  type NewDataset,
  nonlinearOf,
  type SummaryOrigin,
} from './dataset.js';
import { type ColumnRoles, decideLabels, rolesIn } from './labels.js';
import { realsOf } from './rows.js';
import type { EnsembleState } from './state.js';
import { stackRealizations } from './stack.js';

/** A reading that is put off until its rows are first used. */
export interface LazyReading {
  readonly now: () => NewDataset;
  /** The same without blocking, for `preload`. */
  readonly later?: ((call: Call) => Promise<NewDataset>) | undefined;
}

/** How to read a key again, for the members of the ensemble that is given. It has one of the two. */
export interface Recipe {
  /** Reads during the refresh, and gives that call its diagnostics. */
  readonly read?: (ensemble: EnsembleState, call: Call) => Promise<NewDataset>;
  /** Puts the reading off until the next use. */
  readonly defer?: (ensemble: EnsembleState) => LazyReading;
}

/** Decides a new dataset's labels, and marks its arrays so that no frame hands them out. */
function adoptDataset(dataset: NewDataset, earlier: ColumnRoles): Dataset {
  const { kind, table } = dataset;
  const labels = dataset.labels ?? (kind === 'table' ? decideLabels(table, earlier) : []);
  const columns = table.columns.map((column) => (column.shared ? column : { ...column, shared: true as const }));
  return { ...dataset, labels, table: { columns, numRows: table.numRows } };
}

/** One reading of a key, for some members and before any edit. It may be put off, but is made only once. */
export class RowSource {
  #state: Dataset | LazyReading;

  constructor(
    /** Those that it was read for. An index may later be another member's, so they are known by identity. */
    readonly members: readonly Member[],
    reading: NewDataset | LazyReading,
    /** Without one, the rows stay as they are through every refresh. */
    readonly recipe?: Recipe,
    private readonly earlier = rolesIn([]),
  ) {
    this.#state = 'now' in reading ? reading : adoptDataset(reading, earlier);
  }

  get isRead(): boolean {
    return !('now' in this.#state);
  }

  get dataset(): Dataset {
    if ('now' in this.#state) this.#state = adoptDataset(this.#state.now(), this.earlier);
    return this.#state;
  }

  /** Makes a reading that was put off, without blocking. Its diagnostics wait for the first use of the data. */
  async preload(call: Call): Promise<void> {
    if ('now' in this.#state) {
      const dataset = await this.#state.later?.(call.branch());
      // A synchronous use may have come first, and what it saw must stand.
      if (dataset && !this.isRead) this.#state = adoptDataset(dataset, this.earlier);
    } else if (this.#state.summary) {
      // A saved summary that is in use has read only the columns whose values were asked for.
      for (const { values } of this.#state.table.columns) if (values.length) await call.pace();
    }
  }
}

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
function assemble(ensemble: string | undefined, groups: ReadonlyMap<RowSource | undefined, Member[]>): Dataset {
  const pieces = [...groups].flatMap(([source, own]) => {
    const subject = { ensemble, realization: own.length === 1 ? own[0].realization : undefined };
    return source ? { subject, ...narrow(source.dataset, own) } : [];
  });
  const call = new Call('');
  const kind = pieces.some((dataset) => dataset.kind === 'table') ? 'table' : 'values';
  const earlier = rolesIn(pieces);
  const whole: NewDataset = {
    kind,
    table: stackRealizations(pieces, call, pieces.every(mustBeEven)),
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

/** The sources and the edits of one key. It is never changed, so stores share it. */
export class Entry {
  /** The edited datasets: by a list of members, and by a source, so that all the views of a table share one copy. */
  readonly #edited = new WeakMap<readonly Member[] | RowSource, Dataset>();

  constructor(
    readonly sources: ReadonlyMap<Member, RowSource> = new Map(),
    /** How to read the key for a member that comes later. */
    readonly recipe?: Recipe,
    readonly edits: readonly DatasetEdit[] = [],
  ) {}

  /** The edited dataset that has the rows of an ensemble's members, and perhaps of others. */
  datasetFor({ name, members }: Pick<EnsembleState, 'name' | 'members'>): Dataset {
    const known = this.#edited.get(members);
    if (known) return known;
    const groups = groupByKey(members, (member) => this.sources.get(member));
    // With no members left, any source gives the columns.
    const [only, ...others] = members.length ? groups.keys() : [...this.sources.values()].slice(-1);
    const isShared = only && !others.length;
    const dataset = isShared
      ? (this.#edited.get(only) ?? this.#edit(only.dataset))
      : this.#edit(assemble(name, groups));
    if (isShared) this.#edited.set(only, dataset);
    this.#edited.set(members, dataset);
    return dataset;
  }

  #edit(dataset: Dataset): Dataset {
    return this.edits.reduce((edited, edit) => edit(edited), dataset);
  }

  /** The same key with other sources for their members. The edits stay. */
  withSources(others: readonly RowSource[]): Entry {
    const sources = new Map(this.sources);
    for (const source of others) for (const member of source.members) sources.set(member, source);
    return new Entry(sources, this.recipe, this.edits);
  }

  sourcesOf(members: readonly Member[]): RowSource[] {
    return [...new Set(members.flatMap((member) => this.sources.get(member) ?? []))];
  }

  /** How a member's rows are read again, if they can be. */
  recipeOf(member: Member): Recipe | undefined {
    return (this.sources.get(member) ?? this).recipe;
  }

  /** A source that follows on those that some members have, and keeps the roles of their columns. */
  #nextSource(members: readonly Member[], reading: NewDataset | LazyReading, recipe: Recipe): RowSource {
    const earlier = this.sourcesOf(members).filter(({ isRead }) => isRead);
    return new RowSource(members, reading, recipe, rolesIn(earlier.map(({ dataset }) => dataset)));
  }

  /** New sources for those of an ensemble's members whose rows are read at their first use. */
  renewLazySources(ensemble: EnsembleState): RowSource[] {
    return [...groupByKey(ensemble.members, (member) => this.recipeOf(member))].flatMap(([recipe, members]) =>
      recipe?.defer ? this.#nextSource(members, recipe.defer({ ...ensemble, members }), recipe) : [],
    );
  }

  /** New sources for all of an ensemble's members whose rows can be read again. */
  async renewSources(ensemble: EnsembleState, call: Call): Promise<RowSource[]> {
    const sources = this.renewLazySources(ensemble);
    for (const [recipe, members] of groupByKey(ensemble.members, (member) => this.recipeOf(member))) {
      if (recipe?.read)
        sources.push(this.#nextSource(members, await recipe.read({ ...ensemble, members }, call), recipe));
    }
    return sources;
  }
}

/** The entry of a reading that has, or will have at its first use, the rows of `members`. */
export function toEntry(members: readonly Member[], reading: NewDataset | LazyReading, recipe?: Recipe): Entry {
  return new Entry(new Map(), recipe).withSources([new RowSource(members, reading, recipe)]);
}
