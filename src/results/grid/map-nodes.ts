// Where the nodes of a grid's map lie, and which cells lie over them. Outlines are those of `loadOutlines`.
import { badOption, type Call } from '../../base/call.js';
import { formatOption } from '../../base/command-names.js';
import { isPossible, type SurfaceGeometry } from '../../io/irap/header.js';
import { IrapFile } from '../../io/irap/read.js';
import type { GridMapOptions } from './options.js';
import type { Placement } from './totals.js';

/** The rectangle that holds some cells, and their size. */
export class Footprint {
  west = Infinity;
  east = -Infinity;
  south = Infinity;
  north = -Infinity;
  #area = 0;
  cells = 0;

  add(outlines: Float64Array): void {
    for (let at = 0; at < outlines.length; at += 2) {
      if (outlines[at] < this.west) this.west = outlines[at];
      if (outlines[at] > this.east) this.east = outlines[at];
      if (outlines[at + 1] < this.south) this.south = outlines[at + 1];
      if (outlines[at + 1] > this.north) this.north = outlines[at + 1];
    }
    for (let at = 0; at < outlines.length; at += 8) {
      // Half the cross product of the diagonals.
      const one = (outlines[at + 4] - outlines[at]) * (outlines[at + 7] - outlines[at + 3]);
      const other = (outlines[at + 5] - outlines[at + 1]) * (outlines[at + 6] - outlines[at + 2]);
      this.#area += Math.abs(one - other) / 2 || 0;
    }
    this.cells += outlines.length / 8;
  }

  /** Unrotated nodes, at the centres of the squares that cover it. By default a square is half as wide as a cell. */
  toGeometry(size = Number((Math.sqrt(this.#area / this.cells) / 2).toPrecision(2)) || 1): SurfaceGeometry {
    const along = (low: number, high: number) => {
      const first = Math.floor(low / size);
      // A binary Irap file holds the origin as float32.
      return [Math.fround((first + 0.5) * size), Math.max(2, Math.ceil(high / size) - first)];
    };
    const [[xori, nx], [yori, ny]] = [along(this.west, this.east), along(this.south, this.north)];
    return { nx, ny, xori, yori, xinc: size, yinc: size, rotation: 0 };
  }
}

/** The geometry that the option `like` gives. */
export async function loadLike(like: NonNullable<GridMapOptions['like']>, call: Call): Promise<SurfaceGeometry> {
  if (typeof like === 'string') return (await IrapFile.open(like, call)).header;
  const geometry = (like as { geometry?: SurfaceGeometry } | null)?.geometry ?? (like as SurfaceGeometry | null);
  if (geometry && isPossible(geometry) && geometry.xinc && geometry.yinc) return geometry;
  const forms = 'a surface, the path of an Irap file, or { nx, ny, xori, yori, xinc, yinc, rotation }';
  throw badOption(call, `${formatOption('like')} must be ${forms}`);
}

/** Turns each x and y into its place among the nodes, i and j. */
function toNodeUnits(points: Float64Array, { xori, yori, xinc, yinc, rotation }: SurfaceGeometry): void {
  const [cos, sin] = [Math.cos((rotation * Math.PI) / 180), Math.sin((rotation * Math.PI) / 180)];
  for (let at = 0; at < points.length; at += 2) {
    const x = points[at] - xori;
    const y = points[at + 1] - yori;
    points[at] = (x * cos + y * sin) / xinc;
    points[at + 1] = (y * cos - x * sin) / yinc;
  }
}

/** Lists where row `j` crosses the outline that starts at `at`, ascending. Gives their number, which is even. */
function crossRow(points: Float64Array, at: number, j: number, crossings: Float64Array): number {
  let count = 0;
  for (let side = 0; side < 8; side += 2) {
    const a = at + side;
    const b = at + ((side + 2) & 7);
    if (points[a + 1] <= j === points[b + 1] <= j) continue;
    // Both cells that share a side work from its lower end, and so agree to the last bit.
    const low = points[a + 1] <= j ? a : b;
    const high = a + b - low;
    const i =
      points[low] + ((points[high] - points[low]) * (j - points[low + 1])) / (points[high + 1] - points[low + 1]);
    let place = count++;
    for (; place > 0 && crossings[place - 1] > i; place--) crossings[place] = crossings[place - 1];
    crossings[place] = i;
  }
  return count;
}

/** The most pairs of a cell and a node that are listed at a time. */
const BATCH = 2 ** 16;

/**
 * Pairs each of the `count` nodes from `first` with the cells whose outlines hold it, in batches that share their memory.
 * A node on the side between two cells is in one of them. It overwrites the outlines.
 */
export function* placeCells(
  outlines: Float64Array,
  geometry: SurfaceGeometry,
  first: number,
  count: number,
): Generator<Placement> {
  const { nx } = geometry;
  const [firstRow, endRow] = [Math.floor(first / nx), Math.ceil((first + count) / nx)];
  const room = Math.min(BATCH, outlines.length) + count;
  const [starts, lengths, bins] = [new Int32Array(room), new Int32Array(room).fill(1), new Int32Array(room)];
  const crossings = new Float64Array(4);
  let cell = 0;
  const fillBatch = () => {
    let size = 0;
    for (; 8 * cell < outlines.length && size + count <= room; cell++) {
      const at = 8 * cell;
      const bottom = Math.min(outlines[at + 1], outlines[at + 3], outlines[at + 5], outlines[at + 7]);
      const top = Math.min(endRow, Math.max(outlines[at + 1], outlines[at + 3], outlines[at + 5], outlines[at + 7]));
      for (let j = Math.max(firstRow, Math.ceil(bottom)); j < top; j++) {
        const rowStart = j * nx - first;
        for (let n = crossRow(outlines, at, j, crossings); n > 0; n -= 2) {
          const end = Math.min(count, rowStart + Math.min(nx, Math.ceil(crossings[n - 1])));
          for (let bin = Math.max(0, rowStart + Math.max(0, Math.ceil(crossings[n - 2]))); bin < end; bin++) {
            starts[size] = cell;
            bins[size++] = bin;
          }
        }
      }
    }
    return { starts: starts.subarray(0, size), lengths: lengths.subarray(0, size), bins: bins.subarray(0, size) };
  };
  toNodeUnits(outlines, geometry);
  while (8 * cell < outlines.length) yield fillBatch();
}
