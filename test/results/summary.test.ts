import { appendFileSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Frame, setLimits, setLogger } from '../../src/index.js';
import { cells, codes, iso, openRuns, summaryFiles } from '../support/summary-cases.js';

/** A run that produces `rate` a day, with a step on each of `times`. */
const producing = (rate, times, more = {}) =>
  summaryFiles({
    times,
    vectors: {
      FOPT: times.map((time) => rate * time),
      FOPR: times.map(() => rate),
      FPR: times.map((time) => 300 - time),
    },
    ...more,
  });
const ERROR = { ERROR: '<error><step>FLOW</step><reason>killed</reason></error>' };
const limited = (limits) => {
  const before = setLimits(limits);
  onTestFinished(() => void setLimits(before));
};

describe('getSmry', () => {
  test('where no step is stored at the start, totals and rates are 0 there and the rest have their first value', async () => {
    const ens = await openRuns({ 0: producing(10, [2, 31, 45]) });
    expect(cells(await ens.getSmry({ timeIndex: 'monthly' }))).toEqual([
      [0, '2020-01-01', 0, 0, 298],
      [0, '2020-02-01', 310, 10, 269],
      [0, '2020-02-15', 450, 10, 255],
    ]);
  });

  test('an unfinished realization stops, and a finished one is extended; both are named', async () => {
    const ens = await openRuns({
      0: producing(1, [0, 60]),
      1: { ...producing(2, [0, 40]), ...ERROR },
      2: producing(3, [0, 40]),
      3: ERROR,
    });
    const last = async (extrapolate) => ens.getSmry({ columnKeys: ['FOPT', 'FOPR'], timeIndex: 'last', extrapolate });
    const rows = [
      [0, '2020-03-01', 60, 1],
      [1, '2020-03-01', 80, 0],
      [2, '2020-03-01', 120, 0],
    ];
    expect(cells(await last(undefined))).toEqual([rows[0], rows[2]]);
    expect(codes(await last(undefined))).toEqual(['1 unfinished', '2 ends-early', '3 missing-file']);
    expect(cells(await last(true))).toEqual(rows);
    expect(cells(await last(false))).toEqual([rows[0]]);
    await expect(ens.getSmry({ strict: true })).rejects.toMatchObject({
      name: 'DataError',
      message: expect.stringContaining('realization 3'),
    });
  });

  test('a vector that a realization lacks is missing there', async () => {
    const ens = await openRuns({
      0: summaryFiles({ times: [0], vectors: { 'WOPR:A': [1] } }),
      1: summaryFiles({ times: [0], vectors: { 'WOPR:B': [2] } }),
    });
    const frame = await ens.getSmry({ columnKeys: 'WOPR:*' });
    expect(cells(frame)).toEqual([
      [0, '2020-01-01', 1, null],
      [1, '2020-01-01', null, 2],
    ]);
    expect(codes(frame)).toEqual(['0 missing-vector', '1 missing-vector']);
    expect(await ens.getWellNames()).toEqual(['A', 'B']);
  });

  test('an infinite value stays infinite, so that statistics cannot skip it as missing', async () => {
    const ens = await openRuns([summaryFiles({ times: [0, 2, 4], vectors: { FPR: [1, Infinity, Infinity] } })]);
    expect([...(await ens.getSmry({ timeIndex: 'daily' })).numbers('FPR')]).toEqual([1, ...Array(4).fill(Infinity)]);
  });

  test('kinds overrides how a vector is resampled', async () => {
    const ens = await openRuns({ 0: producing(1, [0, 10]) });
    const frame = await ens.getSmry({ columnKeys: 'FPR', timeIndex: '2020-01-06', kinds: { 'FP*': 'rate' } });
    expect([cells(frame), frame.meta('FPR').isRate]).toEqual([[[0, '2020-01-06', 290]], true]);
  });

  test.each([
    [{ columnKeys: 'FOPTT' }, 'NotFoundError', /Nearest: FOPT/],
    [{ columnKeys: 'X*' }, 'NotFoundError', /matches X\*/],
    [{ columnkeys: 'FOPT' }, 'UsageError', /Nearest: columnKeys/],
    [{ columnKeys: [] }, 'UsageError', /empty/],
    [{ kinds: { FOPT: 'sum' } }, 'UsageError', /rate, total, linear/],
  ])('%j is refused', async (options, name, message) => {
    await expect((await openRuns({ 0: producing(1, [0]) })).getSmry(options)).rejects.toMatchObject({
      name,
      message: expect.stringMatching(message),
    });
  });

  test('units that differ are an error', async () => {
    const ens = await openRuns({ 0: producing(1, [0]), 1: producing(1, [0], { unit: 'STB' }) });
    await expect(ens.getSmry()).rejects.toMatchObject({
      code: 'unit-mismatch',
      message: expect.stringMatching(/SM3.*realization 0.*STB.*realization 1/),
    });
  });

  test('a result over the limit is refused, and iterSmry still gives its rows', async () => {
    const ens = await openRuns({ 0: producing(1, [0, 9]), 1: producing(2, [0, 9]), 2: ERROR });
    const whole = await ens.getSmry({ timeIndex: 'daily' });
    limited({ resultBytes: 300 });
    await expect(ens.getSmry({ timeIndex: 'daily' })).rejects.toMatchObject({
      name: 'LimitError',
      message: expect.stringContaining('iterSmry'),
    });
    const frames = [];
    for await (const frame of ens.iterSmry({ timeIndex: 'daily' })) frames.push(frame);
    expect(frames.map(({ numRows }) => numRows)).toEqual([10, 10]);
    expect([cells(Frame.concat(frames)), frames.flatMap(codes)]).toEqual([cells(whole), ['2 missing-file']]);
  });

  test('the logger gets one warning for a call, and progress reaches its total', async () => {
    const [messages, steps] = [[], []];
    setLogger((message) => messages.push(message));
    onTestFinished(() => void setLogger(null));
    const ens = await openRuns({ 0: producing(1, [0]), 1: ERROR, 2: ERROR });
    await ens.getSmry({ onProgress: ({ done, total }) => steps.push(`${done}/${total}`) });
    expect(messages).toEqual([expect.stringMatching(/realization 1: .*killed[^]*realization 2/)]);
    expect(steps).toEqual(['1/3', '2/3', '3/3']);
  });

  test('an abort stops the call', async () => {
    const ens = await openRuns(Array.from({ length: 6 }, () => producing(1, [0])));
    const controller = new AbortController();
    await expect(
      ens.getSmry({ signal: controller.signal, onProgress: () => controller.abort() }),
    ).rejects.toMatchObject({ name: 'AbortError' });
  });

  test.each([
    ['vanishes', (path) => rmSync(path), 39, ['39 missing-file']],
    ['shrinks', (path) => truncateSync(path, 100), 39, ['39 changed']],
    ['grows', (path) => appendFileSync(path, producing(39, [20])['CASE.UNSMRY'].subarray(0, 90)), 40, []],
  ])('a file that %s during the call spoils nothing', async (_, change, count, diagnostics) => {
    // These are more than are read at once, so the last is not open when the first is done.
    const reals = [...Array(40).keys()];
    const kept = reals.slice(0, count);
    const ens = await openRuns(reals.map((real) => producing(real, [0, 10])));
    const onProgress = ({ done }) => done === 1 && change(join(ens.realization(39).runpath, 'CASE.UNSMRY'));
    const frame = await ens.getSmry({ columnKeys: 'FOPT', timeIndex: 'last', onProgress });
    expect([cells(frame), codes(frame)]).toEqual([kept.map((real) => [real, '2020-01-11', 10 * real]), diagnostics]);
  });

  test('calls may run at once', async () => {
    const ens = await openRuns([1, 2, 3].map((rate) => producing(rate, [0, 10])));
    const frames = await Promise.all(
      ['FOPT', 'FOPR', 'FPR'].map((columnKeys) => ens.getSmry({ columnKeys, timeIndex: 'last' })),
    );
    expect(frames.map((frame) => [...frame.column(frame.columns[2])])).toEqual([
      [10, 20, 30],
      [1, 2, 3],
      [290, 290, 290],
    ]);
  });
});

describe('getSmryStats', () => {
  const open = () => openRuns([producing(1, [0, 60]), producing(2, [0, 60]), { ...producing(6, [0, 40]), ...ERROR }]);

  test('without extrapolation, a crashed realization counts as far as it got', async () => {
    const frame = await (
      await open()
    ).getSmryStats({
      columnKeys: 'FOPT',
      statistics: ['mean', 'count'],
      quantiles: [25],
      startDate: '2020-02-01',
      extrapolate: false,
    });
    expect(cells(frame)).toEqual([
      ['mean', '2020-02-01', 93],
      ['mean', '2020-03-01', 90],
      ['count', '2020-02-01', 3],
      ['count', '2020-03-01', 2],
      ['p25', '2020-02-01', expect.closeTo(46.5, 9)],
      ['p25', '2020-03-01', 75],
    ]);
  });

  test('raw steps are merged, so that every row is over all the realizations', async () => {
    const frame = await (
      await open()
    ).getSmryStats({ columnKeys: 'FOPT', statistics: 'max', timeIndex: 'raw', extrapolate: false });
    expect(cells(frame)).toEqual([
      ['max', '2020-01-01', 0],
      ['max', '2020-02-10', 240],
      ['max', '2020-03-01', 120],
    ]);
  });

  test('slabs give the same as one pass', async () => {
    const ens = await open();
    const whole = await ens.getSmryStats();
    limited({ slabBytes: 1 });
    expect(cells(await ens.getSmryStats())).toEqual(cells(whole));
    expect([...new Set(whole.column('STATISTIC'))]).toEqual(['mean', 'p10', 'p90', 'maximum', 'minimum']);
  });

  test('fractions are not taken for percentages', async () => {
    await expect((await open()).getSmryStats({ quantiles: [0.1, 0.9] })).rejects.toThrow(/\[10, 90\]/);
  });
});

describe('getVolumetricRates', () => {
  test('volumes add up to the final total, whatever the steps and the time index', async () => {
    const steps = fc.array(fc.tuple(fc.integer({ min: 0, max: 200 }), fc.integer({ min: 0, max: 1000 })), {
      minLength: 1,
      maxLength: 8,
    });
    const indices = fc.constantFrom('raw', 'report', 'weekly', 'monthly', 'yearly');
    await fc.assert(
      fc.asyncProperty(steps, indices, fc.boolean(), async (increments, timeIndex, crashed) => {
        const running = (at, first) =>
          increments.map((_, n) => increments.slice(0, n + 1).reduce((sum, pair) => sum + pair[at], first));
        const [times, totals] = [running(0, 1), running(1, 0)];
        const ens = await openRuns([
          { ...summaryFiles({ times, reports: [1, 4], vectors: { FOPT: totals } }), ...(crashed && ERROR) },
        ]);
        const volumes = (await ens.getVolumetricRates({ timeIndex })).numbers('FOPR');
        expect(volumes.slice(0, -1).reduce((a, b) => a + b)).toBeCloseTo(totals.at(-1), 8);
        expect(volumes.at(-1)).toBe(NaN);
      }),
      { numRuns: 60 },
    );
  });

  test('names, units and calendar lengths', async () => {
    const vectors = { FOPT: [0, 600], FOPTH: [0, 60], 'WTPTTR1:T': [0, 6], FPR: [1, 1] };
    const ens = await openRuns([summaryFiles({ times: [0, 60], vectors })]);
    const frame = await ens.getVolumetricRates({ timeIndex: 'monthly', timeUnit: 'days' });
    expect(frame.columns).toEqual(['REAL', 'DATE', 'FOPR', 'FOPRH', 'WTPRTR1:T']);
    expect([[...frame.numbers('FOPR')], frame.meta('FOPR').unit]).toEqual([
      [expect.closeTo(10, 9), expect.closeTo(10, 9), NaN],
      'SM3/DAY',
    ]);
    expect([...(await ens.getVolumetricRates({ timeIndex: 'monthly', timeUnit: 'months' })).numbers('FOPR')]).toEqual([
      expect.closeTo(310, 9),
      expect.closeTo(290, 9),
      NaN,
    ]);
    await expect(ens.getVolumetricRates({ columnKeys: ['FOPT', 'FPR'] })).rejects.toThrow(/FPR is not one/);
  });
});

describe('an internalized summary', () => {
  const bent = summaryFiles({ times: [0, 10, 45], vectors: { FOPT: [0, 100, 135], FPR: [3, 2, 1] } });
  const virtual = async (...loads) => {
    const ens = await openRuns([bent]);
    for (const options of loads) await ens.loadSmry(options);
    return ens.toVirtual();
  };

  test('of coarse rows gives them back in silence, and warns when it must interpolate', async () => {
    const ens = await virtual({ timeIndex: 'monthly' });
    const get = (timeIndex) => ens.getSmry({ columnKeys: 'FOPT', timeIndex });
    expect([cells(await get('2020-02-01')), codes(await get('monthly')), codes(await get('yearly'))]).toEqual([
      [[0, '2020-02-01', 121]],
      [],
      [],
    ]);
    expect(cells(await get('last'))).toEqual([[0, '2020-02-15', 135]]);
    expect([codes(await get('2020-01-11')), codes(await get('raw'))]).toEqual([
      ['0 stored-summary'],
      ['0 stored-summary'],
    ]);
  });

  test('does not pass off a rate after the end as the last one', async () => {
    const ens = await openRuns([producing(7, [0, 45])]);
    await ens.loadSmry({ timeIndex: 'monthly', periods: 'padded' });
    expect(codes(await ens.toVirtual().getSmry({ columnKeys: 'FOPR', timeIndex: 'last' }))).toEqual([
      '0 stored-summary',
    ]);
  });

  test('of a window has no values outside it', async () => {
    const frame = await (
      await virtual({ timeIndex: 'daily', startDate: '2020-01-05', endDate: '2020-02-02' })
    ).getSmry({ columnKeys: 'FOPT', timeIndex: 'monthly' });
    expect([[...frame.numbers('FOPT')], codes(frame)]).toEqual([[NaN, 121, NaN], ['0 not-internalized']]);
  });

  test('takes each vector from the best table that has it', async () => {
    const ens = await virtual({ timeIndex: 'monthly' }, { columnKeys: 'FOPT' });
    const frame = await ens.getSmry({ columnKeys: 'FOPT', timeIndex: '2020-01-11' });
    expect([cells(frame), codes(frame), await ens.getSmryKeys()]).toEqual([
      [[0, '2020-01-11', 100]],
      [],
      ['FOPT', 'FPR'],
    ]);
    expect((await ens.getSmryDates()).map(iso)).toEqual(['2020-01-01', '2020-02-01', '2020-02-15']);
  });

  test('that is absent says how to get one', async () => {
    await expect((await virtual()).getSmry()).rejects.toThrow(/call loadSmry/);
  });
});
