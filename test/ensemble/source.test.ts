import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { Call } from '../../src/base/call.js';
import { finishFrame, unwrapFrame } from '../../src/frame/frame.js';
import { EnsembleSet, Frame, openSource, ScratchEnsemble, ScratchRealization } from '../../src/index.js';
import { setNoteLogger, UsageError, writeFrames } from '../../src/index.js';
import { tempFolder } from '../support/folders.js';

const TERN = fileURLToPath(new URL('../data/tern', import.meta.url));

test.each([
  ['', EnsembleSet],
  ['/realization-*/iter-1', ScratchEnsemble],
  ['/realization-0/iter-1', ScratchRealization],
])('openSource gives the class that fits tern%s', async (path, Kind) => {
  expect((await openSource(TERN + path)).results).toBeInstanceOf(Kind);
});

test("a script's error names options, not flags", async () => {
  const opening = openSource(`${TERN}/realization-0/iter-1`, { realizations: '0' });
  await expect(opening).rejects.toThrow(/so realizations and ensembles do not apply/);
});

test('a save of one realization is not taken for the one that is asked for', async () => {
  const saved = join(tempFolder(), 'saved');
  await (await ScratchRealization.open(`${TERN}/realization-0/iter-1`)).toDisk(saved);
  await expect(openSource(saved, { realizations: '5' })).rejects.toThrow(/is one realization/);
});

test.each([
  ['tern/runpaths.txt', { ensembles: '1' }, ['iter-1']],
  ['ert/priors/storage', { experiment: 'priors', ensembles: ['iter-1', 'step_0'] }, ['step_0', 'step_1']],
  ['ert/priors/storage', { experiment: 'priors' }, ['step_0', 'step_1']],
])('the choices from %s last through a refresh: %j', async (path, options, names) => {
  const { results } = await openSource(join(TERN, '..', path), { ...options, realizations: '2' });
  await results.refresh();
  expect([...results].map((one) => [one.name, one.getRealIndices()])).toEqual(names.map((name) => [name, [2]]));
});

test('writeFrames writes one table to a file and to a stream', async () => {
  const frames = [Frame.from({ WELL: ['A'], V: [1.5] }), Frame.from({ WELL: ['B'], V: [2.5] })];
  const path = join(tempFolder({}), 'wells.csv');
  await writeFrames(path, frames);
  const sent = [];
  await writeFrames(new Writable({ write: (bytes, _, done) => done(void sent.push(bytes)) }), frames);
  expect([readFileSync(path, 'utf8'), sent.join('')]).toEqual(Array(2).fill('WELL,V\nA,1.5\nB,2.5\n'));
  await expect(writeFrames(path, frames[0])).rejects.toThrow(UsageError);
});

test('a note passes strict, is logged once, survives verbs and is printed', () => {
  const heard = [];
  const previous = setNoteLogger((message) => heard.push(message));
  const call = new Call('test', { strict: true });
  for (let n = 0; n < 2; n++) call.note({ ensemble: 'prior' }, 'padded', 'the last row is padding');
  const frame = finishFrame(unwrapFrame(Frame.from({ REAL: [0] })), call);
  setNoteLogger(previous);
  const derived = Frame.concat([frame.head(), frame]).join(frame);
  expect([heard, derived.diagnostics, derived.notes.length]).toEqual([['prior: the last row is padding'], [], 1]);
  expect(String(derived)).toMatch(/\nNote: prior: the last row is padding$/);
});

test.each(['out', 'out/simulation_folder'])("Everest's %s is a set with an ensemble for each batch", async (path) => {
  const runs = { batch_0: ['evaluation_0', 'perturbation_0', 'perturbation_1'], batch_1: ['evaluation_0'] };
  const files = Object.entries(runs).flatMap(([batch, names], n) =>
    names.flatMap((name, k) =>
      [0, 4].map((real) => [
        `out/simulation_folder/${batch}/realization-${real}/${name}/npv`,
        `${100 * n + 10 * k + real}`,
      ]),
    ),
  );
  const root = join(tempFolder({ 'out/logs/everest.log': '', ...Object.fromEntries(files) }), path);
  const npv = async (options) =>
    (await (await openSource(root, options)).results.loadScalar('npv'))
      .toRows()
      .map((row) => Object.values(row).join(' '));
  expect(await npv({})).toEqual(['batch_0 0 0', 'batch_0 4 4', 'batch_1 0 100', 'batch_1 4 104']);
  expect(await npv({ ensembles: ['1', '*_perturbation_1'], realizations: '4' })).toEqual([
    'batch_0_perturbation_1 4 24',
    'batch_1 4 104',
  ]);
});

test.each(['save', 'storage'])('a realization that a %s lacks is named, and counts against it', async (kind) => {
  const path = kind === 'save' ? join(tempFolder(), 'saved') : join(TERN, '../ert/priors/storage');
  if (kind === 'save') await (await EnsembleSet.open('tern', TERN)).toDisk(path);
  const options = { realizations: '2,900', ensembles: '0', experiment: kind === 'save' ? undefined : 'priors' };
  const { results } = await openSource(path, options);
  expect(results.parameters.diagnostics).toMatchObject([{ code: 'missing-realization', realization: 900 }]);
  expect((await results.check({ minSuccess: 1 })).column('DETAIL')[0]).toMatch(/of 2 succeeded.*realization 900/);
  await expect(openSource(path, { ...options, strict: true })).rejects.toMatchObject({ code: 'missing-realization' });
});

test.each([undefined, '0-1'])('only what fits RUNPATH is missed, and once (realizations: %s)', async (realizations) => {
  const root = tempFolder();
  mkdirSync(join(root, 'realization-0/iter-0'), { recursive: true });
  writeFileSync(join(root, 'realization-0/iter-0/OK'), 'All jobs complete\n');
  for (const name of ['realization-1', 'realization-2.old']) symlinkSync('gone', join(root, name));
  writeFileSync(join(root, 'case.ert'), 'RUNPATH realization-<IENS>/iter-<ITER>\n');
  const { results } = await openSource(join(root, 'case.ert'), { realizations });
  const checks = await results.check({ minSuccess: 1 });
  expect(new Set(checks.diagnostics.map(({ realization }) => realization))).toEqual(new Set([1]));
  expect(checks.column('VALUE')[0]).toBe(1 / 2);
});
