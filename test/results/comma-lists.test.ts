import { expect, test } from 'vitest';
import { codes, openRuns } from '../support/summary-cases.js';

test.each([
  ['A 1\nIJ 10,20\n', {}, '10,20', ['0 ambiguous-number']],
  ['A 1\nIJ 10,20\n', { decimal: ',' }, 10.2, []],
  ['A 1\nIJ 10,20\n', { decimal: '.' }, '10,20', []],
  ['A 0,25\nIJ 10,20\n', {}, 10.2, []],
])('a value that may be a list: %j with %j', async (text, options, value, warnings) => {
  const frame = await (await openRuns([{ 'a.txt': text }])).loadTxt('a.txt', options);
  expect([frame.column('IJ')[0], codes(frame)]).toEqual([value, warnings]);
});
