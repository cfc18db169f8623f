import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { warnAbout } from '../../io/text/messages.js';
import type { OpenArrays } from '../arrays/array-file.js';
import type { Egrid } from './egrid.js';
import { type Numbers, readNumbers, readTexts } from './sections.js';

/** From the grid's own x and y to the map's: the origin, then the unit vectors of the two axes. */
type MapAxes = readonly [number, number, number, number, number, number];

const UNMOVED: MapAxes = [0, 0, 1, 0, 0, 1];
/** Metres in a unit, by its first letter: METRES, FEET, CM. */
const METRES: Partial<Record<string, number>> = { M: 1, F: 0.3048, C: 0.01 };

function readWords({ index, arrays }: Egrid, name: string): string[] {
  return readTexts(index, arrays, name).map((word) => word.toUpperCase());
}

/** The unit of the coordinates, if the file names one. */
export function lengthUnit(egrid: Egrid): string | undefined {
  const [gridUnit = ''] = readWords(egrid, 'GRIDUNIT');
  return ['M', 'FT', 'CM'].find(([letter]) => gridUnit.startsWith(letter));
}

function readMapAxes(egrid: Egrid, call: Call): MapAxes {
  const { index, arrays, subject } = egrid;
  const warn = warnAbout({ ...subject, path: index.path }, call);
  const [gridUnit, relativeTo] = readWords(egrid, 'GRIDUNIT');
  if (!arrays.get('MAPAXES')?.count || relativeTo === 'MAP') return UNMOVED;
  const [x1, y1, x0, y0, x2, y2] = readNumbers(index, arrays, 'MAPAXES', 6);
  const [xLength, yLength] = [Math.hypot(x2 - x0, y2 - y0), Math.hypot(x1 - x0, y1 - y0)];
  const axes = [(x2 - x0) / xLength, (y2 - y0) / xLength, (x1 - x0) / yLength, (y1 - y0) / yLength] as const;
  if (!(Math.abs(axes[0] * axes[3] - axes[1] * axes[2]) > 1e-6)) {
    warn('bad-mapaxes', "MAPAXES does not give two directions, so x and y are the grid's own");
    return UNMOVED;
  }
  const [mapUnit] = readWords(egrid, 'MAPUNITS');
  if (!mapUnit || !gridUnit || mapUnit[0] === gridUnit[0]) return [x0, y0, ...axes];
  const scale = (METRES[mapUnit[0]] ?? NaN) / (METRES[gridUnit[0]] ?? NaN);
  const outcome = scale
    ? `all coordinates are given in ${gridUnit}`
    : 'one of them is unknown, so nothing is converted';
  warn('map-units', `the map is in ${mapUnit} and the grid in ${gridUnit}; ${outcome}`);
  return [x0 * (scale || 1), y0 * (scale || 1), ...axes];
}

/** Turns each point's radius and angle, in degrees, into x and y. */
function toCartesian(coord: Float64Array): void {
  for (let at = 0; at < coord.length; at += 3) {
    const angle = (coord[at + 1] * Math.PI) / 180;
    coord[at + 1] = coord[at] * Math.sin(angle);
    coord[at] *= Math.cos(angle);
  }
}

function placePillars(coord: Float64Array, axes: MapAxes, pillars: Float64Array): void {
  const [east, north, xEast, xNorth, yEast, yNorth] = axes;
  for (let from = 0, to = 0; from < coord.length; from += 6, to += 4) {
    const height = coord[from + 5] - coord[from + 2];
    // A pillar whose two points are at one depth is vertical.
    const xSlope = height === 0 ? 0 : (coord[from + 3] - coord[from]) / height;
    const ySlope = height === 0 ? 0 : (coord[from + 4] - coord[from + 1]) / height;
    const x = coord[from] - xSlope * coord[from + 2];
    const y = coord[from + 1] - ySlope * coord[from + 2];
    pillars[to] = east + x * xEast + y * yEast;
    pillars[to + 1] = north + x * xNorth + y * yNorth;
    pillars[to + 2] = xSlope * xEast + ySlope * yEast;
    pillars[to + 3] = xSlope * xNorth + ySlope * yNorth;
  }
}

/**
 * For each layer, the pillars that it hangs on, which its whole reservoir shares. A pillar is four numbers: its x and y
 * on the map at depth 0, and their change with depth.
 */
export async function loadPillars(file: OpenArrays, egrid: Egrid, call: Call): Promise<Float64Array[]> {
  const { index, arrays, dimensions, reservoirs } = egrid;
  const coord = new Float64Array((await file.read(egrid.coord)) as Numbers);
  if (egrid.isRadial) toCartesian(coord);
  const pillars = new Float64Array((4 * coord.length) / 6);
  placePillars(coord, readMapAxes(egrid, call), pillars);
  const layers = new Array<Float64Array>(dimensions[2]);
  if (reservoirs === 1) return layers.fill(pillars);
  // COORDSYS has six items for each reservoir, of which the first two are its first and last layer, from 1.
  const items = readNumbers(index, arrays, 'COORDSYS', 6 * reservoirs);
  for (let n = 0; n < reservoirs; n++)
    layers.fill(pillars.subarray((n * pillars.length) / reservoirs), items[6 * n] - 1, items[6 * n + 1]);
  const lost = layers.findIndex((own) => !own);
  if (lost < 0) return layers;
  throw new DataError('inconsistent', `COORDSYS puts layer ${lost + 1} in no reservoir`, { path: index.path });
}

/** Where one of a cell's pillars starts among those of its layer. Its four sides count from 0, with i fastest. */
export function pillarPlace(nx: number, i: number, j: number, side: number): number {
  return 4 * ((nx + 1) * (j + (side >> 1)) + i + (side & 1));
}

/** Where a cell's depth on one of its pillars is in a face of ZCORN, which has two rows of depths for each row of cells. */
export function depthPlace(nx: number, i: number, j: number, side: number): number {
  return 2 * nx * (2 * j + (side >> 1)) + 2 * i + (side & 1);
}
