import { expect, test } from 'vitest';
import { guessFileType } from '../../../src/results/tables/collect/guess-type.js';
import { stateOf } from '../../../src/model/state.js';
import { openRuns } from '../../support/summary-cases.js';

test.each([
  ['ZONE OIL GAS\nA 1 2\nB 3 4\n', 'csv'],
  ['YEAR OIL\n2020 1\n2021 3\n', 'csv'],
  ['DATE FOPT\n2020-01-01 1\n', 'csv'],
  ['A\tB\n1\t2\n', 'csv'],
  ['ZONE,OIL\nA,1\n', 'csv'],
  ['A,1\nB,2\n', 'txt'],
  ['A=1\n', 'txt'],
  ['KIND low\nA 1\n', 'txt'],
  ['NAME two words\nA 1\n', 'txt'],
  ['1,5\n', 'scalar'],
  ['1,5\n2,5\n', 'gen-data'],
])('%j is %s', async (text, type) => {
  expect(await guessFileType(stateOf(await openRuns([{ out: text }])), 'out', {})).toBe(type);
});
