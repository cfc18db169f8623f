import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EnsembleSet, ScratchRealization } from '../../src/index.js';
import { tempFolder } from '../support/folders.js';
import { codes, ensembleFiles, openRuns, summaryFiles } from '../support/summary-cases.js';

const named = (base, total, extra = []) => summaryFiles({ base, times: [10], vectors: { FOPT: [total] }, extra });
const totalsOf = async (source) => [...(await source.getSmry({ columnKeys: 'FOPT' })).column('FOPT')];

test("Flow's temporary ESMRY is no case", async () => {
  expect(await totalsOf(await openRuns({ 0: { ...named('C', 1), 'C_TMP_1767225600.ESMRY': '' } }))).toEqual([1]);
});

test('links to a case, and broken ones, are no other case', async () => {
  const runpath = tempFolder(named('FIELD', 1));
  for (const extension of ['SMSPEC', 'UNSMRY'])
    symlinkSync(`FIELD.${extension}`, join(runpath, `ECLIPSE.${extension}`));
  symlinkSync('gone', join(runpath, 'OLD.SMSPEC'));
  expect(await totalsOf(await ScratchRealization.open(runpath))).toEqual([1]);
});

test('a runpath with two cases costs only its realization', async () => {
  const ensemble = await openRuns({ 0: named('A', 1), 1: { ...named('A', 2), ...named('B', 3) } });
  const frame = await ensemble.getSmry({ columnKeys: 'FOPT' });
  expect([[...frame.column('FOPT')], codes(frame)]).toEqual([[1], ['1 ambiguous-case']]);
  await expect(ensemble.realization(1).getSmry()).rejects.toMatchObject({ code: 'ambiguous-case' });
});

test.each([
  ['JOBNAME sim/B-%d', { ...named('A', 1), ...named('sim/B-0', 2) }, 2],
  ['JOBNAME B-<IENS>', { ...named('A', 1), ...named('B-0', 2) }, 2],
  ['JOBNAME B\nECLBASE A', { ...named('A', 1), ...named('B', 2) }, 1],
  ['JOBNAME only-for-the-queue', named('A', 1), 1],
])('a config with %j', async (lines, files, total) => {
  const config = `NUM_REALIZATIONS 1\nRUNPATH realization-<IENS>/iter-<ITER>\n${lines}\n`;
  const root = tempFolder({ 'c.ert': config, ...ensembleFiles({ 0: files }) });
  expect(await totalsOf(await EnsembleSet.open('set', join(root, 'c.ert')))).toEqual([total]);
});

test('RUNTIMEI tells a killed simulator from a finished one', async () => {
  const run = (state) => named('C', 1, [['RUNTIMEI', Int32Array.of(state, 0, 1)]]);
  const frame = await (await openRuns({ 0: run(2), 1: run(1) })).getSmry({ columnKeys: 'FOPT' });
  expect(codes(frame)).toEqual(['1 unfinished']);
});
