// Small simulation cases for the grid tests, and the grid calls with plain results.
import { join } from 'node:path';
import { Call } from '../../src/base/call.js';
import { gridTable } from '../../src/results/grid/cells.js';
import { GRID_RULES } from '../../src/results/grid/options.js';
import { encodeArrays } from './eclipse-writer.js';
import { TERN, tempFolder } from './folders.js';

export const ints = (...values) => Int32Array.from(values);
export const reals = (...values) => Float32Array.from(values);
export const range = (length, toValue = (n) => n) => Array.from({ length }, (_, n) => toValue(n));
const items = (length, entries) => Object.assign(new Int32Array(length), entries);
const typed = (properties) =>
  Object.entries(properties).map(([name, values]) => [
    name,
    Array.isArray(values) ? Float32Array.from(values) : values,
  ]);

/** Cells of 10 x 20 x 2 from depth 1000, unless `pillar(i, j)` and `depth(i, j, k, corner)` say otherwise. */
export function egrid(
  [nx, ny, nz],
  {
    pillar = (i, j) => [10 * i, 20 * j, 0, 10 * i, 20 * j, 2000],
    depth = (i, j, k, corner) => 1000 + 2 * (k + (corner >> 2)),
    actnum,
    dual = 0,
    head = {},
    before = [],
    after = [],
  } = {},
) {
  const coord = range((nx + 1) * (ny + 1), (n) => pillar(n % (nx + 1), Math.floor(n / (nx + 1)))).flat();
  const zcorn = range(8 * nx * ny * nz, (n) => {
    const [x, y, z] = [n % (2 * nx), Math.floor(n / (2 * nx)) % (2 * ny), Math.floor(n / (4 * nx * ny))];
    return depth(x >> 1, y >> 1, z >> 1, (x & 1) + 2 * (y & 1) + 4 * (z & 1));
  });
  return [
    ['FILEHEAD', items(100, { 5: dual })],
    ...before,
    ['GRIDHEAD', items(100, { 0: 1, 1: nx, 2: ny, 3: nz, 24: 1, ...head })],
    ['COORD', Float32Array.from(coord)],
    ['ZCORN', Float32Array.from(zcorn)],
    ...(actnum ? [['ACTNUM', Int32Array.from(actnum)]] : []),
    ['ENDGRID', ints()],
    ...after,
  ];
}

function intehead([nx, ny, nz], porv, entries) {
  const active = porv.filter((volume) => volume > 0).length;
  return [
    'INTEHEAD',
    items(411, { 2: 1, 8: nx, 9: ny, 10: nz, 11: active, 14: 7, 64: 1, 65: 1, 66: 2020, ...entries }),
  ];
}

export function init(dimensions, porv, properties = {}, head = {}) {
  return [intehead(dimensions, porv, head), ...typed({ PORV: porv, ...properties })];
}

/** The report of 1 January in `year`, whose step number is far from its place in the file. */
export function report(dimensions, porv, year, properties, head = {}) {
  return [
    ['SEQNUM', ints(5 * (year - 2000))],
    intehead(dimensions, porv, { 66: year, ...head }),
    ['STARTSOL', []],
    ...typed(properties),
    ['ENDSOL', []],
  ];
}

/** A row of cells. `reports` maps years to their properties. */
export function rowCase(porv, statics = {}, reports = {}, head = {}) {
  const size = [porv.length, 1, 1];
  const steps = Object.entries(reports).flatMap(([year, values]) => report(size, porv, Number(year), values, head));
  return { EGRID: egrid(size), INIT: init(size, porv, statics, head), ...(steps.length && { UNRST: steps }) };
}

/** A run for each case, which maps extensions to arrays or to bytes. */
export function writeRuns(...cases) {
  const encode = (extension, arrays) =>
    Buffer.isBuffer(arrays) ? arrays : encodeArrays(arrays, { formatted: extension.startsWith('F') });
  const files = cases.flatMap((parts, n) =>
    Object.entries(parts)
      .filter(([, arrays]) => arrays)
      .map(([extension, arrays]) => [`${n}/CASE.${extension}`, encode(extension, arrays)]),
  );
  const root = tempFolder(Object.fromEntries(files));
  return cases.map((_, realization) => ({ realization, base: join(root, `${realization}/CASE`) }));
}

export const TERN_RUNS = range(8, (realization) => ({
  realization,
  base: join(TERN, `realization-${realization}/iter-0/eclipse/model/TERN-${realization}`),
}));

/** A table's columns as lists, and its diagnostics as `realization code`. */
export async function plainly(load, call = new Call('test')) {
  const table = await load(call);
  const columns = Object.fromEntries(table.columns.map(({ name, values }) => [name, [...values]]));
  const warnings = call.diagnostics.map(({ realization, code }) => `${realization} ${code}`);
  return { ...columns, table, warnings };
}

/** Runs as realizations that are no combination. */
export const alone = (runs) => runs.map((run) => ({ ...run, terms: [{ run, factor: 1 }] }));

export function grid(runs, options = {}) {
  return plainly((call) => gridTable(alone(runs), options, call), new Call('getEclgrid', options, GRID_RULES));
}
