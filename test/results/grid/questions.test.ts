// Regions, calculated properties, changes and maps, against arithmetic on small grids.
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { EnsembleSet, ScratchEnsemble, setLimits } from '../../../src/index.js';
import { surfaceMap } from '../../../src/plot.js';
import { encodeArrays } from '../../support/eclipse-writer.js';
import { tempFolder } from '../../support/folders.js';
import { egrid, init, ints, range, rowCase } from '../../support/grid-cases.js';

function ensemble(name, ...cases) {
  const files = cases.flatMap((parts, n) =>
    Object.entries(parts)
      .filter(([, arrays]) => arrays)
      .map(([extension, arrays]) => [`realization-${n}/CASE.${extension}`, encodeArrays(arrays)]),
  );
  return ScratchEnsemble.open(name, join(tempFolder(Object.fromEntries(files)), 'realization-*'));
}

const plain = (frame) => ({
  ...Object.fromEntries(frame.columns.map((name) => [name, frame.toRows().map((row) => row[name])])),
  warnings: frame.diagnostics.map(({ realization, code }) => `${realization} ${code}`),
});
const year = (number) => new Date(Date.UTC(number, 0));
const near = (values) => values.map((value) => (value === null ? null : expect.closeTo(value, 4)));

function withSlabs(slabBytes) {
  const before = setLimits({ slabBytes });
  onTestFinished(() => void setLimits(before));
}

const OIL_WATER = { 14: 3 };
const FIRST = rowCase(
  [10, 30, 0, 20],
  { FIPNUM: ints(1, 1, 2), PORO: [0.25, 0.5, 0.125] },
  {
    2020: { PRESSURE: [100, 200, 300], SWAT: [0.25, 0.25, 0.5] },
    2021: { PRESSURE: [90, 150, 310], SWAT: [0.5, 0.75, 0.5] },
  },
  OIL_WATER,
);
/** Other active cells, other regions, and no second report. */
const SECOND = rowCase(
  [40, 0, 10, 10],
  { FIPNUM: ints(1, 3, 3), PORO: [0.5, 0.25, 0.25] },
  { 2020: { PRESSURE: [110, 210, 230], SWAT: [0.5, 0, 1] } },
  OIL_WATER,
);
const OIL = { by: 'FIPNUM', sum: { OIL: 'PORV * SOIL' }, mean: { P: 'PRESSURE' } };

describe('regions', () => {
  test.each([1, 2 ** 26])("are each realization's own, and empty ones hold 0, in slabs of %i bytes", async (bytes) => {
    withSlabs(bytes);
    const regions = await (await ensemble('a', FIRST, SECOND)).getRegions({ ...OIL, report: 0 });
    expect(plain(regions)).toEqual({
      REAL: [0, 0, 0, 1, 1, 1],
      DATE: range(6, () => year(2020)),
      FIPNUM: [1, 2, 3, 1, 2, 3],
      CELLS: [2, 1, 0, 1, 0, 2],
      OIL: [30, 10, 0, 20, 0, 10],
      P: [175, 300, null, 110, null, 220],
      warnings: [],
    });
    expect([regions.meta('OIL').unit, regions.meta('P').unit]).toEqual(['RM3', 'BARSA']);
  });

  test('a realization is left out at the reports that it lacks, and named', async () => {
    const both = await ensemble('a', FIRST, SECOND);
    for (const choice of [{ report: 'all' }, { report: [-1, 0] }, { date: ['2020-01-01', 'last'] }]) {
      expect(plain(await both.getRegions({ sum: OIL.sum, ...choice }))).toMatchObject({
        REAL: [0, 0, 1],
        DATE: [2020, 2021, 2020].map(year),
        OIL: [40, 22.5, 30],
        warnings: ['1 missing-report'],
      });
    }
    await expect(both.getRegions({ ...OIL, date: 'last', strict: true })).rejects.toThrow(/no whole report/);
  });

  test('one that lacks a property is left out, and one of another size counts', async () => {
    const three = await ensemble('a', FIRST, rowCase([1, 1, 1, 1]), rowCase([8], { PORO: [0.5] }));
    expect(plain(await three.getRegions({ sum: 'PORV / PORO' }))).toEqual({
      REAL: [0, 2],
      CELLS: [3, 1],
      'PORV / PORO': [260, 16],
      warnings: ['1 missing-property'],
    });
  });

  test('take conditions, weights, indices, coordinates and calculated regions', async () => {
    const one = (await ensemble('a', FIRST)).realization(0);
    const calculate = { EAST: 'FAR ? 1 : 0', FAR: 'cell_x > 10' };
    const options = { calculate, by: ['EAST', 'j'], mean: 'PRESSURE', weight: '1', report: 0 };
    expect(plain(await one.getRegions(options))).toMatchObject({ EAST: [0, 1], j: [0, 0], PRESSURE: [100, 250] });
    expect(plain(await one.getRegions({ sum: 'PORV', where: 'i > 0 && PORO < 0.5' })).PORV).toEqual([20]);
    expect(plain(await one.getRegions({ sum: 'PORV', where: 'i > 9' }))).toEqual({
      CELLS: [0],
      PORV: [0],
      warnings: [],
    });
  });

  test('a change is of the results, each with the cells that meet the condition then', async () => {
    const options = { ...OIL, where: 'SOIL >= 0.5', date: 'last', since: '2020-01-01' };
    const change = await (await ensemble('a', FIRST)).getRegions(options);
    expect(plain(change)).toMatchObject({ FIPNUM: [1, 2], OIL: [5 - 30, 0], P: [90 - 175, 10] });
  });

  test('in a difference each side has its own regions, and the last report is one of both', async () => {
    const difference = (await ensemble('a', FIRST)).sub(await ensemble('b', SECOND));
    expect(plain(await difference.getRegions({ ...OIL, report: -1 }))).toMatchObject({
      DATE: range(3, () => year(2020)),
      OIL: [10, 10, -10],
      P: [65, null, null],
    });
  });

  test('statistics count an empty region, for each ensemble of a set', async () => {
    const set = new EnsembleSet('s', [await ensemble('a', FIRST, SECOND), await ensemble('b', FIRST)]);
    expect(plain(await set.getRegionStats({ by: 'FIPNUM', sum: 'PORV', statistics: 'mean' }))).toMatchObject({
      ENSEMBLE: ['a', 'a', 'a', 'b', 'b'],
      FIPNUM: [1, 2, 3, 1, 2],
      PORV: [40, 10, 10, 40, 20],
    });
  });

  test("NaN in a file makes a sum unknown, where an expression's own missing value is skipped", async () => {
    const damaged = await ensemble('a', rowCase([1, 3], { PORO: [NaN, 0.5] }));
    const sum = { ALL: 'PORO', SOME: 'i ? PORV : null' };
    expect(plain(await damaged.getRegions({ sum, mean: 'PORO' }))).toMatchObject({
      ALL: [null],
      SOME: [3],
      PORO: [0.5],
      warnings: ['0 not-a-number'],
    });
  });

  test('active cells without pores are placed by ACTNUM', async () => {
    const size = [3, 1, 1];
    const files = { EGRID: egrid(size, { actnum: [1, 0, 1] }), INIT: init(size, [0, 0, 2], { DZ: [3, 5] }, { 11: 2 }) };
    expect(plain(await (await ensemble('a', files)).getRegions({ by: 'i', sum: 'DZ' }))).toMatchObject({
      i: [0, 2],
      DZ: [3, 5],
    });
  });

  test.each([
    [{ sum: 'PORV * SIOL', report: 0 }, /character 8: there is no cell property "SIOL". Nearest: SOIL/],
    [{ mean: 'PRESSURE' }, /needs a report or a date/],
    [{ by: 'PORO' }, /whole numbers, but PORO is 0.25/],
    [{ sum: 'PORV', mean: 'PORV' }, /two columns named "PORV"/],
    [{ sum: 3 }, /takes an object such as/],
    [{ sum: 'PORV', weight: 'PORO' }, /weight is for means/],
    [{ calculate: { PORO: '1' } }, /have PORO already/],
    [{ calculate: { A: 'B', B: 'A' } }, /from itself/],
    [{ since: '2020-01-01' }, /since needs a report/],
    [{ since: '2019-01-01', report: 1 }, /no report dated 2019-01-01/],
    [{ report: [] }, /is empty/],
  ])('%j is refused', async (options, message) => {
    await expect((await ensemble('a', FIRST)).getRegions(options)).rejects.toThrow(message);
  });
});

describe('cells', () => {
  const BARE = { geometry: 'none' };

  test('a property is calculated in each realization, before the statistic', async () => {
    const options = { ...BARE, calculate: { HC: 'PORO * SOIL' }, report: 0, agg: 'max' };
    expect(plain(await (await ensemble('a', FIRST, SECOND)).getEclgrid(options)).HC).toEqual([
      0.25, 0.375, 0.25, 0.0625,
    ]);
  });

  test.each([1, 2 ** 26])('changes and differences, in slabs of %i bytes', async (bytes) => {
    withSlabs(bytes);
    const [a, b] = [await ensemble('a', FIRST, SECOND), await ensemble('b', SECOND, SECOND)];
    expect(plain(await a.getEclgrid({ props: 'PRESSURE', date: 'last', since: 'first' }))).toMatchObject({
      PRESSURE: [-10, -50, null, 10],
      warnings: ['1 missing-report'],
    });
    expect(plain(await a.sub(b).getEclgrid({ calculate: { SQUARE: 'PORV ** 2' }, agg: 'min' }))).toMatchObject({
      realizations_active: [2, 0, 1, 2],
      SQUARE: [100 - 1600, null, 0, 0],
    });
    expect(plain(await a.sub(a.realization(0)).mul(2).getEclgrid({ props: 'PORV' })).PORV).toEqual([30, 0, null, -10]);
  });

  test('SGAS is derived in a gas-water run, and not where there is no gas', async () => {
    const run = (phases) => ensemble('a', rowCase([1], {}, { 2020: { SWAT: [0.25] } }, { 14: phases }));
    expect(plain(await (await run(6)).getEclgrid({ props: 'SGAS', report: 0 })).SGAS).toEqual([0.75]);
    for (const phases of [3, 7])
      await expect((await run(phases)).getEclgrid({ props: 'SGAS', report: 0 })).rejects.toThrow(/derived only/);
  });

  test('columns have their units, but none where a factor may convert', async () => {
    const field = await ensemble('a', rowCase([1], { DZ: [1], PORO: [1] }, { 2020: { PRESSURE: [1] } }, { 2: 2 }));
    const calculate = { NET: 'DZ * (1 - PORO)', METRES: 'DZ * 0.3048', AREA: 'DZ * DZ' };
    const cells = await field.getEclgrid({ props: 'PRESSURE', calculate, report: 0, agg: ['mean', 'var'] });
    const names = ['cell_z', 'PRESSURE_mean', 'PRESSURE_var', 'NET_mean', 'METRES_mean', 'AREA_mean'];
    expect(names.map((name) => cells.meta(name)?.unit)).toEqual(['FT', 'PSIA', undefined, 'FT', undefined, undefined]);
  });
});

describe('maps', () => {
  /** Nodes along the middle of a row of cells. */
  const along = (nx, xori, xinc) => ({ nx, ny: 1, xori, yori: 10, xinc, yinc: 1, rotation: 0 });
  const valuesOf = async (results, options) => plain((await results.getGridMap(options)).toFrame()).VALUE;

  test('a sum is 0 where only other realizations have cells, and a mean is of those that have', async () => {
    const both = await ensemble('a', FIRST, SECOND);
    const like = along(5, 5, 10);
    expect(await valuesOf(both, { sum: 'PORO', like })).toEqual([0.375, 0.25, 0.125, 0.1875, null]);
    expect(await valuesOf(both, { mean: 'PORO', like })).toEqual([0.375, 0.5, 0.25, 0.1875, null]);
    expect(await valuesOf(both, { sum: 'PORO', where: 'FIPNUM == 3', like })).toEqual([0, 0, 0.125, 0.125, null]);
    const change = await both.getGridMap({ mean: 'PRESSURE', report: 1, since: 'first', like });
    expect(plain(change.toFrame())).toMatchObject({
      VALUE: [-10, -50, null, 10, null],
      warnings: ['1 missing-report'],
    });
    expect(await surfaceMap(change)).toMatch(/mean of PRESSURE, change from [\d-]+ to [^]*in BARSA/);
    const difference = both.realization(0).sub(both.realization(1));
    expect(await valuesOf(difference, { sum: 'PORO', like })).toEqual([-0.25, 0.5, -0.25, -0.125, null]);
  });

  test('each realization lies where its own grid does, and all are covered', async () => {
    const at = (x) => ({
      ...rowCase([1], { DZ: [4] }),
      EGRID: egrid([1, 1, 1], { pillar: (i, j) => [x + 10 * i, 20 * j, 0, x + 10 * i, 20 * j, 2000] }),
    });
    const map = await (
      await ensemble('a', at(0), at(20), { ...at(0), EGRID: undefined })
    ).getGridMap({ sum: 'DZ', cellSize: 10 });
    expect(map.geometry).toEqual({ nx: 3, ny: 2, xori: 5, yori: 5, xinc: 10, yinc: 10, rotation: 0 });
    expect(plain(map.toFrame())).toMatchObject({ VALUE: [2, null, 2, 2, null, 2], warnings: ['2 missing-file'] });
  });

  test('a sloping fault parts the layers, and a pinched-out cell adds nothing', async () => {
    // The pillars lean 1 in 1, and the eastern column is thrown 6 down. Its upper cell is pinched out.
    const size = [2, 1, 2];
    const pillar = (i, j) => [10 * i, 20 * j, 1000, 10 * i + 100, 20 * j, 1100];
    const depth = (i, j, k, corner) => (i ? 1006 + 2 * k * (corner >> 2) : 1000 + 2 * (k + (corner >> 2)));
    const files = { EGRID: egrid(size, { pillar, depth }), INIT: init(size, [1, 0, 3, 1], { DZ: [2, 2, 2] }) };
    // Halfway down, the cells span x from 1 to 11, from 3 to 13 and from 17 to 27.
    const [faulted, like] = [await ensemble('a', files), along(6, 2, 5)];
    expect(await valuesOf(faulted, { sum: 'DZ', like })).toEqual([2, 4, 2, 2, 2, null]);
    expect(await valuesOf(faulted, { sum: 'DZ', like: along(1, 15, 1) }).catch(String)).toMatch(/no node lies/);
    expect(await valuesOf(faulted, { mean: 'k', like })).toEqual([0, 0.75, 1, 1, 1, null]);
  });

  test.each([2 ** 26, 4000])(
    'a rotated grid has its cells under the right nodes, in slabs of %i bytes',
    async (bytes) => {
      withSlabs(bytes);
      // MAPAXES turns the grid by the angle of a 3-4-5 triangle, about (1000, 2000).
      const size = [3, 2, 2];
      const before = [['MAPAXES', Float32Array.of(997, 2004, 1000, 2000, 1004, 2003)]];
      const turned = await ensemble('a', {
        EGRID: egrid(size, { before }),
        INIT: init(
          size,
          range(12, () => 1),
        ),
      });
      const flipped = { nx: 19, ny: 17, xori: 960.3, yori: 2050.1, xinc: 3.7, yinc: -3.1, rotation: 10 };
      for (const nodes of [{ cellSize: 3.1 }, { like: flipped }]) {
        const { x, y, VALUE } = plain((await turned.getGridMap({ sum: '1 + i + 10 * j', ...nodes })).toFrame());
        const expected = x.map((_, n) => {
          const [east, north] = [x[n] - 1000, y[n] - 2000];
          const [i, j] = [(0.8 * east + 0.6 * north) / 10, (0.8 * north - 0.6 * east) / 20].map(Math.floor);
          return i >= 0 && i < 3 && j >= 0 && j < 2 ? 2 * (1 + i + 10 * j) : null;
        });
        expect(new Set(expected).size).toBe(7);
        expect(VALUE).toEqual(near(expected));
      }
    },
  );

  test('a node on the side between cells counts once, and a written map gives its nodes to another', async () => {
    const one = await ensemble('a', rowCase([1, 1], { DZ: [2, 3] }));
    const map = await one.getGridMap({ sum: 'DZ', like: along(4, 0, 5) });
    const [like] = await map.write(join(tempFolder({}), 'map.gri'));
    for (const given of [like, map]) expect(await valuesOf(one, { sum: 'DZ', like: given })).toEqual([2, 2, 3, 3]);
    expect(map.toFrame().meta('VALUE').unit).toBe('M');
  });

  test.each([
    [{}, /either sum or mean/],
    [{ sum: 'PORO', cellSize: 0 }, /above 0/],
    [{ sum: 'PORO', cellSize: 1e-5 }, /larger cellSize/],
    [{ sum: 'PORO', like: {} }, /like must be a surface/],
    [{ sum: 'PORO', like: along(1, 0, 1), cellSize: 1 }, /not both/],
    [{ sum: 'PORO', date: 'all' }, /one report/],
  ])('%j is refused', async (options, message) => {
    await expect((await ensemble('a', FIRST)).getGridMap(options)).rejects.toThrow(message);
  });
});

test.each(['getRegions', 'getGridMap'])('%s tells its progress to the end, and can be aborted', async (method) => {
  const [both, steps, stop] = [await ensemble('a', FIRST, SECOND), [], new AbortController()];
  await both[method]({ sum: 'PORO', onProgress: (step) => steps.push(step) });
  expect(steps.at(-1).done).toBe(steps.at(-1).total);
  const aborted = both[method]({ sum: 'PORO', signal: stop.signal, onProgress: () => stop.abort(new Error('enough')) });
  await expect(aborted).rejects.toThrow('enough');
});
