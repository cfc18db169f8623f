import { countUpTo } from '../../series/time-index.js';
import type { Pace } from '../arrays/scanned-file.js';
import { CELL_SLACK, holdsPoint, type Position } from './hexahedron.js';
import {
  cellCorners,
  type CellIndex,
  type CellStack,
  firstPillarOf,
  loadStackDepths,
  PILLAR,
  type PillarGrid,
} from './stacks.js';

/** A stack of cells, and the points that may lie in it. */
interface CandidateStack extends CellStack {
  readonly reservoir: number;
  readonly points: readonly number[];
}

/**
 * The most that depth is taken to vary within one cell. Between pillars that are not parallel, a dipping cell bulges
 * out of their outline by up to a quarter of that, times the difference in their slopes.
 */
const MOST_RELIEF = 1000;

/** How far above or below all of a cell's corners a point may lie, as in ERT. */
const DEPTH_SLACK = 4e-5;

/** The depths of so many stacks are in memory at a time. */
const BATCH = 512;

const { X, Y, SLOPE, LENGTH } = PILLAR;
const Z = 2;

/** Puts in `range` the least and the greatest x or y that a stack can have between two depths. */
function measureStack(grid: PillarGrid, slot: number, top: number, bottom: number, range: Float64Array): void {
  const { pillars } = grid;
  const rowLength = LENGTH * (grid.dimensions[0] + 1);
  let least = Infinity;
  let greatest = -Infinity;
  let leastSlope = Infinity;
  let greatestSlope = -Infinity;
  for (let corner = 0; corner < 4; corner++) {
    const at = slot + LENGTH * (corner & 1) + rowLength * (corner >> 1);
    const slope = pillars[at + SLOPE];
    const upper = pillars[at] + slope * top;
    const lower = pillars[at] + slope * bottom;
    least = Math.min(least, upper, lower);
    greatest = Math.max(greatest, upper, lower);
    leastSlope = Math.min(leastSlope, slope);
    greatestSlope = Math.max(greatestSlope, slope);
  }
  const margin = ((greatestSlope - leastSlope) * MOST_RELIEF) / 4 + CELL_SLACK;
  range[0] = least - margin;
  range[1] = greatest + margin;
}

/** The stacks that may hold a point, by their pillars alone. */
async function findCandidates(grid: PillarGrid, points: readonly Position[], pace: Pace): Promise<CandidateStack[]> {
  const [nx, ny] = grid.dimensions;
  const westFirst = [...points.keys()].sort((a, b) => points[a][X] - points[b][X]);
  const easts = Float64Array.from(westFirst, (n) => points[n][X]);
  const top = points.reduce((least, point) => Math.min(least, point[Z]), Infinity);
  const bottom = points.reduce((greatest, point) => Math.max(greatest, point[Z]), -Infinity);
  const [wide, narrow] = [new Float64Array(2), new Float64Array(2)];
  const isWithin = (at: number, axis: number, point: Position) => {
    measureStack(grid, at + axis, point[Z], point[Z], narrow);
    return point[axis] >= narrow[0] && point[axis] <= narrow[1];
  };

  const stacks: CandidateStack[] = [];
  const searchRow = (reservoir: number, j: number) => {
    for (let i = 0; i < nx; i++) {
      const at = firstPillarOf(grid, reservoir, i, j);
      measureStack(grid, at + X, top, bottom, wide);
      let near: number[] | undefined;
      for (let place = countUpTo(easts, wide[0]); place < easts.length && easts[place] <= wide[1]; place++) {
        const point = points[westFirst[place]];
        if (!isWithin(at, Y, point) || !isWithin(at, X, point)) continue;
        near ??= [];
        near.push(westFirst[place]);
      }
      if (near) stacks.push({ i, j, reservoir, points: near });
    }
  };
  for (let reservoir = 0; reservoir < grid.reservoirs; reservoir++) {
    for (let j = 0; j < ny; j++) {
      searchRow(reservoir, j);
      if (j % 16 === 0) await pace();
    }
  }
  return stacks;
}

/** How far a depth is from the middle of a stack's cell in layer `k` (from 0). Infinity if it is above or below it. */
function offsetFromMiddle(depths: Float64Array, k: number, depth: number): number {
  let top = Infinity;
  let bottom = -Infinity;
  for (let corner = 8 * k; corner < 8 * k + 8; corner++) {
    top = Math.min(top, depths[corner]);
    bottom = Math.max(bottom, depths[corner]);
  }
  return depth >= top - DEPTH_SLACK && depth <= bottom + DEPTH_SLACK ? Math.abs((top + bottom) / 2 - depth) : Infinity;
}

/**
 * The cell of the main grid that holds each point on the map, active or not. Where several do, as on a shared face, it
 * is the one whose middle is nearest in depth, as in ERT. Only the depths of the stacks near the points are decoded.
 */
export async function locatePoints(
  grid: PillarGrid,
  points: readonly Position[],
  pace: Pace,
): Promise<(CellIndex | undefined)[]> {
  const cells = new Array<CellIndex | undefined>(points.length).fill(undefined);
  const offsets = new Float64Array(points.length).fill(Infinity);
  const searchStack = (stack: CandidateStack, depths: Float64Array) => {
    for (const n of stack.points) {
      for (let k = 0; k < grid.reservoirOf.length; k++) {
        const offset = offsetFromMiddle(depths, k, points[n][Z]);
        if (!(offset < offsets[n]) || grid.reservoirOf[k] !== stack.reservoir) continue;
        if (!holdsPoint(cellCorners(grid, stack, k, depths), points[n])) continue;
        cells[n] = [stack.i + 1, stack.j + 1, k + 1];
        offsets[n] = offset;
      }
    }
  };
  const candidates = await findCandidates(grid, points, pace);
  for (let first = 0; first < candidates.length; first += BATCH) {
    const stacks = candidates.slice(first, first + BATCH);
    for (const [place, depths] of (await loadStackDepths(grid, stacks)).entries()) {
      searchStack(stacks[place], depths);
      await pace();
    }
  }
  return cells;
}
