import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { EnsembleSet, Observations } from '../../src/index.js';
import { OpenFile } from '../../src/io/input-file.js';
import { TERN } from '../support/folders.js';
import { caseFiles, valuesOf, codes, CRASHED, day, openRuns } from './cases.js';

/** A run with a constant rate against a history of 10 a day. */
const run = (rate, TIME = [10, 20, 30]) =>
  caseFiles({ TIME, FOPR: TIME.map(() => rate), FOPT: TIME.map((t) => rate * t), FOPTH: TIME.map((t) => 10 * t) });
const observe = (key, ...points) => ({
  key,
  observations: points.map(([days, value, error]) => ({ date: day(days), value, error })),
});
const totals = new Observations({ smry: [observe('FOPT', [5, 50, 5], [30, 300, 10])] });

describe('mismatch', () => {
  it('is simulated minus observed, between steps too', async () => {
    const frame = await totals.mismatch(await openRuns([run(8)]));
    expect(frame.toRows()).toMatchObject([
      {
        REAL: 0,
        DATE: day(5),
        OBSTYPE: 'smry',
        OBSKEY: 'FOPT',
        OBSVALUE: 50,
        SIMVALUE: 40,
        MEASERROR: 5,
        MISMATCH: -10,
        L1: 10,
        L2: 100,
        SIGN: -1,
      },
      { DATE: day(30), SIMVALUE: 240, MISMATCH: -60 },
    ]);
  });

  it('has no value before the start or after the end', async () => {
    const outside = new Observations({ smry: [observe('FOPR', [-1, 0, 1], [31, 0, 1])] });
    const frame = await outside.mismatch(await openRuns([run(8), run(9)]));
    expect(valuesOf(frame, 'SIMVALUE')).toEqual([null, null, null, null]);
    expect(codes(frame)).toContain('unmet-observations');
  });

  it('takes the step that float32 has put just before the date, not the next rate', async () => {
    const TIME = [10000.3, 10010.3];
    for (const time of TIME) expect(day(time) - day(Math.fround(time))).toBeGreaterThan(10_000);
    const ensemble = await openRuns([caseFiles({ TIME, FOPR: [1, 2] })]);
    const rates = new Observations({ smry: [observe('FOPR', [10000.3, 0], [10010.3, 0], [10010.31, 0])] });
    await ensemble.loadSmry();
    for (const source of [ensemble, ensemble.toVirtual(), ensemble.mul(1)])
      expect(valuesOf(await rates.mismatch(source), 'SIMVALUE')).toEqual([1, 2, null]);
  });

  it('agrees with getSmry at any date within the run', async () => {
    const ensemble = await openRuns([
      caseFiles({ TIME: [3, 7, 7, 30], FOPR: [4, 1, 9, 2], FOPT: [12, 16, 17, 62], FPR: [9, 5, 6, 1] }),
    ]);
    await fc.assert(
      fc.asyncProperty(fc.constantFrom('FOPR', 'FOPT', 'FPR'), fc.integer({ min: 0, max: 60 }), async (key, halves) => {
        const ours = await new Observations({ smry: [observe(key, [halves / 2, 0])] }).mismatch(ensemble);
        const theirs = await ensemble.getSmry({ columnKeys: key, timeIndex: day(halves / 2) });
        expect(Math.fround(valuesOf(ours, 'SIMVALUE')[0])).toBe(theirs.column(key)[0]);
      }),
      { numRuns: 40 },
    );
  });

  it('reads no more for many observations than for one', async () => {
    const ensemble = await openRuns([run(8), run(9)]);
    const reads = async (observations) => {
      const spies = ['readRanges', 'decodeRanges'].map((name) => vi.spyOn(OpenFile.prototype, name));
      await observations.mismatch(ensemble);
      const count = spies[0].mock.calls.length + spies[1].mock.calls.length;
      vi.restoreAllMocks();
      return count;
    };
    const smryh = [{ key: 'FOPT', histvec: 'FOPTH' }];
    const one = new Observations({ smry: [observe('FOPT', [5, 1])], smryh });
    const points = Array.from({ length: 30 }, (_, n) => [n, 1]);
    const many = new Observations({
      smry: [observe('FOPT', ...points), observe('FOPR', ...points)],
      smryh,
    });
    await reads(one);
    expect(await reads(one)).toBeGreaterThan(0);
    expect(await reads(many)).toBe(await reads(one));
  });

  it('names the nearest vectors to one that nobody has', async () => {
    await expect(
      new Observations({ smry: [observe('FOTP', [5, 1])] }).mismatch(await openRuns([run(8)])),
    ).rejects.toThrow(/FOTP.*Nearest: .*FOPT/);
  });
});

describe('misfit', () => {
  it('ranks only those that have every observation', async () => {
    const ensemble = await openRuns([
      run(8),
      run(11),
      { ...run(10, [10]), ...CRASHED },
      run(10, [10, 20]),
      run(9),
      CRASHED,
      run(Infinity),
    ]);
    const frame = await totals.misfit(ensemble);
    expect(valuesOf(frame, 'MISFIT')).toEqual([4 + 36, 1 + 9, null, null, 1 + 9, null, null]);
    expect(valuesOf(frame, 'RANK')).toEqual([3, 1, null, null, 1, null, null]);
    expect(valuesOf(frame, 'COUNT')).toEqual([2, 2, 1, 1, 2, 0, 0]);
    expect(
      frame.diagnostics.filter(({ code }) => code === 'missing-observations').map((one) => one.realization),
    ).toEqual([2, 3, 5, 6]);
    await expect(totals.misfit(ensemble, { strict: true })).rejects.toThrow(/realization 5/);
    expect(valuesOf(await totals.misfit(ensemble.filter(frame, { column: 'MISFIT', lt: 20 })), 'REAL')).toEqual([1, 4]);
  });

  it('breaks down by key and by name', async () => {
    const both = new Observations({
      smry: [{ ...observe('FOPT', [10, 100, 10]), name: 'EARLY' }, observe('FOPR', [10, 7, 1], [20, 8, 1])],
    });
    const ensemble = await openRuns([run(8), run(10)]);
    expect((await both.misfit(ensemble, { by: 'key' })).toRows().map(Object.values)).toEqual([
      [0, 'FOPT', 4, 2, 1, 0, 4],
      [0, 'FOPR', 1, 1, 2, 0, 0.5],
      [1, 'FOPT', 0, 1, 1, 0, 0],
      [1, 'FOPR', 13, 2, 2, 0, 6.5],
    ]);
    expect(valuesOf(await both.misfit(ensemble.realization(0), { by: 'name' }), 'OBSNAME')).toEqual(['EARLY', 'FOPR']);
  });

  it.each([
    [0, /FOPT at 2020-01-11 has the error 0/],
    [-1, /has the error -1/],
    [undefined, /has no error/],
  ])('refuses the error %s', async (error, message) => {
    await expect(
      new Observations({ smry: [observe('FOPT', [10, 1, error])] }).misfit(await openRuns([run(8)])),
    ).rejects.toThrow(message);
  });

  it('ranks within each ensemble of a set', async () => {
    const set = await EnsembleSet.open('tern', `${TERN}/realization-*/iter-*`);
    const frame = await new Observations({ smry: [observe('FOPT', [1000, 3e6])] }).misfit(set, { defaultError: 1e5 });
    const ranks = (name) =>
      frame
        .toRows()
        .flatMap((row) => (row.ENSEMBLE === name ? (row.RANK ?? []) : []))
        .sort();
    expect([ranks('iter-0'), ranks('iter-1')]).toEqual([
      [1, 2, 3, 4, 5, 6],
      [1, 2, 3, 4, 5, 6, 7, 8],
    ]);
  });
});

describe('smryh', () => {
  const history = new Observations({ smryh: [{ key: 'FOPT', histvec: 'FOPTH', error: 10 }] });

  it('sums over the steps, for the runs that have them all', async () => {
    const ensemble = await openRuns([run(8), run(10, [10, 20]), { ...run(10), ...CRASHED }]);
    expect((await history.mismatch(ensemble)).toRows()).toMatchObject([
      { MISMATCH: -120, L1: 120, L2: Math.sqrt(5600) },
      { L1: null },
      { L1: 0 },
    ]);
    expect(valuesOf(await history.misfit(ensemble), 'MISFIT')).toEqual([56, null, 0]);
  });

  it('compares all runs at the same dates, however many steps they take', async () => {
    expect(valuesOf(await history.misfit(await openRuns([run(8), run(8, [30])])), 'MISFIT')).toEqual([56, 56]);
  });
});

describe('files', () => {
  it('compares scalars and key-value entries, loaded or not', async () => {
    const ensemble = await openRuns([
      { 'npv.txt': '7\n', 'out.txt': 'TOP 2010\n' },
      { 'npv.txt': 'failed\n', 'out.txt': 'TOP 2000\n' },
    ]);
    const observations = new Observations({
      txt: [{ localpath: 'out.txt', key: 'TOP', value: 2000, error: 5 }],
      scalar: [{ key: 'npv.txt', value: 4 }],
    });
    const frame = await observations.misfit(ensemble);
    expect(valuesOf(frame, 'MISFIT')).toEqual([4 + 9, null]);
    expect(codes(frame)).toContain('unit-error');
    expect(ensemble.keys()).not.toContain('npv.txt');
    await Promise.all([ensemble.loadTxt('out.txt'), ensemble.loadScalar('npv.txt')]);
    expect(valuesOf(await observations.misfit(ensemble.toVirtual()), 'MISFIT')).toEqual([13, null]);
  });

  it('compares GEN_DATA by index, from files or from the internalized response', async () => {
    const ensemble = await openRuns([
      { r_2: '1\n2\n3\n' },
      { r_2: '1\n2\n3\n', r_2_active: '1\n1\n0\n' },
      { r_2: '4\n' },
    ]);
    const group = {
      key: 'RFT',
      reportStep: 2,
      observations: [
        { index: 2, value: 0 },
        { index: 0, value: 0 },
      ],
    };
    const mapped = new Observations({ general: [{ ...group, localpath: 'r_%d' }] });
    expect(valuesOf(await mapped.mismatch(ensemble), 'SIMVALUE')).toEqual([3, 1, null, 1, null, 4]);
    await expect(new Observations({ general: [group] }).mismatch(ensemble)).rejects.toThrow(/ertConfig or resultFiles/);
    ensemble.addData('gen_data/RFT@2', { REAL: [0, 0], INDEX: [0, 2], VALUE: [8, 9] });
    expect(valuesOf(await mapped.mismatch(ensemble), 'SIMVALUE')).toEqual([9, 8, null, null, null, null]);
  });
});

describe('fromRealization', () => {
  it('observes only what the run spans', async () => {
    const ensemble = await openRuns([run(8, [45])]);
    const observations = await Observations.fromRealization(ensemble.realization(0), {
      columnKeys: 'FOPT',
      timeIndex: 'monthly',
      relativeError: 0.5,
      error: 1,
    });
    expect(observations.toFrame().toRows()).toMatchObject([
      { DATE: day(0), OBSVALUE: 0, MEASERROR: 1 },
      { DATE: day(31), OBSVALUE: 248, MEASERROR: 124 },
      { DATE: day(45), OBSVALUE: 360, MEASERROR: 180 },
    ]);
  });

  it('finds the one most like the mean, though its table is widened past the end', async () => {
    const ensemble = await openRuns([run(6, [45]), run(9, [45]), run(15, [45])]);
    const options = { columnKeys: 'FOPT', timeIndex: 'monthly', periods: 'padded' };
    await ensemble.loadSmry(options);
    const mean = await Observations.fromRealization(ensemble.agg('mean'), { ...options, error: 31 });
    expect(valuesOf(await mean.misfit(ensemble), 'MISFIT')).toEqual([16, 1, 25]);
  });
});
