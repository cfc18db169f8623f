import { NotFoundError, UsageError } from '../base/errors.js';
import { hasWildcard, wildcardToRegExp } from '../base/names.js';
import { checkOptions, checkValue, describeValue, toList } from '../base/options.js';
import { suggest } from '../base/wording.js';
import { CONVENTIONS, parseStatistic } from '../series/statistics.js';
import { type Column, findColumn, floatColumn, getColumn, isMissing, isNumeric, type Table } from '../table/column.js';
import { aggregateColumn, groupRows } from '../table/group.js';
import { joinTables } from '../table/join.js';
import { sortTable } from '../table/order.js';
import { takeColumn } from '../table/rows.js';
import type { FrameGroups, JoinOptions, SortOptions, Statistics } from './types.js';

const INDEX_COLUMNS = ['ENSEMBLE', 'REAL', 'DATE'];

/** One or more column names that a user gave to `call`, each once. */
export function toNames(call: string, names: unknown): string[] {
  const list = toList(names).flat();
  checkValue(`${call}: the columns`, list, 'strings');
  if (!list.length) throw new UsageError('bad-option', `${call} needs the name of at least one column.`);
  return [...new Set(list as string[])];
}

/** Throws unless `value` is a number of rows or columns. Infinity is one. */
export function checkCount(what: string, value: number | undefined): void {
  if (value === undefined || (value >= 0 && Math.floor(value) === value)) return;
  throw new UsageError('bad-option', `${what} must be a whole number from 0, not ${describeValue(value)}.`);
}

export function selectColumns(table: Table, patterns: readonly string[]): Table {
  const byName = new Map(table.columns.map((column) => [column.name, column]));
  const columns = patterns.flatMap((pattern) => {
    const exact = byName.get(pattern);
    if (exact || !hasWildcard(pattern)) return exact ?? getColumn(table, pattern, 'The frame');
    const expression = wildcardToRegExp(pattern);
    const matches = table.columns.filter(({ name }) => expression.test(name));
    if (matches.length) return matches;
    throw new NotFoundError('unknown-column', `No column matches "${pattern}".${suggest(pattern, byName.keys())}`);
  });
  return { columns: [...new Set(columns)], numRows: table.numRows };
}

export function sortBy(table: Table, by: readonly string[], options: SortOptions): Table {
  checkOptions('sort', options, { descending: 'any' });
  const { descending = false } = options;
  for (const flag of toList(descending)) checkValue('sort: descending', flag, 'boolean');
  if (typeof descending !== 'boolean' && descending.length !== by.length) {
    throw new UsageError('bad-option', `sort: descending has ${descending.length} flags for ${by.length} columns.`);
  }
  return sortTable(table, by, descending);
}

export function joinOn(left: Table, right: Table, options: JoinOptions): Table {
  checkOptions('join', options, { on: 'strings', how: ['left', 'inner', 'outer'], suffix: 'string' });
  const shared = INDEX_COLUMNS.filter((name) => findColumn(left, name) && findColumn(right, name));
  if (!options.on && !shared.length) {
    throw new UsageError(
      'bad-option',
      'join: the frames share none of ENSEMBLE, REAL and DATE. Name the keys in "on".',
    );
  }
  return joinTables(left, right, toNames('join', options.on ?? shared), options.how ?? 'left', options.suffix);
}

export function aggregateGroups(
  table: Table,
  by: readonly string[],
  ...[statistics, options = {}]: Parameters<FrameGroups['agg']>
): Table {
  checkOptions('agg', options, { convention: CONVENTIONS });
  const byColumn = typeof statistics === 'object' && statistics !== null && !Array.isArray(statistics);
  const wanted: [Column, Statistics][] = byColumn
    ? Object.entries(statistics as Record<string, Statistics>).map(([name, chosen]) => [
        getColumn(table, name, 'The frame'),
        chosen,
      ])
    : table.columns
        .filter((column) => isNumeric(column) && column.name !== 'REAL' && !by.includes(column.name))
        .map((column) => [column, statistics as Statistics]);
  const groups = groupRows(table, by);
  const firsts = groups.map((rows) => rows[0]);
  const columns = by.map((name) => takeColumn(getColumn(table, name), firsts));
  const names = new Set(by);
  for (const [column, chosen] of wanted) {
    for (const statistic of [chosen].flat()) {
      const measure = parseStatistic(statistic, options.convention);
      const name = typeof chosen === 'string' ? column.name : `${column.name}_${statistic}`;
      if (names.has(name)) throw new UsageError('column-clash', `agg would give two columns named "${name}".`);
      names.add(name);
      if (isNumeric(column)) columns.push(aggregateColumn(column, groups, measure, name));
      else if (measure.kind === 'count')
        columns.push(
          floatColumn(
            name,
            groups.map((rows) => rows.filter((row) => !isMissing(column, row)).length),
          ),
        );
      else
        throw new UsageError(
          'not-numeric',
          `agg: ${column.name} holds ${column.type} values, which can only be counted.`,
        );
    }
  }
  if (columns.length === by.length)
    throw new UsageError('bad-option', 'agg needs a statistic and a numeric column to take it of.');
  return sortTable({ columns, numRows: groups.length }, by);
}
