import { DataError } from '../../base/errors.js';
import { formatList } from '../../base/wording.js';
import { type Column, floatColumn, isNumeric, type Table, textColumn } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { sortTable } from '../../table/order.js';
import { filterRows } from '../../table/rows.js';
import { numbersOf } from '../data.js';
import { isTotalLabel } from '../totals.js';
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

/** A file's columns of volumes, by zone and then by quantity. */
type Zones = Map<VolumeName['zone'], Map<string, Float64Array>>;

/** What is left of these in a region, beside the oil and the gas zones, is its water zone. */
const ROCK = ['BULK', 'NET', 'PORV'];
const ORDER = [...QUANTITIES, ...[...QUANTITIES, ...WATER_QUANTITIES].map((name) => `${name}_TOTAL`)];

/** Realizations may spell one column in two ways, as with PORE and PORV. Each row then has only one of them. */
function mergeSpellings(first: Float64Array | undefined, second: ArrayLike<number>): Float64Array {
  return first?.map((value, row) => (Number.isNaN(value) ? second[row] : value)) ?? Float64Array.from(second);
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
  // RMS writes no NET where the model has no net-to-gross.
  for (const own of zones.values()) {
    const bulk = own.get('BULK');
    if (bulk && !all.includes('NET')) own.set('NET', bulk);
  }
  return zones;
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
  Array.from<unknown, string | null>(values, (cell) => (typeof cell === 'string' ? cell.toLowerCase() : null));

/** The volumes in a table that has `REAL` first, and then the columns of the file at `path`. */
export function toLongVolumes(file: Table, path: string): LongVolumes {
  const others = file.columns.slice(1).filter(({ name }) => !parseVolumeName(name));
  const texts = others.filter((column) => column.type === 'text');
  const { columns, numRows } = filterRows(file, (row) => !texts.some(({ values }) => isTotalLabel(values[row])));
  const labels = new Map<string, Column>();
  for (const column of columns.filter(({ name }) => !parseVolumeName(name))) {
    const name = standardName(column.name);
    const isLabel = !isNumeric(column) || !column.values.some((value) => Math.abs(value % 1) > 0);
    if (isLabel && !labels.has(name)) labels.set(name, { ...column, name });
  }
  const fluid = labels.get('FLUID');
  labels.delete('FLUID');
  const zones = sortIntoZones(columns, fluid !== undefined, path);
  if (!zones.size) {
    const has = formatList(others.map(({ name }) => name));
    throw new DataError('no-volumes', `it has no volumes such as BULK, PORV_OIL or STOIIP. Its columns are ${has}`, {
      path,
    });
  }
  splitTotals(zones);
  const tables = (['oil', 'gas', 'water', undefined] as const).flatMap((zone) => {
    const volumes = [...(zones.get(zone) ?? [])].map(([name, values]) => floatColumn(name, values));
    const fluids = fluid && !zone ? lowerCase(fluid) : new Array<string | null>(numRows).fill(zone ?? null);
    return volumes.length ? { columns: [...labels.values(), textColumn('FLUID', fluids), ...volumes], numRows } : [];
  });
  const table = sortTable(concatTables(tables), ['REAL']);
  const quantities = ORDER.filter((name) => table.columns.some((column) => column.name === name));
  return { table, index: [...labels.keys()].slice(1), quantities };
}
