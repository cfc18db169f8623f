import type { Call, StrictOptions } from '../../base/call.js';
import { type OptionRules, toList } from '../../base/options.js';
import { adviseOn } from '../../base/spelling.js';
import { formatCount, formatList } from '../../base/wording.js';
import { NO_INDEX } from '../../realization/member.js';
import { type Convention, CONVENTIONS, type Measure, parseStatistic } from '../../series/statistics.js';
import { isNumeric, type Table } from '../../table/column.js';
import { aggregateColumn, groupRows } from '../../table/group.js';
import { sortTable } from '../../table/order.js';
import { takeColumn } from '../../table/rows.js';
import { findDataset, type Part, requireMembers, type Scope } from '../../model/scope.js';
import { withReal } from '../../model/stack.js';
import type { Dataset, NewDataset } from '../../model/dataset.js';
import { toEntry } from '../../model/entry.js';
import { copyManifest } from '../../model/manifest.js';
import { Store } from '../../model/store.js';
import { aggregateSummary } from '../summary/aggregate.js';
import { isSummaryTable } from '../summary/stored.js';
import { noteOfDesign } from './design-note.js';
import { datasetOf } from './get.js';
import { listKeys, resolveKey } from '../../model/keys.js';
import { labelColumns, mayBeQuantity } from '../../model/labels.js';
import { chooseLabels, type Grouping, requireColumns, toGrouping } from './grouping.js';
import { realsOf } from '../../model/rows.js';
import { internalizeCalculations } from '../summary/calculate.js';

/** The options of `agg`. */
export interface AggOptions extends StrictOptions {
  /** The keys to aggregate. By default all that have numbers. */
  keys?: string | readonly string[] | undefined;
  /** Keys to leave out. */
  excludeKeys?: string | readonly string[] | undefined;
  /** The columns that identify a row, in the tables that have any of them. By default dates, text and region numbers. */
  groupBy?: string | readonly string[] | undefined;
  /** Whether `p10` is the low value (`statistical`, the default) or the high one (`oil`). */
  convention?: Convention | undefined;
}

export const AGG_RULES: OptionRules<Omit<AggOptions, 'strict'>> = {
  keys: 'strings',
  excludeKeys: 'strings',
  groupBy: 'strings',
  convention: CONVENTIONS,
};

/** Tells where a statistic is not over one value from each realization. */
function checkGroups(
  table: Table,
  groups: readonly Int32Array[],
  by: readonly string[],
  warn: (code: string, message: string) => void,
): void {
  const reals = realsOf(table);
  const all = new Set(reals).size;
  const counts = groups.map((rows) => new Set(Array.from(rows, (row) => reals[row])).size);
  const grouping = by.length ? `grouped by ${formatList(by)}` : 'with nothing to group by';
  if (counts.some((count, n) => count < groups[n].length)) {
    warn(
      'pooled-rows',
      `${grouping}, a realization has several rows in a group, and they are pooled${adviseOn('groupBy', (option) => `; set ${option}`)}`,
    );
  }
  const short = counts.filter((count) => count < all).length;
  if (short)
    warn(
      'uneven-groups',
      `${grouping}, ${formatCount(short)} of ${formatCount(groups.length)} rows are over only some of the realizations`,
    );
}

/** A statistic of each group of rows, or undefined if there are no numbers. */
function aggregate(
  dataset: Dataset,
  statistic: Measure,
  grouping: Grouping,
  warn: (code: string, message: string) => void,
): Pick<NewDataset, 'kind' | 'table' | 'labels'> | undefined {
  const { kind, table } = dataset;
  const keys = chooseLabels(dataset, grouping) ?? (kind === 'table' ? labelColumns(dataset) : []);
  const by = keys.map(({ name }) => name);
  const others = table.columns.slice(1).filter(({ name }) => !by.includes(name));
  const mixed = others.filter(mayBeQuantity).map(({ name }) => name);
  if (mixed.length) warn('mixed-types', `${formatList(mixed)} is left out, since some realizations have text there`);
  const numbers = others.filter(isNumeric);
  if (!numbers.length || !table.numRows) return undefined;
  const groups = groupRows(table, by);
  checkGroups(table, groups, by, warn);
  const firstRows = groups.map((rows) => rows[0]);
  const columns = [
    ...keys.map((key) => takeColumn(key, firstRows)),
    ...numbers.map((column) => aggregateColumn(column, groups, statistic)),
  ];
  const result = { columns, numRows: groups.length };
  const order = ['JOBINDEX', 'DATE'].filter((name) => by.includes(name)).slice(0, 1);
  return { kind: by.length ? 'table' : kind, table: withReal(sortTable(result, order), NO_INDEX), labels: by };
}

function isGroupedByDate(dataset: Dataset, grouping: Grouping): boolean {
  const keys = chooseLabels(dataset, grouping) ?? labelColumns(dataset);
  return keys.length === 1 && keys[0].name === 'DATE' && keys[0].type === 'date';
}

/** A statistic of what a part has under a key, or undefined if it has no numbers there. */
function aggregateKey(
  part: Part,
  key: string,
  statistic: Measure,
  grouping: Grouping,
  call: Call,
): NewDataset | undefined {
  const columns = findDataset(part, key)?.table.columns.slice(1) ?? [];
  if (!columns.some((column) => isNumeric(column) || mayBeQuantity(column))) return undefined;
  const branch = call.branch();
  const dataset = datasetOf(part, key, branch);
  const warn = (code: string, message: string) => branch.warn({ ensemble: part.name }, code, `${key}: ${message}`);
  const isByDate = dataset && isSummaryTable(key, dataset) && isGroupedByDate(dataset, grouping);
  const result = isByDate
    ? aggregateSummary(part, key, dataset, statistic, branch)
    : dataset && aggregate(dataset, statistic, grouping, warn);
  call.inherit(branch);
  if (!dataset || !result) return undefined;
  return {
    ...result,
    diagnostics: [],
    background: [...part.diagnostics, ...branch.diagnostics],
    asked: new Set([NO_INDEX]),
    thinned: dataset.thinned,
    derivation: 'statistic',
  };
}

/** For each part, one realization that holds a statistic of its internalized data. */
export function aggregateScope(scope: Scope, name: string, options: AggOptions, call: Call): Scope {
  const statistic = parseStatistic(name, options.convention);
  requireMembers(scope, call);
  const resolve = (names: AggOptions['keys']) => toList(names).map((key) => resolveKey(scope, key));
  const excluded = resolve(options.excludeKeys);
  const keys = (options.keys === undefined ? listKeys(scope) : resolve(options.keys)).filter(
    (key) => !excluded.includes(key),
  );
  const grouping = toGrouping(options.groupBy, scope.parts, keys);
  requireColumns(grouping, 'What is aggregated');

  const parts = scope.parts.map(internalizeCalculations).map((part): Part => {
    noteOfDesign(part, call);
    const members = [{ realization: NO_INDEX }];
    const store = new Store();
    for (const key of keys) {
      const dataset = aggregateKey(part, key, statistic, grouping, call);
      if (dataset) store.put(key, toEntry(members, dataset));
    }
    return { name: part.name, members, store, manifest: copyManifest(part.manifest), diagnostics: [] };
  });
  const convention = statistic.kind === 'quantile' ? (options.convention ?? 'statistical') : undefined;
  return { parts, byEnsemble: scope.byEnsemble, byRealization: false, notes: call.notes, convention };
}
