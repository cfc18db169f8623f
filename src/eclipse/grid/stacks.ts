import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import type { WarnOfFile } from '../../io/text/messages.js';
import type { OpenArrays } from '../arrays/array-file.js';
import type { Egrid } from './egrid.js';
import type { Hexahedron } from './hexahedron.js';
import { loadPillars, readReservoirs } from './pillars.js';

/** A cell's i, j and k, each from 1. */
export type CellIndex = readonly [number, number, number];

/** The cells between four pillars, by their i and j from 0. */
export interface CellStack {
  readonly i: number;
  readonly j: number;
}

/** An open EGRID file of which the pillars are read, and the depths are not. */
export interface PillarGrid extends Pick<Egrid, 'dimensions' | 'reservoirs' | 'zcorn'> {
  readonly file: OpenArrays;
  /** As `loadPillars` gives them. */
  readonly pillars: Float64Array;
  /** For each layer, the set of pillars that it hangs on. */
  readonly reservoirOf: Int32Array;
}

/** The slots of a pillar. Its slope along an axis is `SLOPE` after its place on that axis. */
export const PILLAR = { X: 0, Y: 1, SLOPE: 2, LENGTH: 4 };

/** Opens a grid for the duration of `use`. */
export async function openPillarGrid<T>(
  egrid: Egrid,
  warn: WarnOfFile,
  call: Call,
  use: (grid: PillarGrid) => Promise<T>,
): Promise<T> {
  const { path } = egrid.file;
  if (egrid.isRadial) throw new DataError('unsupported', 'points cannot be located in a radial grid', { path });
  return egrid.file.open(call, async (file) => {
    const pillars = await loadPillars(file, egrid, warn);
    const reservoirOf = readReservoirs(egrid);
    const { dimensions, reservoirs, zcorn } = egrid;
    return use({ dimensions, reservoirs, zcorn, file, pillars, reservoirOf });
  });
}

/** Places within one face of ZCORN, repeated for each of its faces. */
function inEveryFace(places: Float64Array, faces: number, faceLength: number): Float64Array {
  const all = new Float64Array(faces * places.length);
  for (let face = 0, at = 0; face < faces; face++) {
    for (let n = 0; n < places.length; n++) all[at++] = face * faceLength + places[n];
  }
  return all;
}

/** Moves one corner's depths, which stand `stride` apart in `picked` from `first` on, to their places in a stack's. */
function placeCorner(picked: Float64Array, first: number, stride: number, corner: number, depths: Float64Array): void {
  for (let from = first, to = corner; to < depths.length; from += stride, to += 4) depths[to] = picked[from];
}

/** For each stack, the depths of the eight corners of each of its cells, from the top. */
export async function loadStackDepths(grid: PillarGrid, stacks: readonly CellStack[]): Promise<Float64Array[]> {
  const [nx, ny, nz] = grid.dimensions;
  // ZCORN has the upper and the lower face of each layer, and in each face two rows of corners for each row of cells.
  const inFace = stacks.flatMap(({ i, j }) => [0, 1, 2 * nx, 2 * nx + 1].map((corner) => 4 * nx * j + 2 * i + corner));
  const order = [...inFace.keys()].sort((a, b) => inFace[a] - inFace[b]);
  const picked = await grid.file.pick(grid.zcorn, inEveryFace(Float64Array.from(inFace).sort(), 2 * nz, 4 * nx * ny));
  const depths = stacks.map(() => new Float64Array(8 * nz));
  order.forEach((corner, n) => placeCorner(picked, n, order.length, corner & 3, depths[corner >> 2]));
  return depths;
}

/** Where the first of a stack's pillars is in `pillars`. */
export function firstPillarOf({ dimensions }: PillarGrid, reservoir: number, i: number, j: number): number {
  return PILLAR.LENGTH * ((reservoir * (dimensions[1] + 1) + j) * (dimensions[0] + 1) + i);
}

/** The corners of a stack's cell in layer `k` (from 0), on the map. */
export function cellCorners(grid: PillarGrid, { i, j }: CellStack, k: number, depths: Float64Array): Hexahedron {
  const { pillars } = grid;
  const corners = new Float64Array(24);
  for (let corner = 0; corner < 8; corner++) {
    const at = firstPillarOf(grid, grid.reservoirOf[k], i + (corner & 1), j + ((corner >> 1) & 1));
    const depth = depths[8 * k + corner];
    corners[3 * corner] = pillars[at + PILLAR.X] + pillars[at + PILLAR.X + PILLAR.SLOPE] * depth;
    corners[3 * corner + 1] = pillars[at + PILLAR.Y] + pillars[at + PILLAR.Y + PILLAR.SLOPE] * depth;
    corners[3 * corner + 2] = depth;
  }
  return corners;
}

/** The corners of some cells. Undefined for those that the grid does not have. */
export async function loadCellCorners(
  grid: PillarGrid,
  cells: readonly CellIndex[],
): Promise<(Hexahedron | undefined)[]> {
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
