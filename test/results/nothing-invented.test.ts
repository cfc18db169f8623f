// With no options, every number is one that follows from what the simulator wrote.
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { convert, csvExport2, Frame, VirtualEnsemble, VirtualRealization } from '../../src/index.js';
import { openCase } from '../../src/ensemble/realization.js';
import { tempFolder } from '../support/folders.js';
import { cells, codes, openRuns, summaryFiles } from '../support/summary-cases.js';

const run = (times, vectors, more = {}) => summaryFiles({ times, vectors, ...more });
const crashed = (files) => ({ ...files, ERROR: '' });
const list = (frame, key) => [...frame.numbers(key)];
const known = (frame, key) => list(frame, key).filter((value) => !Number.isNaN(value));
const sum = (values) => values.reduce((a, b) => a + b, 0);

/** An ensemble, and its raw steps in memory and saved. */
async function everyForm(ens) {
  await ens.loadSmry();
  const saved = join(tempFolder(), 'save');
  await ens.toDisk(saved);
  return [ens, ens.toVirtual(), await VirtualEnsemble.fromDisk(saved)];
}

describe('ensembles with early ends, crashes, shut wells and odd start dates', () => {
  const step = fc.record({
    days: fc.integer({ min: 1, max: 200 }),
    rate: fc.oneof(fc.constant(0), fc.integer({ min: 1, max: 50 })),
    cut: fc.integer({ min: 4, max: 7 }).map((eighths) => eighths / 8),
    pressure: fc.integer({ min: 200, max: 300 }),
  });
  const drawnRun = fc.record({
    start: fc.tuple(fc.integer({ min: 1, max: 28 }), fc.integer({ min: 1, max: 12 }), fc.constant(2020)),
    steps: fc.array(step, { minLength: 1, maxLength: 6 }),
    hasCrashed: fc.boolean(),
  });
  const drawn = fc.array(drawnRun, { minLength: 2, maxLength: 5 }).map(([first, ...others]) =>
    [{ ...first, hasCrashed: false }, ...others].map(({ start, steps, hasCrashed }) => {
      const running = (term) => steps.map((_, n) => sum(steps.slice(0, n + 1).map(term)));
      const times = running(({ days }) => days);
      const vectors = {
        FOPT: running(({ days, rate }) => days * rate),
        FWCT: steps.map(({ cut }) => cut),
        FPR: steps.map(({ pressure }) => pressure),
        'WBHP:P': steps.map(({ rate, pressure }) => rate && pressure),
      };
      const files = run(times, vectors, { start });
      const end = Date.UTC(start[2], start[1] - 1, start[0] + times.at(-1));
      return { vectors, end, hasCrashed, files: hasCrashed ? crashed(files) : files };
    }),
  );
  const indices = fc.constantFrom('weekly', 'monthly', 'yearly', 'last');
  const check = (work) =>
    fc.assert(
      fc.asyncProperty(drawn, indices, async (runs, timeIndex) =>
        work(runs, await openRuns(runs.map(({ files }) => files)), timeIndex),
      ),
      { numRuns: 40 },
    );

  test('have every ratio and pressure within what its run stored', () =>
    check(async (runs, ens, timeIndex) => {
      await ens.loadSmry();
      for (const source of [ens, ens.toVirtual()]) {
        const frame = await source.getSmry({ timeIndex });
        for (const [REAL, { vectors }] of runs.entries()) {
          for (const key of ['FWCT', 'FPR', 'WBHP:P']) {
            const stored = vectors[key].filter(Boolean);
            const isRight = (value) =>
              value ? value >= Math.min(...stored) && value <= Math.max(...stored) : vectors[key].includes(0);
            expect(known(frame.filter({ REAL }), key).filter((value) => !isRight(value))).toEqual([]);
          }
        }
      }
    }));

  test('have a mean total that never falls, and mean volumes that add up to it', () =>
    check(async (runs, ens, timeIndex) => {
      const lastEnd = Math.max(...runs.map(({ end }) => end));
      const counted = runs.filter(({ hasCrashed, end }) => !hasCrashed || end === lastEnd);
      const total = sum(counted.map(({ vectors }) => vectors.FOPT.at(-1))) / counted.length;
      await ens.loadSmry();
      const options = { columnKeys: 'FOPT', timeIndex };
      const statistics = await ens.getSmryStats({ ...options, statistics: 'mean' });
      for (const means of [list(statistics, 'FOPT'), list(await ens.agg('mean').getSmry(options), 'FOPT')]) {
        expect(means).toEqual(means.toSorted((a, b) => a - b));
        expect(means.at(-1)).toBeCloseTo(total, 2);
      }
      if (timeIndex === 'last') return;
      const volumes = (await ens.getVolumetricRates(options)).filter(({ REAL }) => counted.includes(runs[REAL]));
      expect(sum(known(volumes.groupBy('DATE').agg({ FOPR: 'mean' }), 'FOPR'))).toBeCloseTo(total, 6);
      expect(sum(known(await ens.agg('mean').getVolumetricRates(options), 'FOPR'))).toBeCloseTo(total, 6);
    }));
});

describe('a run that ends before its ensemble', () => {
  const vectors = { FOPT: [100], FOPR: [10], FWCT: [0.5], FPR: [250], FOPRH: [9], FOE: [0.25] };
  const open = () => openRuns([run([10], vectors), run([10, 20], vectors)]);
  const atEnd = async (ens, options) => cells(await ens.getSmry({ timeIndex: 'last', ...options }))[0].slice(2);

  test('has only its totals and flow rates afterwards, unless it is extrapolated', async () => {
    for (const ens of await everyForm(await open())) {
      expect(await atEnd(ens)).toEqual([100, 0, null, null, null, 0.25]);
      expect(await atEnd(ens, { extrapolate: true })).toEqual([100, 0, 0, 250, 0, 0.25]);
    }
  });

  test('has the dates of its ensemble in volumetric rates', async () => {
    for (const timeIndex of ['raw', '10D']) {
      expect(cells((await (await open()).getVolumetricRates({ timeIndex })).filter({ REAL: 0 }))).toEqual([
        [0, '2020-01-01', 100],
        [0, '2020-01-11', 0],
        [0, '2020-01-21', null],
      ]);
    }
  });

  test('has no ratio as a response', async () => {
    const frame = await (await open()).representative('FWCT', { statistics: 'max' });
    expect([list(frame, 'REAL'), codes(frame)]).toEqual([[1], ['0 ends-early']]);
  });
});

describe('a date after the last step', () => {
  const open = () => openRuns([run([31, 60], { FOPT: [310, 600] })]);

  test.each([{ timeIndex: ['2020-03-01', '2020-04-01'] }, { timeIndex: 'monthly', endDate: '2020-04-01' }])(
    'has no row and is named, unless it is extrapolated: %j',
    async (options) => {
      const frame = await (await open()).getSmry(options);
      expect([cells(frame).at(-1), codes(frame)]).toEqual([[0, '2020-03-01', 600], ['past-end']]);
      const extended = await (await open()).getSmry({ ...options, extrapolate: true, strict: true });
      expect(cells(extended).at(-1)).toEqual([0, '2020-04-01', 600]);
    },
  );

  test('closes the volumes at that step', async () => {
    const timeIndex = ['2020-01-01', '2040-01-01'];
    expect(cells(await (await open()).getVolumetricRates({ timeIndex, timeUnit: 'days' }))).toEqual([
      [0, '2020-01-01', 10],
      [0, '2020-03-01', null],
    ]);
  });

  test('gives statistics no rows either', async () => {
    expect((await (await open()).getSmryStats({ timeIndex: '2040-01-01' })).toRows()).toEqual([]);
  });
});

describe('an unfinished run', () => {
  const means = async (files) => {
    const frame = await (await openRuns(files)).getSmryStats({ timeIndex: 'raw', statistics: 'mean' });
    return [list(frame, 'FOPT'), codes(frame)];
  };
  const [short, long] = [run([10], { FOPT: [300] }), run([10, 20], { FOPT: [100, 200] })];

  test('is left out of statistics at every date, and named', async () => {
    expect(await means([crashed(short), long])).toEqual([[100, 200], ['0 unfinished']]);
  });

  test('counts as far as it has come where none is finished', async () => {
    expect((await means([crashed(short), crashed(long)]))[0]).toEqual([200, 200]);
  });

  test('is no representative', async () => {
    const ens = await openRuns([crashed(short), long]);
    const frame = await ens.representative({ vector: 'FOPT', date: '2020-01-11' }, { statistics: 'max' });
    expect([list(frame, 'REAL'), codes(frame)]).toEqual([[1], ['0 unfinished']]);
  });
});

test('between steps, a shut well, a code and the time have rules of their own', async () => {
  const ens = await openRuns([run([10, 20, 30], { 'WBHP:P': [0, 250, 0], 'WSTAT:P': [3, 1, 3] })]);
  const options = { columnKeys: ['W*', 'TIME'], timeIndex: ['2020-01-06', '2020-01-16', '2020-01-26'] };
  expect(cells(await ens.getSmry(options)).map((row) => row.slice(2))).toEqual([
    [0, 3, 5],
    [250, 1, 15],
    [0, 3, 25],
  ]);
  expect(list(await ens.getSmry({ ...options, kinds: { 'WBHP:*': 'linear' } }), 'WBHP:P')).toEqual([0, 125, 125]);
});

test("a saved mean of a well's pressure is not interpolated from the 0 of a shut well", async () => {
  const ens = await openRuns([run([10, 30], { 'WBHP:P': [0, 200] }), run([10, 30], { 'WBHP:P': [100, 100] })]);
  await ens.loadSmry();
  const [mean, saved] = [ens.agg('mean'), join(tempFolder(), 'save')];
  await mean.toDisk(saved);
  const options = { timeIndex: ['2020-01-21', '2020-01-31'] };
  expect(list(await mean.getSmry(options), 'WBHP:P')).toEqual([150, 150]);
  expect(list(await (await VirtualRealization.fromDisk(saved)).getSmry(options), 'WBHP:P')).toEqual([NaN, 150]);
});

describe('a difference', () => {
  test('ends with the ensemble that ends first, though each of its runs may end earlier', async () => {
    const lasting = (...ends) => openRuns(ends.map((end) => run([end], { FOPT: [end] })));
    const difference = (await lasting(40, 10)).sub(await lasting(10, 30));
    const frame = await difference.getSmry({ timeIndex: 'last' });
    expect(cells(frame)).toEqual([
      [0, '2020-01-31', 20],
      [1, '2020-01-31', -20],
    ]);
    expect(codes(frame)).toContain('past-end');
    expect(list(await difference.getSmry({ timeIndex: 'last', extrapolate: true }), 'FOPT')).toEqual([30, -20]);
  });

  test('takes the flows of a well that one side lacks as 0, and names its other vectors', async () => {
    const base = await openRuns([run([10], { 'WOPT:OLD': [200], 'WWPT:OLD': [7] })]);
    const infill = await openRuns([run([10], { 'WOPT:OLD': [180], 'WOPT:NEW': [120], 'WWCT:NEW': [0.5] })]);
    await Promise.all([base.loadSmry(), infill.loadSmry()]);
    for (const frame of [await base.sub(infill).getSmry(), base.sub(infill).getDf('unsmry--raw')]) {
      expect([frame.columns.slice(2), cells(frame)[0].slice(2)]).toEqual([
        ['WOPT:OLD', 'WOPT:NEW'],
        [20, -120],
      ]);
      expect(frame.diagnostics).toMatchObject([{ code: 'unpaired', message: /WWPT:OLD.*WWCT:NEW/ }]);
    }
  });

  test('does not take a well that was not loaded or converted for one that is absent', async () => {
    async function basesWith(columnKeys) {
      const ens = await openRuns([run([10], { 'WOPT:A': [5], 'WOPT:B': [7] })]);
      const [saved, output] = [join(tempFolder(), 'save'), join(tempFolder(), 'CASE.arrow')];
      await ens.loadSmry({ columnKeys });
      await ens.toDisk(saved);
      await convert(ens.realization(0), { output, columnKeys });
      return [ens.toVirtual(), await VirtualEnsemble.fromDisk(saved), await openCase(output)];
    }
    const infill = await openRuns([run([10], { 'WOPT:A': [6], 'WOPT:B': [9], 'WOPT:NEW': [3] })]);
    await infill.loadSmry();
    for (const [columnKeys, gains] of [
      ['WOPT:A', [1]],
      ['WOPT:*', [1, 2, 3]],
    ]) {
      const bases = await basesWith(columnKeys);
      const frames = [infill.sub(bases[1]).getDf('unsmry--raw')];
      for (const base of bases) frames.push(await infill.sub(base.realization?.(0) ?? base).getSmry());
      for (const frame of frames) expect(cells(frame)[0].slice(2)).toEqual(gains);
    }
  });

  test('pairs the rows of a log by their depth', async () => {
    const ens = await openRuns([{ 'log.csv': 'MD,GR\n1.5,5\n2.5,7\n' }, { 'log.csv': 'MD,GR\n2.5,8\n3.5,9\n' }]);
    await ens.loadCsv('log.csv');
    expect(cells(ens.sub(ens.realization(0)).getDf('log.csv').filter({ REAL: 1 }))).toEqual([[1, 2.5, 1]]);
    expect(list(ens.sub(ens.realization(0), { groupBy: 'REAL' }).getDf('log.csv'), 'GR')).toEqual([0, 0, 3, 2]);
  });
});

test('a wildcard in an expression does not count a calculated vector, stored or not', async () => {
  const ens = await openRuns([run([10], { 'WOPT:A': [30], 'WOPT:B': [10] })]);
  const withAll = ens.calculate({ 'WOPT:ALL': 'sum(`WOPT:*`)' });
  const output = join(tempFolder(), 'CASE.arrow');
  await convert(withAll.realization(0), { output });
  for (const source of [withAll, await openCase(output)]) {
    const frame = await source.calculate({ SHARE: 'WOPT:A / sum(`WOPT:*`)' }).getSmry({ columnKeys: 'SHARE' });
    expect(list(frame, 'SHARE')).toEqual([0.75]);
  }
});

test('a response is not summed over dates', async () => {
  const ens = await openRuns([{ 't.csv': 'DATE,V\n2020-01-01,10\n2021-01-01,100\n' }]);
  const response = { data: 't.csv', column: 'V' };
  await expect(ens.representative(response)).rejects.toThrow(/several dates.*where: \{ DATE \}/);
  expect(list(await ens.representative({ ...response, where: { DATE: '2021-01-01' } }), 'VALUE')[0]).toBe(100);
});

test.each(['MONTH', 'Report_Date', 'TIMESTEP'])('nor over %s', async (name) => {
  const ens = await openRuns([{ 't.csv': `${name},V\n1,10\n2,100\n` }]);
  await expect(ens.representative({ data: 't.csv', column: 'V' })).rejects.toMatchObject({ code: 'summed-dates' });
});

test('a converted ratio has its values at the steps, and none between them', async () => {
  const ens = await openRuns([run([10, 30], { FOPT: [100, 1200], FWPT: [0, 600] })]);
  const output = join(tempFolder(), 'CASE.arrow');
  await convert(ens.calculate({ WOR: 'FWPT / FOPT', LIQUID: 'FWPT + FOPT' }).realization(0), { output });
  const converted = await openCase(output);
  await converted.loadSmry();
  for (const source of [converted, converted.toVirtual()]) {
    const frame = await source.getSmry({ columnKeys: ['WOR', 'LIQUID'], timeIndex: ['2020-01-21', '2020-01-31'] });
    expect(cells(frame)).toEqual([
      ['2020-01-21', null, 950],
      ['2020-01-31', 0.5, 1800],
    ]);
    expect(frame.diagnostics).toMatchObject([{ code: 'stored-summary' }]);
  }
});

const without = (files, name) => Object.fromEntries(Object.entries(files).filter(([own]) => own !== name));

test.each([
  [
    'before a restart',
    {
      ...run([10], { FOPR: [1], FOPT: [10] }, { base: 'old/H' }),
      ...run([30], { FOPR: [3], FOPT: [60] }, { restart: 'old/H', restartStep: 2 }),
    },
  ],
  [
    'of a lost file',
    without(run([10, 20, 30], { FOPR: [1, 2, 3], FOPT: [10, 30, 60] }, { split: true }), 'CASE.S0002'),
  ],
])('rates are missing in the gap %s', async (_, files) => {
  const ens = await openRuns([files]);
  const output = join(tempFolder(), 'CASE.arrow');
  await convert(ens.realization(0), { output });
  for (const source of [...(await everyForm(ens)), await openCase(output)]) {
    const frame = await source.getSmry({ timeIndex: ['2020-01-11', '2020-01-16', '2020-01-31'] });
    expect(list(frame, 'FOPR')).toEqual([1, NaN, 3]);
  }
});

test('statistics over several cases of a one-by-one design get a note', async () => {
  const ofCase = (name) => ({ ...run([10], { FOPT: [1] }), 'parameters.txt': `SENSNAME ${name}\nSENSCASE low\n` });
  const ens = await openRuns(['seed', 'seed', 'owc'].map(ofCase));
  await ens.loadSmry();
  const notes = async (source) =>
    [await source.getSmryStats(), await source.agg('p10').getSmry()].map((frame) =>
      frame.notes.map(({ code }) => code),
    );
  for (const source of [ens, ens.toVirtual(), ens.sub(ens.realization(0))])
    expect(await notes(source)).toEqual([['design-statistics'], ['design-statistics']]);
  expect(await notes(ens.removeRealizations([2]))).toEqual([[], []]);
});

test('csvExport2 keeps its padded dates, with only totals past the last step', async () => {
  const ens = await openRuns([run([31, 45], { FOPR: [10, 10], FOPT: [310, 450], FPR: [300, 290], FWCT: [0.5, 0.75] })]);
  const output = join(tempFolder(), 'summary.csv');
  await csvExport2(ens, output);
  expect(cells(await Frame.read(output))).toEqual([
    [0, '2020-01-01', 0, 0, 300, null],
    [0, '2020-02-01', 10, 310, 300, 0.5],
    [0, '2020-03-01', null, 450, null, null],
  ]);
});
