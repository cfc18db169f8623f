import { Call, type StrictOptions } from '../../base/call.js';
import { isDate } from '../../base/dates.js';
import { UsageError } from '../../base/errors.js';
import { describeValue, type OptionRules, toList } from '../../base/options.js';
import { equalTo, type Operand } from '../../frame/conditions.js';
import type { Dataset, DatasetEdit } from '../../model/dataset.js';
import { resolveKey } from '../../model/keys.js';
import { labelColumns } from '../../model/labels.js';
import { rowsOf } from '../../model/rows.js';
import { findDataset, type ResultsState } from '../../model/state.js';
import { withoutColumns } from '../../model/stack.js';
import { type Column, getColumn, type Table } from '../../table/column.js';
import { fullParameterName } from '../../table/parameter-names.js';
import { filterRows } from '../../table/rows.js';

/** The options of `drop`. With none, all that is under the key is dropped. */
export interface DropOptions extends StrictOptions {
  /** A key of a key-value file, with or without its group. */
  key?: string | undefined;
  /** Several keys. */
  keys?: readonly string[] | undefined;
  /** A column of a table. */
  column?: string | undefined;
  /** Several columns. */
  columns?: readonly string[] | undefined;
  /** Drop the rows in which a cell equals this. A date may be given as ISO text. */
  rowContains?: Operand | undefined;
}

const RULES: OptionRules<DropOptions> = {
  key: 'string',
  keys: 'strings',
  column: 'string',
  columns: 'strings',
  rowContains: 'any',
};

const subjectOfState = ({ ensembles, byEnsemble }: ResultsState) => ({
  ensemble: byEnsemble ? undefined : ensembles[0].name,
});

/** What `find` gives. If there is no such thing: a diagnostic, and undefined. */
function findOrWarn<T>(state: ResultsState, call: Call, find: () => T): T | undefined {
  try {
    return find();
  } catch (error) {
    call.absorb(subjectOfState(state), error);
    return undefined;
  }
}

function withoutRowsOf(table: Table, value: Operand, tested = table.columns.slice(1)): Table {
  const tests = tested.flatMap((column) => equalTo(column, value) ?? []);
  return filterRows(table, (row) => !tests.some((test) => test(row)));
}

/** What a dataset calls a column. The key of key-value data may be given without its group. */
function nameIn({ kind, table }: Dataset, given: string): string {
  return kind === 'values' ? fullParameterName(table, given) : given;
}

function toEdit(names: readonly string[], rowContains: Operand | undefined): DatasetEdit {
  const drop = (dataset: Dataset, tested?: Column[]): Dataset => {
    const rows = rowContains === undefined ? dataset.table : withoutRowsOf(dataset.table, rowContains, tested);
    const thinned = dataset.thinned || rows.numRows < dataset.table.numRows;
    const summary = dataset.summary && names.length ? { ...dataset.summary, patterns: undefined } : dataset.summary;
    return { ...dataset, table: withoutColumns(rows, names), thinned, summary };
  };
  const edit: DatasetEdit = (dataset) => drop(dataset);
  const inOperand: DatasetEdit = (dataset) => drop(dataset, labelColumns(dataset));
  edit.inOperand = inOperand;
  // An operand may be a combination in its turn.
  inOperand.inOperand = inOperand;
  return edit;
}

/** Drops some columns and rows. What is absent gets a diagnostic, and is dropped all the same if a refresh brings it. */
function dropFromKey(state: ResultsState, key: string, options: DropOptions, call: Call): void {
  const names = [options.key, options.keys, options.column, options.columns].flatMap((given) => toList(given));
  if (names.includes('REAL'))
    throw new UsageError('bad-option', 'drop: REAL cannot be dropped. Use removeRealizations.');
  const rowContains = isDate(options.rowContains) ? new Date(options.rowContains) : options.rowContains;
  const holders = state.ensembles.flatMap((ensemble) => {
    const dataset = findDataset(ensemble, key);
    return dataset ? { ensemble, dataset } : [];
  });

  const columns = holders.flatMap(({ dataset }) => dataset.table.columns);
  const found = holders.map(({ dataset }) => names.map((name) => nameIn(dataset, name)));
  names.forEach((name, n) => {
    const full = found.map((own) => own[n]).find((one) => one !== name) ?? name;
    findOrWarn(state, call, () => getColumn({ columns, numRows: 0 }, full, key));
  });
  if (rowContains !== undefined) {
    const tables = holders.map(({ ensemble, dataset }) => rowsOf(ensemble, dataset));
    if (tables.every((table) => withoutRowsOf(table, rowContains).numRows === table.numRows))
      call.warn(subjectOfState(state), 'no-match', `${key} has no row with ${describeValue(rowContains)} to drop`);
  }
  holders.forEach(({ ensemble }, n) => ensemble.store.edit(key, toEdit(found[n], rowContains)));
}

function removeKeys(state: ResultsState, names: readonly string[], call: Call): void {
  const keys = names.flatMap((name) => findOrWarn(state, call, () => resolveKey(state, name)) ?? []);
  for (const key of keys) {
    for (const { store } of state.ensembles) store.remove(key);
  }
}

export function dropData(state: ResultsState, name: string, options: DropOptions = {}): void {
  const call = new Call('drop', options, RULES);
  // An option that is present but undefined is a slip, and must not drop the whole key.
  if (Object.keys(options).some((option) => option in RULES)) {
    const key = findOrWarn(state, call, () => resolveKey(state, name));
    if (key !== undefined) dropFromKey(state, key, options, call);
  } else removeKeys(state, [name], call);
  call.finish();
}

export function removeData(state: ResultsState, names: string | readonly string[], options?: StrictOptions): void {
  const call = new Call('removeData', options);
  removeKeys(state, toList(names), call);
  call.finish();
}
