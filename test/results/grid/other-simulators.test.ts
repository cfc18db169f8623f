import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openCase } from '../../../src/eclipse.js';
import { tempFolder } from '../../support/folders.js';
import { egrid, grid, init, ints, rowCase, writeRuns } from '../../support/grid-cases.js';

const SIZE = [4, 1, 1];
/** Three cells have values, and the second of them has no pores. */
const thermal = (actnum, poro = [0.25, 0, 0.5]) => ({
  EGRID: egrid(SIZE, { actnum }),
  INIT: init(SIZE, [5, 0, 0, 7], { PORO: poro }, { 11: 3 }),
});

describe('active cells without pores', () => {
  test('are placed by ACTNUM, beside realizations that are placed by PORV', async () => {
    const plain = rowCase([1, 1, 0, 1], { PORO: [0.75, 0.5, 1] });
    const cells = await grid(writeRuns(plain, thermal([1, 0, 2, 1])), { props: 'PORO' });
    expect(cells).toMatchObject({ PORO: [0.5, 0.5, 0, 0.75], realizations_active: [2, 1, 1, 2], warnings: [] });
  });

  test.each([
    ['too many', [1, 1, 1, 1]],
    ['as many, but not one that has pores', [0, 1, 1, 1]],
  ])('are not guessed where ACTNUM marks %s', async (_, actnum) => {
    const cells = await grid(writeRuns(thermal([1, 1, 0, 1]), thermal(actnum, [1, 1, 1])), { props: 'PORO' });
    expect(cells).toMatchObject({ PORO: [0.25, 0, NaN, 0.5], warnings: ['1 inconsistent'] });
  });
});

test('a header before the first report is no report', async () => {
  const files = rowCase([1], {}, { 2020: { PRESSURE: [1] }, 2021: { PRESSURE: [2] } });
  const runs = writeRuns({ ...files, UNRST: [['TNAVHEAD', ints(1)], ...files.UNRST] });
  expect(await grid(runs, { props: 'PRESSURE', report: 1 })).toMatchObject({ PRESSURE: [2], warnings: [] });
});

test('an old GRID file is named for what it is', async () => {
  await expect(openCase(join(tempFolder({ 'A.GRID': '\0\0' }), 'A.GRID'))).rejects.toThrow(/old GRID format.*EGRID/);
});

test('a lone case has no index in its diagnostics', async () => {
  const [{ base }] = writeRuns({ EGRID: egrid(SIZE) });
  const { diagnostics } = await (await openCase(base)).getEclgrid();
  expect(diagnostics.map(({ code, realization }) => [code, realization])).toEqual([['missing-file', undefined]]);
});
