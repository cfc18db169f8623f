import type { Call, StrictOptions } from '../../base/call.js';
import { UsageError } from '../../base/errors.js';
import type { OptionRules } from '../../base/options.js';
import { formatList } from '../../base/wording.js';
import { type Member, subjectOf } from '../../realization/member.js';
import { findColumn, getColumn, type Table } from '../../table/column.js';
import { fullParameterName } from '../../table/parameter-names.js';
import { filterRows } from '../../table/rows.js';
import { findDataset, type Part, type Scope } from '../../model/scope.js';
import { CONDITION_RULES, type Conditions, type Operand, toRowTest } from '../../frame/conditions.js';
import { resolveKey } from '../../model/keys.js';
import { rowsOf } from '../../model/rows.js';

/** The options of `filter`. With none, the realizations that have the data are kept. */
export interface FilterOptions extends Conditions, StrictOptions {
  /** The key to test in a key-value file, with or without its group. It may be left out when there is only one. */
  key?: string | undefined;
  /** The column to test in a table. A realization is kept if any of its rows passes. */
  column?: string | undefined;
  /** The same as `value`, for a `column`. */
  columnContains?: Operand | undefined;
  /** `false` leaves the ensemble as it is, and returns a new one. Default `true`. */
  inplace?: boolean | undefined;
}

export const FILTER_RULES: OptionRules<Omit<FilterOptions, 'strict'>> = {
  key: 'string',
  column: 'string',
  columnContains: 'any',
  inplace: 'boolean',
  ...CONDITION_RULES,
};

/** Chooses a part's members. */
export type Chooser = (part: Part) => Member[];

function toConditions({
  value,
  columnContains,
  not,
  lt,
  lte,
  gt,
  gte,
  ...rest
}: FilterOptions): Conditions | undefined {
  if (value !== undefined && columnContains !== undefined)
    throw new UsageError('bad-option', 'filter: give value or columnContains, not both.');
  const conditions = {
    value: value === undefined ? columnContains : value,
    in: rest.in,
    not: not === true || not === false ? undefined : not,
    lt,
    lte,
    gt,
    gte,
  };
  return Object.values(conditions).some((condition) => condition !== undefined) ? conditions : undefined;
}

/** What a table calls a column that the user has named. */
type NameFinder = (table: Table, given: string) => string;

const asGiven: NameFinder = (_, given) => given;

/** The column that the options name, which some table must have. */
function testedColumn(
  tables: readonly Table[],
  owner: string,
  options: FilterOptions,
  nameIn: NameFinder,
): string | undefined {
  if (options.key !== undefined && options.column !== undefined)
    throw new UsageError('bad-option', 'filter: give key or column, not both.');
  const columns = tables.flatMap((table) => table.columns).filter(({ name }) => name !== 'ENSEMBLE');
  const given = options.key ?? options.column;
  if (given !== undefined) {
    if (!tables.some((table) => findColumn(table, nameIn(table, given))))
      getColumn({ columns, numRows: 0 }, given, owner);
    return given;
  }
  if (!toConditions(options)) return undefined;
  const names = [...new Set(columns.map(({ name }) => name))].filter((name) => name !== 'REAL');
  if (names.length === 1) return names[0];
  throw new UsageError('bad-option', `filter: say which key or column of ${owner} to test: ${formatList(names)}.`);
}

function toChooser(
  tables: ReadonlyMap<Part, Table | undefined>,
  owner: string,
  options: FilterOptions,
  call: Call,
  nameIn: NameFinder,
): Chooser {
  const name = testedColumn(
    [...tables.values()].flatMap((table) => table ?? []),
    owner,
    options,
    nameIn,
  );
  const conditions = toConditions(options);
  return (part) => {
    const table = tables.get(part);
    const verdicts = new Map<unknown, boolean>();
    const column = table && findColumn(table, nameIn(table, name ?? 'REAL'));
    if (table && column) {
      const test = toRowTest(column, conditions ?? {});
      const reals = getColumn(table, 'REAL', owner).values;
      for (let row = 0; row < table.numRows; row++) {
        const verdict = test(row);
        if (verdict !== undefined) verdicts.set(reals[row], verdict || verdicts.get(reals[row]) === true);
      }
    }
    return part.members.filter((member) => {
      const verdict = verdicts.get(member.realization);
      if (verdict !== undefined || !conditions) return (verdict ?? false) !== (options.not === true);
      call.warn(
        subjectOf(part.name, member),
        'missing-value',
        `it has no ${name} in ${owner} to compare, so it is filtered out`,
      );
      return false;
    });
  };
}

/** Chooses by internalized data. */
export function chooseByKey(scope: Scope, name: string, options: FilterOptions, call: Call): Chooser {
  const key = resolveKey(scope, name);
  const tableOf = (part: Part) => {
    const dataset = findDataset(part, key);
    return dataset && rowsOf(part, { ...dataset, kind: 'table' });
  };
  // In a table, WOPR:OP1 is no OP1 of the group WOPR.
  const hasKeys = scope.parts.some((part) => findDataset(part, key)?.kind === 'values');
  const tables = new Map(scope.parts.map((part) => [part, tableOf(part)]));
  return toChooser(tables, key, options, call, hasKeys ? fullParameterName : asGiven);
}

/** Chooses by a table that has `REAL`, and for a set `ENSEMBLE`. */
export function chooseByTable(scope: Scope, table: Table, options: FilterOptions, call: Call): Chooser {
  getColumn(table, 'REAL', 'The frame');
  const ensembles = findColumn(table, 'ENSEMBLE')?.values;
  const tableOf = ({ name }: Part) => (ensembles ? filterRows(table, (row) => ensembles[row] === name) : table);
  const tables = new Map(scope.parts.map((part) => [part, tableOf(part)]));
  if (table.numRows && ![...tables.values()].some(({ numRows }) => numRows)) {
    throw new UsageError(
      'bad-option',
      `filter: the frame's ENSEMBLE column does not name ${formatList(scope.parts.map(({ name = '' }) => name))}.`,
    );
  }
  return toChooser(tables, 'the frame', options, call, options.key === undefined ? asGiven : fullParameterName);
}
