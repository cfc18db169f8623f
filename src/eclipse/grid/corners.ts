// Where many cells lie on the map, from a layer of ZCORN at a time.
import type { Call } from '../../base/call.js';
import type { Egrid } from './egrid.js';
import { depthPlace, loadPillars, pillarPlace } from './pillars.js';
import type { Numbers } from './sections.js';

/** One point of each cell: its x, y and z. */
export type CellPoints = readonly [Float64Array, Float64Array, Float64Array];

/** One layer of a grid, and the wanted cells that are in it. */
interface Layer {
  readonly nx: number;
  /** The cells are `cells[from]` up to `cells[to]`, and the layer starts with the cell `first`. */
  readonly cells: Int32Array;
  readonly from: number;
  readonly to: number;
  readonly first: number;
  /** The depths of its upper and its lower face. */
  readonly tops: Numbers;
  readonly bases: Numbers;
  readonly pillars: Float64Array;
}

/** `cells` are ascending. Those past the grid's last layer are fracture cells, and lie where their matrix cells do. */
function forEachLayer(egrid: Egrid, cells: Int32Array, call: Call, place: (layer: Layer) => void): Promise<void> {
  const [nx, ny, nz] = egrid.dimensions;
  const size = nx * ny;
  return egrid.file.open(call, async (arrays) => {
    const pillarsOf = await loadPillars(arrays, egrid, call);
    const reuse = new ArrayBuffer(64 * size);
    for (let from = 0, to = 0; from < cells.length; from = to) {
      await call.pace();
      const first = cells[from] - (cells[from] % size);
      const k = (first / size) % nz;
      while (to < cells.length && cells[to] < first + size) to++;
      const tops = (await arrays.read(egrid.zcorn, 8 * size * k, 8 * size, reuse)) as Numbers;
      place({ nx, cells, from, to, first, tops, bases: tops.subarray(4 * size), pillars: pillarsOf[k] });
    }
  });
}

/** Places the upper and the lower corner that each cell has on one of its four pillars. */
function placeEdge(layer: Layer, side: number, upper: CellPoints, lower: CellPoints): void {
  const { nx, cells, from, to, first, tops, bases, pillars } = layer;
  const [upperX, upperY, upperZ] = upper;
  const [lowerX, lowerY, lowerZ] = lower;
  for (let n = from; n < to; n++) {
    const j = ((cells[n] - first) / nx) | 0;
    const i = cells[n] - first - j * nx;
    const top = tops[depthPlace(nx, i, j, side)];
    const base = bases[depthPlace(nx, i, j, side)];
    const at = pillarPlace(nx, i, j, side);
    const x = pillars[at];
    const y = pillars[at + 1];
    const xSlope = pillars[at + 2];
    const ySlope = pillars[at + 3];
    upperX[n] = x + xSlope * top;
    upperY[n] = y + ySlope * top;
    upperZ[n] = top;
    lowerX[n] = x + xSlope * base;
    lowerY[n] = y + ySlope * base;
    lowerZ[n] = base;
  }
}

function placeCentres({ nx, cells, from, to, first, tops, bases, pillars }: Layer, [xs, ys, zs]: CellPoints): void {
  for (let n = from; n < to; n++) {
    const j = ((cells[n] - first) / nx) | 0;
    const i = cells[n] - first - j * nx;
    let x = 0;
    let y = 0;
    let z = 0;
    for (let side = 0; side < 4; side++) {
      const middle = (tops[depthPlace(nx, i, j, side)] + bases[depthPlace(nx, i, j, side)]) / 2;
      const at = pillarPlace(nx, i, j, side);
      x += pillars[at] + pillars[at + 2] * middle;
      y += pillars[at + 1] + pillars[at + 3] * middle;
      z += middle;
    }
    xs[n] = x / 4;
    ys[n] = y / 4;
    zs[n] = z / 4;
  }
}

/** Some cells' centres, and if they are asked for their corners: the four upper and then the four lower, i fastest. */
export async function loadGeometry(
  egrid: Egrid,
  cells: Int32Array,
  withCorners: boolean,
  call: Call,
): Promise<{ corners: CellPoints[]; centres: CellPoints }> {
  const newAxis = () => new Float64Array(cells.length);
  const newPoints = (): CellPoints => [newAxis(), newAxis(), newAxis()];
  const corners = Array.from({ length: withCorners ? 8 : 0 }, newPoints);
  const centres = newPoints();
  await forEachLayer(egrid, cells, call, (layer) => {
    for (let side = 0; withCorners && side < 4; side++) placeEdge(layer, side, corners[side], corners[side + 4]);
    placeCentres(layer, centres);
  });
  return { corners, centres };
}

/** A cell's four sides in order around it. */
const AROUND = [0, 1, 3, 2];

/** For each of some cells, x and y of the four corners of its outline halfway between top and base. */
export async function loadOutlines(egrid: Egrid, wanted: Int32Array, call: Call): Promise<Float64Array> {
  const outlines = new Float64Array(8 * wanted.length);
  await forEachLayer(egrid, wanted, call, ({ nx, cells, from, to, first, tops, bases, pillars }) => {
    for (let n = from; n < to; n++) {
      const j = ((cells[n] - first) / nx) | 0;
      const i = cells[n] - first - j * nx;
      for (let corner = 0; corner < 4; corner++) {
        const side = AROUND[corner];
        const middle = (tops[depthPlace(nx, i, j, side)] + bases[depthPlace(nx, i, j, side)]) / 2;
        const at = pillarPlace(nx, i, j, side);
        outlines[8 * n + 2 * corner] = pillars[at] + pillars[at + 2] * middle;
        outlines[8 * n + 2 * corner + 1] = pillars[at + 1] + pillars[at + 3] * middle;
      }
    }
  });
  return outlines;
}
