import type { Call } from '../../base/call.js';
import type { WarnOfFile } from '../../io/text/messages.js';
import type { Egrid } from './egrid.js';
import { loadPillars, readReservoirs } from './pillars.js';
import type { Numbers } from './sections.js';

/** One point of each cell: its x, y and z. */
export type CellPoints = readonly [Float64Array, Float64Array, Float64Array];

export interface CellGeometry {
  /** The four upper corners and then the four lower, i changing fastest. Empty unless asked for. */
  readonly corners: readonly CellPoints[];
  /** The mean of the eight corners. */
  readonly centres: CellPoints;
}

/** Cells are placed in bands of about this many cells, so that the work stays in the processor's cache. */
const BAND_CELLS = 4096;

/** The wanted cells in some rows of one layer. */
interface CellRows {
  count: number;
  /** For each cell, where its first corner is in the band's depths, and where that corner's pillar is. */
  readonly depthAt: Int32Array;
  readonly pillarAt: Int32Array;
}

function newPoints(count: number): CellPoints {
  return [new Float64Array(count), new Float64Array(count), new Float64Array(count)];
}

function slicePoints([x, y, z]: CellPoints, from: number): CellPoints {
  return [x.subarray(from), y.subarray(from), z.subarray(from)];
}

/** Takes into `band` the cells from `cells[row]` on that are in the `length` cells from `first`. */
function selectBand(band: CellRows, cells: Int32Array, row: number, first: number, length: number, nx: number): void {
  let count = 0;
  for (; row + count < cells.length && cells[row + count] < first + length; count++) {
    const cell = cells[row + count] - first;
    const j = (cell / nx) | 0;
    band.depthAt[count] = 2 * (cell + j * nx);
    band.pillarAt[count] = 4 * (cell + j);
  }
  band.count = count;
}

/** Puts the two ends of one edge of each cell where their depths meet their pillars, and adds their share to its centre. */
function placeEdge(
  band: CellRows,
  depths: Numbers,
  pillars: Float64Array,
  ends: readonly CellPoints[],
  centre: CellPoints,
): void {
  const { count, depthAt, pillarAt } = band;
  const { 0: xsA, 1: ysA, 2: zsA } = ends[0];
  const { 0: xsB, 1: ysB, 2: zsB } = ends[1];
  const { 0: xSum, 1: ySum, 2: zSum } = centre;
  for (let n = 0; n < count; n++) {
    const zA = depths[depthAt[n]];
    const zB = depths[depthAt[n] + 1];
    const at = pillarAt[n];
    const xA = pillars[at] + pillars[at + 2] * zA;
    const yA = pillars[at + 1] + pillars[at + 3] * zA;
    const xB = pillars[at + 4] + pillars[at + 6] * zB;
    const yB = pillars[at + 5] + pillars[at + 7] * zB;
    xsA[n] = xA;
    xsB[n] = xB;
    xSum[n] += 0.125 * (xA + xB);
    ysA[n] = yA;
    ysB[n] = yB;
    ySum[n] += 0.125 * (yA + yB);
    zsA[n] = zA;
    zsB[n] = zB;
    zSum[n] += 0.125 * (zA + zB);
  }
}

/**
 * The places of some cells on the map. `cells` are ascending indices, i fastest. Those past the grid's last layer
 * are fracture cells, and lie where their matrix cells do.
 */
export function loadGeometry(
  egrid: Egrid,
  cells: Int32Array,
  withCorners: boolean,
  warn: WarnOfFile,
  call: Call,
): Promise<CellGeometry> {
  return egrid.file.open(call, async (arrays) => {
    const [nx, ny, nz] = egrid.dimensions;
    const pillars = await loadPillars(arrays, egrid, warn);
    const reservoirs = readReservoirs(egrid);
    const corners = Array.from({ length: withCorners ? 8 : 0 }, () => newPoints(cells.length));
    const centres = newPoints(cells.length);

    const bandRows = Math.ceil(BAND_CELLS / nx);
    const most = bandRows * nx;
    const band = { count: 0, depthAt: new Int32Array(most), pillarAt: new Int32Array(most) };
    const layerDepths = 8 * nx * ny;
    const [reuse, discarded] = [new ArrayBuffer(8 * layerDepths), newPoints(most)];
    let layer: { k: number; depths: Numbers } | undefined;
    for (let row = 0; row < cells.length; row += band.count) {
      const line = Math.floor(cells[row] / nx);
      const [j, k] = [line % ny, Math.floor(line / ny) % nz];
      if (layer?.k !== k) {
        await call.pace();
        layer = { k, depths: (await arrays.read(egrid.zcorn, k * layerDepths, layerDepths, reuse)) as Numbers };
      }
      const length = nx * Math.min(bandRows, ny - j);
      selectBand(band, cells, row, line * nx, length, nx);
      const centre = slicePoints(centres, row);
      // Fresh memory that is read before it is written costs the system twice.
      for (const sums of centre) sums.fill(0, 0, band.count);
      for (let face = 0; face < 2; face++) {
        const depths = layer.depths.subarray(4 * nx * (face * ny + j));
        for (let dj = 0; dj < 2; dj++) {
          const pillar = (reservoirs[k] * (ny + 1) + j + dj) * (nx + 1);
          const first = 4 * face + 2 * dj;
          const ends = [first, first + 1].map((n) => (withCorners ? slicePoints(corners[n], row) : discarded));
          placeEdge(band, depths.subarray(2 * nx * dj), pillars.subarray(4 * pillar), ends, centre);
        }
      }
    }
    return { corners, centres };
  });
}

/** A cell's four pillars in order around it, as steps along i and j. */
const AROUND = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

/** For each of some cells, as for `loadGeometry`, x and y of the four corners of its outline halfway between top and base. */
export function loadOutlines(egrid: Egrid, cells: Int32Array, warn: WarnOfFile, call: Call): Promise<Float64Array> {
  return egrid.file.open(call, async (arrays) => {
    const [nx, ny, nz] = egrid.dimensions;
    const [pillars, reservoirs] = [await loadPillars(arrays, egrid, warn), readReservoirs(egrid)];
    const outlines = new Float64Array(8 * cells.length);
    const reuse = new ArrayBuffer(64 * nx * ny);
    for (let from = 0, to = 0; from < cells.length; from = to) {
      const layer = Math.floor(cells[from] / (nx * ny));
      while (to < cells.length && cells[to] < (layer + 1) * nx * ny) to++;
      const depths = (await arrays.read(egrid.zcorn, (layer % nz) * 8 * nx * ny, 8 * nx * ny, reuse)) as Numbers;
      const own = pillars.subarray(4 * reservoirs[layer % nz] * (nx + 1) * (ny + 1));
      placeOutlines(cells.subarray(from, to), nx, ny, depths, own, outlines.subarray(8 * from));
    }
    return outlines;
  });
}

function placeOutlines(
  cells: Int32Array,
  nx: number,
  ny: number,
  depths: Numbers,
  pillars: Float64Array,
  outlines: Float64Array,
): void {
  for (const [corner, [di, dj]] of AROUND.entries()) {
    for (let n = 0; n < cells.length; n++) {
      const i = cells[n] % nx;
      const j = ((cells[n] / nx) | 0) % ny;
      const top = 2 * nx * (2 * j + dj) + 2 * i + di;
      const z = (depths[top] + depths[top + 4 * nx * ny]) / 2;
      const at = 4 * ((j + dj) * (nx + 1) + i + di);
      outlines[8 * n + 2 * corner] = pillars[at] + pillars[at + 2] * z;
      outlines[8 * n + 2 * corner + 1] = pillars[at + 1] + pillars[at + 3] * z;
    }
  }
}
