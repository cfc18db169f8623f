// A call works on the realizations that there were when it was made, whatever is done before it ends.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EnsembleSet, exportParquet, Frame, Observations, ScratchEnsemble, VirtualEnsemble } from '../../src/index.js';
import { histogram } from '../../src/plot.js';
import { DATA, TERN, tempFolder } from '../support/folders.js';

const OIL = 'share/results/volumes/geogrid--oil.csv';
const LAST = { columnKeys: 'FOPT', timeIndex: 'last' };
const OBSERVED = { smry: [{ key: 'FOPR', observations: [{ date: '2021-01-01', value: 100, error: 1 }] }] };

const openTern = () => ScratchEnsemble.open('tern', `${TERN}/realization-*/iter-1`);

async function concat(frames) {
  const all = [];
  for await (const frame of frames) all.push(frame);
  return Frame.concat(all);
}

const CALLS = {
  getSmry: (ens) => ens.getSmry(LAST),
  loadSmry: (ens) => ens.loadSmry(LAST),
  getSmryStats: (ens) => ens.getSmryStats({ ...LAST, statistics: 'count' }),
  getVolumetricRates: (ens) => ens.getVolumetricRates({ columnKeys: 'FOPT', timeIndex: 'yearly' }),
  describeKeys: (ens) => ens.describeKeys({ names: 'FOPT' }),
  getVolumes: (ens) => ens.getVolumes(OIL),
  getVolumeStats: (ens) => ens.getVolumeStats(OIL),
  getEvents: (ens) => ens.getEvents('FOPT > 0'),
  getPresentValue: (ens) => ens.getPresentValue('FOPT', { discountRate: 0.08, discountTo: 2020 }),
  loadCsv: (ens) => ens.loadCsv(OIL),
  loadFile: (ens) => ens.loadFile('npv.txt'),
  findFiles: (ens) => ens.findFiles('OK'),
  correlate: (ens) => ens.correlate('FOPT'),
  representative: (ens) => ens.representative('FOPT'),
  apply: (ens) => ens.apply(({ index }) => ({ INDEX: index })),
  misfit: (ens) => new Observations(OBSERVED).misfit(ens),
  histogram: (ens) => histogram(ens, { vector: 'FOPT' }),
  exportParquet: async (ens) => (await exportParquet(ens, join(tempFolder(), 'smry'), LAST)).select('ROWS'),
  async toDisk(ens) {
    const folder = tempFolder();
    await ens.toDisk(folder);
    return (await VirtualEnsemble.fromDisk(folder)).parameters;
  },
};

const contentOf = (result) => result.toRows?.() ?? result;

test.each(Object.entries(CALLS))('%s does not see a later removal', async (_, call) => {
  const ens = await openTern();
  const expected = await call(await openTern());
  const pending = call(ens);
  ens.removeRealizations('0-1');
  expect(contentOf(await pending)).toEqual(contentOf(expected));
});

test.each([
  ['iterSmry', (ens) => ens.iterSmry(LAST)],
  ['iterVolumetricRates', (ens) => ens.iterVolumetricRates({ columnKeys: 'FOPT', timeIndex: 'yearly' })],
  ['iterDf', (ens) => ens.iterDf('parameters.txt')],
])('%s has the realizations of its call, not of its first frame', async (_, call) => {
  const ens = await openTern();
  const all = ens.getRealIndices();
  const frames = call(ens);
  ens.filter(({ index }) => index > 1);
  expect((await concat(frames)).unique('REAL')).toEqual(all);
});

test('a loop over an ensemble may remove realizations that it has not come to', async () => {
  const ens = await openTern();
  const [all, seen] = [ens.getRealIndices(), []];
  for (const { index } of ens) {
    seen.push(index);
    ens.filter(() => false);
  }
  expect(seen).toEqual(all);
});

test("a set's call does not see what is later removed from one of its ensembles", async () => {
  const set = await EnsembleSet.open('auk', join(DATA, 'auk'));
  const [first] = set;
  const all = first.getRealIndices();
  const pending = set.getRft();
  first.removeRealizations(all[0]);
  expect((await pending).unique('REAL')).toContain(all[0]);
});

test('a save has the data that there was at the call', async () => {
  const [ens, folder] = [await openTern(), tempFolder()];
  await ens.loadScalar('npv.txt');
  const saving = ens.toDisk(folder);
  ens.removeData('npv.txt');
  await saving;
  expect((await VirtualEnsemble.fromDisk(folder)).keys()).toContain('npv.txt');
});
