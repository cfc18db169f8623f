import { describe, expect, test } from 'vitest';
import { Frame, ScratchEnsemble } from '../../src/index.js';
import { TERN } from '../support/folders.js';

const ens = await ScratchEnsemble.open('tern', `${TERN}/realization-*/iter-1`);

describe('melt', () => {
  const wide = Frame.from({ REAL: [0, 1], 'W:A': [1, 2], 'W:B': Float32Array.of(3, NaN) });

  test('gives a row for each cell, one key after the other', () => {
    const rows = [
      { REAL: 0, KEY: 'W:A', VALUE: 1 },
      { REAL: 1, KEY: 'W:A', VALUE: 2 },
      { REAL: 0, KEY: 'W:B', VALUE: 3 },
      { REAL: 1, KEY: 'W:B', VALUE: null },
    ];
    expect(wide.melt({ keep: 'REAL' }).toRows()).toEqual(rows);
    expect(wide.melt().toRows()).toEqual(rows);
  });

  test('keeps by wildcard, or nothing, and takes an empty frame', () => {
    expect(wide.melt({ keep: 'W:*' }).columns).toEqual(['W:A', 'W:B', 'KEY', 'VALUE']);
    expect(wide.melt({ keep: [] }).unique('KEY')).toEqual(wide.columns);
    expect(wide.head(0).melt()).toMatchObject({ numRows: 0, columns: ['REAL', 'KEY', 'VALUE'] });
  });

  test('is undone by pivot, and gives vectors of different units none', async () => {
    const smry = await ens.getSmry({ columnKeys: ['FOPT', 'FPR'], timeIndex: 'yearly' });
    const long = smry.melt();
    expect(long.meta('VALUE')).toBeUndefined();
    expect(long.pivot({ index: ['REAL', 'DATE'], columns: 'KEY', values: 'VALUE' }).toRows()).toEqual(smry.toRows());
  });

  test.each([
    [{ A: [1], ZONE: ['Upper'] }, {}, 'A holds numbers and ZONE text values'],
    [{ REAL: [1] }, {}, 'every column is kept'],
    [{ KEY: ['a'], V: [1] }, { keep: 'KEY' }, 'two columns named "KEY"'],
    [{ V: [1] }, { keep: 'RAEL' }, 'no column "RAEL"'],
  ])('refuses %j', (columns, options, message) => {
    expect(() => Frame.from(columns).melt(options)).toThrow(message);
  });
});

test('a count and a variance have no unit when the statistics are side by side', async () => {
  const stats = await ens.getSmryStats({ columnKeys: 'FOPT', timeIndex: 'last', statistics: ['mean', 'count', 'var'] });
  const wide = stats.pivot({ index: 'DATE', columns: 'STATISTIC', values: ['FOPT'] });
  expect(['mean', 'count', 'var'].map((name) => wide.meta(`FOPT_${name}`)?.unit)).toEqual([
    'SM3',
    undefined,
    undefined,
  ]);
});

test('a table of nothing but counts has no unit', async () => {
  const counts = await ens.getSmryStats({ columnKeys: 'FOPT', timeIndex: 'last', statistics: 'count' });
  expect([counts.unique('FOPT'), counts.meta('FOPT')]).toEqual([[ens.size], undefined]);
});
