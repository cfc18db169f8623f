import { DataError } from '../../base/errors.js';
import { formatList } from '../../base/wording.js';
import type { Pausable } from '../../io/tables/steps.js';
import { realsOf } from '../../model/rows.js';
import { isAllMissing } from '../../table/cells.js';
import {
  type Column,
  floatColumn,
  getColumn,
  isMissing,
  isNumeric,
  type Table,
  textColumn,
} from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { groupRows } from '../../table/group.js';
import { sortTable } from '../../table/order.js';
import { filterRows, takeColumn, takeRows } from '../../table/rows.js';
import { numbersOf } from '../tables/fetch.js';
import { isTotalLabel } from './totals.js';
import { impliedZone, parseVolumeName, QUANTITIES, standardName, type VolumeName, WATER_QUANTITIES } from './names.js';

/** In-place volumes in one layout, whatever the file's. */
export interface LongVolumes {
  /**
   * `REAL`, `FLUID`, the index columns and the volumes, without `Totals` rows. `FLUID` is missing in the rows of volumes
   * that the file does not divide among the fluid zones.
   */
  readonly table: Table;
  /** The index columns, other than `REAL` and `FLUID`. */
  readonly index: readonly string[];
  /** The columns of volumes. */
  readonly quantities: readonly string[];
}

/** The volumes of the realizations whose files have the same columns. */
export interface LayoutVolumes extends LongVolumes {
  /** The index columns and the volumes that hold anything, as in `ZONE` and `BULK_OIL`. */
  readonly contents: readonly string[];
}

/** A file's columns of volumes, by zone and then by quantity. */
type Zones = Map<VolumeName['zone'], Map<string, Float64Array>>;

/** What is left of these in a region, beside the oil and the gas zones, is its water zone. */
const ROCK = ['BULK', 'NET', 'PORV'];
const ORDER = [...QUANTITIES, ...[...QUANTITIES, ...WATER_QUANTITIES].map((name) => `${name}_TOTAL`)];

/** A file may spell one column in two ways, as with PORE and PORV. The first that has a number counts. */
function mergeSpellings(first: Float64Array | undefined, second: ArrayLike<number>): Float64Array {
  return first?.map((value, row) => (Number.isNaN(value) ? second[row] : value)) ?? new Float64Array(second);
}

function sortIntoZones(columns: readonly Column[], hasFluid: boolean, path: string): Zones {
  const named = columns.flatMap((column) => {
    const name = parseVolumeName(column.name);
    return name ? { ...name, column } : [];
  });
  const all = named.map(({ quantity }) => quantity);
  const zones: Zones = new Map();
  for (const { quantity, zone: suffix, column } of named) {
    let zone = suffix ?? (hasFluid ? undefined : impliedZone(quantity, all, path));
    if (WATER_QUANTITIES.includes(quantity)) zone = 'total';
    const own = zones.get(zone) ?? new Map<string, Float64Array>();
    zones.set(zone, own.set(quantity, mergeSpellings(own.get(quantity), numbersOf(column))));
  }
  return zones;
}

/** RMS writes no NET where the model has no net-to-gross. */
function supplyNet(zones: Zones): void {
  for (const own of zones.values()) {
    const bulk = own.get('BULK');
    if (bulk) own.set('NET', bulk);
  }
}

/** Turns the totals of rock volumes into a water zone. Other totals keep their suffix, unless the zones add up to them. */
function splitTotals(zones: Zones): void {
  const water = new Map<string, Float64Array>();
  const undivided = zones.get(undefined) ?? new Map<string, Float64Array>();
  for (const [quantity, total] of zones.get('total') ?? []) {
    const parts = (['oil', 'gas'] as const).map((zone) => zones.get(zone)?.get(quantity)).filter((part) => !!part);
    if (!parts.length) undivided.set(`${quantity}_TOTAL`, total);
    else if (ROCK.includes(quantity)) {
      // Rounding can leave a little less than nothing.
      const rest = total.map((value, row) => Math.max(0, value - parts.reduce((sum, part) => sum + part[row], 0)));
      water.set(quantity, rest);
    }
  }
  zones.delete('total');
  if (water.size) zones.set('water', water);
  if (undivided.size) zones.set(undefined, undivided);
}

const lowerCase = ({ values }: Column) =>
  Array.from<unknown, string | null>(values, (cell) => (typeof cell === 'string' ? cell.trim().toLowerCase() : null));

/** The row numbers that pandas writes say nothing of where a row belongs. */
const isRowNumber = (column: Column) => isNumeric(column) && /^Unnamed: \d+$/.test(column.name);

function joinRows(groups: readonly Int32Array[]): Int32Array {
  const rows = new Int32Array(groups.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const group of groups) {
    rows.set(group, at);
    at += group.length;
  }
  return rows;
}

function listContents(table: Table, index: readonly string[], quantities: readonly string[]): string[] {
  const fluids = getColumn(table, 'FLUID').values;
  const contents = new Set(index.filter((name) => !isAllMissing(getColumn(table, name))));
  for (const rows of groupRows(table, ['FLUID'])) {
    const suffix = fluids[rows[0]] === null ? '' : `_${String(fluids[rows[0]]).toUpperCase()}`;
    for (const column of quantities.map((name) => getColumn(table, name))) {
      if (rows.some((row) => !isMissing(column, row))) contents.add(column.name + suffix);
    }
  }
  return [...contents];
}

/** The rows of some tables, in the order of `REAL`. Moving each realization's together is faster than sorting them. */
function* stackByRealization(tables: readonly Table[]): Pausable<Table> {
  const stacked = concatTables(tables);
  if (tables.length === 1) return sortTable(stacked, ['REAL']);
  yield;
  const reals = realsOf(stacked);
  const rows = joinRows(groupRows(stacked, ['REAL']).sort((a, b) => reals[a[0]] - reals[b[0]]));
  const columns: Column[] = [];
  for (const column of stacked.columns) {
    columns.push(takeColumn(column, rows));
    yield;
  }
  return { columns, numRows: rows.length };
}

/** The volumes in a table of one layout, or undefined if it has none. `hasNet` tells whether any layout has `NET`. */
function* convertLayout(file: Table, hasNet: boolean, path: string): Pausable<LayoutVolumes | undefined> {
  const others = file.columns.slice(1).filter(({ name }) => !parseVolumeName(name));
  const texts = others.filter((column) => column.type === 'text');
  const { columns, numRows } = filterRows(file, (row) => !texts.some(({ values }) => isTotalLabel(values[row])));
  yield;
  const labels = new Map<string, Column>();
  for (const column of columns.filter(({ name }) => !parseVolumeName(name))) {
    const name = standardName(column.name);
    const isLabel = !isNumeric(column) || !column.values.some((value) => Math.abs(value % 1) > 0);
    if (isLabel && !labels.has(name) && !isRowNumber(column)) labels.set(name, { ...column, name });
  }
  const fluid = labels.get('FLUID');
  labels.delete('FLUID');
  const zones = sortIntoZones(columns, fluid !== undefined, path);
  if (!zones.size) return undefined;
  if (!hasNet) supplyNet(zones);
  splitTotals(zones);
  yield;
  const tables = (['oil', 'gas', 'water', undefined] as const).flatMap((zone) => {
    const volumes = [...(zones.get(zone) ?? [])].map(([name, values]) => floatColumn(name, values));
    const fluids = fluid && !zone ? lowerCase(fluid) : new Array<string | null>(numRows).fill(zone ?? null);
    return volumes.length ? { columns: [...labels.values(), textColumn('FLUID', fluids), ...volumes], numRows } : [];
  });
  const table = yield* stackByRealization(tables);
  const quantities = ORDER.filter((name) => table.columns.some((column) => column.name === name));
  const index = [...labels.keys()].slice(1);
  return { table, index, quantities, contents: listContents(table, index, quantities) };
}

/** A table for each set of columns that some realizations fill. One that is empty in all of them is in every table. */
function splitByLayout(file: Table): Table[] {
  const blank = new Set(file.columns.filter(isAllMissing));
  const layouts = new Map<string, { columns: Column[]; rows: Int32Array[] }>();
  for (const rows of groupRows(file, ['REAL'])) {
    const columns = file.columns.filter((column) => blank.has(column) || rows.some((row) => !isMissing(column, row)));
    const names = JSON.stringify(columns.map(({ name }) => name));
    if (!layouts.has(names)) layouts.set(names, { columns, rows: [] });
    layouts.get(names)?.rows.push(rows);
  }
  if (!layouts.size) return [file];
  if (layouts.size === 1) return Array.from(layouts.values(), ({ columns }) => ({ columns, numRows: file.numRows }));
  return Array.from(layouts.values(), ({ columns, rows }) =>
    takeRows({ columns, numRows: file.numRows }, joinRows(rows)),
  );
}

/** The volumes in a table that has `REAL` first, and then the columns of each realization's file at `path`. */
export function* toLayouts(file: Table, path: string): Pausable<LayoutVolumes[]> {
  const hasNet = file.columns.some(({ name }) => parseVolumeName(name)?.quantity === 'NET');
  const layouts: LayoutVolumes[] = [];
  for (const table of splitByLayout(file)) {
    const layout = yield* convertLayout(table, hasNet, path);
    if (layout) layouts.push(layout);
    yield;
  }
  if (layouts.length) return layouts;
  const has = formatList(file.columns.slice(1).map(({ name }) => name));
  const cause = `it has no volumes such as BULK, PORV_OIL or STOIIP. Its columns are ${has}`;
  throw new DataError('no-volumes', cause, { path });
}

export function* joinLayouts(layouts: readonly LongVolumes[]): Pausable<LongVolumes> {
  return {
    table: yield* stackByRealization(layouts.map(({ table }) => table)),
    index: [...new Set(layouts.flatMap(({ index }) => index))],
    quantities: ORDER.filter((name) => layouts.some(({ quantities }) => quantities.includes(name))),
  };
}
