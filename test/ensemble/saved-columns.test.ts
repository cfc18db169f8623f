import fs, { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ScratchEnsemble, VirtualEnsemble } from '../../src/index.js';
import { tempFolder } from '../support/folders.js';
import { ensembleFiles, summaryFiles } from '../support/summary-cases.js';

const [STEPS, WELLS] = [2000, 1000];
const times = Array.from({ length: STEPS }, (_, step) => step + 1);

async function save() {
  const vectors = Array.from({ length: WELLS }, (_, n) => ({
    keyword: 'WBHP',
    name: `W${n}`,
    values: times.map(() => n + 1),
  }));
  const root = tempFolder(ensembleFiles({ 0: summaryFiles({ times, vectors }) }));
  const ensemble = await ScratchEnsemble.open('e', join(root, 'realization-*/iter-0'));
  await ensemble.loadSmry({ timeIndex: 'raw' });
  await ensemble.toDisk(join(root, 'saved'));
  return join(root, 'saved');
}

test('a few vectors of a save are read without the rest, and what was handed out or preloaded needs no folder', async () => {
  const folder = await save();
  const [few, taken, preloaded] = await Promise.all([0, 1, 2].map(() => VirtualEnsemble.fromDisk(folder)));
  const read = vi.spyOn(fs, 'readSync');
  onTestFinished(() => read.mockRestore());
  expect((await few.getSmry({ columnKeys: 'WBHP:W700', timeIndex: 'last' })).column('WBHP:W700')[0]).toBe(701);
  const bytes = read.mock.results.reduce((sum, { value }) => sum + value, 0);
  expect(bytes).toBeGreaterThan(4 * STEPS);
  expect(bytes).toBeLessThan((4 * STEPS * WELLS) / 2);

  const frame = taken.getDf('unsmry--raw');
  await preloaded.getSmry({ columnKeys: 'WBHP:W0' });
  await preloaded.preload({ keys: 'unsmry--raw' });
  for (const name of readdirSync(folder)) rmSync(join(folder, name), { recursive: true });
  expect(frame.column('WBHP:W400')[0]).toBe(401);
  expect(preloaded.getDf('unsmry--raw').column('WBHP:W400')[0]).toBe(401);
  await expect(few.getSmry({ columnKeys: 'WBHP:W400' })).rejects.toThrow('no such file');
});

test('a save whose handle is stale gets one reopening, and then a readable message', async () => {
  const folder = await save();
  const [once, twice] = await Promise.all([0, 1].map(() => VirtualEnsemble.fromDisk(folder)));
  const read = vi.spyOn(fs, 'readSync');
  onTestFinished(() => read.mockRestore());
  const goStale = () => {
    throw Object.assign(new Error('Unknown system error -116'), { errno: -116, syscall: 'read' });
  };
  read.mockImplementationOnce(goStale);
  expect(once.getDf('unsmry--raw').column('WBHP:W400')[0]).toBe(401);
  read.mockImplementationOnce(goStale).mockImplementationOnce(goStale);
  expect(() => twice.getDf('unsmry--raw')).toThrow('the file server no longer has it');
});
