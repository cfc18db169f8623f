// The same calls on every kind of ensemble must give what the files on disk give.
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { EnsembleSet, Frame, ScratchEnsemble, VirtualEnsemble, VirtualRealization } from '../../src/index.js';
import { TERN } from '../support/folders.js';

const work = mkdtempSync(join(tmpdir(), 'fmu-frames-'));
afterAll(() => rmSync(work, { recursive: true }));
const VOLUMES = 'share/results/volumes/geogrid--oil.csv';
const columnKeys = ['F*', 'W*:OP_4', 'BPR:*'];

async function scratch(name, root = TERN) {
  const ens = await ScratchEnsemble.open(name, join(root, 'realization-*', name));
  await Promise.all([ens.loadSmry(), ens.loadCsv(VOLUMES), ens.loadTxt('outputs.txt')]);
  return ens;
}

async function saved(results, Kind) {
  const folder = mkdtempSync(join(work, 'saved-'));
  await results.toDisk(folder);
  return Kind.fromDisk(folder);
}

const KINDS = {
  virtual: async (name) => {
    const copy = mkdtempSync(join(work, 'copy-'));
    cpSync(TERN, copy, { recursive: true });
    const virtual = (await scratch(name, copy)).toVirtual();
    rmSync(copy, { recursive: true });
    return virtual;
  },
  filtered: async (name) => (await scratch(name)).filter(() => true, { inplace: false }),
  saved: async (name) => saved(await scratch(name), VirtualEnsemble),
  combined: async (name) => (await scratch(name)).mul(2).sub(await scratch(name)),
  'combined from virtual': async (name) => (await scratch(name)).add((await scratch(name)).toVirtual()).mul(0.5),
  'combined and saved': async (name) => saved((await scratch(name)).mul(2).sub(await scratch(name)), VirtualEnsemble),
  set: async (name) => new EnsembleSet('set', [await scratch(name)]),
  'saved set': async (name) => saved(new EnsembleSet('set', [await scratch(name)]), EnsembleSet),
};

async function iterated(results) {
  const frames = [];
  for await (const frame of results.iterSmry({ columnKeys, timeIndex: 'quarterly' })) frames.push(frame);
  return Frame.concat(frames);
}

const SUMMARY_CALLS = [
  ...[
    'raw',
    'report',
    'monthly',
    'yearly',
    'first',
    'last',
    ['2019-01-01', '2020-01-01T12:00', '2022-03-04', '2050-01-01'],
  ].map((timeIndex) => (results) => results.getSmry({ columnKeys, timeIndex })),
  (results) =>
    results.getSmry({
      columnKeys,
      timeIndex: 'weekly',
      startDate: '2021-06-02',
      endDate: '2021-08-03',
      extrapolate: true,
    }),
  (results) => results.getVolumetricRates({ columnKeys: 'F*', timeIndex: 'yearly', timeUnit: 'days' }),
  iterated,
];
const OWN_CALLS = [
  (results) => results.parameters,
  (results) => results.getDf('geogrid--oil', { merge: 'outputs' }),
  (results) => results.getStatus(),
  (results) => results.loadCsv(VOLUMES),
];
const ENSEMBLE_CALLS = [
  (results) => results.getSmryStats({ columnKeys }),
  (results) => results.getDf('STATUS').select('REAL', 'JOBINDEX', 'FORWARD_MODEL', 'DURATION'),
  (results) => results.agg('p90').getDf('geogrid--oil'),
  (results) =>
    results
      .filter('outputs', { key: 'stoiip', gt: 1, inplace: false })
      .getSmry({ columnKeys: 'FOPT', timeIndex: 'yearly' }),
  (results) => results.apply((real) => real.getDf('outputs')),
  (results) => results.getSmryKeys('W*'),
  (results) => results.getSmryMeta(columnKeys),
  (results) => results.getSmryDates({ timeIndex: 'report' }),
  (results) => results.getWellNames(),
  (results) => results.getGroupNames(),
  (results) => results.loadSmry({ columnKeys, timeIndex: 'yearly' }),
];

/** All of a result that must agree. */
function essence(result, ignored) {
  if (!(result instanceof Frame)) return result;
  const names = result.columns.filter((name) => !ignored.includes(name));
  const unfinished = result.diagnostics
    .filter(({ code }) => code === 'unfinished')
    .map(({ realization }) => realization);
  return {
    rows: result.select(names).toRows(),
    names,
    metas: names.map((name) => result.meta(name)),
    unfinished: new Set(unfinished),
  };
}

describe.each(['iter-0', 'pred'])('%s', (name) => {
  test.each(Object.keys(KINDS))('%s', async (kind) => {
    const [reference, other] = [await scratch(name), await KINDS[kind](name)];
    for (const call of [...SUMMARY_CALLS, ...OWN_CALLS, ...ENSEMBLE_CALLS]) {
      expect(essence(await call(other), ['ENSEMBLE']), String(call)).toEqual(essence(await call(reference), []));
    }
    if (other instanceof EnsembleSet) expect(new Set(other.parameters.column('ENSEMBLE'))).toEqual(new Set([name]));
  });

  test('one realization, on disk, virtual, saved and combined', async () => {
    const reference = (await scratch(name)).filter(({ index }) => index === 2);
    const real = (await scratch(name)).realization(2);
    for (const other of [real, real.toVirtual(), await saved(real, VirtualRealization), real.mul(2).sub(real)]) {
      for (const call of [...SUMMARY_CALLS, ...OWN_CALLS])
        expect(essence(await call(other), []), String(call)).toEqual(essence(await call(reference), ['REAL']));
    }
  });
});
