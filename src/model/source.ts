import type { Call } from '../base/call.js';
import type { Member } from '../realization/member.js';
import type { Dataset, NewDataset } from './dataset.js';
import { type ColumnRoles, decideLabels, rolesIn } from './labels.js';
import type { Part } from './scope.js';

/** How to read a key again, for the members of the part that is given. */
export interface Recipe {
  /** Reads without waiting. With this, a refresh puts the reading off until the next use. */
  readonly readNow?: ((part: Part) => NewDataset) | undefined;
  /** Reads asynchronously, and gives the call its diagnostics. Beside `readNow`, it serves `preload`. */
  readonly read?: ((part: Part, call: Call) => Promise<NewDataset>) | undefined;
}

/** Decides a new dataset's labels, and marks its arrays so that no frame hands them out. */
export function adoptDataset(dataset: NewDataset, earlier: ColumnRoles = rolesIn([])): Dataset {
  const { kind, table } = dataset;
  const labels = dataset.labels ?? (kind === 'table' ? decideLabels(table, earlier) : []);
  const columns = table.columns.map((column) => (column.shared ? column : { ...column, shared: true as const }));
  return { ...dataset, labels, table: { columns, numRows: table.numRows } };
}

/** One reading of a key, for some members and before any edit. It may be put off, but is made only once. */
export class RowSource {
  #state: Dataset | (() => NewDataset);
  readonly #earlier: ColumnRoles | undefined;

  constructor(
    /** Those that it was read for. An index may later be another member's, so they are known by identity. */
    readonly members: readonly Member[],
    dataset: NewDataset | (() => NewDataset),
    /** Without one, the rows stay as they are through every refresh. */
    readonly recipe?: Recipe,
    earlier?: ColumnRoles,
    /** The asynchronous form of a reading that is put off and has no recipe, as of a saved table. */
    private readonly readLater?: (call: Call) => Promise<NewDataset>,
  ) {
    this.#earlier = earlier;
    this.#state = typeof dataset === 'function' ? dataset : adoptDataset(dataset, earlier);
  }

  get isRead(): boolean {
    return typeof this.#state !== 'function';
  }

  get dataset(): Dataset {
    if (typeof this.#state === 'function') this.#state = adoptDataset(this.#state(), this.#earlier);
    return this.#state;
  }

  /** Makes a reading that was put off, by the recipe's `read`. Its diagnostics wait for the first use of the data. */
  async preload(part: Part, call: Call): Promise<void> {
    if (this.isRead && this.readLater) {
      // A saved table that is in use has read only the columns whose values were asked for.
      for (const { values } of this.dataset.table.columns) if (values.length) await call.pace();
    }
    if (this.isRead) return;
    const own = call.branch();
    const dataset = await (this.readLater?.(own) ?? this.recipe?.read?.({ ...part, members: this.members }, own));
    // A synchronous use may have come first, and what it saw must stand.
    if (dataset && !this.isRead) this.#state = adoptDataset(dataset, this.#earlier);
  }
}

/** Where each member's rows come from. */
export type SourceMap = ReadonlyMap<Member, RowSource>;

export function toSourceMap(sources: readonly RowSource[]): SourceMap {
  const map = new Map<Member, RowSource>();
  for (const source of sources) for (const member of source.members) map.set(member, source);
  return map;
}
