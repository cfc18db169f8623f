import { posix } from 'node:path';
import type { Call, StrictOptions } from '../../base/call.js';
import { type OptionRules, toList } from '../../base/options.js';
import { formatCount, formatList } from '../../base/wording.js';
import { findColumn, type Table } from '../../table/column.js';
import { joinTables } from '../../table/join.js';
import type { Part, Scope } from '../../model/scope.js';
import { stackParts } from '../../model/stack.js';
import type { Dataset } from '../../model/store.js';
import { resolveKey } from '../../model/keys.js';
import { groupingColumns, repeatsRows } from './places.js';
import { reportOn, rowsOf } from '../../model/rows.js';

/** The options of `getDf`. */
export interface GetDfOptions extends StrictOptions {
  /** Other keys whose columns are added to each row. A name that is taken gets that key's name as a suffix. */
  merge?: string | readonly string[] | undefined;
}

export const GET_RULES: OptionRules<Omit<GetDfOptions, 'strict'>> = { merge: 'strings' };

/** A part's dataset under a resolved key, cut to its members, with its diagnostics given to the call. */
export function datasetOf(part: Part, key: string, call: Call): Dataset | undefined {
  const dataset = part.store.get(key)?.dataset;
  if (!dataset) {
    call.warn({ ensemble: part.name }, 'not-loaded', `${key} has not been loaded for it`);
    return undefined;
  }
  reportOn(part, key, dataset, call);
  return { ...dataset, table: rowsOf(part, dataset) };
}

function merge(part: Part, left: Table, right: Dataset, key: string, call: Call): Table {
  const shared = groupingColumns(right).filter(({ name }) => findColumn(left, name));
  const on = ['REAL', ...shared.map(({ name }) => name)];
  const joined = joinTables(left, right.table, on, 'left', `_${posix.parse(key).name}`);
  if (right.kind === 'values') return joined;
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

/** The table under a resolved key. */
export function keyTable(scope: Scope, key: string, merged: readonly string[], call: Call): Table {
  const tables = scope.parts.flatMap((part): [Part, Table][] => {
    let table = datasetOf(part, key, call)?.table;
    for (const other of merged) {
      const right = table && datasetOf(part, other, call);
      if (table && right) table = merge(part, table, right, other, call);
    }
    return table ? [[part, table]] : [];
  });
  return stackParts(scope, tables, call);
}

export function dataTable(scope: Scope, name: string, options: GetDfOptions, call: Call): Table {
  const key = resolveKey(scope, name);
  const merged = new Set(toList(options.merge).map((other) => resolveKey(scope, other)));
  merged.delete(key);
  return keyTable(scope, key, [...merged], call);
}
