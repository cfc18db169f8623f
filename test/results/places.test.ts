import { describe, expect, test } from 'vitest';
import { EnsembleSet } from '../../src/index.js';
import { tempFolder } from '../support/folders.js';
import { cells, codes, ensembleFiles, openRuns } from '../support/summary-cases.js';

/** An ensemble with a realization for each text of `a.csv`. */
async function tables(...texts) {
  const ens = await openRuns(texts.map((text) => ({ 'a.csv': text })));
  await ens.loadCsv('a.csv');
  return ens;
}

describe('numeric columns', () => {
  test('years pair rows, and are not subtracted', async () => {
    const [a, b] = [await tables('YEAR,OIL\n2020,5\n2021,7\n'), await tables('YEAR,OIL\n2021,1\n2020,2\n')];
    expect(cells(a.sub(b).getDf('a'))).toEqual([
      [0, 2020, 3],
      [0, 2021, 6],
    ]);
  });

  test('a year beside a date is a label', async () => {
    const ens = await tables('DATE,YEAR,OIL\n2020-05-01,2020,5\n');
    expect(cells(ens.mul(2).getDf('a'))).toEqual([[0, '2020-05-01', 2020, 10]]);
  });

  test('a year that is a result is aggregated', async () => {
    const ens = await tables('WELL,YEAR\nA,2020\nB,2030\n', 'WELL,YEAR\nA,2024\nB,2030\n');
    expect(cells(ens.agg('mean').getDf('a'))).toEqual([
      ['A', 2022],
      ['B', 2030],
    ]);
  });

  test('FIPOIL is a volume, and FIPZON a region', async () => {
    const ens = await tables('FIPZON,FIPOIL\n1,10\n2,20\n', 'FIPZON,FIPOIL\n1,30\n2,40\n');
    expect(cells(ens.agg('mean').getDf('a'))).toEqual([
      [1, 20],
      [2, 30],
    ]);
  });
});

describe('arithmetic tells', () => {
  test('when nothing but their order pairs the rows', async () => {
    const ens = await tables('RHOB,GR\n100,5\n200,7\n');
    expect(codes(ens.sub(ens).getDf('a'))).toEqual(['paired-by-order']);
  });

  test('when numbers are held as text', async () => {
    const ens = await openRuns([{ 'parameters.txt': 'A 5\nB 1\n' }, { 'parameters.txt': 'A failed\nB 2\n' }]);
    expect(codes(ens.mul(2).parameters)).toContain('mixed-types');
  });

  test('of an ensemble that only the second set has', async () => {
    const runs = [{ 'parameters.txt': 'A 5\n' }];
    const one = await EnsembleSet.open('one', tempFolder(ensembleFiles(runs)));
    const two = await EnsembleSet.open('two', tempFolder({ ...ensembleFiles(runs), ...ensembleFiles(runs, 'iter-1') }));
    expect(one.sub(two).parameters.diagnostics).toMatchObject([{ ensemble: 'iter-1', code: 'unpaired' }]);
  });
});

test.each([
  ['YEAR,PRICE\n2021,60\n2020,50\n', [50, 60], []],
  ['YEAR,PRICE\n2021,60\n2022,70\n', [NaN, 60], ['unpaired']],
  ['GRADE,PRICE\nA,1\nB,2\n', [1, 2, 1, 2], ['crossed-rows']],
])('merge with %j', async (text, prices, warnings) => {
  const ens = await openRuns([{ 'a.csv': 'YEAR,OIL\n2020,5\n2021,7\n', 'b.csv': text }]);
  await Promise.all([ens.loadCsv('a.csv'), ens.loadCsv('b.csv')]);
  const frame = ens.getDf('a', { merge: 'b' });
  expect([[...frame.column('PRICE')], codes(frame)]).toEqual([prices, warnings]);
});
