import { symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { FmuError } from '../../../src/base/errors.js';
import { gridPropertiesTable, reportDatesTable } from '../../../src/results/grid/listings.js';
import { encodeArrays } from '../../support/eclipse-writer.js';
import {
  alone,
  egrid,
  grid,
  init,
  ints,
  plainly,
  reals,
  report,
  rowCase,
  writeRuns,
} from '../../support/grid-cases.js';

const datesOf = (runs) => plainly((call) => reportDatesTable(alone(runs), call));
const propertiesOf = (runs) => plainly((call) => gridPropertiesTable(alone(runs), call));
const pressures = (byYear) =>
  rowCase([1], { PORO: [0.25] }, Object.fromEntries(Object.entries(byYear).map(([y, p]) => [y, { PRESSURE: [p] }])));
const CASE = rowCase([1, 0, 1], { PORO: [0.25, 0.5] }, { 2020: { PRESSURE: [1, 2] }, 2021: { PRESSURE: [3, 4] } });

describe('reports', () => {
  test('are matched by date, not by their place in a file', async () => {
    const runs = writeRuns(pressures({ 2020: 1, 2022: 30 }), pressures({ 2020: 1, 2021: 20, 2022: 50 }));
    const years = [2020, 2021, 2022].map((year) => Date.UTC(year, 0));
    expect(await datesOf(runs)).toMatchObject({ REPORT: [0, 1, 2], DATE: years, warnings: [] });
    const at = (choice) => grid(runs, { props: 'PRESSURE', ...choice });
    expect(await at({ report: 1 })).toMatchObject({ PRESSURE: [20], warnings: ['0 missing-report'] });
    expect(await at({ report: 2 })).toMatchObject({ PRESSURE: [40], warnings: [] });
    expect((await at({ date: '2022-01-01' })).PRESSURE).toEqual([40]);
  });

  test('have a time of day', async () => {
    const runs = writeRuns(rowCase([1], {}, { 2020: { SWAT: [1] } }, { 206: 6, 207: 30, 410: 1_500_000 }));
    expect((await datesOf(runs)).DATE).toEqual([Date.UTC(2020, 0, 1, 6, 30, 1, 500)]);
  });

  const [first, second] = [CASE.UNRST.slice(1, 5), CASE.UNRST.slice(6)];
  test.each([
    ['formatted', { FEGRID: CASE.EGRID, FINIT: CASE.INIT, FUNRST: CASE.UNRST }],
    ['split', { ...CASE, UNRST: undefined, X0003: first, X0017: second }],
    ['formatted and split', { ...CASE, UNRST: undefined, F0003: first, F0017: second }],
    ['unbracketed', { ...CASE, UNRST: CASE.UNRST.filter(([name]) => !name.endsWith('SOL')) }],
  ])('come from %s files too', async (_, files) => {
    const cells = await grid(writeRuns(files), { props: ['PORO', 'PRESSURE'], report: 1 });
    expect(cells).toMatchObject({ PORO: [0.25, NaN, 0.5], PRESSURE: [3, NaN, 4], cell_x: [5, 15, 25], warnings: [] });
  });

  test('a split file that cannot be opened costs only its own', async () => {
    const runs = writeRuns({ X0002: second });
    symlinkSync('gone', `${runs[0].base}.X0001`);
    expect(await datesOf(runs)).toMatchObject({ DATE: [Date.UTC(2021, 0)], warnings: ['0 missing-file'] });
  });

  test('of two with one date, the last is used', async () => {
    const runs = writeRuns({ ...pressures({}), UNRST: [1, 2].flatMap((p) => pressures({ 2020: p }).UNRST) });
    const cells = await grid(runs, { props: 'PRESSURE', report: 0 });
    expect(cells).toMatchObject({ PRESSURE: [2], warnings: ['0 repeated-date'] });
  });
});

describe('properties', () => {
  const soil = (phases, saturations) =>
    grid(writeRuns(rowCase([1], {}, { 2020: saturations }, { 14: phases })), { props: 'SOIL', report: 0 });

  test('SOIL is derived only from all the other phases', async () => {
    expect((await soil(7, { SWAT: [0.25], SGAS: [0.125] })).SOIL).toEqual([0.625]);
    expect((await soil(3, { SWAT: [0.25] })).SOIL).toEqual([0.75]);
    expect((await soil(3, { SWAT: [0.25], SOIL: [0.5] })).SOIL).toEqual([0.5]);
    await expect(soil(7, { SWAT: [0.25] })).rejects.toThrow(/derived only/);
    await expect(soil(6, { SWAT: [0.25], SGAS: [0.75] })).rejects.toThrow(/derived only/);
  });

  test('are listed, without tables that happen to be as long', async () => {
    const other = rowCase([1], { PORO: [1], TAB: [1], FIPNUM: ints(1) }, { 2020: { SWAT: [1], SGAS: [0] } });
    expect(await propertiesOf(writeRuns(CASE, other))).toMatchObject({
      PROPERTY: ['FIPNUM', 'PORO', 'PORV', 'PRESSURE', 'SGAS', 'SOIL', 'SWAT'],
      KIND: ['static', 'static', 'static', 'dynamic', 'dynamic', 'dynamic', 'dynamic'],
      REALIZATIONS: [1, 2, 2, 1, 1, 1, 1],
    });
  });

  test('a name in both files is dynamic once a report is chosen', async () => {
    const runs = writeRuns(rowCase([1], { PRESSURE: [1] }, { 2020: { PRESSURE: [2] } }));
    expect((await grid(runs, { props: 'PRESSURE' })).PRESSURE).toEqual([1]);
    expect((await grid(runs, { props: 'PRESSURE', report: 0 })).PRESSURE).toEqual([2]);
  });

  test('local grids are passed over, even where their arrays are as long', async () => {
    const local = (name, end) => [
      ['LGR', ['NEAR']],
      [name, reals(9)],
      [end, []],
    ];
    const step = (year) => [...pressures({ [year]: year }).UNRST, ...local('PRESSURE', 'ENDLGR')];
    const runs = writeRuns({
      EGRID: egrid([1, 1, 1], { after: [['LGR', ['NEAR']], ...egrid([2, 2, 2], { actnum: [0] }), ['ENDLGR', []]] }),
      INIT: [...init([1, 1, 1], [1]), ...local('SATNUM', 'LGRSGONE'), ['SATNUM', ints(3)]],
      UNRST: [...step(2020), ...step(2021)],
    });
    const cells = await grid(runs, { props: ['SATNUM', 'PRESSURE'], report: 1 });
    expect(cells).toMatchObject({ SATNUM: [3], PRESSURE: [2021], cell_x: [5], warnings: [] });
  });

  test.each([0, 1])('fracture cells follow the matrix, with the dual flag at %i', async (dual) => {
    const porv = [1, 0, 1, 1];
    const runs = writeRuns({
      EGRID: egrid([2, 1, 1], { dual, actnum: [3, 2] }),
      INIT: init([2, 1, 2], porv),
      UNRST: report([2, 1, 2], porv, 2020, { SWAT: [1, 2, 3] }),
    });
    const cells = await grid(runs, { props: 'SWAT', report: 0 });
    expect(cells).toMatchObject({ k: [0, 0, 1, 1], SWAT: [1, NaN, 2, 3], cell_z: [1001, 1001, 1001, 1001] });
  });

  test('PORV overrules ACTNUM', async () => {
    const runs = writeRuns({ ...CASE, EGRID: egrid([3, 1, 1], { actnum: [1, 1, 1] }) });
    expect(await grid(runs, { props: 'PORO' })).toMatchObject({ active: [0, -1, 1], PORO: [0.25, NaN, 0.5] });
  });
});

describe('bad input', () => {
  test.each([
    [{ props: 'POOR' }, /"POOR". Nearest: POR/],
    [{ props: 'pressure', report: 0 }, /Nearest: PRESSURE/],
    [{ props: 'PRESSURE' }, /needs a report or a date. The reports are 0 \(2020-01-01\), 1 \(2021-01-01\)/],
    [{ report: 2 }, /no report 2. The reports are 0/],
    [{ report: -3 }, /no report -3/],
    [{ date: '2020-06-01' }, /no report dated 2020-06-01. The reports are 0/],
    [{ report: 0.5 }, /whole number/],
    [{ report: 0, date: '2020-01-01' }, /not both/],
    [{ agg: 'p101' }, /not a statistic/],
    [{ agg: [] }, /at least one/],
  ])('%j is refused', async (options, message) => {
    await expect(grid(writeRuns(CASE), options)).rejects.toThrow(message);
  });

  const other = rowCase([1, 0, 1], { PORO: [9, 9] }, { 2020: { PRESSURE: [9, 9] } });
  test.each([
    ['other dimensions', rowCase([1, 1], { PORO: [9, 9] }, { 2020: { PRESSURE: [9, 9] } }), 'other-dimensions'],
    ['no INIT file', { ...other, INIT: undefined }, 'missing-file'],
    ['a grid from another run', { ...other, EGRID: egrid([1, 3, 1]) }, 'inconsistent'],
    ['a restart file from another run', { ...other, UNRST: pressures({ 2020: 9 }).UNRST }, 'inconsistent'],
    [
      'too few pore volumes',
      { ...other, INIT: init([3, 1, 1], [1, 0, 0], { PORO: [9, 9] }, { 11: 2 }) },
      'inconsistent',
    ],
    ['text for an INIT file', { ...other, INIT: Buffer.from('RUNSPEC') }, 'corrupt'],
  ])('a realization with %s is left out and named', async (_, bad, code) => {
    const [runs, options] = [writeRuns(CASE, bad), { props: ['PORO', 'PRESSURE'], report: 0 }];
    const cells = await grid(runs, options);
    expect(cells).toMatchObject({ PORO: [0.25, NaN, 0.5], PRESSURE: [1, NaN, 2], warnings: [`1 ${code}`] });
    await expect(grid(runs, { ...options, strict: true })).rejects.toMatchObject({ code });
  });

  test('the size of most realizations counts, also where the first has another', async () => {
    const usual = rowCase([1, 1], { PORO: [0.25, 0.5] });
    const cells = await grid(writeRuns(rowCase([1], { PORO: [9] }), usual, usual), { props: 'PORO' });
    expect(cells).toMatchObject({ PORO: [0.25, 0.5], warnings: ['0 other-dimensions'] });
  });

  test('an integer property takes the mode, and of equally common values the least', async () => {
    const regions = [
      [1, 3, 7],
      [3, 1, 7],
      [3, 5, 7],
    ];
    const runs = writeRuns(
      ...regions.map((values) => rowCase([1, 1, 1], { FIPNUM: Int32Array.from(values), PORO: values })),
    );
    expect(await grid(runs, { props: ['FIPNUM', 'PORO'] })).toMatchObject({ FIPNUM: [3, 1, 7], PORO: [7 / 3, 3, 7] });
    expect(await grid(runs, { props: ['FIPNUM', 'PORO'], agg: ['mean', 'mode', 'median'] })).toMatchObject({
      FIPNUM_mean: [7 / 3, 3, 7],
      PORO_mode: [3, 1, 7],
      PORO_median: [3, 3, 7],
    });
  });

  test('a damaged EGRID file costs a realization only its geometry', async () => {
    const runs = writeRuns({ ...rowCase([0, 4]), EGRID: Buffer.alloc(9) }, rowCase([2, 2]));
    expect(await grid(runs, { props: 'PORV' })).toMatchObject({
      PORV: [2, 3],
      active: [0, 1],
      warnings: ['0 corrupt'],
    });
    await expect(grid([runs[0]])).rejects.toThrow(/With geometry 'none'/);
  });

  test('unit systems must agree', async () => {
    const runs = writeRuns(rowCase([1]), rowCase([1], {}, {}, { 2: 2 }));
    await expect(grid(runs, { props: 'PORV' })).rejects.toThrow(/METRIC in 0; FIELD in 1/);
  });

  test('a restart file older than the INIT file is reported, and left out if no copy takes that long', async () => {
    const runs = writeRuns(CASE);
    const read = (age) => {
      utimesSync(`${runs[0].base}.UNRST`, 1, Date.now() / 1000 - age);
      return grid(runs, { props: 'PRESSURE', report: 0 });
    };
    expect((await read(60)).warnings).toEqual(['0 stale-file']);
    await expect(read(3600)).rejects.toThrow(/from an earlier run, being older than .*INIT/);
  });

  // Short headers keep the number of cuts down.
  const short = (arrays) => arrays.map(([name, values]) => [name, values.slice(0, name === 'INTEHEAD' ? 67 : 48)]);
  const SMALL = Object.fromEntries(Object.entries(CASE).map(([extension, arrays]) => [extension, short(arrays)]));

  /** Each version of one file must give the right values, or a typed error. Returns how many gave the values. */
  async function countSurvivors(extension, toVersions) {
    const formatted = extension.startsWith('F');
    const kind = formatted ? extension.slice(1) : extension;
    const runs = writeRuns({ ...SMALL, [kind]: undefined });
    let survivors = 0;
    for (const bytes of toVersions(encodeArrays(SMALL[kind], { formatted }))) {
      writeFileSync(`${runs[0].base}.${extension}`, bytes);
      const cells = await grid(runs, { props: ['PORO', 'PRESSURE'], date: '2021-01-01' }).catch((error) => error);
      if (cells instanceof FmuError) continue;
      expect([cells.PORO, cells.PRESSURE, cells.cell_x]).toEqual([
        [0.25, NaN, 0.5],
        [3, NaN, 4],
        [5, 15, 25],
      ]);
      survivors++;
    }
    return survivors;
  }

  test.each(['EGRID', 'INIT', 'UNRST', 'FINIT', 'FUNRST'])(
    '%s cut at any byte gives no wrong value',
    { timeout: 60_000 },
    async (extension) => {
      const cuts = (whole) => Array.from({ length: whole.length + 1 }, (_, size) => whole.subarray(0, size));
      expect(await countSurvivors(extension, cuts)).toBeGreaterThan(0);
    },
  );

  test.each(['EGRID', 'INIT', 'UNRST'])('a corrupt length in %s gives no wrong value', async (extension) => {
    const versions = function* (whole) {
      yield whole;
      for (const { index } of whole.toString('latin1').matchAll(/(INTE|REAL|MESS)\0/g)) {
        for (const length of [-1, 0, 1, 3, 1001, 2 ** 31 - 1]) {
          const bytes = Buffer.from(whole);
          bytes.writeInt32BE(length, index - 4);
          yield bytes;
        }
      }
    };
    expect(await countSurvivors(extension, versions)).toBeGreaterThan(0);
  });
});
