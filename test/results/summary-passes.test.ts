// How many passes over a summary's files a call takes, and how the steps of several files are joined.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ScratchEnsemble } from '../../src/index.js';
import { tempFolder, writeFiles } from '../support/folders.js';
import { range } from '../support/grid-cases.js';
import { onFakeDisk } from '../support/slow-disk.js';
import { ensembleFiles, summaryFiles } from '../support/summary-cases.js';

const [LOCAL, NETWORK] = [{ latency: 0 }, { latency: 0.5 }];
const open = (root: string) => ScratchEnsemble.open('ens', join(root, 'realization-*/iter-0'));
const writeRuns = (runs: object[]) => tempFolder(ensembleFiles({ ...runs }));

/** Days `from` + 1 to `to`. On day `d`, the well `W<w>` has the pressure `1000 × d + w`. */
function days(from: number, to: number, wells: number[], rest = {}) {
  const times = range(to - from).map((step) => from + step + 1);
  const vectors = wells.map((w) => ({ keyword: 'WBHP', name: `W${w}`, values: times.map((day) => 1000 * day + w) }));
  return summaryFiles({ times, vectors, ...rest });
}
const expected = (well: number, count: number) => Float32Array.from(range(count, (step) => 1000 * (step + 1) + well));

test('a read of a few vectors takes a short read for each step', async () => {
  const ensemble = await open(writeRuns([days(0, 40, range(2000))]));
  const { result, requests } = await onFakeDisk(LOCAL, () =>
    ensemble.getSmry({ columnKeys: 'WBHP:W1?', timeIndex: 'daily', startDate: '2020-01-02' }),
  );
  expect([result.column('WBHP:W10'), result.column('WBHP:W19')]).toEqual([expected(10, 40), expected(19, 40)]);
  const reads = requests.filter(({ kind, path }) => kind === 'read' && path.endsWith('UNSMRY'));
  expect([reads.length < 40 + 5, reads.reduce((sum, { length }) => sum + length, 0) < 40 * 1200]).toEqual([true, true]);
});

test('a formatted file is read through once, and after that only near the wanted values', async () => {
  const files = days(0, 6, range(9000), { formatted: true });
  const ensemble = await open(writeRuns([files]));
  const { result, requests } = await onFakeDisk(LOCAL, () => ensemble.getSmry({ columnKeys: 'WBHP:W8999' }));
  expect(result.column('WBHP:W8999')).toEqual(expected(8999, 6));
  const bytes = requests.filter(({ path }) => path.endsWith('FUNSMRY')).reduce((sum, { length }) => sum + length, 0);
  expect(bytes).toBeLessThan(1.5 * files['CASE.FUNSMRY'].length);
});

test.each([1, 1200, 5000])('steps of %d vectors are found wherever the reports begin', async (width) => {
  for (const every of [1, 3, 200]) {
    const reports = range(200).filter((step) => step % every === every - 1);
    const ensemble = await open(writeRuns([days(0, 200, range(width), { reports: [...reports, 199] })]));
    const frame = await ensemble.getSmry({ columnKeys: [`WBHP:W${width - 1}`, 'WBHP:W0'] });
    expect([frame.column(`WBHP:W${width - 1}`), frame.column('WBHP:W0')]).toEqual([
      expected(width - 1, 200),
      expected(0, 200),
    ]);
  }
});

test.each([LOCAL, NETWORK])('restarts open their one history once, at %o', async (disk) => {
  const restart = days(20, 40, range(2000), { restart: '../../HISTORY', restartStep: 20 });
  const root = writeRuns(range(30).map(() => restart));
  writeFiles(root, days(0, 25, range(2000).reverse(), { base: 'HISTORY' }));
  const ensemble = await open(root);
  const options = { columnKeys: ['WBHP:W7', 'WBHP:W3'], timeIndex: 'daily', startDate: '2020-01-02' } as const;
  const { result, requests } = await onFakeDisk(disk, () => ensemble.getSmry(options));
  expect([result.column('WBHP:W7').slice(-40), result.column('WBHP:W3').slice(0, 40)]).toEqual([
    expected(7, 40),
    expected(3, 40),
  ]);
  const opens = (name: string) => requests.filter(({ kind, path }) => kind === 'open' && path.endsWith(name)).length;
  // A header is opened before its data, and again after it.
  expect(opens('HISTORY.SMSPEC')).toBe(2);
});

test('a chain joins long and short rows of neighbouring columns', async () => {
  const history = [...range(1200).slice(600), ...range(590).filter((well) => well !== 40)];
  const root = writeRuns([
    {
      ...days(0, 5, history, { base: '../HISTORY', split: true }),
      ...days(5, 9, range(1200), { restart: '../HISTORY', restartStep: 5 }),
    },
  ]);
  const frame = await (await open(root)).getSmry({ columnKeys: 'WBHP:*' });
  const valuesOf = (well: number) => expected(well, 9).fill(NaN, 0, history.includes(well) ? 0 : 5);
  expect(range(1200).map((well) => frame.column(`WBHP:W${well}`))).toEqual(range(1200).map(valuesOf));
});

test('a chain that is too large to copy in one go is whole', async () => {
  const restart = days(230, 480, range(5000), { restart: '../HISTORY', restartStep: 230 });
  const root = writeRuns([{ ...days(0, 240, range(5000), { base: '../HISTORY' }), ...restart }]);
  const frame = await (await open(root)).getSmry({ columnKeys: 'WBHP:*' });
  for (const well of [0, 998, 999, 4999]) expect(frame.column(`WBHP:W${well}`)).toEqual(expected(well, 480));
});

test('a damaged record among the wanted vectors is not taken for the end of a restart', async () => {
  const restart = days(5, 9, range(1500), { restart: '../HISTORY', restartStep: 5 });
  const data = restart['CASE.UNSMRY'];
  // The marker that opens the last step's second record, which has 501 values.
  data.writeInt32BE(7, data.length - 4 * 503);
  const ensemble = await open(writeRuns([{ ...days(0, 5, range(1500), { base: '../HISTORY' }), ...restart }]));
  await expect(ensemble.getSmry({ columnKeys: ['WBHP:W700', 'WBHP:W1400'] })).rejects.toMatchObject({
    code: 'corrupt',
  });
});

test('a call that has nothing left to read still heeds an abort', async () => {
  const ensemble = await open(writeRuns(range(3, () => days(0, 4, [1]))));
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort('stop') };
  await expect(onFakeDisk(NETWORK, () => ensemble.getSmry(options))).rejects.toBe('stop');
});

test.each([{}, { split: true }])(
  'a strict call names the fault of a shared history, in files that are %o',
  async (form) => {
    const root = writeRuns(range(30, () => days(20, 22, [1], { restart: '../../HISTORY', restartStep: 3 })));
    const vectors = { 'WBHP:W1': [1, 2, 3, 4] };
    writeFiles(root, summaryFiles({ base: 'HISTORY', times: [1, 5, 3, 6], vectors, ...form }));
    await expect((await open(root)).getSmry({ strict: true })).rejects.toMatchObject({ code: 'time-reversed' });
  },
);
