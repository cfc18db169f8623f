import { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { expandGlob } from '../../src/io/glob.js';
import { tempFolder } from '../support/folders.js';

test.each([
  ['r-*/a.txt', ['r-2/a.txt', 'r-10/a.txt']],
  ['r-[0-2]/*', ['r-2/a.txt']],
  ['r-{2,10}/?.txt', ['r-2/a.txt', 'r-10/a.txt']],
  ['**/*.csv', ['case (old) [2]/b.csv', 'r-10/deep/er/c.csv']],
  ['case (old) [2]/*.csv', ['case (old) [2]/b.csv']],
  ['r-2/.*', ['r-2/.hidden']],
  ['nothing/*', []],
])('%s', (pattern, expected) => {
  const root = tempFolder({
    'r-2/a.txt': '',
    'r-2/.hidden': '',
    'r-10/a.txt': '',
    'r-10/deep/er/c.csv': '',
    'case (old) [2]/b.csv': '',
  });
  symlinkSync(root, join(root, 'r-10/deep/loop'));
  expect(expandGlob(pattern, 'file', root).map((path) => relative(root, path))).toEqual(expected);
});
