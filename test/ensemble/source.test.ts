import { readFileSync } from 'node:fs';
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
