// One realization's file of volumes, in whichever layout, as the columns of each fluid zone. No row is moved.
import { CallError } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { formatList } from '../../base/wording.js';
import { formatCell, isAllMissing } from '../../table/cells.js';
import { type Column, isNumeric, type Table } from '../../table/column.js';
import { sliceColumn } from '../../table/rows.js';
import { numbersOf } from '../tables/fetch.js';
import {
  conversionFactor,
  FLUIDS,
  HOME_ZONES,
  impliedZone,
  INDEX_NAMES,
  parseVolumeName,
  RESERVOIR_QUANTITIES,
  standardName,
  type VolumeName,
  WATER_QUANTITIES,
} from './names.js';
import { findCountedRows } from './totals.js';

interface VolumeColumn extends VolumeName {
  readonly values: Float64Array;
}

/** The files of all the realizations, one below the other. Each quantity has one unit. */
export interface StackedVolumes {
  readonly path: string;
  readonly labels: readonly Column[];
  readonly volumes: readonly VolumeColumn[];
}

export interface FluidZone {
  /** Null for volumes that the file does not divide among the fluid zones. */
  readonly fluid: string | null;
  /** The rows that count. */
  readonly rows: readonly number[];
  /** By quantity, for all the file's rows. NaN is unknown. */
  readonly volumes: Map<string, Float64Array>;
}

/** One realization's volumes. */
export interface VolumeFile {
  readonly numRows: number;
  /** The index columns but `FLUID`, by their standard names. */
  readonly index: ReadonlyMap<string, Column>;
  readonly zones: readonly FluidZone[];
  /** Whether some rows have the same labels. */
  readonly hasRepeats: boolean | undefined;
}

/** What is left of these in a region, beside the oil and the gas zones, is its water zone. */
const ROCK = ['BULK', 'NET', 'PORV'];

const hasNumbers = (values: Float64Array) => values.some((value) => !Number.isNaN(value));

/** The row numbers that pandas writes say nothing of where a row belongs. */
export const isRowNumber = ({ name }: Column) => /^Unnamed: \d+$/.test(name);

function isLabel(column: Column): boolean {
  if (parseVolumeName(column.name) || isRowNumber(column)) return false;
  if (!isNumeric(column) || INDEX_NAMES.includes(standardName(column.name))) return true;
  return !column.values.some((value) => Math.abs(value % 1) > 0);
}

/** Sorts the columns of a table that has `REAL` first, and brings each quantity to the first unit that it is given in. */
export function toStackedVolumes(table: Table, path: string): StackedVolumes {
  const columns = table.columns.slice(1);
  const named = columns.flatMap((column) => {
    const name = parseVolumeName(column.name);
    return name ? { ...name, unit: name.unit || (column.meta?.unit ?? ''), column } : [];
  });
  if (!named.length) {
    const has = formatList(columns.map(({ name }) => name));
    const cause = `it has no volumes such as BULK, PORV_OIL or STOIIP. Its columns are ${has}`;
    throw new DataError('no-volumes', cause, { path });
  }
  const volumes = named.map(({ column, ...name }) => {
    if (/^p\d\d$/i.test(name.unit))
      throw new CallError('derived-volumes', `${column.name} is a percentile, and those do not add up`, { path });
    const unit = named.find((other) => other.quantity === name.quantity && other.unit)?.unit ?? '';
    const factor = conversionFactor(name.unit, unit);
    if (Number.isNaN(factor)) {
      const cause = `${column.name} cannot be converted to ${unit}, as other ${name.quantity} is in`;
      throw new CallError('unit-mismatch', cause, { path });
    }
    const numbers = numbersOf(column);
    const values = numbers instanceof Float64Array ? numbers : Float64Array.from(numbers);
    return { ...name, unit, values: factor === 1 ? values : values.map((value) => value * factor) };
  });
  return { path, labels: columns.filter(isLabel), volumes };
}

/** The zones of a file that has a column for each zone and quantity. */
function wideZones(columns: readonly VolumeColumn[], rows: readonly number[], path: string): FluidZone[] {
  const volumesOf = (wanted: VolumeName['zone']) => {
    const volumes = new Map<string, Float64Array>();
    for (const { quantity, zone = impliedZone(quantity, columns, path), values } of columns) {
      if ((WATER_QUANTITIES.includes(quantity) ? 'total' : zone) !== wanted) continue;
      // A file may spell one column in two ways, as with PORE and PORV. The first that has a number counts.
      const filled = volumes.get(quantity)?.map((value, row) => (Number.isNaN(value) ? values[row] : value));
      volumes.set(quantity, filled ?? values);
    }
    return volumes;
  };
  const [oil, gas, undivided] = [volumesOf('oil'), volumesOf('gas'), volumesOf(undefined)];
  const water = new Map<string, Float64Array>();
  for (const [quantity, total] of volumesOf('total')) {
    const parts = [oil, gas].flatMap((zone) => zone.get(quantity) ?? []);
    const lessParts = (row: number) => parts.reduce((rest, part) => rest - part[row], total[row]);
    // Rounding can leave a little less than nothing.
    const restAt = (_: number, row: number) => Math.max(0, lessParts(row));
    if (!parts.length) undivided.set(`${quantity}_TOTAL`, total);
    else if (ROCK.includes(quantity)) water.set(quantity, total.map(restAt));
  }
  const named = Object.entries({ oil, gas, water }).map(([fluid, volumes]) => ({ fluid, rows, volumes }));
  return [...named, { fluid: null, rows, volumes: undivided }].filter(({ volumes }) => volumes.size);
}

/**
 * The zones of a file that has a row for each. A cell is empty where its quantity does not apply, and a zone
 * without rows has no volume.
 */
function longZones(columns: readonly VolumeColumn[], rows: readonly number[], fluids: Column): FluidZone[] {
  const byFluid = new Map<string | null, number[]>(FLUIDS.map((fluid) => [fluid, []]));
  for (const row of rows) {
    const fluid = formatCell(fluids, row)?.trim().toLowerCase() ?? null;
    if (!byFluid.get(fluid)?.push(row)) byFluid.set(fluid, [row]);
  }
  return Array.from(byFluid, ([fluid, own]) => {
    const ofHome = columns.filter(({ quantity }) => HOME_ZONES.get(quantity) === fluid);
    const possible = fluid === 'water' ? ROCK : RESERVOIR_QUANTITIES;
    const given = columns.filter(({ quantity, values }) =>
      own.length ? own.some((row) => !Number.isNaN(values[row])) : possible.includes(quantity) && hasNumbers(values),
    );
    const volumes = new Map([...ofHome, ...given].map(({ quantity, values }) => [quantity, values]));
    return { fluid, rows: own, volumes };
  });
}

/** Makes unknown what one zone lacks of another's rock, so that no ratio has more rock below the line than above. */
function evenOut(zones: readonly FluidZone[], stacked: StackedVolumes, numRows: number): void {
  const divided = zones.filter(({ fluid }) => fluid !== null);
  const given = RESERVOIR_QUANTITIES.filter((quantity) => divided.some(({ volumes }) => volumes.has(quantity)));
  for (const { fluid, volumes } of divided) {
    const hasRock = given.some((quantity) => volumes.has(quantity));
    const blank = stacked.volumes.filter(({ zone }) => zone === fluid).map(({ quantity }) => quantity);
    const needed = hasRock ? given.filter((quantity) => fluid !== 'water' || ROCK.includes(quantity)) : [];
    for (const quantity of [...needed, ...blank]) {
      if (!volumes.has(quantity)) volumes.set(quantity, new Float64Array(numRows).fill(NaN));
    }
  }
}

/** The file in the rows `from` up to `to`. The columns that are empty there are other realizations'. */
export function toVolumeFile(stacked: StackedVolumes, from: number, to: number, isThinned = false): VolumeFile {
  const numRows = to - from;
  const labels = stacked.labels
    .map((column) => sliceColumn(column, from, to))
    .filter((column) => !isAllMissing(column));
  const all = stacked.volumes.map((column) => ({ ...column, values: column.values.subarray(from, to) }));
  const columns = all.filter(({ values }) => hasNumbers(values));
  if (!columns.length) throw new DataError('missing-value', 'it has no numbers');
  if (!labels.length && numRows > 1) throw new DataError('totals-row', 'it has no index column to tell its totals by');
  const { rows, hasRepeats } = findCountedRows({ labels, numbers: columns.map(({ values }) => values), isThinned });

  const index = new Map(labels.map((column) => [standardName(column.name), column]));
  const [fluids, segments] = [index.get('FLUID'), index.get('SEGMENT')];
  index.delete('FLUID');
  if (segments && !index.has('REGION')) index.set('REGION', segments);
  const isLong = ({ zone, quantity }: VolumeColumn) => fluids && !zone && !WATER_QUANTITIES.includes(quantity);
  const wide = columns.filter((column) => !isLong(column));
  const zones = [
    ...(fluids ? longZones(all.filter(isLong), rows, fluids) : []),
    ...wideZones(wide, rows, stacked.path),
  ];
  evenOut(zones, stacked, numRows);
  // RMS writes no NET where the model has no net-to-gross.
  for (const { volumes } of stacked.volumes.some(({ quantity }) => quantity === 'NET') ? [] : zones) {
    for (const suffix of ['', '_TOTAL']) {
      const bulk = volumes.get(`BULK${suffix}`);
      if (bulk) volumes.set(`NET${suffix}`, bulk);
    }
  }
  return { numRows, index, zones, hasRepeats };
}

/** The unit of a column of the result. */
export function unitOf({ volumes }: StackedVolumes, name: string): string {
  const find = (wanted: string) => volumes.find(({ quantity }) => quantity === wanted.replace(/_TOTAL$/, ''));
  return (find(name) ?? find(name.replace(/^NET/, 'BULK')))?.unit ?? '';
}
