import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { settle } from '../../io/disk/settle.js';
import type { WarnOfFile } from '../../io/text/messages.js';
import { openArrays, type OpenArrays } from '../arrays/open-arrays.js';
import { type EgridHeaders, readEgridHeaders } from './egrid.js';
import type { Position } from './hexahedron.js';
import { loadPillars, readReservoirs } from './pillars.js';

/** A cell's i, j and k, each from 1. */
export type CellIndex = readonly [number, number, number];

/** The cells between four pillars, by their i and j from 0. */
export interface CellStack {
  readonly i: number;
  readonly j: number;
}

/** An open EGRID file of which the pillars are read, and the depths are not. */
export interface PillarGrid extends EgridHeaders {
  readonly file: OpenArrays;
  /** As `loadPillars` gives them. */
  readonly pillars: Float64Array;
  /** For each layer, the set of pillars that it hangs on. */
  readonly reservoirOf: Int32Array;
}

/** The slots of a pillar. Its slope along an axis is `SLOPE` after its place on that axis. */
export const PILLAR = { X: 0, Y: 1, SLOPE: 2, LENGTH: 4 };

/** Opens a grid for the duration of `use`. */
export function openPillarGrid<T>(
  path: string,
  warn: WarnOfFile,
  call: Call,
  use: (grid: PillarGrid) => Promise<T>,
): Promise<T> {
  return openArrays(path, call, async (file) => {
    const { index } = file;
    const headers = await settle(call, () => readEgridHeaders(index));
    if (headers.isRadial) throw new DataError('unsupported', 'points cannot be located in a radial grid', { path });
    await file.fetch([headers.coord]);
    const pillars = await loadPillars(index, headers, warn, () => call.pace());
    return use({ ...headers, file, pillars, reservoirOf: await settle(call, () => readReservoirs(index, headers)) });
  });
}

/** For each stack, the depths of the eight corners of each of its cells, from the top. */
export async function loadStackDepths(grid: PillarGrid, stacks: readonly CellStack[]): Promise<Float64Array[]> {
  const [nx, ny, nz] = grid.dimensions;
  // ZCORN has the upper and the lower face of each layer, and in each face two rows of corners for each row of cells.
  const inFace = stacks.flatMap(({ i, j }) => [0, 1, 2 * nx, 2 * nx + 1].map((corner) => 4 * nx * j + 2 * i + corner));
  const order = [...inFace.keys()].sort((a, b) => inFace[a] - inFace[b]);
  const places = new Float64Array(2 * nz * order.length);
  for (let face = 0, at = 0; face < 2 * nz; face++) {
    for (let n = 0; n < order.length; n++) places[at++] = 4 * nx * ny * face + inFace[order[n]];
  }
  const values = await grid.file.pick(grid.zcorn, places);
  const depths = stacks.map(() => new Float64Array(8 * nz));
  order.forEach((corner, n) => {
    const own = depths[corner >> 2];
    for (let face = 0; face < 2 * nz; face++) own[4 * face + (corner & 3)] = values[face * order.length + n];
  });
  return depths;
}

/** Where the first of a stack's pillars is in `pillars`. */
export function firstPillarOf({ dimensions }: PillarGrid, reservoir: number, i: number, j: number): number {
  return PILLAR.LENGTH * ((reservoir * (dimensions[1] + 1) + j) * (dimensions[0] + 1) + i);
}

/** The corners of a stack's cell in layer `k` (from 0) on the map: the four upper and then the four lower. */
export function cellCorners(grid: PillarGrid, { i, j }: CellStack, k: number, depths: Float64Array): Position[] {
  const { pillars } = grid;
  return Array.from(depths.subarray(8 * k, 8 * k + 8), (z, corner) => {
    const at = firstPillarOf(grid, grid.reservoirOf[k], i + (corner & 1), j + ((corner >> 1) & 1));
    const along = (axis: number) => pillars[at + axis] + pillars[at + axis + PILLAR.SLOPE] * z;
    return [along(PILLAR.X), along(PILLAR.Y), z];
  });
}

/** The corners of some cells. Undefined for those that the grid does not have. */
export async function loadCellCorners(
  grid: PillarGrid,
  cells: readonly CellIndex[],
): Promise<(Position[] | undefined)[]> {
  const [nx, ny, nz] = grid.dimensions;
  // The fracture cells of a dual-porosity model are in layers past the grid's own, and lie where their matrix cells do.
  const isInGrid = ([i, j, k]: CellIndex) => Math.min(i, j, k) >= 1 && i <= nx && j <= ny && k <= 2 * nz;
  const numberOf = ([i, j]: CellIndex) => i - 1 + nx * (j - 1);
  const numbers = [...new Set(cells.filter(isInGrid).map(numberOf))];
  const stacks = numbers.map((number) => ({ i: number % nx, j: Math.floor(number / nx) }));
  const depths = await loadStackDepths(grid, stacks);
  const places = new Map(numbers.map((number, place) => [number, place]));
  return cells.map((cell) => {
    const place = isInGrid(cell) ? places.get(numberOf(cell)) : undefined;
    return place === undefined ? undefined : cellCorners(grid, stacks[place], (cell[2] - 1) % nz, depths[place]);
  });
}
