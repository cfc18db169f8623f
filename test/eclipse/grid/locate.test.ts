import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openCase } from '../../../src/eclipse.js';
import { Observations } from '../../../src/index.js';
import { tempFolder } from '../../support/folders.js';
import { egridFile, rftFile } from '../../support/rft-cases.js';
import { onFakeDisk } from '../../support/slow-disk.js';

/** The i, j and k of points in a grid, as text. */
async function locate(grid, points, name = 'A.EGRID') {
  const files = { [name]: egridFile(grid), 'A.RFT': rftFile([{ cells: [[1, 1, 1]], PRESSURE: [1] }]) };
  const observations = points.map(([east, north, tvd]) => ({ east, north, tvd, value: 1 }));
  const run = await openCase(join(tempFolder(files), 'A.RFT'));
  const frame = await new Observations({ rft: [{ well: 'W', date: '2020-07-01', observations }] }).rftTable(run);
  return frame.toRows().map(({ i, j, k }) => (i === null ? 'outside' : `${i},${j},${k}`));
}

test('cells are found whether active or not, up to their faces and in either form of file', async () => {
  const grid = { dimensions: [6, 5, 3], isActive: false };
  const points = [
    [550, 450, 1029],
    [0, 0, 1000],
    [600.001, 50, 1005],
    [600.01, 50, 1005],
    [50, 50, 1030.01],
  ];
  const expected = ['6,5,3', '1,1,1', '6,1,1', 'outside', 'outside'];
  expect(await locate(grid, points)).toEqual(expected);
  expect(await locate({ ...grid, formatted: true }, points, 'A.FEGRID')).toEqual(expected);
});

test('a fault, a gap between layers and a pinched layer', async () => {
  // Layer 2 has no thickness, layer 3 starts 5 below it, and the second stack is thrown down by 12.
  const depth = (i, j, k, di, dj, dk) =>
    [
      [1000, 1010],
      [1010, 1010],
      [1015, 1025],
    ][k][dk] +
    12 * i;
  const points = [
    [99, 50, 1016],
    [101, 50, 1016],
    [101, 50, 1005],
    [50, 50, 1012],
  ];
  expect(await locate({ dimensions: [2, 1, 3], depth }, points)).toEqual(['1,1,3', '2,1,1', 'outside', 'outside']);
});

test('on a shared face, the cell whose middle is nearer wins', async () => {
  const depth = (i, j, k, di, dj, dk) => [1000, 1010, 1012, 1030][k + dk];
  expect(
    await locate({ dimensions: [1, 1, 3], depth }, [
      [50, 50, 1010],
      [50, 50, 1012],
    ]),
  ).toEqual(['1,1,2', '1,1,2']);
});

test('MAPAXES turns and mirrors, and a northing is rounded to float32', async () => {
  // The grid's x runs north and its y east. Float32 has steps of 0.5 here, so 99.8 is 100 and 99.7 is 99.5.
  const mapAxes = [456_007, 6_000_000, 456_000, 6_000_000, 456_000, 6_000_500];
  const depth = (i, j, k, di, dj, dk) => 1000 + (i ? 10 : 30) * dk;
  const points = [
    [456_250, 6_000_050, 1005],
    [456_050, 6_000_099.8, 1005],
    [456_050, 6_000_099.7, 1005],
  ];
  expect(await locate({ dimensions: [2, 3, 1], mapAxes, depth }, points)).toEqual(['1,3,1', '2,1,1', '1,1,1']);
});

test('any blend of the corners of a twisted cell is in that cell', async () => {
  const lean = (i, j) => [0.1 * Math.sin(3 * i + j), 0.1 * Math.cos(i - 2 * j)];
  const along = (i, j, z) => [100 * i + lean(i, j)[0] * (z - 1000), 100 * j + lean(i, j)[1] * (z - 1000), z];
  const pillar = (i, j) => [...along(i, j, 900), ...along(i, j, 1200)];
  const depth = (i, j, k, di, dj, dk) => 1000 + 10 * (k + dk) + 60 * Math.sin(2 * (i + di) * (j + dj));
  const cells = Array.from({ length: 108 }, (_, n) => [n % 6, Math.floor(n / 6) % 6, Math.floor(n / 36)]);
  const points = cells.map(([i, j, k], n) => {
    const shares = [2, 3, 5].map((step) => [0.002, 0.4, 0.998, 0.7, 0.01, 0.99, 0.5][(n * step + k) % 7]);
    const point = [0, 0, 0];
    for (let corner = 0; corner < 8; corner++) {
      const sides = [corner & 1, (corner >> 1) & 1, corner >> 2];
      const weight = sides.reduce((product, side, axis) => product * (side ? shares[axis] : 1 - shares[axis]), 1);
      along(i + sides[0], j + sides[1], depth(i, j, k, ...sides)).forEach(
        (place, axis) => (point[axis] += weight * place),
      );
    }
    return point;
  });
  expect(await locate({ dimensions: [6, 6, 3], pillar, depth }, points)).toEqual(
    cells.map((cell) => cell.map((n) => n + 1).join()),
  );
});

test('points are found all over a grid that bends through half a circle', async () => {
  const at = (i, j) => [Math.cos, Math.sin].map((turn) => (500 + 40 * j) * turn((Math.PI * i) / 37));
  const pillar = (i, j) => [...at(i, j), 900, ...at(i, j), 1200];
  const cells = Array.from({ length: 37 * 11 }, (_, n) => [n % 37, Math.floor(n / 37)]);
  const points = cells.map(([i, j]) => [...at(i + 0.05, j + 0.9), 1015]);
  expect(await locate({ dimensions: [37, 11, 2], pillar }, [...points, [0, 100, 1015]])).toEqual([
    ...cells.map(([i, j]) => `${i + 1},${j + 1},2`),
    'outside',
  ]);
});

test('little of the depths is read for one point', async () => {
  const { result, requests } = await onFakeDisk({ latency: 0 }, () =>
    locate({ dimensions: [30, 30, 10] }, [[1550, 1550, 1055]]),
  );
  const bytes = requests.filter(({ path }) => path.endsWith('EGRID')).reduce((sum, { length }) => sum + length, 0);
  expect(result).toEqual(['16,16,6']);
  const [pillarBytes, depthBytes] = [24 * 31 * 31, 32 * 30 * 30 * 10];
  expect(bytes).toBeGreaterThan(pillarBytes);
  expect(bytes).toBeLessThan(pillarBytes + depthBytes / 20);
});
