import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { ErtConfig } from '../../src/io/ert/config.js';
import { tempFolder } from '../support/folders.js';

const read = (text) => new ErtConfig(join(tempFolder({ 'my.v2.ert': text }), 'my.v2.ert'));
afterEach(() => vi.unstubAllEnvs());

// interop/checks/ert-config.sh holds the same rules against ERT itself.
it.each([
  ['K top--amp.txt --comment', ['top--amp.txt']],
  [`K "a -- b" 'c d' it's`, ['a -- b', 'c d', "it's"]],
  ['K a \\\n  b', ['a', 'b']],
  ['-- no continuation \\\nK a', ['a']],
  ['\uFEFFK\ta\r\n', ['a']],
  ['DEFINE FILE obs.txt\nK in/FILE', ['in/obs.txt']],
  ['DEFINE <A> 1\nDEFINE <A> two words\nK <A>', ['two words']],
  ['DEFINE <A_1> x\nDEFINE <N> 1\nK <A_<N>>', ['x']],
  ['DEFINE <A> $&\nK <A>', ['$&']],
  ['K <LATER>\nDEFINE <LATER> x', ['<LATER>']],
  ['K <CONFIG_FILE_BASE> <CONFIG_FILE>', ['my', 'my.v2.ert']],
  ['K $fmu_user/$fmu_user_2/$FMU_NOT_SET', ['ada/ada_2/$FMU_NOT_SET']],
])('reads %j', (text, args) => {
  vi.stubEnv('fmu_user', 'ada');
  expect(read(text).all('K')).toMatchObject([{ args }]);
});

it('takes paths from the file that they stand in, behind any link', () => {
  const root = tempFolder({ 'model/a.ert': 'A <CWD>/x\nINCLUDE ../input/b\nC y', 'input/b': 'B z' });
  symlinkSync('model/a.ert', join(root, 'link.ert'));
  const config = new ErtConfig(join(root, 'link.ert'));
  expect(['A', 'B', 'C'].map((keyword) => config.file(keyword))).toEqual(
    ['model/x', 'input/z', 'model/y'].map((path) => join(root, path)),
  );
});

it('stops definitions that use themselves, and files that include themselves', () => {
  expect(read(`${'DEFINE <A> <A><A>x\n'.repeat(50)}K <A>`).text('K').length).toBeLessThan(10_000);
  expect(() => read('INCLUDE my.v2.ert')).toThrow(/includes itself/);
});

it('takes the last of a repeated keyword, and names the line of a bad number', () => {
  expect(read('K 1\nK 2').number('K')).toBe(2);
  expect(() => read('A \\\n b\nK x').number('K')).toThrow(/line 3: K needs a number/);
});
