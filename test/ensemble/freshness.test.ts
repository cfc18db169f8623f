import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { ScratchEnsemble } from '../../src/index.js';
import { Entry } from '../../src/model/entry.js';
import { tempFolder, writeFiles } from '../support/folders.js';
import { FakeRun } from '../support/runs.js';

const open = (root: string) => ScratchEnsemble.open('e', join(root, 'realization-*/iter-0'));

test('getStatus is not older than the last event of a watch, though the states were preloaded', async () => {
  const root = tempFolder();
  const run = new FakeRun(root, 0);
  run.run(1);
  const ensemble = await open(root);
  await ensemble.preload({ status: true });
  run.succeed();
  const states = [];
  for await (const { type } of ensemble.watch({ interval: 1 })) {
    if (type === 'ready') states.push(...ensemble.getStatus().column('STATE'));
  }
  expect(states).toEqual(['success']);
});

test('a refresh keeps a file that another call has found meanwhile', async () => {
  const root = tempFolder({ 'realization-0/iter-0/a.log': '' });
  const ensemble = await open(root);
  await ensemble.findFiles('*.log');
  const renew = Entry.prototype.renewSources;
  const spy = vi.spyOn(Entry.prototype, 'renewSources').mockImplementation(async function (this: Entry, part, call) {
    const sources = await renew.call(this, part, call);
    if (this.recipe?.defer) return sources;
    spy.mockRestore();
    writeFiles(root, { 'realization-0/iter-0/b.log': '' });
    await ensemble.findFiles('*.log');
    return sources;
  });
  await ensemble.refresh();
  expect([...ensemble.files.column('BASENAME')]).toEqual(['a.log', 'b.log']);
});
