import type { Call, StrictOptions } from '../../base/call.js';
import { adviseOn } from '../../base/command-names.js';
import { type OptionRules, toList } from '../../base/options.js';
import { formatCount, formatList } from '../../base/wording.js';
import type { Dataset, NewDataset } from '../../model/dataset.js';
import { toEntry } from '../../model/entry.js';
import { listKeys, resolveKey } from '../../model/keys.js';
import { labelColumns, mayBeQuantity } from '../../model/labels.js';
import { realsOf, reportedRows } from '../../model/rows.js';
import { withReal } from '../../model/stack.js';
import { copyManifest, type EnsembleState, findDataset, requireMembers, type ResultsState } from '../../model/state.js';
import { Store } from '../../model/store.js';
import { NO_INDEX } from '../../realization/member.js';
import { type Convention, CONVENTIONS, type Measure, parseStatistic } from '../../series/statistics.js';
import { type Column, isNumeric, type Table } from '../../table/column.js';
import { aggregateColumn, groupRows } from '../../table/group.js';
import { sortTable, takeColumn } from '../../table/rows.js';
import { aggregateSummary } from '../summary/aggregate.js';
import { internalizeCalculations } from '../summary/calculate.js';
import { isSummaryTable } from '../summary/stored.js';
import { noteOfDesign } from './design-note.js';
import { chooseLabels, type Grouping, requireColumns, toGrouping } from './grouping.js';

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

export const AGG_RULES: OptionRules<AggOptions> = {
  keys: 'strings',
  excludeKeys: 'strings',
  groupBy: 'strings',
  convention: CONVENTIONS,
};

type WarnOfKey = (code: string, message: string) => void;

/** Tells where a statistic is not over one value from each realization. */
function checkGroups(table: Table, groups: readonly Int32Array[], by: readonly string[], warn: WarnOfKey): void {
  const reals = realsOf(table);
  const all = new Set(reals).size;
  const counts = groups.map((rows) => new Set(Array.from(rows, (row) => reals[row])).size);
  const grouping = by.length ? `grouped by ${formatList(by)}` : 'with nothing to group by';
  const advice = adviseOn('groupBy', (option) => `; set ${option}`);
  if (counts.some((count, n) => count < groups[n].length))
    warn('pooled-rows', `${grouping}, a realization has several rows in a group, and they are pooled${advice}`);
  const short = counts.filter((count) => count < all).length;
  const share = `${formatCount(short)} of ${formatCount(groups.length)} rows`;
  if (short) warn('uneven-groups', `${grouping}, ${share} are over only some of the realizations`);
}

/** A statistic of each group of rows, or undefined if there are no numbers. */
function aggregate(dataset: Dataset, statistic: Measure, keys: readonly Column[], warn: WarnOfKey) {
  const { kind, table } = dataset;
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

/** A statistic of what an ensemble has under a key, or undefined if it has no numbers there. */
function aggregateKey(
  ensemble: EnsembleState,
  key: string,
  statistic: Measure,
  by: Grouping,
  call: Call,
): NewDataset | undefined {
  const whole = findDataset(ensemble, key);
  if (!whole?.table.columns.slice(1).some((column) => isNumeric(column) || mayBeQuantity(column))) return undefined;
  const branch = call.branch();
  const dataset = { ...whole, table: reportedRows(ensemble, key, whole, branch) };
  const warn: WarnOfKey = (code, message) => branch.warn({ ensemble: ensemble.name }, code, `${key}: ${message}`);
  const keys = chooseLabels(dataset, by) ?? (dataset.kind === 'table' ? labelColumns(dataset) : []);
  const isByDate = keys.length === 1 && keys[0].name === 'DATE' && keys[0].type === 'date';
  const result =
    isByDate && isSummaryTable(key, dataset)
      ? aggregateSummary(ensemble, key, dataset, statistic, branch)
      : aggregate(dataset, statistic, keys, warn);
  call.inherit(branch);
  if (!result) return undefined;
  return {
    ...result,
    diagnostics: [],
    background: [...ensemble.diagnostics, ...branch.diagnostics],
    asked: new Set([NO_INDEX]),
    thinned: dataset.thinned,
    derivation: 'statistic',
  };
}

/** For each ensemble, one realization that holds a statistic of its internalized data. */
export function aggregateResults(state: ResultsState, name: string, options: AggOptions, call: Call): ResultsState {
  const statistic = parseStatistic(name, options.convention);
  requireMembers(state, call);
  const resolve = (names: AggOptions['keys']) => toList(names).map((key) => resolveKey(state, key));
  const excluded = resolve(options.excludeKeys);
  const named = options.keys === undefined ? listKeys(state) : resolve(options.keys);
  const keys = named.filter((key) => !excluded.includes(key));
  const grouping = toGrouping(state.ensembles, keys, options.groupBy);
  requireColumns(grouping, 'What is aggregated');

  const ensembles = state.ensembles.map(internalizeCalculations).map((ensemble): EnsembleState => {
    noteOfDesign(ensemble, call);
    const members = [{ realization: NO_INDEX }];
    const store = new Store();
    for (const key of keys) {
      const dataset = aggregateKey(ensemble, key, statistic, grouping, call);
      if (dataset) store.put(key, toEntry(members, dataset));
    }
    return { name: ensemble.name, members, store, manifest: copyManifest(ensemble.manifest), diagnostics: [] };
  });
  const convention = statistic.kind === 'quantile' ? (options.convention ?? 'statistical') : undefined;
  return { ensembles, byEnsemble: state.byEnsemble, byRealization: false, notes: call.notes, convention };
}
