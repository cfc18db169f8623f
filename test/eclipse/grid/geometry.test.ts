import { expect, test } from 'vitest';
import { egrid, grid, init, ints, range, reals, writeRuns } from '../../support/grid-cases.js';

const corner = (cells, n, row = 0) => [...'xyz'].map((axis) => cells[`${axis}${n}`][row]);
const near = (values) => values.map((value) => expect.closeTo(value, 6));
const gridOf = (arrays, options) => grid(writeRuns({ EGRID: arrays }), options);

test.each([
  ['EGRID', [70, 61, 2]],
  ['FEGRID', [7, 9, 3]],
])('every corner of a faulted %s lies on its own leaning pillar', async (extension, size) => {
  const [nx, ny, nz] = size;
  const depth = (i, j, k, n) => 100 + i + 3 * j + 16 * k + n;
  const pillar = (i, j) => [10 * i, 20 * j, 0, 11 * i, 18 * j, 512];
  const actnum = range(nx * ny * nz, (n) => +(n % 5 !== 1));
  const cells = await grid(writeRuns({ [extension]: egrid(size, { pillar, depth, actnum }) }), { activeOnly: true });
  const places = cells.i.map((i, row) => [i, cells.j[row], cells.k[row]]);
  expect(places.map(([i, j, k]) => i + nx * (j + ny * k))).toEqual(range(actnum.length).filter((n) => actnum[n]));
  const misses = places.filter(([i, j, k], row) => {
    const wanted = range(8, (n) => {
      const z = depth(i, j, k, n);
      return [(i + (n & 1)) * (10 + z / 512), (j + ((n >> 1) & 1)) * (20 - z / 256), z];
    });
    const centre = range(3, (axis) => wanted.reduce((sum, point) => sum + point[axis], 0) / 8);
    const found = [...range(8, (n) => corner(cells, n + 1, row)), [...'xyz'].map((axis) => cells[`cell_${axis}`][row])];
    return `${found}` !== `${[...wanted, centre]}`;
  });
  expect(misses).toEqual([]);
});

test('the geometry option chooses the columns', async () => {
  const names = async (geometry) => (await gridOf(egrid([1, 1, 1]), { geometry })).table.columns.map((c) => c.name);
  expect(await names('none')).toEqual(['i', 'j', 'k', 'active', 'realizations_active']);
  expect((await names('corners')).slice(3, 9)).toEqual(['active', 'x1', 'y1', 'z1', 'x2', 'y2']);
  const { cell_x, cell_y, cell_z, x1 } = await gridOf(egrid([2, 1, 1]), { geometry: 'centre' });
  expect([cell_x, cell_y, cell_z, x1]).toEqual([[5, 15], [10, 10], [1001, 1001], undefined]);
});

const TURNED = ['MAPAXES', reals(499_992, 6_000_006, 500_000, 6_000_000, 500_003, 6_000_004)];
const MOVED = ['MAPAXES', reals(1000, 2001, 1000, 2000, 1001, 2000)];

test.each([
  ['turns and moves', [TURNED], [500_000 + 6 - 16, 6_000_000 + 8 + 12], []],
  ['mirrors', [['MAPAXES', reals(0, -5, 0, 0, 2, 0)]], [10, -20], []],
  ['is not for a grid that is on the map', [MOVED, ['GRIDUNIT', ['METRES', 'MAP']]], [10, 20], []],
  ['is converted', [['MAPUNITS', ['FEET']], MOVED, ['GRIDUNIT', ['METRES', '']]], [314.8, 629.6], ['0 map-units']],
  ['may have no directions', [['MAPAXES', reals(0, 0, 0, 0, 0, 0)]], [10, 20], ['0 bad-mapaxes']],
])('MAPAXES %s', async (_, before, place, warnings) => {
  const cells = await grid(writeRuns({ EGRID: egrid([1, 1, 1], { before }), INIT: init([1, 1, 1], [1]) }));
  expect([corner(cells, 4), cells.warnings]).toEqual([near([...place, 1000]), warnings]);
});

test('a pillar without height is vertical', async () => {
  const cells = await gridOf(egrid([1, 1, 1], { pillar: (i, j) => [i, j, 7, i, j, 7] }));
  expect(corner(cells, 8)).toEqual([1, 1, 1002]);
});

test('radial pillars become x and y', async () => {
  const pillar = (i, j) => [1 + i, 90 * j, 0, 1 + i, 90 * j, 1];
  expect(corner(await gridOf(egrid([1, 1, 1], { pillar, head: { 26: 1 } })), 4)).toEqual(near([0, 2, 1000]));
});

test('each reservoir has its own pillars', async () => {
  const arrays = egrid([1, 1, 2], { head: { 24: 2 } });
  arrays[2][1] = reals(...arrays[2][1], ...arrays[2][1].map((value, n) => (n % 3 ? value : value + 500)));
  arrays.splice(3, 0, ['COORDSYS', ints(1, 1, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0)]);
  expect((await gridOf(arrays)).cell_x).toEqual([5, 505]);
});

test('without an INIT file ACTNUM stands in, and without that every cell is active', async () => {
  expect(await gridOf(egrid([3, 1, 1]))).toMatchObject({ active: [0, 1, 2], warnings: ['0 missing-file'] });
  expect((await gridOf(egrid([3, 1, 1], { actnum: [1, 0, 1] }))).active).toEqual([0, -1, 1]);
  expect((await gridOf(egrid([3, 1, 1], { actnum: [1, 2, 3], dual: 1 }))).active).toEqual([0, -1, 1, -1, 2, 3]);
});

test('arrays that do not fit the dimensions are refused', async () => {
  await expect(gridOf(egrid([2, 1, 1], { head: { 3: 2_000_000_000 } }))).rejects.toThrow(/ZCORN has 16 values/);
  await expect(gridOf(egrid([2, 1, 1], { head: { 1: -2 } }))).rejects.toThrow(/-2 x 1 x 1/);
});
