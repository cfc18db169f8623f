import { CELL_SLACK, type Position } from './hexahedron.js';
import { type CellStack, firstPillarOf, PILLAR, type PillarGrid } from './stacks.js';

/** A stack of cells, and the points that may lie in it. */
export interface CandidateStack extends CellStack {
  readonly reservoir: number;
  readonly points: readonly number[];
}

/** A square of stacks from `i` and `j` on, cut at the edge of the grid. */
interface StackTile extends CellStack {
  readonly reservoir: number;
  readonly side: number;
}

/** A direction on the map: the x and y of a unit vector. */
type Bearing = Float64Array;

/**
 * The most that depth is taken to vary within one cell. Between pillars that are not parallel, a dipping cell bulges
 * out of their outline by up to a quarter of that, times the difference in their slopes.
 */
const MOST_RELIEF = 1000;

/** The side of the tiles that are ruled out before their stacks are tried. */
const TILE = 4;

const { X, Y, SLOPE, LENGTH } = PILLAR;
const Z = 2;
const EAST: Bearing = Float64Array.of(1, 0);
const NORTH: Bearing = Float64Array.of(0, 1);

/** The least and the most that a tile's cells can reach along a bearing, between two depths. */
function reachOf(grid: PillarGrid, tile: StackTile, bearing: Bearing, top: number, bottom: number) {
  const { pillars, dimensions } = grid;
  const length = LENGTH * Math.min(tile.side, dimensions[0] - tile.i);
  let least = Infinity;
  let most = -Infinity;
  let leastSlope = Infinity;
  let mostSlope = -Infinity;
  for (let j = tile.j; j <= Math.min(tile.j + tile.side, dimensions[1]); j++) {
    const first = firstPillarOf(grid, tile.reservoir, tile.i, j);
    for (let at = first; at <= first + length; at += LENGTH) {
      const place = bearing[X] * pillars[at + X] + bearing[Y] * pillars[at + Y];
      const slope = bearing[X] * pillars[at + X + SLOPE] + bearing[Y] * pillars[at + Y + SLOPE];
      const low = place + slope * (slope > 0 ? top : bottom);
      const high = place + slope * (slope > 0 ? bottom : top);
      // A pillar that is not a number fails each test, and so does not hide the rest of its tile.
      if (low < least) least = low;
      if (high > most) most = high;
      if (slope < leastSlope) leastSlope = slope;
      if (slope > mostSlope) mostSlope = slope;
    }
  }
  const margin = ((mostSlope - leastSlope) * MOST_RELIEF) / 4 + CELL_SLACK;
  return { least: least - margin, most: most + margin };
}

/** The bearing at a right angle to the line from a tile's first pillar to the one that is `step` slots further on. */
function bearingAcross({ pillars }: PillarGrid, at: number, step: number, depth: number): Bearing {
  const along = (axis: number) =>
    pillars[at + step + axis] -
    pillars[at + axis] +
    depth * (pillars[at + step + axis + SLOPE] - pillars[at + axis + SLOPE]);
  const east = along(X);
  const north = along(Y);
  const length = Math.sqrt(east * east + north * north);
  if (!(length > 0)) return EAST;
  const bearing = new Float64Array(2);
  bearing[X] = -north / length;
  bearing[Y] = east / length;
  return bearing;
}

/** Whether a tile can reach a point, across each pair of its sides. */
function mayHold(grid: PillarGrid, tile: StackTile, point: Position): boolean {
  const at = firstPillarOf(grid, tile.reservoir, tile.i, tile.j);
  const isBetweenSides = (step: number) => {
    const bearing = bearingAcross(grid, at, step, point[Z]);
    const { least, most } = reachOf(grid, tile, bearing, point[Z], point[Z]);
    const place = bearing[X] * point[X] + bearing[Y] * point[Y];
    return place >= least && place <= most;
  };
  return isBetweenSides(LENGTH) && isBetweenSides(LENGTH * (grid.dimensions[0] + 1));
}

/** The places in `points` of those that a tile may hold. They all lie between `top` and `bottom`. */
function pointsNear(
  grid: PillarGrid,
  tile: StackTile,
  points: readonly Position[],
  top: number,
  bottom: number,
): number[] {
  const east = reachOf(grid, tile, EAST, top, bottom);
  const north = reachOf(grid, tile, NORTH, top, bottom);
  const near: number[] = [];
  for (let n = 0; n < points.length; n++) {
    const point = points[n];
    if (point[X] >= east.least && point[X] <= east.most && point[Y] >= north.least && point[Y] <= north.most)
      near.push(n);
  }
  return near;
}

/** The stacks that may hold a point, by their pillars alone. */
export function findCandidates(grid: PillarGrid, points: readonly Position[]): CandidateStack[] {
  const [nx, ny] = grid.dimensions;
  const top = points.reduce((least, point) => Math.min(least, point[Z]), Infinity);
  const bottom = points.reduce((most, point) => Math.max(most, point[Z]), -Infinity);
  const stacks: CandidateStack[] = [];
  const searchTile = (tile: StackTile) => {
    const near = pointsNear(grid, tile, points, top, bottom).filter((n) => mayHold(grid, tile, points[n]));
    if (!near.length) return;
    for (let j = tile.j; j < Math.min(tile.j + TILE, ny); j++) {
      for (let i = tile.i; i < Math.min(tile.i + TILE, nx); i++) {
        const stack = { i, j, reservoir: tile.reservoir, side: 1 };
        const own = near.filter((n) => mayHold(grid, stack, points[n]));
        if (own.length) stacks.push({ i, j, reservoir: tile.reservoir, points: own });
      }
    }
  };
  for (let reservoir = 0; reservoir < grid.reservoirs; reservoir++) {
    for (let j = 0; j < ny; j += TILE) {
      for (let i = 0; i < nx; i += TILE) searchTile({ i, j, reservoir, side: TILE });
    }
  }
  return stacks;
}
