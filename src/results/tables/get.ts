import { posix } from 'node:path';
import type { Call, StrictOptions } from '../../base/call.js';
import { type OptionRules, toList } from '../../base/options.js';
import { formatCount, formatList } from '../../base/wording.js';
import { type Dataset, mustBeEven } from '../../model/dataset.js';
import { resolveKey } from '../../model/keys.js';
import { labelColumns, namesOf, repeatsRows } from '../../model/labels.js';
import { reportedRows } from '../../model/rows.js';
import { findDataset, type EnsembleState, type ResultsState } from '../../model/state.js';
import { onlyColumns, stackEnsembles } from '../../model/stack.js';
import { warnOfMissingColumns } from '../../table/choose-columns.js';
import { findColumn, type Table } from '../../table/column.js';
import { joinTables } from '../../table/join.js';

/** The options of `getDf`. */
export interface GetDfOptions extends StrictOptions {
  /** Other keys whose columns are added to each row. A name that is taken gets that key's name as a suffix. */
  merge?: string | readonly string[] | undefined;
}

export const GET_RULES: OptionRules<GetDfOptions> = { merge: 'strings' };

/** An ensemble's dataset under a resolved key, cut to its members, with its diagnostics given to the call. */
export function datasetOf(ensemble: EnsembleState, key: string, call: Call): Dataset | undefined {
  const dataset = findDataset(ensemble, key);
  if (dataset) return { ...dataset, table: reportedRows(ensemble, key, dataset, call) };
  call.warn({ ensemble: ensemble.name }, 'not-loaded', `${key} has not been loaded for it`);
  return undefined;
}

/** Adds the columns of `right` to `left`, which began as the table of `first`. */
function merge(ensemble: EnsembleState, first: Dataset, left: Table, right: Dataset, key: string, call: Call): Table {
  // Two sets of key-value data have a row each, so those belong together whatever text they hold.
  const labels = first.kind === 'values' && right.kind === 'values' ? [] : labelColumns(right);
  const shared = namesOf(labels).filter((name) => findColumn(left, name));
  const on = ['REAL', ...shared];
  const joined = joinTables(left, right.table, on, 'left', `_${posix.parse(key).name}`);
  if (right.kind === 'values' && !shared.length) return joined;
  const warn = (code: string, fault: string) =>
    call.warn({ ensemble: ensemble.name }, code, `${key}: matched on ${formatList(on)}, ${fault}`);
  if (joined.numRows > left.numRows && repeatsRows(left, shared))
    warn('crossed-rows', 'both tables have several rows alike, and each is repeated for all of the other');
  const lost = joinTables(onlyColumns(left, on), onlyColumns(right.table, on), on, 'outer').numRows - joined.numRows;
  if (lost) warn('unpaired', `${formatCount(lost)} of its rows have no match, and are left out`);
  return joined;
}

/** Names the ensembles of a set that lack columns which others have under a key. */
function warnOfUnevenEnsembles({ ensembles }: ResultsState, key: string, call: Call): void {
  const holders = ensembles.flatMap((ensemble) => {
    const dataset = findDataset(ensemble, key);
    if (!dataset?.table.numRows || !ensemble.members.length || !mustBeEven(dataset)) return [];
    return { subject: { ensemble: ensemble.name, path: key }, names: namesOf(dataset.table.columns) };
  });
  warnOfMissingColumns(holders, 'ensembles', call);
}

/** The table under a resolved key. */
export function keyTable(state: ResultsState, key: string, merged: readonly string[], call: Call): Table {
  const tables = state.ensembles.flatMap((ensemble): [EnsembleState, Table][] => {
    const first = datasetOf(ensemble, key, call);
    if (!first) return [];
    let { table } = first;
    for (const other of merged) {
      const right = datasetOf(ensemble, other, call);
      if (right) table = merge(ensemble, first, table, right, other, call);
    }
    return [[ensemble, table]];
  });
  for (const used of [key, ...merged]) warnOfUnevenEnsembles(state, used, call);
  return stackEnsembles(state, tables, call);
}

export function dataTable(state: ResultsState, name: string, options: GetDfOptions, call: Call): Table {
  const key = resolveKey(state, name);
  const merged = new Set(toList(options.merge).map((other) => resolveKey(state, other)));
  merged.delete(key);
  return keyTable(state, key, [...merged], call);
}
