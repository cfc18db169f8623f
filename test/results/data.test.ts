import { describe, expect, test } from 'vitest';
import { Frame, VirtualEnsemble } from '../../src/index.js';
import { writeFiles } from '../support/folders.js';
import { cells, codes, openRuns, summaryFiles } from '../support/summary-cases.js';

const run = (n, more = {}) => ({
  'parameters.txt': `X ${n}\nKIND ${n % 2 ? 'odd' : 'even'}\n`,
  'npv.txt': `${10 * n}\n`,
  'share/vol.csv': `ZONE,FIPNUM,OIL\nA,1,${n}\nA,2,${2 * n}\nTotals,0,${3 * n}\n`,
  OK: 'All jobs complete 10:00:00\n',
  ...more,
});
async function open() {
  const ens = await openRuns({ 1: run(1), 2: run(2), 3: run(3), 4: { 'parameters.txt': 'KIND even\n' } });
  await Promise.all([ens.loadCsv('share/vol.csv'), ens.loadScalar('npv.txt')]);
  return ens;
}

describe('keys', () => {
  test('may be given without their folder or extension, unless that is ambiguous', async () => {
    const ens = await openRuns([run(1, { 'vol.txt': 'A 1\n' })]);
    await ens.loadCsv('./share/vol.csv');
    expect(ens.keys()).toEqual(['STATUS', 'parameters.txt', 'OK', 'share/vol.csv']);
    for (const name of ['vol', 'vol.csv', 'share/vol']) expect(ens.getDf(name).numRows).toBe(3);
    await ens.loadTxt('vol.txt');
    expect(() => ens.getDf('vol')).toThrow(/share\/vol.csv, vol.txt/);
    expect(() => ens.getDf('paramters')).toThrow(/Nearest: parameters.txt/);
  });

  test('a file that no realization has suggests its neighbours, and replaces nothing', async () => {
    const ens = await open();
    await expect(ens.loadCsv('share/vols.csv')).rejects.toThrow(/Nearest: vol.csv/);
    await expect(ens.loadCsv('/etc/vol.csv')).rejects.toMatchObject({ name: 'UsageError' });
    expect(ens.keys()).not.toContain('share/vols.csv');
  });
});

test('merge keeps every row, and the diagnostics of all its parts', async () => {
  const frame = (await open()).getDf('parameters', { merge: 'npv' });
  expect(cells(frame)).toEqual([
    [1, 1, 'odd', 10],
    [2, 2, 'even', 20],
    [3, 3, 'odd', 30],
    [4, null, 'even', null],
  ]);
  expect(codes(frame)).toContain('4 missing-file');
});

test('parameters.json serves where there is no parameters.txt', async () => {
  const ens = await openRuns([{ 'parameters.json': '{"G": {"A": 1}}' }, { 'parameters.txt': 'G:A 2\n' }]);
  expect(cells(ens.parameters)).toEqual([
    [0, 1],
    [1, 2],
  ]);
});

describe('filter', () => {
  test.each([
    ['OK', {}, [1, 2, 3]],
    ['OK', { not: true }, [4]],
    ['parameters', { key: 'X' }, [1, 2, 3]],
    ['parameters', { key: 'KIND', value: 'odd' }, [1, 3]],
    ['parameters', { key: 'X', value: '2' }, [2]],
    ['parameters', { key: 'X', gt: 1, lte: 3 }, [2, 3]],
    ['parameters', { key: 'X', in: [1, 3] }, [1, 3]],
    ['parameters', { key: 'X', not: [1, 3] }, [2]],
    ['parameters', { key: 'X', gte: 2, not: true }, [1]],
    ['npv', { lt: 20 }, [1]],
    ['vol', { column: 'OIL', columnContains: 6 }, [2, 3]],
  ])('%s with %j', async (key, options, kept) => {
    const ens = await open();
    expect(ens.filter(key, { ...options, inplace: false }).getRealIndices()).toEqual(kept);
    expect(ens.size).toBe(4);
    expect(ens.filter(key, options)).toBe(ens);
    expect([...ens.parameters.column('REAL')]).toEqual(kept);
  });

  test('by a predicate or a frame', async () => {
    const ens = await open();
    expect(
      ens.filter((real) => real.parameters.toRows()[0].KIND === 'even', { inplace: false }).getRealIndices(),
    ).toEqual([2, 4]);
    expect(ens.filter(Frame.from({ REAL: [1, 2, 3], M: [5, 1, 2] }), { column: 'M', lt: 3 }).getRealIndices()).toEqual([
      2, 3,
    ]);
    expect(() => ens.filter(async () => false)).toThrow(/true or false/);
  });

  test('a mistake is an error, not an empty ensemble', async () => {
    const ens = await open();
    expect(() => ens.filter('parameters', { key: 'Y', value: 1 })).toThrow(/no column "Y"/);
    expect(() => ens.filter('parameters', { value: 1 })).toThrow(/which key/);
    expect(() => ens.filter('parameters', { key: 'X', value: 'odd' })).toThrow(/holds numbers/);
    expect(() => ens.filter('parameters', { key: 'X', gt: 1, strict: true })).toThrow(/realization 4/);
    expect(ens.size).toBe(4);
  });

  test('a copy still reads the runpaths', async () => {
    const ens = await openRuns([1, 2].map((n) => run(n, summaryFiles({ times: [0], vectors: { FPR: [n] } }))));
    const copy = ens.filter('parameters', { key: 'X', value: 2, inplace: false });
    expect(copy).toBeInstanceOf(VirtualEnsemble);
    expect(cells(await copy.getSmry())).toEqual([[1, '2020-01-01', 2]]);
  });
});

describe('drop', () => {
  test('rows, columns and whole keys, but not in an earlier copy', async () => {
    const ens = await open();
    const copy = ens.toVirtual();
    ens
      .removeRealizations('2-4')
      .drop('vol', { rowContains: 'Totals', column: 'ZONE' })
      .drop('parameters', { keys: ['KIND'] })
      .drop('npv');
    expect([cells(ens.getDf('vol')), cells(ens.parameters)]).toEqual([
      [
        [1, 1, 1],
        [1, 2, 2],
      ],
      [[1, 1]],
    ]);
    expect([ens.keys().includes('npv.txt'), copy.getDf('vol').numRows, copy.getDf('npv').numRows]).toEqual([
      false,
      9,
      3,
    ]);
    expect(() => ens.drop('vol', { column: 'GAS', strict: true })).toThrow(/no column "GAS"/);
    expect(() => ens.removeRealizations(7, { strict: true })).toThrow(/no realization 7/);
  });

  test('a date given as text', async () => {
    const ens = await openRuns([summaryFiles({ times: [0, 1], vectors: { FPR: [1, 2] } })]);
    await ens.loadSmry();
    expect(cells(ens.drop('unsmry--raw', { rowContains: '2020-01-01' }).getDf('unsmry--raw'))).toEqual([
      [0, '2020-01-02', 2],
    ]);
  });

  test('on a realization leaves its ensemble alone', async () => {
    const ens = await open();
    ens.realization(1).drop('vol', { column: 'OIL' });
    expect([ens.realization(1).getDf('vol').columns, ens.getDf('vol').columns.at(-1)]).toEqual([
      ['ZONE', 'FIPNUM'],
      'OIL',
    ]);
    await ens.loadCsv('share/vol.csv');
    expect(ens.realization(1).getDf('vol').columns).toEqual(['ZONE', 'FIPNUM', 'OIL']);
  });
});

describe('agg', () => {
  test('groups tables by their places, and not key-value files by their text', async () => {
    const mean = (await open()).agg('mean');
    expect(cells(mean.getDf('vol'))).toEqual([
      ['A', 1, 2],
      ['A', 2, 4],
      ['Totals', 0, 6],
    ]);
    expect([cells(mean.parameters), cells(mean.getDf('npv')), mean.index]).toEqual([[[2]], [[20]], null]);
  });

  test('takes keys and a convention', async () => {
    const p10 = (await open()).agg('p10', { keys: ['npv'], convention: 'oil' });
    expect([p10.keys(), cells(p10.getDf('npv'))]).toEqual([['npv.txt'], [[28]]]);
  });

  test('says when rows are pooled, or are over only some realizations', async () => {
    const ens = await openRuns([{ 't.csv': 'ZONE,V\nA,1\nA,3\nB,1\n' }, { 't.csv': 'ZONE,V\nA,5\n' }]);
    await ens.loadCsv('t.csv');
    const frame = ens.agg('mean', { keys: 't' }).getDf('t');
    expect([cells(frame), codes(frame)]).toEqual([
      [
        ['A', 3],
        ['B', 1],
      ],
      ['pooled-rows', 'uneven-groups'],
    ]);
  });
});

describe('arithmetic', () => {
  test('pairs rows by their places, in whatever order they stand', async () => {
    const [left, right] = await Promise.all([
      openRuns({ 0: { 't.csv': 'ZONE,V,W\nA,10,1\nB,20,1\nC,5,1\n' }, 1: { 't.csv': 'ZONE,V,W\nA,1,1\n' } }),
      openRuns({ 0: { 't.csv': 'ZONE,V\nB,2\nA,1\n' } }),
    ]);
    const frame = await left.sub(right.mul(2)).loadCsv('t.csv');
    expect([cells(frame), codes(frame)]).toEqual([
      [
        [0, 'A', 8],
        [0, 'B', 16],
      ],
      ['unpaired', '0 unpaired', '1 unpaired'],
    ]);
    expect(left.keys()).not.toContain('t.csv');
  });

  test('takes one realization from each', async () => {
    const ens = (await open()).filter('OK');
    expect(cells(ens.sub(ens.agg('mean')).getDf('npv'))).toEqual([
      [1, -10],
      [2, 0],
      [3, 10],
    ]);
    expect(cells(ens.realization(3).add(ens.realization(1)).mul(0.5).getDf('npv'))).toEqual([[20]]);
    expect(() => ens.realization(1).sub(ens)).toThrow(/larger side/);
    expect(() => ens.mul('2')).toThrow(/finite number/);
  });

  test('resamples each side before it subtracts, and stops where one has crashed', async () => {
    const left = await openRuns([
      summaryFiles({ times: [0, 4, 8], vectors: { FOPT: [0, 40, 80], FOPR: [0, 10, 11], FPR: [] } }),
    ]);
    const right = await openRuns([
      { ...summaryFiles({ times: [0, 2, 6], vectors: { FOPT: [0, 2, 10], FOPR: [0, 1, 2] } }), ERROR: '' },
    ]);
    const frame = await left.sub(right).getSmry();
    expect(cells(frame)).toEqual([
      [0, '2020-01-01', 0, 0],
      [0, '2020-01-03', 18, 9],
      [0, '2020-01-05', 34, 8],
      [0, '2020-01-07', 50, 9],
    ]);
    expect(codes(frame)).toEqual(['past-end', '0 unpaired', '0 unfinished']);
  });

  test('refuses units that differ', async () => {
    const [left, right] = await Promise.all(
      ['SM3', 'STB'].map((unit) => openRuns([summaryFiles({ times: [0], unit, vectors: { FOPT: [1] } })])),
    );
    await expect(left.sub(right).getSmry()).rejects.toMatchObject({ code: 'unit-mismatch' });
  });
});

test('apply gathers a table from each realization, and names those that fail', async () => {
  const ens = await open();
  const frame = await ens.apply(
    async (real) => ({ TWICE: 2 * (await real.loadScalar('npv.txt')).numbers('npv.txt')[0] }),
    { localPath: 'twice' },
  );
  expect([cells(frame), codes(frame)]).toEqual([
    [
      [1, 20],
      [2, 40],
      [3, 60],
    ],
    ['4 no-data'],
  ]);
  expect(ens.filter('twice', { gt: 30 }).getRealIndices()).toEqual([2, 3]);
  await expect(ens.apply(() => JSON.parse('{'))).rejects.toThrow(SyntaxError);
});

describe('adding', () => {
  test('data, whose realizations must exist', async () => {
    const ens = await open();
    expect(cells(ens.addData('own', { REAL: [2, 1], V: [5, 6] }).getDf('own'))).toEqual([
      [1, 6],
      [2, 5],
    ]);
    expect(codes(ens.getDf('own'))).toEqual(['3 not-loaded', '4 not-loaded']);
    expect(() => ens.addData('own', { REAL: [9], V: [5] })).toThrow(/no realization 9/);
  });

  test('runpaths, which lack what was loaded until the ensemble is refreshed', async () => {
    const ens = await open();
    const { runpath } = ens.realization(1);
    ens.removeRealizations([1, 4]).drop('vol', { rowContains: 'A' });
    writeFiles(runpath, run(7));
    ens.addRealizations(runpath);
    expect([[...ens.parameters.numbers('X')], codes(ens.getDf('vol'))]).toEqual([[7, 2, 3], ['1 not-loaded']]);
    expect([...(await ens.refresh()).getDf('vol').numbers('OIL')]).toEqual([21, 6, 9]);
    expect(() => ens.addRealizations(runpath)).toThrow(/Two realizations have the index 1/);
  });

  test('realizations, with their data', async () => {
    const ens = (await open()).filter('OK');
    const picked = VirtualEnsemble.fromData('picked')
      .addRealizations(ens.realization(3).toVirtual())
      .addRealizations(ens.agg('mean'), { index: 0 });
    expect(cells(picked.getDf('npv'))).toEqual([
      [0, 20],
      [3, 30],
    ]);
    expect(() => picked.addRealizations(ens.agg('mean'))).toThrow(/index/);
  });
});
