import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  chownSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { writeAtomically } from '../../src/io/atomic.js';
import { draftPath } from '../../src/io/atomic.js';
import { tempFolder } from '../support/folders.js';

const contents = (folder) => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]);

test('the old file stays until the new one is whole, and gives it its mode', async () => {
  const folder = tempFolder({ a: 'old' });
  const path = join(folder, 'a');
  chmodSync(path, 0o660);
  function* pieces() {
    yield 'n';
    expect(readFileSync(path, 'utf8')).toBe('old');
    yield Buffer.from('ew');
  }
  await writeAtomically(path, pieces());
  expect([contents(folder), statSync(path).mode & 0o777]).toEqual([[['a', 'new']], 0o660]);
});

test.each(['failure', 'abort'])('a late %s leaves only the old file', async (kind) => {
  const folder = tempFolder({ a: 'old' });
  const controller = new AbortController();
  const error = new Error(kind);
  function* pieces() {
    yield 'new';
    if (kind === 'failure') throw error;
    controller.abort(error);
  }
  await expect(writeAtomically(join(folder, 'a'), pieces(), controller.signal)).rejects.toBe(error);
  expect(contents(folder)).toEqual([['a', 'old']]);
});

test('a full disk is named, and leaves only the old file', async () => {
  const folder = tempFolder({ a: 'old' });
  const handle = await open(join(folder, 'a'));
  await handle.close();
  const full = Object.assign(new Error('full'), { code: 'ENOSPC', syscall: 'write' });
  const spy = vi.spyOn(Object.getPrototypeOf(handle), 'writeFile').mockRejectedValue(full);
  onTestFinished(() => spy.mockRestore());
  await expect(writeAtomically(join(folder, 'a'), ['new'])).rejects.toThrow(/a: the disk is full/);
  expect(contents(folder)).toEqual([['a', 'old']]);
});

test('a disk without fsync is written to, but a failed fsync keeps the old file', async () => {
  const folder = tempFolder({ a: 'old' });
  const handle = await open(join(folder, 'a'));
  await handle.close();
  const spy = vi.spyOn(Object.getPrototypeOf(handle), 'sync');
  onTestFinished(() => spy.mockRestore());
  const writeDespite = (code) => {
    spy.mockRejectedValue(Object.assign(new Error(code), { code, syscall: 'fsync' }));
    return writeAtomically(join(folder, 'a'), [code]);
  };
  for (const code of ['EINVAL', 'ENOTSUP', 'ENOSYS']) await writeDespite(code);
  await expect(writeDespite('EIO')).rejects.toMatchObject({ code: 'file-error' });
  expect(contents(folder)).toEqual([['a', 'ENOSYS']]);
});

test('links are followed and folders made', async () => {
  const folder = tempFolder();
  symlinkSync('deep/er/a', join(folder, 'link'));
  await writeAtomically(join(folder, 'link'), ['new']);
  expect([contents(join(folder, 'deep/er')), lstatSync(join(folder, 'link')).isSymbolicLink()]).toEqual([
    [['a', 'new']],
    true,
  ]);
});

test.each([
  ['sub', /is a folder/],
  ['sub/a/b', /part of its folder is a file/],
  ['loop', /form a loop/],
])('%s is refused', async (name, message) => {
  const folder = tempFolder({ 'sub/a': '' });
  symlinkSync('loop', join(folder, 'loop'));
  await expect(writeAtomically(join(folder, name), [''])).rejects.toThrow(message);
});

const otherGroup = process.getuid?.() === 0 ? 4321 : process.getgroups?.().find((gid) => gid !== process.getgid?.());

test.runIf(otherGroup)('a replaced file keeps its group', async () => {
  const path = join(tempFolder({ a: 'old' }), 'a');
  chownSync(path, -1, otherGroup);
  await writeAtomically(path, ['new']);
  expect(statSync(path).gid).toBe(otherGroup);
});

test('a write-protected file is refused', async () => {
  const folder = tempFolder({ a: 'old' });
  chmodSync(join(folder, 'a'), 0o444);
  await expect(writeAtomically(join(folder, 'a'), ['new'])).rejects.toThrow(/a: it is write-protected/);
  expect(contents(folder)).toEqual([['a', 'old']]);
});

test('a write clears the drafts of dead writers, and leaves those that may be at work', async () => {
  const folder = tempFolder({ '.a.notes.tmp': '', '.a.elsewhere_1-x.tmp': '', '.a.elsewhere_2-x.tmp': '' });
  utimesSync(join(folder, '.a.elsewhere_2-x.tmp'), 0, 0);
  const path = join(folder, 'a');
  const live = draftPath(path);
  const dead = draftPath(path).replace(`_${process.pid}-`, `_${spawnSync('true').pid}-`);
  for (const draft of [live, dead]) writeFileSync(draft, '');
  await writeAtomically(path, ['new']);
  expect(readdirSync(folder).sort()).toEqual(['.a.elsewhere_1-x.tmp', '.a.notes.tmp', basename(live), 'a'].sort());
});
