import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { EnsembleSet, ScratchEnsemble } from '../../src/index.js';
import { histogram } from '../../src/plot.js';
import { fmuFrames } from '../support/command.js';
import { DATA, tempFolder } from '../support/folders.js';
import { codes, openRuns } from '../support/summary-cases.js';
import { encode, makeTable } from '../support/tables.js';

const parquet = (...names) =>
  encode('parquet', [makeTable(Object.fromEntries(names.map((n) => [n, ['float64', [1]]])))]);

describe('what only some have is named', () => {
  test('a column or all the rows of a Parquet file', async () => {
    const empty = readFileSync(join(DATA, 'tables/no-rows.parquet'));
    const files = [await parquet('V', 'W'), await parquet('V'), empty];
    const ensemble = await openRuns(files.map((bytes) => ({ 't.parquet': bytes })));
    expect(codes(await ensemble.loadTable('t.parquet'))).toEqual(['1 missing-column', '2 empty-file']);
    const chosen = await ensemble.loadTable('t.parquet', { columns: 'V' });
    expect([chosen.columns, codes(chosen)]).toEqual([['REAL', 'V'], ['2 empty-file']]);
    await expect(ensemble.loadTable('t.parquet', { columns: 'X' })).rejects.toMatchObject({ code: 'unknown-column' });
  });

  test("a field of apply's results", async () => {
    const ensemble = await openRuns([{ OK: '' }, { OK: '' }]);
    const frame = await ensemble.apply(({ index }) => (index ? { A: 1 } : { A: 1, B: 2 }));
    expect(codes(frame)).toEqual(['1 missing-column']);
  });

  test('a key of a realization that is added later, or of another ensemble', async () => {
    const root = tempFolder({
      'realization-0/iter-0/parameters.txt': 'A 1\nB 2\n',
      'realization-1/iter-0/parameters.txt': 'A 1\n',
      'realization-0/iter-1/parameters.txt': 'A 1\n',
    });
    const first = await ScratchEnsemble.open('e', `${root}/realization-0/iter-0`);
    const virtual = await first.toVirtual();
    await virtual.addRealizations(
      await ScratchEnsemble.open('e', `${root}/realization-1/iter-0`).then((e) => e.realization(1)),
    );
    expect(codes(virtual.parameters)).toEqual(['1 missing-column']);
    const { diagnostics } = (await EnsembleSet.open('s', root, { realizations: '0' })).parameters;
    expect(diagnostics).toMatchObject([{ ensemble: 'iter-1', code: 'missing-column' }]);
  });
});

describe('a parameter without its group', () => {
  const open = () =>
    openRuns(
      [1, 2, 3].map((n) => ({
        'parameters.txt': `G:K ${n}\nLOG10_G:K ${Math.log10(n)}\nG:X 1\nH:X 2\nSTART ${n} JAN 2027\n`,
        'npv.txt': `${2 * n}\n`,
      })),
    );

  test('filters, correlates and drops', async () => {
    const ensemble = await open();
    const keep = (options) => ensemble.filter('parameters', { ...options, inplace: false }).getRealIndices();
    expect([keep({ key: 'K', gt: 1 }), keep({ key: 'START', value: '1 JAN 2027' })]).toEqual([[1, 2], [0]]);
    const rows = (await ensemble.correlate({ data: 'npv.txt' }, { parameters: 'K' })).toRows();
    expect(rows).toMatchObject([{ PARAMETER: 'G:K', PEARSON: expect.closeTo(1) }]);
    ensemble.drop('parameters', { key: 'K', strict: true });
    expect(ensemble.parameters.columns).not.toContain('G:K');
  });

  test('is drawn', async () => expect(await histogram(await open(), 'K')).toContain('G:K'));

  test('is refused if two groups have it', async () => {
    const ensemble = await open();
    expect(() => ensemble.filter('parameters', { key: 'X', value: 1 })).toThrow(/G:X, H:X/);
    expect(() => ensemble.drop('parameters', { key: 'X' })).toThrow(/G:X, H:X/);
  });
});

test('collect takes columns and types', () => {
  const root = tempFolder({ 'realization-0/iter-0/w.csv': 'ID,OIL,GAS\n007,1.5,2\n' });
  const { stdout } = fmuFrames(['collect', root, 'w.csv', '-c', 'O*,ID', '-t', 'ID=text', '-F', 'json']);
  expect(JSON.parse(stdout)).toEqual([{ ENSEMBLE: 'iter-0', REAL: 0, OIL: 1.5, ID: '007' }]);
});

test('a save clears the tables that a killed one left', async () => {
  const folder = tempFolder();
  mkdirSync(join(folder, 'tables-0123456789ab'));
  await (await openRuns([{ OK: '' }])).toDisk(folder);
  expect(readdirSync(folder).filter((name) => name.includes('tables'))).toEqual([
    expect.not.stringContaining('0123456789'),
  ]);
});
