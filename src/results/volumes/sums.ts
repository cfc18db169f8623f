// The sums and ratios of the chosen rows of some files, by group.
import type { Call, CallOptions, Subject } from '../../base/call.js';
import { DataError, NotFoundError } from '../../base/errors.js';
import { type OptionRules, toList } from '../../base/options.js';
import { formatList, suggest } from '../../base/wording.js';
import { toRowTest } from '../../frame/conditions.js';
import { isRecord } from '../../io/text/documents.js';
import { withReal } from '../../model/stack.js';
import { STATISTICS_RULES, type StatisticsOptions } from '../../series/statistics.js';
import { formatCell } from '../../table/cells.js';
import { type Column, floatColumn, getColumn, type Table, tableOf, textColumn, withUnit } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { labelRows } from '../../table/group.js';
import { joinTables } from '../../table/join.js';
import { takeRows } from '../../table/rows.js';
import { toRowFilter, type Where } from '../tables/where.js';
import type { VolumeFile } from './layout.js';
import { FLUIDS, QUANTITIES, SOURCES, standardName, WATER_QUANTITIES } from './names.js';
import { derive, divide, type VolumeSums } from './ratios.js';
import { rowsUpTo, saysTotal } from './totals.js';

/** Which rows of a file of in-place volumes are summed, and into which groups. */
export interface VolumeChoice {
  /** Index columns such as `ZONE`, `REGION`, `FACIES`, `FIPNUM` or `FLUID`. By default the whole field is one group. */
  by?: string | readonly string[] | undefined;
  /** The rows to sum, such as `{ FLUID: 'oil', ZONE: ['Upper', 'Middle'] }`. */
  where?: Where | undefined;
}

/** The options of `getVolumes`. */
export interface VolumesOptions extends VolumeChoice, CallOptions {}

/** The options of `getVolumeStats`. */
export interface VolumeStatsOptions extends VolumesOptions, StatisticsOptions {}

export const VOLUMES_RULES: OptionRules<VolumeChoice> = { by: 'strings', where: 'object' };
export const VOLUME_STATS_RULES = { ...VOLUMES_RULES, ...STATISTICS_RULES };

/** A realization's file, and what its ensemble tells of it. */
export interface RunVolumes extends VolumeFile {
  readonly subject: Subject;
  readonly realization: number;
  /** Whether its run has finished, so that a zone without rows has no volume. */
  readonly isWhole: boolean;
  readonly unitOf: (name: string) => string;
}

/** A choice by standard names, with the file and the call that it is for. */
interface Query {
  readonly by: readonly string[];
  readonly where: Where;
  readonly path: string;
  readonly call: Call;
}

const ORDER = [...QUANTITIES, ...[...QUANTITIES, ...WATER_QUANTITIES].map((name) => `${name}_TOTAL`)];

/** The names that a choice groups by, as the result spells them. */
export function groupNames({ by }: VolumeChoice): string[] {
  return [...new Set(toList(by).map(standardName))].filter((name) => name !== 'REAL' && name !== 'ENSEMBLE');
}

/** A value, a list or conditions, with all their text in lower case. */
function inLowerCase(given: unknown): unknown {
  if (typeof given === 'string') return given.toLowerCase();
  if (Array.isArray(given)) return given.map(inLowerCase);
  if (!isRecord(given)) return given;
  return Object.fromEntries(Object.entries(given).map(([name, value]) => [name, inLowerCase(value)]));
}

/** A test of rows. It notes each value to leave out that no row has: if that is mistyped, its rows count. */
function toFilter(table: Table, where: Where, path: string, call: Call): (row: number) => boolean {
  for (const [name, given] of Object.entries(where)) {
    const column = getColumn(table, name);
    const excluded = isRecord(given) ? [given.not].flat() : [];
    for (const value of excluded.filter((one) => typeof one === 'string' || typeof one === 'number')) {
      if ([...column.values.keys()].some(toRowTest(column, { value }))) continue;
      call.note({ path }, 'no-match', `no row of ${path} has ${name} = ${String(value)} to leave out`);
    }
  }
  return toRowFilter(table, where, path, call);
}

/** The fluid zones to add up: each list gives a row for each group. Unless `FLUID` is named, all but the water are one. */
function chooseFluids(runs: readonly RunVolumes[], { by, where, path, call }: Query): (string | null)[][] {
  const zones = runs.flatMap((run) => run.zones.filter(({ rows }) => rows.length));
  const present = new Set(zones.map(({ fluid }) => fluid));
  const fluids = [...new Set([...FLUIDS, ...present])].filter((fluid) => present.has(fluid));
  if (!by.includes('FLUID') && !('FLUID' in where)) return [fluids.filter((fluid) => fluid !== 'water')];
  const undivided = zones.filter(({ fluid }) => fluid === null).flatMap(({ volumes }) => [...volumes.keys()]);
  const left = formatList([...new Set(undivided)]);
  if (left) call.note({ path }, 'no-fluid-zone', `${path} does not give ${left} by fluid zone, so they are left out`);
  const wanted = ('FLUID' in where ? { FLUID: inLowerCase(where.FLUID) } : {}) as Where;
  const passes = toFilter(tableOf([textColumn('FLUID', fluids)]), wanted, path, call);
  const chosen = fluids.filter((fluid, row) => fluid !== null && passes(row));
  return by.includes('FLUID') ? chosen.map((fluid) => [fluid]) : [chosen];
}

/** The groups that the files' rows fall in: a row of `labels` for each, and each file's rows' groups, or -1 if not chosen. */
function findGroups(runs: readonly RunVolumes[], { by, where, path, call }: Query) {
  const names = [...new Set([...by, ...Object.keys(where)])];
  const known = ['FLUID', ...new Set(runs.flatMap(({ index }) => [...index.keys()]))];
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const cause = `it has no index column "${unknown}".${suggest(unknown, known)}`;
    throw new NotFoundError('unknown-column', cause, { path });
  }
  const stacked = concatTables(
    runs.map(({ index, numRows }) => ({
      columns: [...index].flatMap(([name, column]) => (names.includes(name) ? { ...column, name } : [])),
      numRows,
    })),
  );
  const columns = by.map((name) => getColumn(stacked, name));
  const { labels, count } = labelRows(columns, stacked.numRows);
  const passes = toFilter(stacked, where, path, call);
  const examples = new Int32Array(count);
  for (let row = 0; row < labels.length; row++) {
    examples[labels[row]] = row;
    if (!passes(row)) labels[row] = -1;
  }
  let end = 0;
  const ofRows = runs.map(({ numRows }) => {
    end += numRows;
    return labels.subarray(end - numRows, end);
  });
  return { labels: takeRows({ columns, numRows: stacked.numRows }, examples), ofRows };
}

/** Whether a column says which statistic each row is. Wells may be called P10 too, so all its labels must be such. */
export function namesStatistics(column: Column): boolean {
  if (/^(STATISTIC|PERCENTILE|QUANTILE)S?$/i.test(column.name)) return true;
  if (column.type !== 'text' || !column.values.some((label) => /^p90$/i.test(label ?? ''))) return false;
  return column.values.every((label) => label === null || /^(p[159]0|mean)$/i.test(label));
}

/** Refuses to add up rows from several grids or dates, or statistics other than the mean. Group -1 is not added. */
export function refuseUnlikeRows(
  columns: readonly Column[],
  rows: readonly number[],
  groupOf: (row: number) => number,
  path: string,
): void {
  for (const column of columns) {
    const [name, isStatistic] = [standardName(column.name), namesStatistics(column)];
    if (!isStatistic && !SOURCES.includes(name)) continue;
    const labels = new Map<number, string>();
    for (const row of rows.filter((one) => groupOf(one) >= 0)) {
      const [first, label] = [labels.get(groupOf(row)), formatCell(column, row) ?? 'none'];
      labels.set(groupOf(row), label);
      if (first === undefined) continue;
      if (first !== label) {
        const cause = `it has volumes for ${first}, ${label}, which must not be added up. Choose one ${name}, or group by it`;
        throw new DataError('several-sources', cause, { path });
      }
      if (isStatistic && label.toLowerCase() !== 'mean')
        throw new DataError('derived-volumes', `its rows are of the statistic ${label}, and do not add up`, { path });
    }
  }
}

function addRows(sums: Float64Array, values: Float64Array, rows: readonly number[], groupOf: Int32Array): void {
  for (let n = 0; n < rows.length; n++) {
    const group = groupOf[rows[n]];
    if (group >= 0) sums[group] += values[rows[n]];
  }
}

/** The sums and ratios of a file over some fluid zones. An unknown term makes its sum unknown. */
function sumZones(run: RunVolumes, fluids: readonly (string | null)[], groupOf: Int32Array, count: number): VolumeSums {
  const zones = run.zones.filter(({ fluid }) => fluids.includes(fluid));
  const sums: VolumeSums = new Map();
  for (const quantity of ORDER) {
    // Null stays where only other fluid zones have the quantity.
    if (run.zones.some(({ fluid, volumes }) => fluid !== null && volumes.has(quantity))) sums.set(quantity, null);
    for (const { rows, volumes } of zones) {
      const values = volumes.get(quantity);
      if (!values) continue;
      const own = sums.get(quantity) ?? new Float64Array(count);
      addRows(own, values, rows, groupOf);
      sums.set(quantity, own);
    }
  }
  const named = new Set(zones.flatMap(({ fluid, rows }) => (rows.length && fluid) || []));
  derive(sums, named.size === 1 ? [...named][0] : undefined, run.unitOf);
  return sums;
}

/** Whether a group without rows has no volume. Not if some rows do not say which they are in, or it is another grid. */
function isAbsenceZero({ index, zones, isWhole }: RunVolumes, { by, where }: Query): boolean {
  const isDivided = (name: string) => {
    const column = index.get(name);
    if (!column || SOURCES.includes(name)) return false;
    const labels = new Set(zones.flatMap(({ rows }) => rows.map((row) => formatCell(column, row))));
    return ![...labels].some((label) => label === null || saysTotal(label));
  };
  return isWhole && [...by, ...Object.keys(where)].every(isDivided);
}

/** A group of a table of volumes, as in `ZONE Upper, REGION West`. */
export function describeGroup(table: Table, by: readonly string[], row: number): string {
  return by.map((name) => `${name} ${formatCell(getColumn(table, name), row) ?? 'missing'}`).join(', ');
}

/** A query that neither groups nor chooses by a column. */
function without(query: Query, name: string): Query {
  const where = Object.fromEntries(Object.entries(query.where).filter(([other]) => other !== name));
  return { ...query, by: query.by.filter((other) => other !== name), where };
}

function sumRuns(runs: readonly RunVolumes[], query: Query): Table[] {
  const { by, path, call } = query;
  const ofIndex = without(query, 'FLUID');
  const { labels, ofRows } = findGroups(runs, ofIndex);
  const tables = runs.map((): Table[] => []);
  for (const fluids of chooseFluids(runs, query)) {
    const fluid = textColumn('FLUID', new Array<string | null>(labels.numRows).fill(fluids[0]));
    const heads = by.map((name) => (name === 'FLUID' ? fluid : getColumn(labels, name)));
    const present = runs.map((run, n) => {
      const rowLists = new Set(run.zones.flatMap(({ fluid, rows }) => (fluids.includes(fluid) ? [rows] : [])));
      const rows = ([] as number[]).concat(...rowLists);
      refuseUnlikeRows([...run.index.values()], rows, (row) => ofRows[n][row], path);
      return new Set(rows.map((row) => ofRows[n][row]));
    });
    const inAny = rowsUpTo(labels.numRows).filter((group) => present.some((own) => own.has(group)));
    runs.forEach((run, n) => {
      let kept = inAny;
      const absent = inAny.filter((group) => !present[n].has(group));
      if (absent.length && !isAbsenceZero(run, ofIndex)) {
        kept = inAny.filter((group) => present[n].has(group));
        const groups = absent.map((group) => describeGroup(tableOf(heads), by, group) || 'what is chosen');
        const message = `its ${path} has no rows for ${formatList(groups, 3)}, and that may not mean 0`;
        call.warn(run.subject, 'uneven-groups', message);
      }
      const sums = Array.from(sumZones(run, fluids, ofRows[n], labels.numRows), ([name, values]) =>
        withUnit(floatColumn(name, values ?? new Float64Array(labels.numRows).fill(NaN)), run.unitOf(name)),
      );
      tables[n].push(takeRows(tableOf([...heads, ...sums]), kept));
    });
  }
  return runs.map(({ realization }, n) => withReal(concatTables(tables[n]), realization));
}

/** For each file, a row for each group that any of them has: `REAL`, the group, the sums, and the ratios of those sums. */
export function sumVolumes(runs: readonly RunVolumes[], choice: VolumeChoice, path: string, call: Call): Table[] {
  const conditions = Object.entries(choice.where ?? {}).map(([name, given]) => [standardName(name), given] as const);
  const query = { by: groupNames(choice), where: Object.fromEntries(conditions), path, call };
  const tables = sumRuns(runs, query);
  if (!query.by.includes('FACIES')) return tables;
  const overFacies = without(query, 'FACIES');
  const ofAllFacies = sumRuns(runs, overFacies);
  return tables.map((table, n) => {
    if (!table.columns.some(({ name }) => name === 'BULK')) return table;
    const joined = joinTables(table, ofAllFacies[n], ['REAL', ...overFacies.by], 'left', '_ALL');
    const [bulk, whole] = ['BULK', 'BULK_ALL'].map((name) => getColumn(joined, name).values as Float64Array);
    const fractions = bulk.map((value, row) => divide(value, whole[row]));
    return tableOf([...table.columns, floatColumn('FACIES_FRACTION', fractions)]);
  });
}
