import type { Call } from '../base/call.js';
import type { Diagnostic } from '../base/diagnostics.js';
import type { Member } from '../realization/member.js';
import type { Extent } from '../realization/summary/summary.js';
import type { Table } from '../table/column.js';
import type { Part } from './scope.js';

/** What a summary table's rows cannot tell of one run. */
export interface RunExtent extends Extent {
  /** The table tells all about the start of the run if its first row is no later than this. */
  readonly opening: number;
  /** In a table of raw steps, the times of the report steps. */
  readonly reports?: readonly number[] | undefined;
}

/** How a summary table was made. */
export interface SummaryOrigin {
  /** Whether its rows are the simulator's own steps. */
  readonly raw: boolean;
  readonly includeRestart: boolean;
  readonly extents: ReadonlyMap<number, RunExtent>;
}

/** What is internalized under one key, for a whole ensemble. */
export interface Dataset {
  /** `values` has one row for each realization. */
  readonly kind: 'values' | 'table';
  /** `REAL` (int32) comes first and is ascending. It may hold realizations that have since been removed. */
  readonly table: Table;
  readonly diagnostics: readonly Diagnostic[];
  /** The realizations that were asked for it, whether or not they had it. */
  readonly asked: ReadonlySet<number>;
  readonly summary?: SummaryOrigin | undefined;
}

/** Where a dataset comes from, so that it can be read again. */
export interface Recipe {
  /** For the files that every run has, which are read at first use. */
  readonly lazy?: ((members: readonly Member[]) => Dataset) | undefined;
  /** For what was loaded on request. */
  readonly reload?: ((part: Part, call: Call) => Promise<Dataset>) | undefined;
  /** What has been dropped since. */
  readonly edits?: readonly ((dataset: Dataset) => Dataset)[] | undefined;
}

let clock = 0;

/** A dataset that may not have been read yet. Never changed, so stores can share it. */
export class Entry {
  #dataset: Dataset | (() => Dataset);

  constructor(
    dataset: Dataset | (() => Dataset),
    readonly recipe: Recipe = {},
    /** Orders entries by age. */
    readonly stamp = ++clock,
  ) {
    this.#dataset = dataset;
  }

  get dataset(): Dataset {
    if (typeof this.#dataset === 'function') this.#dataset = this.#dataset();
    return this.#dataset;
  }

  /** An entry for a fresh reading from the same recipe, with the same things dropped. */
  renewed(read: () => Dataset): Entry {
    return new Entry(() => (this.recipe.edits ?? []).reduce((dataset, edit) => edit(dataset), read()), this.recipe);
  }
}

export interface Entries {
  keys(): string[];
  get(key: string): Entry | undefined;
}

/** Internalized data by key. It shows its `base` too, wherever that is newer than its own changes. */
export class Store implements Entries {
  readonly #own = new Map<string, { entry: Entry | undefined; stamp: number }>();

  constructor(readonly base?: Entries) {}

  keys(): string[] {
    return [...new Set([...(this.base?.keys() ?? []), ...this.#own.keys()])].filter((key) => this.get(key));
  }

  get(key: string): Entry | undefined {
    const [own, inherited] = [this.#own.get(key), this.base?.get(key)];
    return own && own.stamp >= (inherited?.stamp ?? 0) ? own.entry : inherited;
  }

  /** Replaces an entry, or removes it. */
  set(key: string, entry: Entry | undefined): void {
    this.#own.set(key, { entry, stamp: ++clock });
  }

  /** A store with the same entries, which no longer follows this one. */
  copy(convert = (entry: Entry) => entry): Store {
    const copy = new Store();
    for (const key of this.keys()) copy.set(key, convert(this.get(key) as Entry));
    return copy;
  }
}
