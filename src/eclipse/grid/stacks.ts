// Where a few cells lie on the map, from just their own depths in ZCORN.
import type { Call } from '../../base/call.js';
import type { OpenArrays } from '../arrays/array-file.js';
import type { Egrid } from './egrid.js';
import type { Hexahedron } from './hexahedron.js';
import { depthPlace, loadPillars, pillarPlace } from './pillars.js';

/** A cell's i, j and k, each from 1. */
export type CellIndex = readonly [number, number, number];

/** The cells between four pillars, by their i and j from 0. */
export interface CellStack {
  readonly i: number;
  readonly j: number;
}

/** Reads the depths of some stacks. The result gives those of one: eight for each of its cells, from the top. */
export async function loadStackDepths(arrays: OpenArrays, { dimensions, zcorn }: Egrid, stacks: readonly CellStack[]) {
  const [nx, ny, nz] = dimensions;
  const placesOf = ({ i, j }: CellStack) => [0, 1, 2, 3].map((side) => depthPlace(nx, i, j, side));
  const inFace = Float64Array.from(new Set(stacks.flatMap(placesOf))).sort();
  const places = new Float64Array(2 * nz * inFace.length);
  for (let face = 0, at = 0; face < 2 * nz; face++) {
    for (let n = 0; n < inFace.length; n++) places[at++] = 4 * nx * ny * face + inFace[n];
  }
  const picked = await arrays.pick(zcorn, places);
  return (stack: CellStack) => {
    const own = placesOf(stack).map((place) => inFace.indexOf(place));
    return new Float64Array(8 * nz).map((_, n) => picked[(n >> 2) * inFace.length + own[n & 3]]);
  };
}

/** The corners of the cell in a stack that has these eight depths. */
export function cellCorners(nx: number, pillars: Float64Array, { i, j }: CellStack, depths: Float64Array): Hexahedron {
  const corners = new Float64Array(24);
  for (const [corner, z] of depths.entries()) {
    const at = pillarPlace(nx, i, j, corner & 3);
    corners.set([pillars[at] + pillars[at + 2] * z, pillars[at + 1] + pillars[at + 3] * z, z], 3 * corner);
  }
  return corners;
}

/** The corners of some cells. Undefined for those that the grid does not have. */
export function loadCellCorners(
  egrid: Egrid,
  cells: readonly CellIndex[],
  call: Call,
): Promise<(Hexahedron | undefined)[]> {
  const [nx, ny, nz] = egrid.dimensions;
  // The fracture cells of a dual-porosity model are in layers past the grid's own, and lie where their matrix cells do.
  const isInGrid = ([i, j, k]: CellIndex) => Math.min(i, j, k) >= 1 && i <= nx && j <= ny && k <= 2 * nz;
  const stackOf = ([i, j]: CellIndex) => ({ i: i - 1, j: j - 1 });
  return egrid.file.open(call, async (arrays) => {
    const pillarsOf = await loadPillars(arrays, egrid, call);
    const depthsOf = await loadStackDepths(arrays, egrid, cells.filter(isInGrid).map(stackOf));
    return cells.map((cell) => {
      if (!isInGrid(cell)) return undefined;
      const [stack, k] = [stackOf(cell), (cell[2] - 1) % nz];
      return cellCorners(nx, pillarsOf[k], stack, depthsOf(stack).subarray(8 * k, 8 * k + 8));
    });
  });
}
