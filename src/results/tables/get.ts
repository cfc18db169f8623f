import { posix } from 'node:path';
import type { Call, StrictOptions } from '../../base/call.js';
import { type OptionRules, toList } from '../../base/options.js';
import { formatCount, formatList } from '../../base/wording.js';
import { warnOfMissingColumns } from '../../table/choose-columns.js';
import { cutToMembers, mustBeEven } from '../../model/uneven.js';
import { findColumn, type Table } from '../../table/column.js';
import { joinTables } from '../../table/join.js';
import { findDataset, type Part, type Scope } from '../../model/scope.js';
import { stackParts } from '../../model/stack.js';
import type { Dataset } from '../../model/dataset.js';
import { resolveKey } from '../../model/keys.js';
import { labelColumns, repeatsRows } from '../../model/labels.js';
import { reportOn } from '../../model/rows.js';

/** The options of `getDf`. */
export interface GetDfOptions extends StrictOptions {
  /** Other keys whose columns are added to each row. A name that is taken gets that key's name as a suffix. */
  merge?: string | readonly string[] | undefined;
}

export const GET_RULES: OptionRules<Omit<GetDfOptions, 'strict'>> = { merge: 'strings' };

/** A part's dataset under a resolved key, cut to its members, with its diagnostics given to the call. */
export function datasetOf(part: Part, key: string, call: Call): Dataset | undefined {
  const dataset = findDataset(part, key);
  if (!dataset) {
    call.warn({ ensemble: part.name }, 'not-loaded', `${key} has not been loaded for it`);
    return undefined;
  }
  const own = cutToMembers(part, dataset);
  reportOn(part, key, own, call);
  return own;
}

/** Adds the columns of `right` to `left`, which began as the table of `first`. */
function merge(part: Part, first: Dataset, left: Table, right: Dataset, key: string, call: Call): Table {
  // Two sets of key-value data have a row each, so those belong together whatever text they hold.
  const labels = first.kind === 'values' && right.kind === 'values' ? [] : labelColumns(right);
  const shared = labels.filter(({ name }) => findColumn(left, name));
  const on = ['REAL', ...shared.map(({ name }) => name)];
  const joined = joinTables(left, right.table, on, 'left', `_${posix.parse(key).name}`);
  if (right.kind === 'values' && !shared.length) return joined;
  const warn = (code: string, fault: string) =>
    call.warn({ ensemble: part.name }, code, `${key}: matched on ${formatList(on)}, ${fault}`);
  const [ours, theirs] = [left, right.table].map(({ columns, numRows }) => ({
    columns: columns.filter(({ name }) => on.includes(name)),
    numRows,
  }));
  if (joined.numRows > left.numRows && repeatsRows(ours.columns, ours))
    warn('crossed-rows', 'both tables have several rows alike, and each is repeated for all of the other');
  const lost = joinTables(ours, theirs, on, 'outer').numRows - joined.numRows;
  if (lost) warn('unpaired', `${formatCount(lost)} of its rows have no match, and are left out`);
  return joined;
}

/** Names the ensembles of a set that lack columns which others have under a key. */
function warnOfUnevenParts({ parts }: Scope, key: string, call: Call): void {
  const holders = parts.flatMap((part) => {
    const dataset = findDataset(part, key);
    if (!dataset?.table.numRows || !part.members.length || !mustBeEven(dataset)) return [];
    return { subject: { ensemble: part.name, path: key }, names: dataset.table.columns.map(({ name }) => name) };
  });
  warnOfMissingColumns(holders, 'ensembles', call);
}

/** The table under a resolved key. */
export function keyTable(scope: Scope, key: string, merged: readonly string[], call: Call): Table {
  const tables = scope.parts.flatMap((part): [Part, Table][] => {
    const first = datasetOf(part, key, call);
    if (!first) return [];
    let { table } = first;
    for (const other of merged) {
      const right = datasetOf(part, other, call);
      if (right) table = merge(part, first, table, right, other, call);
    }
    return [[part, table]];
  });
  for (const used of [key, ...merged]) warnOfUnevenParts(scope, used, call);
  return stackParts(scope, tables, call);
}

export function dataTable(scope: Scope, name: string, options: GetDfOptions, call: Call): Table {
  const key = resolveKey(scope, name);
  const merged = new Set(toList(options.merge).map((other) => resolveKey(scope, other)));
  merged.delete(key);
  return keyTable(scope, key, [...merged], call);
}
