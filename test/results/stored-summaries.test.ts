// Summaries in memory: their statistics, and their padded rows.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ScratchEnsemble, VirtualRealization } from '../../src/index.js';
import { tempFolder, TERN } from '../support/folders.js';
import { cells, codes, openRuns, summaryFiles } from '../support/summary-cases.js';

const list = (frame, key) => [...frame.numbers(key)];
const run = (times, FOPT, more = {}) => summaryFiles({ times, vectors: { FOPT }, ...more });

function expectSameRows(frame, expected) {
  expect(frame.column('DATE')).toEqual(expected.column('DATE'));
  for (const key of ['FOPT', 'FOPR', 'FPR'])
    expect(list(frame, key).map(Math.fround)).toEqual(list(expected, key).map((value) => expect.closeTo(value, 0)));
}

describe('agg', () => {
  test('resamples raw steps before it aggregates them', async () => {
    const ens = await openRuns([run([10, 20], [100, 200]), run([15, 20], [1500, 2000])]);
    await ens.loadSmry();
    expect(cells(ens.agg('mean', { keys: 'unsmry--raw', strict: true }).getDf('unsmry--raw'))).toEqual([
      ['2020-01-11', 550],
      ['2020-01-16', 825],
      ['2020-01-21', 1100],
    ]);
  });

  test('leaves out a crashed run, has a short one throughout, and a restart from its first step', async () => {
    const ens = await openRuns([
      run([10, 40], [10, 40]),
      { ...run([20], [2000]), ERROR: '' },
      run([15], [150]),
      run([30, 40], [30_000, 40_000], { restartStep: 1 }),
    ]);
    await ens.loadSmry();
    const timeIndex = ['2020-01-06', '2020-01-21', '2020-01-26', '2020-02-05'];
    expect(list(await ens.agg('sum').getSmry({ timeIndex }), 'FOPT')).toEqual([55, 170, 175, 35_185]);
    expect(list(await ens.agg('max').getSmry({ timeIndex }), 'FOPT')).toEqual([50, 150, 150, 35_000]);
  });

  test.each([
    [{}, { timeIndex: 'raw' }],
    [{}, { timeIndex: 'monthly' }],
    [{ timeIndex: 'yearly' }, { timeIndex: 'yearly' }],
    [
      { timeIndex: 'yearly', periods: 'exact' },
      { timeIndex: 'yearly', periods: 'exact' },
    ],
    [{ timeIndex: 'last' }, { timeIndex: 'last' }],
  ])('of a table loaded with %j agrees with getSmryStats at %j', async (loading, asking) => {
    const ens = await ScratchEnsemble.open('prior', join(TERN, 'realization-*/iter-0'));
    const columnKeys = ['FOPT', 'FOPR', 'FPR'];
    await ens.loadSmry({ columnKeys, ...loading });
    for (const statistics of ['mean', 'p10']) {
      const expected = await ens.getSmryStats({ columnKeys, statistics, ...asking });
      expectSameRows(await ens.agg(statistics).getSmry(asking), expected);
      if (asking.timeIndex !== 'monthly')
        expectSameRows(ens.agg(statistics).getDf(`unsmry--${asking.timeIndex}`), expected);
    }
  });

  test('once saved, a percentile is an estimate between its rows and says so, where a mean is exact', async () => {
    const ens = await openRuns([run([10, 20], [100, 200]), run([15, 20], [1500, 2000])]);
    await ens.loadSmry();
    const between = async (statistic) => {
      const folder = join(tempFolder(), 'save');
      await ens.agg(statistic, { keys: 'unsmry--raw' }).toDisk(folder);
      return (await VirtualRealization.fromDisk(folder)).getSmry({ timeIndex: '2020-01-13' });
    };
    expect([list(await between('mean'), 'FOPT'), codes(await between('mean'))]).toEqual([[660], []]);
    expect((await between('p10')).diagnostics.map(({ code }) => code)).toEqual(['stored-summary']);
  });
});

test.each([
  [
    [0, 3],
    [1, 4],
  ],
  [
    [1, 2, 3],
    [2, 3, 4],
  ],
])('a save knows that the reports are %j among steps that share a time', async (reports, expected) => {
  for (const timeIndex of ['raw', 'report']) {
    const realization = (await openRuns([run([10, 10, 10, 20], [1, 2, 3, 4], { reports })])).realization(0);
    await realization.loadSmry({ timeIndex });
    const folder = join(tempFolder(), 'save');
    await realization.toDisk(folder);
    const saved = await VirtualRealization.fromDisk(folder);
    expect(list(await saved.getSmry({ timeIndex: 'report' }), 'FOPT')).toEqual(expected);
  }
});

describe('a table that ends in a padded row', () => {
  async function stored(periods = 'padded') {
    // From 2020-03-01 to 2021-03-02, at 10 a day.
    const files = summaryFiles({ start: [1, 3, 2020], times: [366], vectors: { FOPT: [3660], FOPR: [10] } });
    const ens = await openRuns([files]);
    await ens.loadSmry({ timeIndex: 'yearly', periods });
    return ens.toVirtual().realization(0);
  }

  test('has the final total, but not the last rate', async () => {
    const frame = await (await stored()).getSmry({ timeIndex: 'last' });
    expect([cells(frame), codes(frame)]).toEqual([[['2021-03-02', 3660, null]], ['0 stored-summary']]);
    expect(cells(await (await stored('exact')).getSmry({ timeIndex: 'last', strict: true }))).toEqual([
      ['2021-03-02', 3660, 10],
    ]);
  });

  test('is interpolated over the days that were simulated', async () => {
    const frame = await (
      await stored()
    ).getSmry({ columnKeys: 'FOPT', timeIndex: ['2020-02-01', '2020-03-11', '2021-02-01'] });
    expect(list(frame, 'FOPT')).toEqual([0, 100, 3370]);
  });
});

test('the rows of a padded table end with the final total, on the date of the last step', async () => {
  const ens = await openRuns([run([31, 45], [310, 450])]);
  await ens.loadSmry({ timeIndex: 'monthly', periods: 'padded' });
  expect(cells((await ens.toVirtual().getSmry()).select('DATE', 'FOPT'))).toEqual([
    ['2020-01-01', 0],
    ['2020-02-01', 310],
    ['2020-02-15', 450],
  ]);
});
