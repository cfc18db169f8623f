import { readFileSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { convert, Frame, ScratchRealization } from '../../../src/index.js';
import { fmuFrames } from '../../support/command.js';
import { tempFolder, writeFiles } from '../../support/folders.js';
import { ensembleFiles, summaryFiles } from '../../support/summary-cases.js';

const ARROW = 'share/results/unsmry/C.arrow';
const run = (FOPT, more = {}) =>
  summaryFiles({ base: 'eclipse/model/C', times: FOPT.map((_, n) => 10 * (n + 1)), vectors: { FOPT }, ...more });
const convertIn = async (runpath) => convert(await ScratchRealization.open(runpath));
const stored = async (runpath) => [...(await Frame.read(join(runpath, ARROW))).column('FOPT')];

async function converted(files) {
  const runpath = tempFolder({ OK: '', ...files });
  await convertIn(runpath);
  return runpath;
}

describe('an Arrow file stays', () => {
  const WHOLE = run([1, 2, 3]);
  const prediction = (...FOPT) =>
    run(FOPT, { times: FOPT.map((_, n) => 30 + 10 * n), restart: '../../hist/H', restartStep: 2 });

  test.each([
    ['inside a step', { 'eclipse/model/C.UNSMRY': WHOLE['eclipse/model/C.UNSMRY'].subarray(0, -5) }],
    ['between two steps', run([1, 2])],
  ])('when the UNSMRY has been cut %s', async (_, files) => {
    const runpath = await converted(WHOLE);
    writeFiles(runpath, files);
    await expect(convertIn(runpath)).rejects.toMatchObject({ code: 'exists' });
    expect(await stored(runpath)).toEqual([1, 2, 3]);
  });

  test('when a step file has been deleted', async () => {
    const runpath = await converted(run([1, 2, 3], { split: true }));
    rmSync(join(runpath, 'eclipse/model/C.S0002'));
    await expect(convertIn(runpath)).rejects.toThrow(/holds steps that the simulator's files lack: 3 from/);
  });

  test('when the history has been deleted, even if the prediction has been run again', async () => {
    const runpath = await converted({ ...run([1, 2], { base: 'hist/H' }), ...prediction(3) });
    rmSync(join(runpath, 'hist'), { recursive: true });
    writeFiles(runpath, prediction(4, 5, 6, 7));
    await expect(convertIn(runpath)).rejects.toMatchObject({ code: 'exists' });
    expect(await stored(runpath)).toEqual([1, 2, 3]);
  });
});

describe('an Arrow file is replaced', () => {
  test.each([
    ['a run that has gone on', [1, 2, 3, 4]],
    ['a shorter run with other results', [5, 6]],
  ])('by %s', async (_, totals) => {
    const runpath = await converted(run([1, 2, 3]));
    writeFiles(runpath, run(totals));
    await convertIn(runpath);
    expect(await stored(runpath)).toEqual(totals);
  });

  test('by a later run of the same model that ends sooner', async () => {
    const runpath = await converted(run([1, 2, 3]));
    utimesSync(join(runpath, ARROW), 1e9, 1e9);
    writeFiles(runpath, run([1, 2]));
    await convertIn(runpath);
    expect(await stored(runpath)).toEqual([1, 2]);
  });

  test('when it is damaged', async () => {
    const runpath = await converted(run([1, 2]));
    writeFiles(runpath, { [ARROW]: readFileSync(join(runpath, ARROW)).subarray(0, 100) });
    await convertIn(runpath);
    expect(await stored(runpath)).toEqual([1, 2]);
  });
});

test.each([
  ['a finished run cannot be written', { OK: '', ...run([1]), share: 'in the way' }, 1],
  ['a finished run cannot be read', { OK: '', ...run([1]), 'eclipse/model/C.SMSPEC': 'damaged' }, 1],
  ['a finished run has no summary', { OK: '' }, 1],
  ['a run was converted and cleaned before', { OK: '', [ARROW]: '' }, 0],
  ['a run failed before the simulator', { ERROR: '' }, 0],
  ['a run has not started', { 'parameters.txt': 'A 1\n' }, 0],
])('the exit code when %s', async (_, files, status) => {
  const root = tempFolder(ensembleFiles({ 0: files, 1: { OK: '', ...run([7]) } }));
  expect(fmuFrames(['convert', root]).status).toBe(status);
  expect(await stored(join(root, 'realization-1/iter-0'))).toEqual([7]);
});

test('the command converts a case again, also to a file that is named', async () => {
  const runpath = await converted(run([1, 2]));
  for (const [flags, totals] of [
    [[], [1, 2, 3]],
    [
      ['-o', join(runpath, ARROW)],
      [1, 2, 3, 4],
    ],
  ]) {
    writeFiles(runpath, run(totals));
    expect(fmuFrames(['convert', runpath, ...flags]).status).toBe(0);
    expect(await stored(runpath)).toEqual(totals);
  }
});
