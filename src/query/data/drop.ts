import { UsageError } from '../../base/errors.js';
import { checkOptions, type OptionRules, toList } from '../../base/options.js';
import { getColumn } from '../../table/column.js';
import { filterRows } from '../../table/rows.js';
import type { Scope } from '../../model/scope.js';
import { withoutColumns } from '../../model/stack.js';
import { type Dataset, Entry } from '../../model/store.js';
import { equalTo, type Operand } from '../../frame/conditions.js';
import { resolveKey } from '../../model/keys.js';

/** The options of `drop`. With none, all that is under the key is dropped. */
export interface DropOptions {
  /** A key of a key-value file. */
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

export function dropData(scope: Scope, name: string, options: DropOptions = {}): void {
  checkOptions('drop', options, RULES);
  const key = resolveKey(scope, name);
  const holders = scope.parts.flatMap(({ store }) => {
    const entry = store.get(key);
    return entry ? { store, entry } : [];
  });
  // An option that is present but undefined is a slip, and must not drop the whole key.
  if (!Object.keys(options).length) return holders.forEach(({ store }) => store.set(key, undefined));

  const { rowContains } = options;
  const names = [options.key, options.keys, options.column, options.columns].flatMap((given) => toList(given));
  if (names.includes('REAL'))
    throw new UsageError('bad-option', 'drop: REAL cannot be dropped. Use removeRealizations.');
  const columns = holders.flatMap(({ entry }) => entry.dataset.table.columns);
  for (const wanted of names) getColumn({ columns, numRows: 0 }, wanted, key);

  const edit = (dataset: Dataset): Dataset => {
    const { table } = dataset;
    const tests =
      rowContains === undefined ? [] : table.columns.slice(1).flatMap((column) => equalTo(column, rowContains) ?? []);
    return {
      ...dataset,
      table: withoutColumns(
        filterRows(table, (row) => !tests.some((test) => test(row))),
        names,
      ),
    };
  };
  const edited = holders.map(({ entry }) => edit(entry.dataset));
  holders.forEach(({ store, entry: { recipe } }, n) => {
    store.set(key, new Entry(edited[n], { ...recipe, edits: [...(recipe.edits ?? []), edit] }));
  });
}

export function removeData(scope: Scope, names: string | readonly string[]): void {
  for (const key of toList(names).map((name) => resolveKey(scope, name))) dropData(scope, key);
}
