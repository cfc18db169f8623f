import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { EnsembleSet, ScratchEnsemble, setLimits } from '../../src/index.js';
import { surfaceMap } from '../../src/plot.js';
import { DATA, tempFolder } from '../support/folders.js';

const MAP = 'share/results/maps/top--depth.gri';
const auk = (name = 'auk') => ScratchEnsemble.open(name, join(DATA, 'auk/realization-*/iter-0'));
/** Computed with xtgeo and numpy by make_auk.py. */
const expected = JSON.parse(readFileSync(join(DATA, 'auk/expected.json'), 'utf8')).surface;

function record(numbers, integers = 0) {
  const bytes = Buffer.alloc(8 + 4 * numbers.length);
  numbers.forEach((value, n) =>
    n < integers ? bytes.writeInt32BE(value, 4 + 4 * n) : bytes.writeFloatBE(value, 4 + 4 * n),
  );
  for (const at of [0, bytes.length - 4]) bytes.writeInt32BE(4 * numbers.length, at);
  return bytes;
}

/** Three by two nodes, in records of the given lengths. */
function binary(values, { lengths = [3, 3], xori = 100, yinc = 20, rotation = 0 } = {}) {
  const left = values.map((value) => value ?? 1e30);
  const head = [record([-996, 2, xori, xori + 20, 500, 500 + yinc, 10, yinc], 2), record([3, rotation, xori, 500], 1)];
  return Buffer.concat([...head, record(Array(7).fill(0)), ...lengths.map((length) => record(left.splice(0, length)))]);
}

const text = (values) =>
  `-996 2 10 20\r\n100 120 500 520\r\n3 0 100 500\r\n0 0 0 0 0 0 0\r\n${values.map((value) => value ?? '9999900.0000').join(' ')}\r\n`;

function holding(...contents) {
  const files = contents.map((content, n) => [`realization-${n}/iter-0/s.gri`, content]);
  return ScratchEnsemble.open('e', `${tempFolder(Object.fromEntries(files))}/realization-*/iter-0`);
}

const valuesOf = (surface, name = 'VALUE') =>
  surface
    .toFrame()
    .toRows()
    .map((row) => row[name]);
const SIX = [1, 2, null, 4, 5, 6];

function withSlabs(slabBytes) {
  const before = setLimits({ slabBytes });
  onTestFinished(() => void setLimits(before));
}

test.each([1e8, 1000, 1])('statistics and places are those of xtgeo, with slabs of %d bytes', async (slabBytes) => {
  withSlabs(slabBytes);
  const close = (value) => (value === null ? null : expect.closeTo(value, 5));
  const rows = expected.map((row) =>
    Object.fromEntries(Object.entries(row).map(([name, value]) => [name, close(value)])),
  );
  const ensemble = await auk();
  expect((await ensemble.getSurface(MAP, { agg: ['mean', 'std', 'p10'] })).toFrame().toRows()).toEqual(rows);
  expect(valuesOf(await ensemble.getSurface(MAP, { agg: 'std' }))).toEqual(rows.map((row) => row.VALUE_std));
});

test.each([1e8, 1])('records of any length, and text, hold the same nodes (slabs of %d bytes)', async (slabBytes) => {
  withSlabs(slabBytes);
  const ensemble = await holding(binary(SIX), binary(SIX, { lengths: [1, 4, 1] }), text(SIX), text(SIX).trimEnd());
  const surface = await ensemble.getSurface('s.gri', { agg: ['min', 'max'], strict: true });
  expect([valuesOf(surface, 'VALUE_min'), valuesOf(surface, 'VALUE_max')]).toEqual([SIX, SIX]);
  expect(valuesOf(surface, 'realizations')).toEqual([4, 4, 0, 4, 4, 4]);
});

test('a flipped axis and a rotation place the nodes', async () => {
  const surface = await (await holding(binary(SIX, { yinc: -20, rotation: 90 }))).getSurface('s.gri');
  expect(surface.toFrame().toRows().at(-1)).toMatchObject({
    i: 2,
    j: 1,
    x: expect.closeTo(120),
    y: expect.closeTo(520),
  });
});

test('an undefined node is skipped, spread or 0', async () => {
  const ensemble = await holding(...[1, null, 6].map((first) => binary([first, 1, 1, 1, 1, 1])));
  const first = async (gaps) => valuesOf(await ensemble.getSurface('s.gri', { gaps }))[0];
  expect([await first(), await first('spread'), await first('zero')]).toEqual([3.5, null, 7 / 3]);
});

test('another geometry, and a file that is damaged anywhere, are left out whole and named', async () => {
  withSlabs(1);
  const nines = Array(6).fill(9);
  const ensemble = await holding(
    binary(nines, { xori: 0 }),
    binary(SIX),
    binary(nines).subarray(0, -4),
    binary([...nines, 9], { lengths: [3, 4] }),
    text(nines).replace(/9\r\n$/, 'x'),
    text([...nines, 9]),
    'ZONE,V\n',
    '',
  );
  const surface = await ensemble.getSurface('s.gri');
  expect(valuesOf(surface)).toEqual(SIX);
  expect(surface.toFrame().diagnostics.map(({ realization, code }) => `${realization} ${code}`)).toEqual([
    '0 other-geometry',
    '2 truncated',
    '3 corrupt',
    '4 corrupt',
    '5 corrupt',
    '6 unknown-format',
    '7 empty-file',
  ]);
  await expect(ensemble.getSurface('t.gri')).rejects.toThrow(/no realization has a usable t.gri. Nearest: s.gri/);
});

test("a written surface has xtgeo's bytes, and its text form reads back", async () => {
  const folder = tempFolder();
  const surface = await (await auk()).realization(0).getSurface(MAP);
  await surface.write(join(folder, 'a.gri'));
  expect(readFileSync(join(folder, 'a.gri'))).toEqual(readFileSync(join(DATA, 'auk/realization-0/iter-0', MAP)));
  await surface.write(join(folder, 'a.irap'));
  const again = await (await holding(readFileSync(join(folder, 'a.irap')))).getSurface('s.gri');
  expect(again.geometry).toEqual(surface.geometry);
  expect(valuesOf(again).map((value) => value && Math.fround(value))).toEqual(valuesOf(surface));
});

test('a set has a map for each ensemble and statistic, and a file holds one', async () => {
  const folder = tempFolder();
  const surface = await new EnsembleSet('s', [await auk('a'), await auk('..')]).getSurface(MAP, {
    agg: ['p10', 'p90'],
  });
  expect(surface.toFrame().unique('ENSEMBLE')).toEqual(['..', 'a']);
  await expect(surface.write(join(folder, 'x.gri'))).rejects.toThrow(/<ENSEMBLE> and <STATISTIC>/);
  expect(await surface.write(join(folder, '<ENSEMBLE>/<STATISTIC>.gri'), { statistic: 'p90' })).toEqual(
    ['_./p90.gri', 'a/p90.gri'].map((path) => join(folder, path)),
  );
});

test('a value that the text form would take for undefined is refused', async () => {
  const surface = await (await holding(binary([2e7, 1, 1, 1, 1, 1]))).getSurface('s.gri');
  await expect(surface.write(join(tempFolder(), 'a.irap'))).rejects.toThrow(/Write a .gri file/);
});

test('a difference of ensembles is taken realization by realization', async () => {
  const [base, monitor] = [
    await holding(binary(SIX), binary(SIX)),
    await holding(binary([2, 2, 2, 2, 2, 2]), text([4, null, 4, 4, 4, 4])),
  ];
  expect(valuesOf(await monitor.sub(base).getSurface('s.gri'))).toEqual([2, 0, null, -1, -2, -3]);
});

test('a map is drawn with its rotation, north up, and says which statistic it is', async () => {
  const svg = await surfaceMap(await (await auk()).getSurface(MAP, { agg: ['p90', 'mean'], convention: 'oil' }));
  const [ix, iy, jx, jy] = /matrix\(([^)]+)\)/.exec(svg)[1].split(',').map(Number);
  // Auk's nodes are 50 by 75 m apart, and turned 30 degrees. In SVG, y points down.
  expect((180 / Math.PI) * Math.atan2(-iy, ix)).toBeCloseTo(30);
  expect((180 / Math.PI) * Math.atan2(-jy, jx)).toBeCloseTo(120);
  expect(Math.hypot(jx, jy) / Math.hypot(ix, iy)).toBeCloseTo(1.5);
  expect(svg).toContain('p90 (the low end)');
});

test('a new index does not change which file <IENS> names', async () => {
  const root = tempFolder({
    'realization-0/iter-0/s-0.gri': binary(SIX),
    'realization-1/iter-0/s-1.gri': binary(SIX),
  });
  const ens = await ScratchEnsemble.open('e', `${root}/realization-*/iter-0`);
  ens.addRealizations(ens.realization(1), { index: 20 }).removeRealizations(1);
  expect(valuesOf(await ens.getSurface('s-<IENS>.gri', { agg: 'sum', strict: true }))).toEqual([2, 4, null, 8, 10, 12]);
});

test("the text form's mark of an undefined node is one in a binary file too", async () => {
  const ensemble = await holding(binary([1, 2, 9999900, 4, 5, 2e7]));
  expect(valuesOf(await ensemble.getSurface('s.gri'))).toEqual([1, 2, null, 4, 5, 2e7]);
});
