import fs, { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Call } from '../../src/base/call.js';
import { expandGlob, expandGlobAsync } from '../../src/io/glob.js';
import { tempFolder } from '../support/folders.js';
import { onFakeDisk } from '../support/slow-disk.js';

test.each([
  ['r-*/a.txt', ['r-2/a.txt', 'r-10/a.txt']],
  ['r-[0-2]/*', ['r-2/a.txt']],
  ['r-{2,10}/?.txt', ['r-2/a.txt', 'r-10/a.txt']],
  ['**/*.csv', ['case (old) [2]/b.csv', 'r-10/deep/er/c.csv']],
  ['case (old) [2]/*.csv', ['case (old) [2]/b.csv']],
  ['r-2/.*', ['r-2/.hidden']],
  ['nothing/*', []],
  ['r-10/**.csv', []],
  ['r-[!2]*/deep/../a.txt', ['r-10/a.txt']],
  ['*(old)*/b.csv', ['case (old) [2]/b.csv']],
  ['r-*/**/a.txt', ['r-2/a.txt', 'r-10/a.txt']],
  ['r-1*/deep/../*.txt', ['r-10/a.txt']],
  ['r-1*/d*/../*.txt', ['r-10/a.txt']],
  ['r-*/../case (old) [2]/*.csv', ['case (old) [2]/b.csv']],
  ['{r-2,r-10/deep/er}/*.*', ['r-2/a.txt', 'r-10/deep/er/c.csv']],
  ['r-10/**/.//c.csv', ['r-10/deep/er/c.csv']],
  ['r-10/**', ['r-10/a.txt', 'r-10/deep/er/c.csv']],
  ['DOMAIN\\me/*/d.dat', ['DOMAIN\\me/link/d.dat', 'DOMAIN\\me/x\\y/d.dat']],
  ['DOMAIN\\me/{link,none}/*', ['DOMAIN\\me/link/d.dat']],
  ['DOM*/x\\y/*', ['DOMAIN\\me/x\\y/d.dat']],
])('%s', async (pattern, expected) => {
  const root = tempFolder({
    'r-2/a.txt': '',
    'r-2/.hidden': '',
    'r-10/a.txt': '',
    'r-10/deep/er/c.csv': '',
    'case (old) [2]/b.csv': '',
    'DOMAIN\\me/x\\y/d.dat': '',
  });
  symlinkSync('x\\y', join(root, 'DOMAIN\\me/link'));
  symlinkSync(root, join(root, 'r-10/deep/loop'));
  expect(expandGlob(pattern, 'file', root).map((path) => relative(root, path))).toEqual(expected);
  const { result } = await onFakeDisk({ latency: 1 }, () => expandGlobAsync(pattern, new Call('test'), 'file', root));
  expect(result.map((path) => relative(root, path))).toEqual(expected);
});

test('a broken link on the way is reported, and a link to a folder is followed', () => {
  const root = tempFolder({ 'r-0/iter-0/OK': '' });
  symlinkSync(join(root, 'r-0'), join(root, 'r-1'));
  symlinkSync(join(root, 'unmounted'), join(root, 'r-2'));
  const broken: string[] = [];
  const found = expandGlob('r-*/iter-0', 'folder', root, { onBroken: (link) => broken.push(link) });
  expect(found).toEqual([join(root, 'r-0/iter-0'), join(root, 'r-1/iter-0')]);
  expandGlob('r-*/iter-*', 'folder', root, { onBroken: (link) => broken.push(link) });
  expect(broken).toEqual([join(root, 'r-2'), join(root, 'r-2')]);
});

test('a broken link is reported at any depth among plain names, and a folder that is merely absent is not', () => {
  const root = tempFolder({ 'r-0/a/b/OK': '', 'r-1/OK': '', 'r-2/a/OK': '', 'r-3/a/OK': '' });
  for (const link of ['r-1/a', 'r-2/a/b']) symlinkSync(join(root, 'unmounted'), join(root, link));
  const broken: string[] = [];
  const found = expandGlob('r-*/a/b', 'folder', root, { onBroken: (link) => broken.push(relative(root, link)) });
  expect([found, broken]).toEqual([[join(root, 'r-0/a/b')], ['r-1/a', 'r-2/a/b']]);
});

test('a broken link that only `**` matches is not reported', () => {
  const root = tempFolder({ 'r-0/iter-0/OK': '' });
  for (const link of ['r-0/iter-0/grid', 'r-0/iter-1']) symlinkSync(join(root, 'unmounted'), join(root, link));
  const broken: string[] = [];
  expandGlob('**/iter-*', 'folder', root, { onBroken: (link) => broken.push(relative(root, link)) });
  expect(broken).toEqual(['r-0/iter-1']);
});

test('a folder that may not be listed is reported, or else is an error, as the first one always is', () => {
  const root = tempFolder({ 'r-0/iter-0/OK': '', 'r-1/iter-0/OK': '' });
  const { readdirSync } = fs;
  const spy = vi.spyOn(fs, 'readdirSync').mockImplementation((path, options) => {
    if (String(path).endsWith('r-1')) throw Object.assign(new Error('no'), { code: 'EACCES', syscall: 'scandir' });
    return readdirSync(path, options);
  });
  onTestFinished(() => spy.mockRestore());
  const onUnreadable = vi.fn();
  expect(expandGlob('r-*/iter-*', 'folder', root, { onUnreadable })).toEqual([join(root, 'r-0/iter-0')]);
  expect(onUnreadable.mock.calls.map(([error]) => error.path)).toEqual([join(root, 'r-1')]);
  expect(() => expandGlob('r-*/iter-*', 'folder', root)).toThrow(/r-1: /);
  expect(() => expandGlob('r-1/iter-*', 'folder', root, { onUnreadable })).toThrow(/r-1: /);
});
