import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { EnsembleSet, ScratchEnsemble, ScratchRealization } from '../../src/index.js';
import { tempFolder, TERN, writeFiles } from '../support/folders.js';
import { cells, codes, ensembleFiles, openRuns, summaryFiles } from '../support/summary-cases.js';

const PRIOR = join(TERN, 'realization-*/iter-0');
const x = (value) => ({ 'parameters.txt': `X ${value}\n` });
const pressure = (base, value) => summaryFiles({ base, times: [0], vectors: { FPR: [value] } });

test("open reads no file's contents, and the first use reads only what it needs", async () => {
  const spies = [
    [fs, 'openSync'],
    [fs, 'open'],
    [fs, 'readFileSync'],
    [fs, 'readFile'],
    [fs.promises, 'open'],
    [fs.promises, 'readFile'],
  ].map(([owner, name]) => vi.spyOn(owner, name));
  syncBuiltinESMExports();
  onTestFinished(() => (vi.restoreAllMocks(), syncBuiltinESMExports()));
  const opened = () =>
    new Set(
      spies
        .flatMap((spy) => spy.mock.calls.map(([path]) => String(path)))
        .filter((path) => path.startsWith(TERN))
        .map((path) => path.split('/').pop()),
    );
  const ens = await ScratchEnsemble.open('prior', PRIOR);
  await EnsembleSet.open('set', TERN);
  await ScratchRealization.open(join(TERN, 'realization-0/iter-0'));
  expect([ens.keys(), opened()]).toEqual([['STATUS', 'parameters.txt', 'OK'], new Set()]);
  expect([ens.parameters.numRows, opened()]).toEqual([8, new Set(['parameters.txt'])]);
});

test('realizations are chosen by ranges, and one that is asked for in vain is named', async () => {
  const ens = await ScratchEnsemble.open('prior', PRIOR, { realizations: '0-2,7-8', manifest: { by: 'test' } });
  expect([ens.getRealIndices(), codes(ens.parameters), ens.manifest]).toEqual([
    [0, 1, 2, 7],
    ['8 missing-realization'],
    { by: 'test' },
  ]);
  expect(() => ens.realization(3)).toThrow(/It has 0-2, 7/);
});

test.each([
  [join(TERN, 'realization-*/*'), /EnsembleSet/],
  [join(TERN, 'realisation-*/iter-0'), /No folder matches.*Nearest: realization-0/],
  [join(TERN, 'realization-*/iter-7'), /Nearest: iter-0, iter-1/],
  [TERN, /realIdxRegexp/],
])('%s is refused', async (glob, message) => {
  await expect(ScratchEnsemble.open('ens', glob)).rejects.toThrow(message);
});

test("Python's way of making one is met with advice", () => {
  expect(() => new ScratchEnsemble('prior', PRIOR)).toThrow(/ScratchEnsemble.open/);
  expect(() => new EnsembleSet('set', TERN)).toThrow(/EnsembleSet.open/);
  expect(() => new EnsembleSet('set', [ScratchEnsemble.open('prior', PRIOR)])).toThrow(/await it/);
});

test('spaces, parentheses and links in a path', async () => {
  const root = tempFolder({
    'elsewhere/iter-0/parameters.txt': 'X 1\n',
    'my case (2)/realization-0/iter-0/parameters.txt': 'X 0\n',
  });
  fs.symlinkSync(join(root, 'elsewhere'), join(root, 'my case (2)/realization-1'));
  expect(cells((await ScratchEnsemble.open('ens', join(root, 'my case (2)/realization-*/iter-0'))).parameters)).toEqual(
    [
      [0, 0],
      [1, 1],
    ],
  );
});

test('a broken link is named, in the place of a file or of a runpath', async () => {
  const root = tempFolder(ensembleFiles([x(0), { OK: '' }]));
  fs.symlinkSync(join(root, 'gone'), join(root, 'realization-1/iter-0/parameters.txt'));
  fs.symlinkSync(join(root, 'gone'), join(root, 'realization-2'));
  for (const results of [
    await ScratchEnsemble.open('ens', join(root, 'realization-*/iter-0')),
    await EnsembleSet.open('set', root),
  ]) {
    expect(codes(results.parameters).sort()).toEqual(['1 missing-file', '2 missing-realization']);
  }
});

describe('a set', () => {
  test('orders its iterations by number', async () => {
    const set = await EnsembleSet.open(
      'set',
      tempFolder({ ...ensembleFiles([x(10)], 'iter-10'), ...ensembleFiles([x(2), x(3)], 'iter-2') }),
    );
    expect(cells(set.parameters)).toEqual([
      ['iter-2', 0, 2],
      ['iter-2', 1, 3],
      ['iter-10', 0, 10],
    ]);
    expect([set.size, set.ensemble('iter-2').getRealIndices()]).toEqual([3, [0, 1]]);
    expect(() => set.addEnsemble(set.ensemble('iter-2'))).toThrow(/already has/);
    expect(set.addEnsemble(set.ensemble('iter-2').toVirtual({ name: 'copy' })).ensembleNames).toEqual([
      'copy',
      'iter-2',
      'iter-10',
    ]);
  });

  test('takes other layouts through the regexps', async () => {
    const root = tempFolder({ 'iter_1/real_003/parameters.txt': 'X 3\n', 'iter_0/real_1/parameters.txt': 'X 1\n' });
    for (const path of [root, join(root, 'iter_*/real_*')]) {
      const set = await EnsembleSet.open('set', path, { realIdxRegexp: /real_(\d+)/, iterRegexp: 'iter_(\\d+)' });
      expect(cells(set.parameters)).toEqual([
        ['iter-0', 1, 1],
        ['iter-1', 3, 3],
      ]);
    }
  });

  test('names other folders as they are, and gives each ensemble its own span and statistics', async () => {
    const set = await EnsembleSet.open('set', join(TERN, 'realization-*/*'));
    const stats = await set.getSmryStats({ columnKeys: 'FOPT', timeIndex: 'last', statistics: 'count' });
    expect(cells(stats).map(([name, , , count]) => [name, count])).toEqual([
      ['iter-0', 6],
      ['iter-1', 8],
      ['pred', 4],
    ]);
  });

  test('sees new realizations and iterations when it is refreshed, but not those that were removed', async () => {
    const root = tempFolder(ensembleFiles([x(0), x(1)]));
    const set = (await EnsembleSet.open('set', root)).removeRealizations(1);
    expect(set.parameters.numRows).toBe(1);
    writeFiles(root, { ...ensembleFiles({ 0: x(5), 2: x(2) }), ...ensembleFiles([x(9)], 'iter-1') });
    expect(cells((await set.refresh()).parameters)).toEqual([
      ['iter-0', 0, 5],
      ['iter-0', 2, 2],
      ['iter-1', 0, 9],
    ]);
  });
});

test('a runpath file gives the case, and names the runpaths that are gone', async () => {
  const lines = ['000  a  m/B  001', '001  gone  m/B  001', '000  iter-10  m/A  010'];
  const root = tempFolder({
    list: lines.join('\n'),
    ...pressure('a/m/A', 1),
    ...pressure('a/m/B', 2),
    ...pressure('iter-10/m/A', 3),
  });
  const frame = await (await EnsembleSet.fromRunpathFile('set', join(root, 'list'))).getSmry();
  expect([cells(frame), codes(frame)]).toEqual([
    [
      ['iter-1', 0, '2020-01-01', 2],
      ['iter-10', 0, '2020-01-01', 3],
    ],
    ['1 missing-realization'],
  ]);
  await expect(ScratchEnsemble.fromRunpathFile('ens', join(root, 'list'))).rejects.toThrow(/EnsembleSet/);
  await expect(ScratchEnsemble.fromRunpathFile('ens', join(root, 'list'), { filter: 'iter-1' })).rejects.toThrow(
    /none of its runpaths/,
  );
  expect(
    (await ScratchEnsemble.fromRunpathFile('ens', join(root, 'list'), { filter: 'iter-10' })).getRealIndices(),
  ).toEqual([0]);
});

describe('the simulator case', () => {
  const files = {
    ...pressure('eclipse/model/A', 1),
    ...pressure('B', 2),
    ...pressure('other/C-0', 3),
    ...pressure('other/D', 4),
  };
  const value = async (ens) => (await ens.getSmry()).numbers('FPR')[0];

  test('is taken from eclbase, else findFiles, else eclipse/model, else the runpath', async () => {
    const ens = await openRuns([files]);
    expect(await value(ens)).toBe(1);
    await ens.findFiles('other/D.UNSMRY');
    expect([await value(ens), ens.files.column('LOCALPATH')]).toEqual([4, ['other/D.UNSMRY']]);
    for (const eclbase of ['other/C-<IENS>', 'other/C*', 'other/C-0.DATA'])
      expect(await value(await openRuns([files], { eclbase }))).toBe(3);
    expect(await value(await openRuns([pressure('B', 2)]))).toBe(2);
  });

  test('can be found by a name with the index in it', async () => {
    const ens = await openRuns([files]);
    expect((await ens.findFiles('other/C-<IENS>.UNSMRY')).column('LOCALPATH')).toEqual(['other/C-0.UNSMRY']);
    expect(await value(ens)).toBe(3);
  });

  test('is never guessed', async () => {
    await expect(value(await openRuns([files], { eclbase: 'other/*' }))).rejects.toThrow(
      /several cases: other\/C-0, other\/D/,
    );
    await expect(value(await openRuns([files], { eclbase: 'gone' }))).rejects.toMatchObject({ name: 'NotFoundError' });
    await expect(value(await openRuns([files], { autodiscovery: false }))).rejects.toThrow(/autodiscovery is off/);
  });
});
