// A file that is replaced while a call reads it is never mixed with its old self.
import fs, { readFileSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ScratchEnsemble, setLimits } from '../../src/index.js';
import { tempFolder, writeFiles } from '../support/folders.js';
import { grid, range, rowCase, writeRuns } from '../support/grid-cases.js';
import { codes, ensembleFiles, summaryFiles } from '../support/summary-cases.js';

const open = (root) => ScratchEnsemble.open('ens', join(root, 'realization-*/iter-0'));

function withSmallSlabs(slabBytes) {
  const before = setLimits({ slabBytes });
  onTestFinished(() => void setLimits(before));
}

/** An `onProgress` that does something once, when so many units are done. */
function after(units, work) {
  let isDone = false;
  return ({ done }) => {
    if (isDone || done < units) return;
    isDone = true;
    work();
  };
}

function replace(path, bytes) {
  writeFileSync(`${path}.new`, bytes);
  renameSync(`${path}.new`, path);
}

test.each([
  ['as long', [31]],
  ['longer', [31, 60]],
])('a rerun that is %s is not read with the header of the run before', async (_, times) => {
  const run = (vectors, steps) => summaryFiles({ times: steps, vectors });
  const root = tempFolder(ensembleFiles({ ...range(40, () => run({ FOPT: [2], FWPT: [2000] }, [31])) }));
  const last = join(root, 'realization-39/iter-0');
  utimesSync(join(last, 'CASE.UNSMRY'), new Date(), new Date(Date.now() - 500));
  const rerun = () => writeFiles(last, run({ FWPT: [2000, 3000], FOPT: [2, 3] }, times));
  const frame = await (
    await open(root)
  ).getSmry({ columnKeys: 'FOPT', timeIndex: 'last', onProgress: after(1, rerun) });
  expect([frame.unique('FOPT'), frame.numRows, codes(frame)]).toEqual([[2], 39, ['39 changed']]);
});

test('a run that goes on meanwhile is read as it was', async () => {
  const run = (times) => summaryFiles({ times, vectors: { FOPT: times } });
  const root = tempFolder(ensembleFiles({ ...range(40, () => run([1, 2])) }));
  const goOn = () => writeFiles(join(root, 'realization-39/iter-0'), run([1, 2, 3]));
  const frame = await (await open(root)).getSmry({ columnKeys: 'FOPT', timeIndex: 'last', onProgress: after(1, goOn) });
  expect([frame.unique('FOPT'), frame.numRows, codes(frame)]).toEqual([[2], 40, []]);
});

/** Does something just before each opening of a data file. */
function beforeData(work) {
  for (const name of ['open', 'openSync']) {
    const real = fs[name];
    vi.spyOn(fs, name).mockImplementation((path, ...rest) => (/UNSMRY$/.test(path) && work(), real(path, ...rest)));
  }
  onTestFinished(() => void vi.restoreAllMocks());
}

test('a header that a running simulator keeps writing again is no fault', async () => {
  const files = summaryFiles({ times: [31], vectors: { FOPT: [2] } });
  const root = tempFolder(ensembleFiles({ 0: files }));
  beforeData(() => replace(join(root, 'realization-0/iter-0/CASE.SMSPEC'), files['CASE.SMSPEC']));
  const frame = await (await open(root)).getSmry();
  expect([frame.unique('FOPT'), codes(frame)]).toEqual([[2], []]);
});

test('a rerun that comes between the header and the data is read with its own header', async () => {
  const root = tempFolder(ensembleFiles({ 0: summaryFiles({ times: [31], vectors: { FOPT: [2], FWPT: [2000] } }) }));
  const reruns = [summaryFiles({ times: [31], vectors: { FWPT: [3000], FOPT: [3] } })];
  beforeData(() => {
    for (const [name, bytes] of Object.entries(reruns.pop() ?? {}))
      replace(join(root, 'realization-0/iter-0', name), bytes);
  });
  expect((await (await open(root)).getSmry()).unique('FOPT')).toEqual([3]);
});

test.each(['INIT', 'UNRST'])('a grid is not half the old %s file and half the new', async (extension) => {
  const flat = (value) =>
    rowCase(
      range(50, () => 1),
      { PORO: range(50, () => value) },
      { 2020: { SWAT: range(50, () => value) } },
    );
  const [kept, replaced, next] = writeRuns(flat(1), flat(3), flat(9));
  withSmallSlabs(1000);
  const swap = () => replace(`${replaced.base}.${extension}`, readFileSync(`${next.base}.${extension}`));
  const cells = await grid([kept, replaced], { props: ['PORO', 'SWAT'], report: 0, onProgress: after(3, swap) });
  expect(cells).toMatchObject({ PORO: range(50, () => 1), SWAT: range(50, () => 1), warnings: ['1 changed'] });
});

test('a map is not half the old and half the new', async () => {
  const flat = (depth) => `-996 30 1 1\n0 39 0 29\n40 0 0 0\n0 0 0 0 0 0 0\n${`${depth}\n`.repeat(1200)}`;
  const root = tempFolder(ensembleFiles({ 0: { 'm.irap': flat(1000) }, 1: { 'm.irap': flat(3000) } }));
  withSmallSlabs(20_000);
  const swap = () => replace(join(root, 'realization-1/iter-0/m.irap'), flat(5000));
  const frame = (await (await open(root)).getSurface('m.irap', { onProgress: after(1, swap) })).toFrame();
  expect(frame.unique('VALUE')).toEqual([1000]);
});
