import { join } from 'node:path';
import type { Call } from '../base/call.js';
import { parseIsoDate } from '../base/dates.js';
import { DataError } from '../base/errors.js';
import { groupsOf } from '../base/group.js';
import { remember } from '../base/remember.js';
import type { Position } from '../eclipse/grid/hexahedron.js';
import type { Numbers } from '../eclipse/grid/sections.js';
import type { CellIndex } from '../eclipse/grid/stacks.js';
import { CELL_ARRAYS, type RftRecord, type Survey } from '../eclipse/rft/records.js';
import { loadParquetRecords } from '../io/tables/parquet/read.js';
import type { RftSource } from '../realization/rft-source.js';

/** A cell as ERT has stored it. Storages that were migrated lack the centres, and some the zones. */
interface StoredCell {
  readonly cell: CellIndex | undefined;
  readonly centre: Position | undefined;
  readonly zones: readonly string[];
}

/** A row of rft.parquet: one property at one connection. */
interface StoredResponse extends StoredCell, Survey {
  readonly cell: CellIndex;
  readonly property: string;
  readonly depth: number;
  readonly value: number;
}

/** Where ERT found an observed point. */
interface StoredLocation extends StoredCell {
  readonly point: Position;
}

const toNumber = (value: unknown) => (typeof value === 'number' || typeof value === 'bigint' ? Number(value) : NaN);

function toTriple(list: unknown): Position | undefined {
  const numbers = Array.isArray(list) ? list.map(toNumber) : [];
  return numbers.length === 3 && numbers.every(Number.isFinite) ? [numbers[0], numbers[1], numbers[2]] : undefined;
}

function toZones(list: unknown): string[] {
  return Array.isArray(list) ? list.filter((zone) => typeof zone === 'string') : [];
}

async function loadResponses(path: string, call: Call): Promise<StoredResponse[]> {
  return (await loadParquetRecords(path, call)).map((row, n) => {
    if (!('well_connection_cell' in row))
      throw new DataError('older-format', 'it has RFT data in the form of an older ERT: read the runpaths', { path });
    const { well, property } = row;
    const [date, cell] = [parseIsoDate(String(row.date)), toTriple(row.well_connection_cell)];
    if (typeof well !== 'string' || typeof property !== 'string' || Number.isNaN(date) || !cell)
      throw new DataError('corrupt', `row ${n + 1} lacks its well, date, property or cell`, { path });
    const [depth, value] = [toNumber(row.depth), toNumber(row.values)];
    const [centre, zones] = [toTriple(row.cell_center), toZones(row.cell_zones)];
    return { well, date, property, cell, depth, value, centre, zones };
  });
}

async function loadLocations(path: string, call: Call): Promise<StoredLocation[]> {
  return (await loadParquetRecords(path, call)).map((row, n) => {
    const point = toTriple([row.east, row.north, row.tvd]);
    if (!point) throw new DataError('corrupt', `row ${n + 1} lacks its east, north or tvd`, { path });
    // Where it has no centre, ERT approximates at the point itself.
    const centre = 'well_connection_cell_center' in row ? toTriple(row.well_connection_cell_center) : point;
    return { point, centre, cell: toTriple(row.well_connection_cell), zones: toZones(row.actual_zones) };
  });
}

/** The record that ERT took some rows from. Each property has the same connections, in the same order. */
function toRecord(rows: readonly StoredResponse[], path: string): RftRecord {
  const properties = groupsOf(rows, ({ property }) => property);
  const [first] = properties;
  const { well, date } = first[0];
  const cellsOf = (own: readonly StoredResponse[]) => own.map(({ cell }) => cell).join();
  if (properties.some((own) => cellsOf(own) !== cellsOf(first)))
    throw new DataError('corrupt', `the properties of ${well} are at different connections`, { path });
  const connections = new Map<string, Numbers>([
    ...CELL_ARRAYS.map((name, axis) => [name, Int32Array.from(first, ({ cell }) => cell[axis])] as const),
    ['DEPTH', Float32Array.from(first, ({ depth }) => depth)],
    ...properties.map((own) => [own[0].property, Float32Array.from(own, ({ value }) => value)] as const),
  ]);
  const hostGrids = first.map(() => '');
  return { well, date, elapsed: NaN, connections, hostGrids, segments: new Map(), units: new Map() };
}

/** The RFT responses that ERT has stored in a realization's folder, with the cells and zones that it found. No grid is needed. */
export function openStoredRft(folder: string, call: Call): RftSource {
  const path = join(folder, 'rft.parquet');
  const locationsPath = join(folder, 'rft_observation_location_metadata.parquet');
  const responsesIn = remember((file: string) => loadResponses(file, call));
  const locationsIn = remember((file: string) => loadLocations(file, call));
  const loadCells = async () => [...(await locationsIn(locationsPath)), ...(await responsesIn(path))];
  return {
    async loadRecords(isWanted) {
      const groups = groupsOf(await responsesIn(path), ({ well, date }) => `${date} ${well}`);
      const records = groups.filter(([first]) => isWanted(first)).map((rows) => toRecord(rows, path));
      return { records, surveys: groups.map(([{ well, date }]) => ({ well, date })) };
    },
    async findCells(points) {
      const known = new Map((await locationsIn(locationsPath)).map(({ point, cell }) => [point.join(), cell]));
      return points.map((point) => (known.has(point.join()) ? known.get(point.join()) : null));
    },
    async loadCentres(cells) {
      const centres = new Map((await loadCells()).map(({ cell, centre }) => [cell?.join(), centre]));
      return cells.map((cell) => centres.get(cell.join()));
    },
    // The zones are those that ERT stored, whatever file is named.
    async loadZones() {
      const layers = new Map<number, readonly string[]>();
      for (const { cell, zones } of await loadCells()) if (cell && zones.length) layers.set(cell[2], zones);
      return layers.size ? layers : undefined;
    },
  };
}
