// One quantity's values in each ensemble, such as a parameter's.
import type { Call } from '../base/call.js';
import { PARAMETERS_KEY } from '../model/keys.js';
import type { ResultsState } from '../model/state.js';
import { loadDataTable } from '../results/tables/preload.js';
import { measureAll, parseStatistic, type Statistic } from '../series/statistics.js';
import { formatCell } from '../table/cells.js';
import { type Column, findColumn, isNumeric, type Table } from '../table/column.js';
import { groupRows } from '../table/group.js';
import { LOG_PREFIX } from '../table/parameter-names.js';

export interface Group<T> {
  /** The ensemble's name. */
  readonly name: string;
  readonly values: readonly T[];
  /** Whose each value is. */
  readonly realizations: readonly number[];
}

/** The group of some pairs of a realization and its value. */
export function toGroup<T>(name: string | undefined, pairs: readonly (readonly [number, T])[]): Group<T> {
  return { name: name ?? '', values: pairs.map(([, value]) => value), realizations: pairs.map(([real]) => real) };
}

/** One quantity's values in each ensemble. */
export type Samples =
  | { readonly name: string; readonly kind: 'linear' | 'log'; readonly groups: readonly Group<number>[] }
  | { readonly name: string; readonly kind: 'text'; readonly groups: readonly Group<string>[] };

/** The rows of each ensemble. A table without `ENSEMBLE` is one, named `fallback`. */
export function rowsByEnsemble(table: Table, fallback = ''): Map<string, number[]> {
  const names = findColumn(table, 'ENSEMBLE');
  const groups = groupRows(table, names ? ['ENSEMBLE'] : []).filter((rows) => rows.length);
  return new Map(groups.map((rows) => [(names && formatCell(names, rows[0])) ?? fallback, [...rows]]));
}

export function statisticOf(statistic: Statistic, values: ArrayLike<number>): number {
  return measureAll(parseStatistic(statistic), values);
}

function skewness(values: readonly number[]): number {
  const [mean, std] = [statisticOf('mean', values), statisticOf('std', values)];
  return values.reduce((sum, value) => sum + ((value - mean) / std) ** 3, 0) / values.length;
}

/** Whether values are positive, span well over a decade, and are much more symmetric as logarithms. */
export function looksLogarithmic(values: readonly number[]): boolean {
  const [low, high] = [statisticOf('min', values), statisticOf('max', values)];
  return low > 0 && high > 30 * low && Math.abs(skewness(values.map(Math.log))) < skewness(values) / 2;
}

export interface Parameters {
  readonly table: Table;
  /** All but the labels of the rows, and the logarithms of other columns. */
  readonly columns: readonly Column[];
  /** A column's values by ensemble. `isLog` is whether it is known to be log-distributed, where it is all positive. */
  samplesOf(column: Column, isLog?: boolean): Samples;
}

export async function loadParameters(state: ResultsState, call: Call): Promise<Parameters> {
  const table = await loadDataTable(state, PARAMETERS_KEY, call);
  const [{ name: fallback, members }] = state.ensembles;
  const rows = [...rowsByEnsemble(table, fallback)];
  const reals = (findColumn(table, 'REAL')?.values as Int32Array | undefined) ?? [members[0].realization];
  const gather = <T>(valueAt: (row: number) => T[]) =>
    rows.map(([ensemble, own]) => {
      const pairs = own.flatMap((row) => valueAt(row).map((value) => [reals[row], value] as const));
      return toGroup(ensemble, pairs);
    });
  const names = new Set(table.columns.map(({ name }) => name));

  function samplesOf(column: Column, isLog?: boolean): Samples {
    const { name } = column;
    if (!isNumeric(column))
      return { name, kind: 'text', groups: gather((row) => [formatCell(column, row)].filter((cell) => cell !== null)) };
    const groups = gather((row) => [column.values[row]].filter(Number.isFinite));
    const prior = groups.find(({ values }) => values.length)?.values ?? [];
    const isPositive = groups.every(({ values }) => values.every((value) => value > 0));
    const log = isPositive && (isLog ?? (names.has(LOG_PREFIX + name) || looksLogarithmic(prior)));
    return { name, kind: log ? 'log' : 'linear', groups };
  }

  const isTwin = (name: string) => name.startsWith(LOG_PREFIX) && names.has(name.slice(LOG_PREFIX.length));
  const columns = table.columns.filter(({ name }) => name !== 'ENSEMBLE' && name !== 'REAL' && !isTwin(name));
  return { table, columns, samplesOf };
}
