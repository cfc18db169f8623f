import type { Call, StrictOptions } from '../../base/call.js';
import { UsageError } from '../../base/errors.js';
import type { OptionRules } from '../../base/options.js';
import { spell } from '../../base/spelling.js';
import { formatList } from '../../base/wording.js';
import { CONDITION_RULES, type Conditions, type Operand, type RowTest, toRowTest } from '../../frame/conditions.js';
import { resolveKey } from '../../model/keys.js';
import { rowsOf } from '../../model/rows.js';
import { findDataset, type Part, type Scope } from '../../model/scope.js';
import { type Member, subjectOf } from '../../realization/member.js';
import { columnsByName, findColumn, getColumn, isNumeric, type Table } from '../../table/column.js';
import { bindToColumns, evaluateOnColumns, unknownName } from '../../table/expression/bind.js';
import { parseExpression } from '../../table/expression/parse.js';
import { badExpression } from '../../table/expression/tree.js';
import { fullParameterName } from '../../table/parameter-names.js';
import { filterRows } from '../../table/rows.js';

/** The options of `filter`. With none, the realizations that have the data are kept. */
export interface FilterOptions extends Conditions, StrictOptions {
  /** The key to test in a key-value file, with or without its group. It may be left out when there is only one. */
  key?: string | undefined;
  /** The column to test in a table. A realization is kept if any of its rows passes. */
  column?: string | undefined;
  /** The same as `value`, for a `column`. */
  columnContains?: Operand | undefined;
  /** A condition on the keys or columns, in place of the other options: `"SENSNAME == 'owc' && KVKH > 0.1"`. */
  expression?: string | undefined;
  /** `false` leaves the ensemble as it is, and returns a new one. Default `true`. */
  inplace?: boolean | undefined;
}

export const FILTER_RULES: OptionRules<Omit<FilterOptions, 'strict'>> = {
  key: 'string',
  column: 'string',
  columnContains: 'any',
  expression: 'string',
  inplace: 'boolean',
  ...CONDITION_RULES,
};

/** Chooses a part's members. */
export type Chooser = (part: Part) => Member[];

function toConditions(options: FilterOptions): Conditions | undefined {
  const { value = options.columnContains, not, lt, lte, gt, gte } = options;
  if (options.value !== undefined && options.columnContains !== undefined)
    throw new UsageError('bad-option', 'filter: give value or columnContains, not both.');
  // A boolean `not` turns the whole filter around, and is no condition.
  const conditions = { value, in: options.in, not: typeof not === 'boolean' ? undefined : not, lt, lte, gt, gte };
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

/** What `filter` asks of each row. */
interface Criterion {
  /** What a realization must have, for the diagnostic. Undefined if having the data is all that is asked. */
  readonly needs: string | undefined;
  /** Undefined if the table lacks what it takes. */
  readonly testOf: (table: Table) => RowTest | undefined;
}

function conditionCriterion(
  tables: readonly Table[],
  owner: string,
  options: FilterOptions,
  nameIn: NameFinder,
): Criterion {
  const name = testedColumn(tables, owner, options, nameIn);
  const conditions = toConditions(options);
  return {
    needs: conditions && name,
    testOf(table) {
      const column = findColumn(table, nameIn(table, name ?? 'REAL'));
      return column && toRowTest(column, conditions ?? {});
    },
  };
}

function expressionCriterion(
  tables: readonly Table[],
  owner: string,
  options: FilterOptions,
  nameIn: NameFinder,
): Criterion {
  if (toConditions(options) || (options.key ?? options.column) !== undefined)
    throw new UsageError('bad-option', 'filter: an expression takes the place of key, column and the conditions.');
  const expression = parseExpression(spell('expression'), options.expression as string);
  const bind = (table: Table) => bindToColumns(expression, columnsByName(table), (name) => nameIn(table, name));
  if (tables.length && tables.every((table) => bind(table).lacking.length))
    throw unknownName(bind(tables[0]), columnsByName(tables[0]), owner);
  return {
    needs: `values for ${expression.text}`,
    testOf(table) {
      const bound = bind(table);
      if (bound.lacking.length) return undefined;
      const verdicts = evaluateOnColumns('', bound, columnsByName(table), table.numRows);
      if (!isNumeric(verdicts))
        throw badExpression(expression, 0, `this gives ${verdicts.type} values, not true or false.`);
      return (row) => (Number.isNaN(verdicts.values[row]) ? undefined : verdicts.values[row] !== 0);
    },
  };
}

function toChooser(
  tables: ReadonlyMap<Part, Table | undefined>,
  owner: string,
  options: FilterOptions,
  call: Call,
  nameIn: NameFinder,
): Chooser {
  const toCriterion = options.expression === undefined ? conditionCriterion : expressionCriterion;
  const present = [...tables.values()].flatMap((table) => table ?? []);
  const { needs, testOf } = toCriterion(present, owner, options, nameIn);
  return (part) => {
    const table = tables.get(part);
    const verdicts = new Map<unknown, boolean>();
    const test = table && testOf(table);
    if (table && test) {
      const reals = getColumn(table, 'REAL', owner).values;
      for (let row = 0; row < table.numRows; row++) {
        const verdict = test(row);
        if (verdict !== undefined) verdicts.set(reals[row], verdict || verdicts.get(reals[row]) === true);
      }
    }
    return part.members.filter((member) => {
      const verdict = verdicts.get(member.realization);
      if (verdict !== undefined || needs === undefined) return (verdict ?? false) !== (options.not === true);
      call.warn(
        subjectOf(part.name, member),
        'missing-value',
        `it has no ${needs} in ${owner} to compare, so it is filtered out`,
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
  return toChooser(
    tables,
    'the frame',
    options,
    call,
    (options.key ?? options.expression) === undefined ? asGiven : fullParameterName,
  );
}
