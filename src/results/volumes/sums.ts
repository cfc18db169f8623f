import type { Call } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { toList } from '../../base/options.js';
import { formatList, suggest } from '../../base/wording.js';
import { toRowTest } from '../../frame/conditions.js';
import type { Pausable } from '../../io/tables/steps.js';
import { isRecord } from '../../io/text/documents.js';
import { parseStatistic } from '../../series/statistics.js';
import { type Column, floatColumn, getColumn, type NumericColumn, type Table } from '../../table/column.js';
import { aggregateColumn, groupRows } from '../../table/group.js';
import { joinTables } from '../../table/join.js';
import { filterRows, takeColumn } from '../../table/rows.js';
import { toRowFilter, type Where } from '../tables/where.js';
import { refuseSeveralSources, warnOfUnlikeZones } from './checks.js';
import type { LongVolumes } from './layout.js';
import { standardName } from './names.js';
import type { VolumeChoice } from './options.js';
import { deriveColumns, divide } from './ratios.js';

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

function standardWhere({ where = {} }: VolumeChoice): Where {
  const entries = Object.entries(where).map(([name, given]) => {
    return [standardName(name), standardName(name) === 'FLUID' ? inLowerCase(given) : given];
  });
  return Object.fromEntries(entries) as Where;
}

/** Notes each value to leave out that no row has: if it is mistyped, its rows count. */
function noteIdleExclusions({ table }: LongVolumes, where: Where, path: string, call: Call): void {
  for (const [name, given] of Object.entries(where)) {
    const column = getColumn(table, name);
    const excluded = isRecord(given) ? [given.not].flat() : [];
    for (const value of excluded.filter((one) => typeof one === 'string' || typeof one === 'number')) {
      if ([...column.values.keys()].some(toRowTest(column, { value }))) continue;
      call.note({ path }, 'no-match', `no row of ${path} has ${name} = ${String(value)} to leave out`);
    }
  }
}

function checkNames({ index }: LongVolumes, names: readonly string[], path: string): void {
  const known = ['FLUID', ...index];
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const cause = `it has no index column "${unknown}".${suggest(unknown, known)}`;
  throw new NotFoundError('unknown-column', cause, { path });
}

/** The rows that count. Unless `FLUID` is named, the water zone is left out, and the oil and gas zones are added up. */
function chooseRows(volumes: LongVolumes, where: Where, namesFluid: boolean, path: string, call: Call): LongVolumes {
  const { table, quantities } = volumes;
  const fluids = getColumn(table, 'FLUID').values;
  const passes = toRowFilter(table, where, path, call);
  const inZone = (row: number) => (namesFluid ? fluids[row] !== null : fluids[row] !== 'water');
  const chosen = filterRows(table, (row) => inZone(row) && passes(row));
  if (!namesFluid) return { ...volumes, table: chosen };
  const undivided = filterRows(table, (row) => fluids[row] === null);
  const holds = (name: string) => (getColumn(undivided, name).values as Float64Array).some(Number.isFinite);
  const left = quantities.filter(holds);
  if (left.length) {
    call.note(
      { path },
      'no-fluid-zone',
      `${path} does not give ${formatList(left)} by fluid zone, so they are left out`,
    );
  }
  return { ...volumes, table: chosen, quantities: quantities.filter((name) => !left.includes(name)) };
}

function* sumGroups(
  { table, quantities }: LongVolumes,
  by: readonly string[],
  groups: readonly Int32Array[],
): Pausable<Table> {
  const firstRows = groups.map((rows) => rows[0]);
  const sum = parseStatistic('sum');
  const columns = ['REAL', ...by].map((name) => takeColumn(getColumn(table, name), firstRows));
  for (const name of quantities) {
    yield;
    columns.push(aggregateColumn(getColumn(table, name) as NumericColumn, groups, sum));
  }
  return { columns, numRows: groups.length };
}

/** The one fluid zone that each group's rows are of, or null. */
function fluidsOf({ table }: LongVolumes, groups: readonly Int32Array[]): (string | null)[] {
  const fluids = getColumn(table, 'FLUID').values as readonly (string | null)[];
  return groups.map((rows) => {
    let zone: string | null = null;
    for (const row of rows) {
      zone ??= fluids[row];
      if (fluids[row] !== null && fluids[row] !== zone) return null;
    }
    return zone;
  });
}

/** Each row's share of the bulk volume of all the facies in its group, which are the rows of `allFacies`. */
function* faciesFraction(sums: Table, allFacies: LongVolumes, by: readonly string[]): Pausable<Column> {
  const on = ['REAL', ...by.filter((name) => name !== 'FACIES')];
  const wholes = yield* sumGroups({ ...allFacies, quantities: ['BULK'] }, on.slice(1), groupRows(allFacies.table, on));
  const joined = joinTables(sums, wholes, on, 'left', '_ALL');
  const [bulk, whole] = ['BULK', 'BULK_ALL'].map((name) => getColumn(joined, name).values as Float64Array);
  return floatColumn(
    'FACIES_FRACTION',
    bulk.map((value, row) => divide(value, whole[row])),
  );
}

/** A row for each realization and group: the sums of the chosen rows, and then the ratios of those sums. */
export function* sumVolumes(volumes: LongVolumes, choice: VolumeChoice, path: string, call: Call): Pausable<Table> {
  const [by, where] = [groupNames(choice), standardWhere(choice)];
  const named = [...by, ...Object.keys(where)];
  checkNames(volumes, named, path);
  const chosen = chooseRows(volumes, where, named.includes('FLUID'), path, call);
  noteIdleExclusions(volumes, where, path, call);
  if (!by.includes('FLUID')) warnOfUnlikeZones(chosen, path, call);
  yield;
  const groups = groupRows(chosen.table, ['REAL', ...by]);
  refuseSeveralSources(chosen, groups, path);
  const sums = yield* sumGroups(chosen, by, groups);
  yield;
  const columns = [...sums.columns, ...deriveColumns(sums, fluidsOf(chosen, groups))];
  if (by.includes('FACIES') && chosen.quantities.includes('BULK')) {
    const anyFacies = Object.fromEntries(Object.entries(where).filter(([name]) => name !== 'FACIES'));
    columns.push(yield* faciesFraction(sums, chooseRows(volumes, anyFacies, named.includes('FLUID'), path, call), by));
  }
  return { columns, numRows: sums.numRows };
}
