import { DataError } from '../../base/errors.js';
import { countUpTo } from '../../series/time-index.js';
import type { WarnOfFile } from '../../io/text/messages.js';
import { type Pace, withArrays } from '../arrays/scanned-file.js';
import type { ArrayIndex } from '../arrays/types.js';
import type { Egrid } from './egrid.js';
import { CELL_SLACK, holdsPoint, type Position } from './hexahedron.js';
import { loadPillars, readReservoirs } from './pillars.js';
import type { Numbers } from './sections.js';

/** A cell's i, j and k, each from 1. */
export type CellIndex = readonly [number, number, number];

/** A stack of cells between four pillars, and the points that may lie in it. */
interface Stack {
  /** From 0. */
  readonly i: number;
  readonly j: number;
  readonly reservoir: number;
  /** Where its pillars are among those of `loadPillars`, i changing fastest. */
  readonly pillarsAt: readonly number[];
  readonly points: number[];
}

/**
 * The most that depth is taken to vary within one cell. Between pillars that are not parallel, a dipping cell bulges
 * out of their outline by up to a quarter of that, times the difference in their slopes.
 */
const MOST_RELIEF = 1000;

/** How far above or below all of a cell's corners a point may lie, as in ERT. */
const DEPTH_SLACK = 4e-5;

/** The slots of a pillar. */
const [X, Y, SLOPE] = [0, 1, 2];

/** The least x or y that a stack can have between two depths, or with `sign` -1 the negated greatest. */
function lowest(
  pillars: Float64Array,
  at: number,
  rowLength: number,
  top: number,
  bottom: number,
  sign: number,
): number {
  let [least, leastSlope, greatestSlope] = [Infinity, Infinity, -Infinity];
  for (let corner = 0; corner < 4; corner++) {
    const pillar = at + 4 * (corner & 1) + rowLength * (corner >> 1);
    const slope = sign * pillars[pillar + SLOPE];
    least = Math.min(least, sign * pillars[pillar] + slope * (slope > 0 ? top : bottom));
    leastSlope = Math.min(leastSlope, slope);
    greatestSlope = Math.max(greatestSlope, slope);
  }
  return least - ((greatestSlope - leastSlope) * MOST_RELIEF) / 4 - CELL_SLACK;
}

/** The stacks that may hold a point, by their pillars alone. */
async function findStacks(
  egrid: Egrid,
  pillars: Float64Array,
  points: readonly Position[],
  pace: Pace,
): Promise<Stack[]> {
  const [nx, ny] = egrid.dimensions;
  const rowLength = 4 * (nx + 1);
  const westFirst = [...points.keys()].sort((a, b) => points[a][X] - points[b][X]);
  const easts = Float64Array.from(westFirst, (n) => points[n][X]);
  const top = points.reduce((least, [, , z]) => Math.min(least, z), Infinity);
  const bottom = points.reduce((greatest, [, , z]) => Math.max(greatest, z), -Infinity);
  const isWithin = (at: number, axis: number, point: Position) =>
    point[axis] >= lowest(pillars, at + axis, rowLength, point[2], point[2], 1) &&
    -point[axis] >= lowest(pillars, at + axis, rowLength, point[2], point[2], -1);

  const stacks: Stack[] = [];
  const searchRow = (reservoir: number, j: number) => {
    for (let i = 0; i < nx; i++) {
      const at = (reservoir * (ny + 1) + j) * rowLength + 4 * i;
      const west = lowest(pillars, at + X, rowLength, top, bottom, 1);
      const east = -lowest(pillars, at + X, rowLength, top, bottom, -1);
      let near: number[] | undefined;
      for (let place = countUpTo(easts, west); place < easts.length && easts[place] <= east; place++) {
        const point = points[westFirst[place]];
        if (!isWithin(at, Y, point) || !isWithin(at, X, point)) continue;
        near ??= [];
        near.push(westFirst[place]);
      }
      if (near)
        stacks.push({ i, j, reservoir, pillarsAt: [at, at + 4, at + rowLength, at + rowLength + 4], points: near });
    }
  };
  for (let reservoir = 0; reservoir < egrid.reservoirs; reservoir++) {
    for (let j = 0; j < ny; j++) {
      searchRow(reservoir, j);
      await pace();
    }
  }
  return stacks;
}

/** For each stack, the depths of the eight corners of each of its cells, from the top. The rest of ZCORN is left alone. */
async function loadDepths(
  index: ArrayIndex,
  egrid: Egrid,
  stacks: readonly Stack[],
  pace: Pace,
): Promise<Float64Array[]> {
  const [nx, ny, nz] = egrid.dimensions;
  const depths = stacks.map(() => new Float64Array(8 * nz));
  for (let face = 0; face < 2 * nz; face++) {
    stacks.forEach(({ i, j }, n) => {
      const values = index.read(egrid.zcorn, 4 * nx * (face * ny + j) + 2 * i, 2 * nx + 2) as Numbers;
      depths[n].set([values[0], values[1], values[2 * nx], values[2 * nx + 1]], 4 * face);
    });
    await pace();
  }
  return depths;
}

function cornersOf({ pillarsAt }: Stack, pillars: Float64Array, depths: Float64Array): Position[] {
  return Array.from(depths, (z, corner) => {
    const at = pillarsAt[corner % 4];
    return [pillars[at + X] + pillars[at + X + SLOPE] * z, pillars[at + Y] + pillars[at + Y + SLOPE] * z, z];
  });
}

/** How far a depth is from the middle of layer `k` (from 0) in a stack. Infinity if it is above or below the cell. */
function offsetFromMiddle(depths: Float64Array, k: number, depth: number): number {
  let [top, bottom] = [Infinity, -Infinity];
  for (let corner = 8 * k; corner < 8 * k + 8; corner++) {
    top = Math.min(top, depths[corner]);
    bottom = Math.max(bottom, depths[corner]);
  }
  return depth >= top - DEPTH_SLACK && depth <= bottom + DEPTH_SLACK ? Math.abs((top + bottom) / 2 - depth) : Infinity;
}

/**
 * The cell of the main grid that holds each point on the map, active or not. Where several do, as on a shared face, it
 * is the one whose middle is nearest in depth, as in ERT.
 */
export function locatePoints(
  egrid: Egrid,
  points: readonly Position[],
  warn: WarnOfFile,
  pace: Pace,
): Promise<(CellIndex | undefined)[]> {
  if (egrid.isRadial)
    throw new DataError('unsupported', 'points cannot be located in a radial grid', { path: egrid.file.path });
  return withArrays(egrid.file, pace, async (index) => {
    const pillars = await loadPillars(index, egrid, warn, pace);
    const reservoirs = readReservoirs(index, egrid);
    const stacks = await findStacks(egrid, pillars, points, pace);
    const depths = await loadDepths(index, egrid, stacks, pace);
    const cells = new Array<CellIndex | undefined>(points.length).fill(undefined);
    const offsets = new Float64Array(points.length).fill(Infinity);
    for (const [place, stack] of stacks.entries()) {
      for (const n of stack.points) {
        for (let k = 0; k < reservoirs.length; k++) {
          const offset = offsetFromMiddle(depths[place], k, points[n][2]);
          if (!(offset < offsets[n]) || reservoirs[k] !== stack.reservoir) continue;
          if (!holdsPoint(cornersOf(stack, pillars, depths[place].subarray(8 * k, 8 * k + 8)), points[n])) continue;
          cells[n] = [stack.i + 1, stack.j + 1, k + 1];
          offsets[n] = offset;
        }
      }
      await pace();
    }
    return cells;
  });
}
