// What would make a sum of volumes wrong without showing.
import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { formatList } from '../../base/wording.js';
import type { Pausable } from '../../io/tables/steps.js';
import { realsOf } from '../../model/rows.js';
import { formatCell } from '../../table/cells.js';
import { warnOfMissingColumns } from '../../table/choose-columns.js';
import { getColumn, isMissing, type Table } from '../../table/column.js';
import { findGroups, groupRows } from '../../table/group.js';
import { distinct } from '../../table/numbering.js';
import { commonest } from '../commonest.js';
import type { LayoutVolumes, LongVolumes } from './layout.js';
import { FLUIDS, RESERVOIR_QUANTITIES } from './names.js';

/** Rows that differ in one of these describe the same oil again. */
const SOURCES = ['SOURCE', 'GRID', 'DATE', 'REAL_ORIG', 'ENSEMBLE_ORIG'];

/** Refuses to add up, in any of the `groups`, rows from several grids or dates. */
export function refuseSeveralSources({ table, index }: LongVolumes, groups: readonly Int32Array[], path: string): void {
  for (const column of index.filter((name) => SOURCES.includes(name)).map((name) => getColumn(table, name))) {
    const mixed = groups.find((rows) => rows.some((row) => !Object.is(column.values[row], column.values[rows[0]])));
    if (!mixed) continue;
    const values = formatList(distinct(Array.from(mixed, (row) => formatCell(column, row) ?? 'none')));
    const advice = `Choose one ${column.name}, or group by it`;
    throw new DataError('several-sources', `it has volumes for ${values}, which must not be added up. ${advice}`, {
      path,
    });
  }
}

/** Names the realizations that lack an index column, or a volume of some fluid zone, which others have. */
export function warnOfLayouts(
  layouts: readonly LayoutVolumes[],
  ensemble: string | undefined,
  path: string,
  call: Call,
): void {
  const holders = layouts.flatMap(({ table, contents }) =>
    Array.from(new Set(realsOf(table)), (realization) => ({
      subject: { ensemble, realization, path },
      names: contents,
    })),
  );
  warnOfMissingColumns(holders, 'realizations', call);
}

/** Warns if rows of the oil and gas zones are added up, although a ratio would have one above the line and both below. */
export function warnOfUnlikeZones({ table, quantities }: LongVolumes, path: string, call: Call): void {
  const fluids = getColumn(table, 'FLUID').values;
  const given = quantities.filter((name) => RESERVOIR_QUANTITIES.includes(name));
  const [oil, gas] = ['oil', 'gas'].map((zone) =>
    given.filter((name) => {
      const values = getColumn(table, name).values as Float64Array;
      for (let row = 0; row < values.length; row++) if (fluids[row] === zone && !Number.isNaN(values[row])) return true;
      return false;
    }),
  );
  const unlike = given.filter((name) => oil.includes(name) !== gas.includes(name));
  if (!oil.length || !gas.length || !unlike.length) return;
  const fault = `${path} has ${formatList(unlike)} for only one of the oil and gas zones`;
  call.warn({ path }, 'missing-column', `${fault}, so ratios over both are wrong; choose one FLUID, or group by it`);
}

/** The first of each set of rows that agree in all the `keys`. */
function findRepeatedRows(table: Table, keys: readonly string[]): number[] {
  const groups = findGroups(table, keys);
  const repeated: number[] = [];
  for (let group = 0; groups.length < table.numRows && group < groups.length; group++) {
    const rows = groups.at(group) as Int32Array;
    if (rows.length > 1) repeated.push(rows[0]);
  }
  return repeated;
}

/** The first of some rows that is below 0, and how many of them are missing. */
function surveyVolumes(values: Float64Array, rows: Int32Array): { negative: number | undefined; gaps: number } {
  let negative: number | undefined;
  let gaps = 0;
  for (let n = 0; n < rows.length; n++) {
    if (values[rows[n]] < 0) negative ??= rows[n];
    if (Number.isNaN(values[rows[n]])) gaps++;
  }
  return { negative, gaps };
}

/** Names each realization whose rows repeat, have no label, are fewer than is usual, or have empty cells among their numbers. */
export function* warnOfGaps(
  volumes: LongVolumes,
  ensemble: string | undefined,
  path: string,
  call: Call,
): Pausable<void> {
  const { table, index, quantities } = volumes;
  const reals = realsOf(table);
  const warn = (row: number, code: string, fault: string) =>
    call.warn({ ensemble, realization: reals[row] < 0 ? undefined : reals[row] }, code, `${path}: ${fault}`);
  for (const row of index.length ? findRepeatedRows(table, ['REAL', 'FLUID', ...index]) : []) {
    warn(row, 'repeated-rows', `some rows have the same ${formatList(index)}, and all are added`);
  }
  yield;
  const byRealization = groupRows(table, ['REAL']);
  const usual = commonest(byRealization.map(({ length }) => length)) ?? 0;
  for (const rows of byRealization.filter(({ length }) => length < usual)) {
    warn(rows[0], 'uneven-rows', 'it has fewer rows than in most realizations, so its sums may lack some');
  }
  const labels = index.map((name) => getColumn(table, name));
  const fluids = getColumn(table, 'FLUID');
  for (const rows of groupRows(table, ['REAL', 'FLUID'])) {
    yield;
    if (rows.length > 1 && rows.some((row) => labels.every((column) => isMissing(column, row)))) {
      warn(rows[0], 'totals-row', 'some rows have no zone or region, and are added although they may be totals');
    }
    const fluid = formatCell(fluids, rows[0]);
    if (fluid !== null && !FLUIDS.some((known) => known === fluid)) {
      warn(rows[0], 'unknown-fluid', `FLUID "${fluid}" is not oil, gas or water, and counts unless FLUID is chosen`);
    }
    for (const column of quantities.map((name) => getColumn(table, name))) {
      const { negative, gaps } = surveyVolumes(column.values as Float64Array, rows);
      if (negative !== undefined)
        warn(negative, 'negative-volume', 'it has volumes below 0, so its ratios mean nothing');
      if (gaps && gaps < rows.length) {
        warn(rows[0], 'missing-value', `${column.name} is no number in some rows, so its sums lack them`);
      }
    }
  }
}
