import { toList } from '../../base/options.js';
import type { Dataset } from '../../model/dataset.js';
import { findDataset, type EnsembleState } from '../../model/state.js';
import { type Column, findColumn, getColumn } from '../../table/column.js';

/** The option `groupBy` of `agg`, `add` and `sub`. */
export interface Grouping {
  readonly names: readonly string[];
  /** Those that are columns of a table. A key-value file that happens to have such a key is not grouped by it. */
  readonly inTables: ReadonlySet<string>;
  /** The columns that the internalized data had when the option was given. */
  readonly available: readonly Column[];
}

/** Reads `groupBy` against what some ensembles have under `keys`. */
export function toGrouping(
  ensembles: readonly EnsembleState[],
  keys: string[],
  groupBy?: string | readonly string[],
): Grouping {
  const names = toList(groupBy);
  const datasets = names.length
    ? keys.flatMap((key) => ensembles.flatMap((ensemble) => findDataset(ensemble, key) ?? []))
    : [];
  const tables = datasets.filter(({ kind }) => kind === 'table');
  const inTables = new Set(names.filter((name) => tables.some(({ table }) => findColumn(table, name))));
  return { names, inTables, available: datasets.flatMap(({ table }) => table.columns) };
}

/** Throws if `groupBy` names a column that nothing has. `owner` names the data in the error. */
export function requireColumns({ names, available }: Grouping, owner: string): void {
  for (const name of names) getColumn({ columns: available, numRows: 0 }, name, owner);
}

/** The columns of a dataset that `groupBy` names, or undefined if it names none and the dataset's own labels serve. */
export function chooseLabels({ kind, table, labels }: Dataset, { names, inTables }: Grouping): Column[] | undefined {
  const applies = (name: string) => kind === 'table' || labels.includes(name) || !inTables.has(name);
  const chosen = names.filter(applies).flatMap((name) => findColumn(table, name) ?? []);
  return chosen.length ? chosen : undefined;
}
