// Finds the cells that hold some points: first the stacks that may, by their pillars alone, and then the cells in those.
import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import type { Egrid } from './egrid.js';
import { CELL_SLACK, holdsPoint, type Position } from './hexahedron.js';
import { loadPillars, pillarPlace } from './pillars.js';
import { cellCorners, type CellIndex, type CellStack, loadStackDepths } from './stacks.js';

/** How far above or below all of a cell's corners a point may lie, as in ERT. */
const DEPTH_SLACK = 4e-5;

/**
 * The most that depth is taken to vary within one cell. Between pillars that are not parallel, a dipping cell bulges
 * out of their outline by up to a quarter of that, times the difference in their slopes.
 */
const MOST_RELIEF = 1000;

/** The depths of so many stacks are in memory at a time. */
const BATCH = 512;

/** A rectangle of stacks from `i` and `j` on, and the points that may lie in it. */
interface Block extends CellStack {
  readonly width: number;
  readonly height: number;
  readonly pillars: Float64Array;
  readonly points: readonly Position[];
}

/** The range of a block's pillars between two depths, and of their slopes, in the direction of a unit vector. */
function rangeOf(nx: number, block: Block, east: number, north: number, top: number, bottom: number) {
  const { i, j, width, height, pillars } = block;
  const range = { least: Infinity, most: -Infinity, leastSlope: Infinity, mostSlope: -Infinity };
  for (let row = j; row <= j + height; row++) {
    for (let at = pillarPlace(nx, i, row, 0), last = at + 4 * width; at <= last; at += 4) {
      const place = east * pillars[at] + north * pillars[at + 1];
      const slope = east * pillars[at + 2] + north * pillars[at + 3];
      const low = place + slope * (slope > 0 ? top : bottom);
      const high = place + slope * (slope > 0 ? bottom : top);
      // A pillar that is not a number fails each test, and so does not hide the rest of its block.
      if (low < range.least) range.least = low;
      if (high > range.most) range.most = high;
      if (slope < range.leastSlope) range.leastSlope = slope;
      if (slope > range.mostSlope) range.mostSlope = slope;
    }
  }
  return range;
}

/** Those of a block's points that lie between its two sides along i (`side` 1) or along j (`side` 2), or near them. */
function withinReach(nx: number, block: Block, side: 1 | 2): Position[] {
  const { i, j, pillars, points } = block;
  const top = points.reduce((least, point) => Math.min(least, point[2]), Infinity);
  const bottom = points.reduce((most, point) => Math.max(most, point[2]), -Infinity);
  // Places are measured at a right angle to the side. Any other direction would be as safe, but rule out less.
  const [from, to] = [pillarPlace(nx, i, j, 0), pillarPlace(nx, i, j, side)];
  const along = (n: number) =>
    pillars[to + n] - pillars[from + n] + top * (pillars[to + n + 2] - pillars[from + n + 2]);
  const angle = Math.atan2(along(1), along(0)) || 0;
  const [east, north] = [-Math.sin(angle), Math.cos(angle)];
  const { least, most, leastSlope, mostSlope } = rangeOf(nx, block, east, north, top, bottom);
  const margin = ((mostSlope - leastSlope) * MOST_RELIEF) / 4 + CELL_SLACK;
  return points.filter(([x, y]) => east * x + north * y >= least - margin && east * x + north * y <= most + margin);
}

/** The single stacks of a block that may hold a point, found by halving it. */
function findStacks(nx: number, given: Block): Block[] {
  // A large block is seldom ruled out, and costs a pass over its pillars.
  const isLarge = given.width * given.height > 100;
  const points = isLarge ? given.points : withinReach(nx, { ...given, points: withinReach(nx, given, 1) }, 2);
  if (!points.length) return [];
  const block = { ...given, points };
  if (block.width === 1 && block.height === 1) return [block];
  const [start, length] = block.width > block.height ? (['i', 'width'] as const) : (['j', 'height'] as const);
  const half = block[length] >> 1;
  return [
    ...findStacks(nx, { ...block, [length]: half }),
    ...findStacks(nx, { ...block, [start]: block[start] + half, [length]: block[length] - half }),
  ];
}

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
 * is the one whose middle is nearest in depth, as in ERT.
 */
export async function locatePoints(
  egrid: Egrid,
  points: readonly Position[],
  call: Call,
): Promise<(CellIndex | undefined)[]> {
  const { file, dimensions } = egrid;
  const [nx, ny, nz] = dimensions;
  if (egrid.isRadial)
    throw new DataError('unsupported', 'points cannot be located in a radial grid', { path: file.path });
  const found = new Map<Position, { cell: CellIndex; offset: number }>();
  const searchStack = (stack: Block, depths: Float64Array, pillarsOf: readonly Float64Array[]) => {
    for (const point of stack.points) {
      for (let k = 0; k < nz; k++) {
        const offset = offsetFromMiddle(depths, k, point[2]);
        if (pillarsOf[k] !== stack.pillars || !(offset < (found.get(point)?.offset ?? Infinity))) continue;
        if (holdsPoint(cellCorners(nx, stack.pillars, stack, depths.subarray(8 * k, 8 * k + 8)), point))
          found.set(point, { cell: [stack.i + 1, stack.j + 1, k + 1], offset });
      }
    }
  };
  await file.open(call, async (arrays) => {
    const pillarsOf = await loadPillars(arrays, egrid, call);
    const whole = { i: 0, j: 0, width: nx, height: ny, points };
    const stacks = [...new Set(pillarsOf)].flatMap((pillars) => findStacks(nx, { ...whole, pillars }));
    for (let first = 0; first < stacks.length; first += BATCH) {
      const batch = stacks.slice(first, first + BATCH);
      const depthsOf = await loadStackDepths(arrays, egrid, batch);
      for (const stack of batch) searchStack(stack, depthsOf(stack), pillarsOf);
    }
  });
  return points.map((point) => found.get(point)?.cell);
}
