import { DataError } from '../../base/errors.js';
import type { WarnOfFile } from '../../io/text/messages.js';
import type { OpenArrays } from '../arrays/array-file.js';
import { isTextType } from '../arrays/headers.js';
import type { Egrid } from './egrid.js';
import { type Numbers, requireNumbers } from './sections.js';

/** From the grid's own x and y to the map's: the origin, then the unit vectors of the two axes. */
type MapAxes = readonly [number, number, number, number, number, number];

const UNMOVED: MapAxes = [0, 0, 1, 0, 0, 1];
/** Metres in a unit, by its first letter: METRES, FEET, CM. */
const METRES = new Map([
  ['M', 1],
  ['F', 0.3048],
  ['C', 0.01],
]);

function readWords({ index, arrays }: Egrid, name: string): string[] {
  const header = arrays.get(name);
  return header && isTextType(header.type)
    ? (index.read(header) as string[]).map((word) => word.trim().toUpperCase())
    : [];
}

/** The unit of the coordinates, if the file names one. */
export function lengthUnit(egrid: Egrid): string | undefined {
  const [gridUnit = ''] = readWords(egrid, 'GRIDUNIT');
  return ['M', 'FT', 'CM'].find(([letter]) => gridUnit.startsWith(letter));
}

function readMapAxes(egrid: Egrid, warn: WarnOfFile): MapAxes {
  const { index } = egrid;
  const [gridUnit, relativeTo] = readWords(egrid, 'GRIDUNIT');
  if (!egrid.arrays.get('MAPAXES')?.count || relativeTo === 'MAP') return UNMOVED;
  const [x1, y1, x0, y0, x2, y2] = index.read(requireNumbers(index, egrid.arrays, 'MAPAXES', 6)) as Numbers;
  const [xLength, yLength] = [Math.hypot(x2 - x0, y2 - y0), Math.hypot(x1 - x0, y1 - y0)];
  const axes = [(x2 - x0) / xLength, (y2 - y0) / xLength, (x1 - x0) / yLength, (y1 - y0) / yLength] as const;
  if (!(Math.abs(axes[0] * axes[3] - axes[1] * axes[2]) > 1e-6)) {
    warn('bad-mapaxes', "MAPAXES does not give two directions, so x and y are the grid's own");
    return UNMOVED;
  }
  const [mapUnit] = readWords(egrid, 'MAPUNITS');
  if (!mapUnit || !gridUnit || mapUnit[0] === gridUnit[0]) return [x0, y0, ...axes];
  const scale = (METRES.get(mapUnit[0]) ?? NaN) / (METRES.get(gridUnit[0]) ?? NaN);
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

/** Four numbers for each pillar, on the map: its x and y at depth 0, and their change with depth. */
export async function loadPillars(arrays: OpenArrays, egrid: Egrid, warn: WarnOfFile): Promise<Float64Array> {
  const coord = new Float64Array((await arrays.read(egrid.coord)) as Numbers);
  if (egrid.isRadial) toCartesian(coord);
  const pillars = new Float64Array((4 * coord.length) / 6);
  placePillars(coord, readMapAxes(egrid, warn), pillars);
  return pillars;
}

/** The items that COORDSYS has for each reservoir. Layers count from 1. */
const COORDSYS = { FIRST_LAYER: 0, LAST_LAYER: 1, LENGTH: 6 } as const;

/** For each layer, which set of pillars it hangs on. COORDSYS gives each reservoir's first and last layer. */
export function readReservoirs({ index, arrays, dimensions, reservoirs }: Egrid): Int32Array {
  const layers = new Int32Array(dimensions[2]);
  if (reservoirs === 1) return layers;
  const items = index.read(requireNumbers(index, arrays, 'COORDSYS', COORDSYS.LENGTH * reservoirs)) as Numbers;
  layers.fill(-1);
  for (let n = 0; n < reservoirs; n++) {
    const at = COORDSYS.LENGTH * n;
    layers.fill(n, items[at + COORDSYS.FIRST_LAYER] - 1, items[at + COORDSYS.LAST_LAYER]);
  }
  if (!layers.includes(-1)) return layers;
  throw new DataError('inconsistent', `COORDSYS puts layer ${layers.indexOf(-1) + 1} in no reservoir`, {
    path: index.path,
  });
}
