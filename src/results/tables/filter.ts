import type { Call, StrictOptions } from '../../base/call.js';
import { UsageError } from '../../base/errors.js';
import type { OptionRules } from '../../base/options.js';
import { formatOption } from '../../base/command-names.js';
import { formatList } from '../../base/wording.js';
import { CONDITION_RULES, type Conditions, type Operand, type RowTest, toRowTest } from '../../frame/conditions.js';
import { type Frame, isFrame, unwrapFrame } from '../../frame/frame.js';
import { resolveKey } from '../../model/keys.js';
import { namesOf } from '../../model/labels.js';
import { rowsOf } from '../../model/rows.js';
import { ensembleNamesOf, type EnsembleState, findDataset, type ResultsState } from '../../model/state.js';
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

export const FILTER_RULES: OptionRules<FilterOptions> = {
  key: 'string',
  column: 'string',
  columnContains: 'any',
  expression: 'string',
  inplace: 'boolean',
  ...CONDITION_RULES,
};

function toConditions(options: FilterOptions): Conditions | undefined {
  const { value = options.columnContains, not, lt, lte, gt, gte } = options;
  if (options.value !== undefined && options.columnContains !== undefined)
    throw new UsageError('bad-option', 'filter: give value or columnContains, not both.');
  // A boolean `not` turns the whole filter around, and is no condition.
  const conditions = { value, in: options.in, not: typeof not === 'boolean' ? undefined : not, lt, lte, gt, gte };
  return Object.values(conditions).some((condition) => condition !== undefined) ? conditions : undefined;
}

/** The rows that `filter` tests. */
interface Tested {
  /** The table of each ensemble that has one. */
  readonly tables: ReadonlyMap<EnsembleState, Table>;
  /** What messages call them. */
  readonly owner: string;
  /** What a table calls a column that the user has named. */
  readonly nameIn: (table: Table, given: string) => string;
}

const asGiven: Tested['nameIn'] = (_, given) => given;

function testedData(state: ResultsState, name: string): Tested {
  const key = resolveKey(state, name);
  const tables = new Map<EnsembleState, Table>();
  for (const ensemble of state.ensembles) {
    const dataset = findDataset(ensemble, key);
    if (dataset) tables.set(ensemble, rowsOf(ensemble, { ...dataset, kind: 'table' }));
  }
  // In a table, WOPR:OP1 is no OP1 of the group WOPR.
  const hasKeys = state.ensembles.some((ensemble) => findDataset(ensemble, key)?.kind === 'values');
  return { tables, owner: key, nameIn: hasKeys ? fullParameterName : asGiven };
}

function testedFrame(state: ResultsState, table: Table, { key, expression }: FilterOptions): Tested {
  getColumn(table, 'REAL', 'The frame');
  const labels = findColumn(table, 'ENSEMBLE')?.values;
  const tableOf = ({ name }: EnsembleState) => (labels ? filterRows(table, (row) => labels[row] === name) : table);
  const tables = new Map(state.ensembles.map((ensemble) => [ensemble, tableOf(ensemble)]));
  if (table.numRows && ![...tables.values()].some(({ numRows }) => numRows)) {
    const names = formatList(ensembleNamesOf(state));
    throw new UsageError('bad-option', `filter: the frame's ENSEMBLE column does not name ${names}.`);
  }
  return { tables, owner: 'the frame', nameIn: (key ?? expression) === undefined ? asGiven : fullParameterName };
}

/** What `filter` asks of each row. */
interface Criterion {
  /** What a realization must have, for the diagnostic. Undefined if having the data is all that is asked. */
  readonly needs: string | undefined;
  /** Undefined if the table lacks what it takes. */
  readonly testOf: (table: Table) => RowTest | undefined;
}

function conditionCriterion({ tables, owner, nameIn }: Tested, options: FilterOptions): Criterion {
  if (options.key !== undefined && options.column !== undefined)
    throw new UsageError('bad-option', 'filter: give key or column, not both.');
  const conditions = toConditions(options);
  const columns = [...tables.values()].flatMap((table) => table.columns).filter(({ name }) => name !== 'ENSEMBLE');
  const names = [...new Set(namesOf(columns))].filter((name) => name !== 'REAL');
  const given = options.key ?? options.column;
  if (given === undefined && conditions && names.length !== 1)
    throw new UsageError('bad-option', `filter: say which key or column of ${owner} to test: ${formatList(names)}.`);
  const name = given ?? (conditions ? names[0] : 'REAL');
  const columnIn = (table: Table) => findColumn(table, nameIn(table, name));
  if (given !== undefined && ![...tables.values()].some(columnIn)) getColumn({ columns, numRows: 0 }, given, owner);
  return {
    needs: conditions && name,
    testOf(table) {
      const column = columnIn(table);
      return column && toRowTest(column, conditions ?? {});
    },
  };
}

function expressionCriterion({ tables, owner, nameIn }: Tested, options: FilterOptions): Criterion {
  if (toConditions(options) || (options.key ?? options.column) !== undefined)
    throw new UsageError('bad-option', 'filter: an expression takes the place of key, column and the conditions.');
  const expression = parseExpression(formatOption('expression'), options.expression as string);
  const bind = (table: Table) => bindToColumns(expression, columnsByName(table), (name) => nameIn(table, name));
  const all = [...tables.values()];
  if (all.length && all.every((table) => bind(table).lacking.length))
    throw unknownName(bind(all[0]), columnsByName(all[0]), owner);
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

/** The members of each ensemble that pass, by internalized data, or by a frame that has `REAL` and for a set `ENSEMBLE`. */
export function chooseMembers(
  state: ResultsState,
  source: string | Frame,
  options: FilterOptions,
  call: Call,
): Member[][] {
  const tested = isFrame(source) ? testedFrame(state, unwrapFrame(source), options) : testedData(state, source);
  const toCriterion = options.expression === undefined ? conditionCriterion : expressionCriterion;
  const { needs, testOf } = toCriterion(tested, options);
  const lack = `it has no ${needs} in ${tested.owner} to compare, so it is filtered out`;
  return state.ensembles.map((ensemble) => {
    const table = tested.tables.get(ensemble);
    const verdicts = new Map<unknown, boolean>();
    const test = table && testOf(table);
    if (table && test) {
      const reals = getColumn(table, 'REAL').values;
      for (let row = 0; row < table.numRows; row++) {
        const verdict = test(row);
        if (verdict !== undefined) verdicts.set(reals[row], verdict || verdicts.get(reals[row]) === true);
      }
    }
    return ensemble.members.filter((member) => {
      const verdict = verdicts.get(member.realization);
      if (verdict !== undefined || needs === undefined) return (verdict ?? false) !== (options.not === true);
      call.warn(subjectOf(ensemble.name, member), 'missing-value', lack);
      return false;
    });
  });
}
