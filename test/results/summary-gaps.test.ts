import { join } from 'node:path';
import { expect, test } from 'vitest';
import { VirtualRealization } from '../../src/index.js';
import { tempFolder } from '../support/folders.js';
import { cells, codes, openRuns, summaryFiles } from '../support/summary-cases.js';

const run = (rate, times = [1, 10, 20]) => summaryFiles({ times, vectors: { FOPT: times.map((time) => rate * time) } });

test('a statistic of a window does not pose as a field that is shut in after it', async () => {
  const ens = await openRuns([run(1), run(3)]);
  await ens.loadSmry({ endDate: '2020-01-11' });
  const folder = join(tempFolder(), 'mean');
  await ens.agg('mean').toDisk(folder);
  for (const mean of [ens.agg('mean'), await VirtualRealization.fromDisk(folder)]) {
    const frame = await mean.getSmry({ timeIndex: ['2020-01-11', '2020-01-21'] });
    expect(cells(frame)).toEqual([
      ['2020-01-11', 20],
      ['2020-01-21', null],
    ]);
    expect(codes(frame)).toEqual(['not-internalized']);
  }
});

test("a statistic's volumes start at the start date, where no step is stored", async () => {
  const ens = await openRuns([run(1), run(3)]);
  await ens.loadSmry();
  expect([...(await ens.agg('mean').getVolumetricRates()).column('FOPR')]).toEqual([2, 18, 20, NaN]);
});

test('a statistic that a crashed run leaves says so whenever it is resampled', async () => {
  const ens = await openRuns([run(1), { ...run(3, [1, 5, 15]), ERROR: '' }]);
  await ens.loadSmry();
  expect(codes(await ens.agg('mean').getSmry()).toSorted()).toEqual(['1 unfinished']);
});

test('values before the first stored report are known to be estimates', async () => {
  const ens = await openRuns([
    summaryFiles({ times: [0, 10, 20], reports: [1, 2], vectors: { FPR: [300, 250, 200] } }),
  ]);
  await ens.loadSmry({ timeIndex: 'report' });
  expect(codes(await ens.toVirtual().getSmry({ timeIndex: 'first' }))).toEqual(['0 stored-summary']);
  expect(codes(await ens.toVirtual().getSmry({ timeIndex: 'report' }))).toEqual([]);
});

test("a vector that a restart's parent lacks is named", async () => {
  const parent = summaryFiles({ base: 'hist/P', times: [0, 10], vectors: { FOPT: [0, 10] } });
  const child = summaryFiles({ times: [20], restart: 'hist/P', restartStep: 2, vectors: { FOPT: [20], FWPT: [4] } });
  const ens = await openRuns([{ ...parent, ...child }]);
  const frame = await ens.getSmry();
  expect([[...frame.column('FWPT')], codes(frame)]).toEqual([[NaN, NaN, 4], ['0 missing-vector']]);
  expect(codes(await ens.getSmry({ columnKeys: 'FOPT' }))).toEqual([]);
});

test.each([[[10, 20]], [[10, 20, 30]]])('a missing first file of the steps %j is named', async (times) => {
  const files = summaryFiles({ times, split: true, vectors: { FOPT: times } });
  expect(codes(await (await openRuns([files])).getSmry())).toEqual([]);
  delete files['CASE.S0001'];
  expect(codes(await (await openRuns([files])).getSmry())).toEqual(['0 missing-steps']);
});

test('the volumes at the steps of a window add up to all that is in it', async () => {
  const ens = await openRuns([run(2)]);
  const rates = (startDate, endDate) => ens.getVolumetricRates({ startDate, endDate }).then(cells);
  expect(await rates('2020-01-06', '2020-01-14')).toEqual([
    [0, '2020-01-06', 10],
    [0, '2020-01-11', 6],
    [0, '2020-01-14', null],
  ]);
  expect(await rates('2021-01-01', '2021-02-01')).toEqual([]);
});
