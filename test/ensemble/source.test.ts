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
