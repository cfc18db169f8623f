// The verbs that give statistics: `describe`, and `agg` of groups.
import { UsageError } from '../base/errors.js';
import { checkOptions } from '../base/options.js';
import {
  type Convention,
  CONVENTIONS,
  givesDate,
  type Measure,
  Measurer,
  parseStatistic,
  type Statistic,
} from '../series/statistics.js';
import {
  type Column,
  dateColumn,
  floatColumn,
  getColumn,
  isMissing,
  isNumeric,
  type Table,
  tableOf,
  textColumn,
} from '../table/column.js';
import { countedEvents, measureTimes, toEvents } from '../table/event-dates.js';
import { aggregateColumn, findGroups, mapGroups, type RowGroups } from '../table/group.js';
import { sortTable, takeColumn } from '../table/rows.js';
import { checkDistinctNames } from './verbs.js';

/** The options of `Frame.describe`, and of `agg` on groups. */
export interface ConventionOptions {
  /** With `oil`, `p10` is the high value. */
  convention?: Convention | undefined;
}

/** One statistic, or a list of them. With a list, the result's columns are named as in `FOPT_p10`. */
export type Statistics = Statistic | readonly Statistic[];

const DESCRIBED = ['count', 'mean', 'std', 'min', 'p10', 'p50', 'p90', 'max'];

/** A statistic of each group's dates. Missing ones are skipped, except where an event never comes. */
function measureDates(table: Table, column: Column<'date'>, groups: RowGroups, measure: Measure): Float64Array {
  const events = toEvents(table, column);
  if (!events) return aggregateColumn(floatColumn(column.name, column.values), groups, measure).values.map(Math.round);
  return mapGroups(groups, (rows) => {
    const times = countedEvents(Array.from(rows, (row) => events[row])).map(({ time }) => time);
    return measureTimes(measure, times);
  });
}

/** A row for each statistic of the numbers and the dates. `REAL` is a label, and so is `DATE` beside other values. */
export function describeTable(table: Table, options: ConventionOptions): Table {
  checkOptions('describe', options, { convention: CONVENTIONS });
  const described = table.columns
    .filter((column) => isNumeric(column) || column.type === 'date')
    .filter(({ name }) => name !== 'REAL');
  if (!described.length)
    throw new UsageError('not-numeric', 'describe: the frame has no numbers or dates, other than REAL.');
  const measures = DESCRIBED.map((name) => parseStatistic(name, options.convention));
  const measurer = new Measurer(measures);
  const columns: Column[] = [textColumn('STATISTIC', DESCRIBED)];
  for (const column of described) {
    if (column.name === 'DATE' && column.type === 'date' && described.length > 1) continue;
    if (column.type === 'date') {
      const whole = findGroups(table, []);
      const times = measures.map((measure) =>
        givesDate(measure) ? measureDates(table, column, whole, measure)[0] : NaN,
      );
      columns.push(dateColumn(column.name, times));
      continue;
    }
    measurer.take(column.values, 0, 1, table.numRows);
    const values = measures.map((_, n) => measurer.result(n));
    columns.push({ ...floatColumn(column.name, values), meta: column.meta });
  }
  checkDistinctNames('describe', columns);
  return { ...tableOf(columns), convention: options.convention ?? 'statistical' };
}

function aggregate(table: Table, column: Column, groups: RowGroups, measure: Measure, name: string): Column {
  if (isNumeric(column)) return aggregateColumn(column, groups, measure, name);
  if (measure.kind === 'count') {
    const counts = mapGroups(groups, (rows) => rows.filter((row) => !isMissing(column, row)).length);
    return floatColumn(name, counts);
  }
  if (column.type === 'date' && givesDate(measure))
    return dateColumn(name, measureDates(table, column, groups, measure));
  const limit = column.type === 'date' ? `have no ${measure.name}` : 'can only be counted';
  throw new UsageError('not-numeric', `agg: ${column.name} holds ${column.type} values, which ${limit}.`);
}

/** The columns that `agg` takes if none is named. `REAL` and `DATE` say where a row belongs, and are no results. */
function resultColumns({ columns }: Table, by: readonly string[], statistics: Statistics): Column[] {
  const labels = new Set([...by, 'REAL']);
  const measures = [statistics].flat().map((name) => parseStatistic(name));
  const takesDates = measures.every((measure) => givesDate(measure) || measure.kind === 'count');
  const isResult = (column: Column) =>
    isNumeric(column) || (column.type === 'date' && column.name !== 'DATE' && takesDates);
  return columns.filter((column) => isResult(column) && !labels.has(column.name));
}

export function aggregateGroups(
  table: Table,
  by: readonly string[],
  statistics: Statistics | Readonly<Record<string, Statistics>>,
  options: ConventionOptions = {},
): Table {
  checkOptions('agg', options, { convention: CONVENTIONS });
  const byColumn = typeof statistics === 'object' && statistics !== null && !Array.isArray(statistics);
  const wanted: [Column, Statistics][] = byColumn
    ? Object.entries(statistics as Record<string, Statistics>).map(([name, chosen]) => [
        getColumn(table, name, 'The frame'),
        chosen,
      ])
    : resultColumns(table, by, statistics as Statistics).map((column) => [column, statistics as Statistics]);
  const groups = findGroups(table, by);
  const firsts = mapGroups(groups, (rows) => rows[0]);
  const columns = by.map((name) => takeColumn(getColumn(table, name), firsts));
  for (const [column, chosen] of wanted) {
    for (const statistic of [chosen].flat()) {
      const measure = parseStatistic(statistic, options.convention);
      const name = typeof chosen === 'string' ? column.name : `${column.name}_${statistic}`;
      columns.push(aggregate(table, column, groups, measure, name));
    }
  }
  checkDistinctNames('agg', columns);
  if (columns.length === by.length)
    throw new UsageError('bad-option', 'agg needs a statistic and a column of numbers or dates to take it of.');
  const hasPercentiles = wanted.some(([, chosen]) => [chosen].flat().some((name) => /^p\d/.test(name)));
  const sorted = sortTable({ columns, numRows: groups.length }, by);
  return hasPercentiles ? { ...sorted, convention: options.convention ?? 'statistical' } : sorted;
}
