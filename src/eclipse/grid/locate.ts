import { type CandidateStack, findCandidates } from './candidates.js';
import { holdsPoint, type Position } from './hexahedron.js';
import { cellCorners, type CellIndex, loadStackDepths, type PillarGrid } from './stacks.js';

/** How far above or below all of a cell's corners a point may lie, as in ERT. */
const DEPTH_SLACK = 4e-5;

/** The depths of so many stacks are in memory at a time. */
const BATCH = 512;

/** How far a depth is from the middle of a stack's cell in layer `k` (from 0). Infinity if it is above or below it. */
function offsetFromMiddle(depths: Float64Array, k: number, depth: number): number {
  let top = Infinity;
  let bottom = -Infinity;
  for (let corner = 8 * k; corner < 8 * k + 8; corner++) {
    if (depths[corner] < top) top = depths[corner];
    if (depths[corner] > bottom) bottom = depths[corner];
  }
  return depth >= top - DEPTH_SLACK && depth <= bottom + DEPTH_SLACK ? Math.abs((top + bottom) / 2 - depth) : Infinity;
}

/**
 * The cell of the main grid that holds each point on the map, active or not. Where several do, as on a shared face, it
 * is the one whose middle is nearest in depth, as in ERT. Only the depths of the stacks near the points are decoded.
 */
export async function locatePoints(grid: PillarGrid, points: readonly Position[]): Promise<(CellIndex | undefined)[]> {
  const cells = new Array<CellIndex | undefined>(points.length).fill(undefined);
  const offsets = new Float64Array(points.length).fill(Infinity);
  const searchStack = (stack: CandidateStack, depths: Float64Array) => {
    for (const n of stack.points) {
      for (let k = 0; k < grid.reservoirOf.length; k++) {
        const offset = offsetFromMiddle(depths, k, points[n][2]);
        if (!(offset < offsets[n]) || grid.reservoirOf[k] !== stack.reservoir) continue;
        if (!holdsPoint(cellCorners(grid, stack, k, depths), points[n])) continue;
        cells[n] = [stack.i + 1, stack.j + 1, k + 1];
        offsets[n] = offset;
      }
    }
  };
  const candidates = findCandidates(grid, points);
  for (let first = 0; first < candidates.length; first += BATCH) {
    const stacks = candidates.slice(first, first + BATCH);
    for (const [place, depths] of (await loadStackDepths(grid, stacks)).entries()) {
      searchStack(stacks[place], depths);
    }
  }
  return cells;
}
