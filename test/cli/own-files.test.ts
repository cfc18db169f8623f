import { existsSync, linkSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fmuFrames } from '../support/command.js';
import { DATA, tempFolder } from '../support/folders.js';

const TEXT = 'ZONE,V\nU,1\n';
const OWN = 'case/realization-1/iter-0/v.csv';

function makeCase() {
  const cwd = tempFolder({ 'case/realization-0/iter-0/v.csv': TEXT, [OWN]: TEXT });
  symlinkSync(OWN, join(cwd, 'soft.csv'));
  linkSync(join(cwd, OWN), join(cwd, 'hard.csv'));
  symlinkSync('new.csv', join(cwd, 'to-new.csv'));
  return cwd;
}

test.each([
  [['-o', OWN], 'an input'],
  [['-o', 'soft.csv'], 'an input'],
  [['-o', 'new.csv', '-W', 'hard.csv'], 'an input'],
  [['-o', 'new.csv', '-W', 'to-new.csv'], 'another output'],
])('collect %j is refused before anything is written', (flags, role) => {
  const cwd = makeCase();
  const { status, stderr } = fmuFrames(['collect', 'case', 'v.csv', ...flags], { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining(role)]);
  expect([readFileSync(join(cwd, OWN), 'utf8'), existsSync(join(cwd, 'new.csv'))]).toEqual([TEXT, false]);
});

test('an output that is an argument is guarded too', () => {
  const runpaths = `000  ${join(DATA, 'tern/realization-0/iter-0')}  eclipse/model/TERN-0  000\n`;
  const cwd = tempFolder({ 'runs.txt': runpaths });
  const run = (...words) => fmuFrames(['csv-export2', 'runs.txt', ...words, 'yearly', 'FOPT'], { cwd }).status;
  expect([run('runs.txt'), run('a.csv', '-W', 'a.csv'), run('a.csv')]).toEqual([2, 2, 0]);
  expect(readFileSync(join(cwd, 'runs.txt'), 'utf8')).toBe(runpaths);
});
