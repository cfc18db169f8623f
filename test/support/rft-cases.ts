import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeArrays } from './eclipse-writer.js';
import { DATA } from './folders.js';

export const AUK = join(DATA, 'auk');

/** What make_auk.py computed with resfo, resfo-utilities and numpy. */
export const aukExpected = (name) => JSON.parse(readFileSync(join(AUK, 'expected.json'), 'utf8'))[name];

/** The arrays of one record. `cells` are [i, j, k], and `arrays` hold float32 unless they are typed. */
export function rftRecord({ well = 'W', date = [1, 7, 2020], days = 182, kinds = 'R', cells, hosts, ...arrays }) {
  const { model = 'STANDARD', pressureUnit = '  BARSA', ...values } = arrays;
  const units = [' SM3/DAY', ' SM3/DAY', ' RM3/DAY', ' M/SEC', '', '', '', '', ''];
  return [
    ['TIME', Float32Array.of(days)],
    ['DATE', Int32Array.from(date)],
    ['WELLETC', ['  DAYS', well, '', ' METRES', pressureUnit, kinds, model, ...units]],
    ...['CONIPOS', 'CONJPOS', 'CONKPOS'].map((name, axis) => [name, Int32Array.from(cells, (cell) => cell[axis])]),
    ['HOSTGRID', hosts ?? cells.map(() => ''), 'CHAR'],
    ...Object.entries(values).map(([name, list]) => [name, Array.isArray(list) ? Float32Array.from(list) : list]),
  ];
}

export const rftFile = (records, options?) => encodeArrays(records.flatMap(rftRecord), options);

/**
 * An EGRID file. `pillar(i, j)` gives a pillar's two points, and `depth(i, j, k, di, dj, dk)` a corner's depth. By
 * default the cells are 100 x 100 x 10, from the depth 1000.
 */
export function egridFile({
  dimensions: [nx, ny, nz],
  pillar = (i, j) => [100 * i, 100 * j, 900, 100 * i, 100 * j, 1200],
  depth = (i, j, k, di, dj, dk) => 1000 + 10 * (k + dk),
  mapAxes = undefined,
  isActive = true,
  formatted = false,
}) {
  const range = (length) => Array.from({ length }, (_, n) => n);
  const coord = range(ny + 1).flatMap((j) => range(nx + 1).flatMap((i) => pillar(i, j)));
  const zcorn = range(2 * nz).flatMap((z) =>
    range(2 * ny).flatMap((y) => range(2 * nx).map((x) => depth(x >> 1, y >> 1, z >> 1, x & 1, y & 1, z & 1))),
  );
  return encodeArrays(
    [
      ...(mapAxes ? [['MAPAXES', Float32Array.from(mapAxes)]] : []),
      ['GRIDHEAD', Int32Array.of(1, nx, ny, nz, 0)],
      ['COORD', Float32Array.from(coord)],
      ['ZCORN', Float32Array.from(zcorn)],
      ['ACTNUM', new Int32Array(nx * ny * nz).fill(Number(isActive))],
      ['ENDGRID', new Int32Array(0)],
    ],
    { formatted },
  );
}
