import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EnsembleSet, ScratchEnsemble, VirtualEnsemble } from '../../src/index.js';
import { DATA, tempFolder, TERN } from '../support/folders.js';
import { cells, codes } from '../support/summary-cases.js';

const small = (value) => VirtualEnsemble.fromData('ens', { t: { REAL: [0], V: [value] } });
const valueIn = async (folder) => (await VirtualEnsemble.fromDisk(folder)).getDf('t').numbers('V')[0];
const editIndex = (folder, edit) => {
  const path = join(folder, 'fmu-frames.json');
  const index = JSON.parse(readFileSync(path, 'utf8'));
  edit(index);
  writeFileSync(path, JSON.stringify(index));
};

test('what is saved opens as it was', async () => {
  const row = fc.record({
    REAL: fc.nat(5),
    number: fc.option(fc.double({ noNaN: true })),
    text: fc.option(fc.string({ unit: 'grapheme' })),
    flag: fc.option(fc.boolean()),
    DATE: fc.option(fc.date({ noInvalidDate: true, min: new Date('0001-01-01'), max: new Date('9999-01-01') })),
  });
  const key = fc.constantFrom('a.csv', '../../up.csv', 'deep/er/ü x.txt', '__proto__');
  await fc.assert(
    fc.asyncProperty(fc.array(row, { minLength: 1 }), key, fc.string(), async (rows, path, name) => {
      const root = tempFolder();
      const ens = VirtualEnsemble.fromData(name, Object.fromEntries([[path, rows]]));
      ens.manifest = { name };
      await ens.toDisk(join(root, 'a/b'));
      const opened = await VirtualEnsemble.fromDisk(join(root, 'a/b'));
      expect(opened.getDf(path).toRows()).toEqual(rows.toSorted((a, b) => a.REAL - b.REAL));
      expect([opened.name, opened.manifest, readdirSync(root), readdirSync(join(root, 'a'))]).toEqual([
        name,
        { name },
        ['a'],
        ['b'],
      ]);
    }),
    { numRuns: 25 },
  );
});

test('only an earlier save is replaced, and only when that is asked for', async () => {
  const foreign = tempFolder({ 'thesis.txt': 'mine' });
  await expect(small(1).toDisk(foreign, { overwrite: true })).rejects.toThrow(/thesis.txt.*left alone/);
  const folder = tempFolder();
  await small(1).toDisk(folder);
  writeFileSync(join(folder, 'notes.txt'), 'mine');
  await expect(small(2).toDisk(folder)).rejects.toThrow(/overwrite/);
  await (await VirtualEnsemble.fromDisk(folder)).mul(3).toDisk(folder, { overwrite: true });
  expect([await valueIn(folder), readdirSync(folder).length, readdirSync(foreign)]).toEqual([3, 3, ['thesis.txt']]);
});

test('a save that is aborted leaves the earlier one', async () => {
  const folder = tempFolder();
  await small(1).toDisk(folder);
  const controller = new AbortController();
  await expect(
    small(2).toDisk(folder, { overwrite: true, signal: controller.signal, onProgress: () => controller.abort() }),
  ).rejects.toThrow(/abort/);
  expect([await valueIn(folder), readdirSync(folder).length]).toEqual([1, 2]);
});

test('an index cannot lead a read or a delete out of its folder', async () => {
  const root = tempFolder({ 'precious/data': 'mine' });
  const folder = join(root, 'saved');
  await small(1).toDisk(folder);
  editIndex(folder, (index) => (index.tables = '../precious'));
  await expect(valueIn(folder)).rejects.toMatchObject({ code: 'corrupt' });
  await expect(small(2).toDisk(folder, { overwrite: true })).rejects.toMatchObject({ code: 'corrupt' });
  expect(readdirSync(join(root, 'precious'))).toEqual(['data']);
});

test('tables are read at their first use; a later version and the wrong class are refused', async () => {
  const folder = tempFolder();
  await small(1).toDisk(folder);
  rmSync(
    join(
      folder,
      readdirSync(folder).find((name) => name.startsWith('tables')),
    ),
    { recursive: true },
  );
  const ens = await VirtualEnsemble.fromDisk(folder);
  expect(ens.keys()).toEqual(['t']);
  expect(() => ens.getDf('t')).toThrow(/0-t.arrow: no such file/);
  await expect(EnsembleSet.fromDisk(folder)).rejects.toThrow(/VirtualEnsemble.fromDisk/);
  editIndex(folder, (index) => (index.version = 99));
  await expect(valueIn(folder)).rejects.toThrow(/version 99/);
});

describe('fixtures', () => {
  const tern = () => ScratchEnsemble.open('prior', join(TERN, 'realization-[015]/iter-0'));
  const columnKeys = ['FOPT', 'FOPR', 'FPR'];

  // Never remake this folder: it stands for what users have saved. A new format version gets one beside it.
  test('format version 1', async () => {
    const [saved, disk] = [await VirtualEnsemble.fromDisk(join(DATA, 'saved/v1')), await tern()];
    for (const timeIndex of ['raw', 'report', 'monthly']) {
      const frame = await saved.getSmry({ timeIndex });
      expect([cells(frame), codes(frame)]).toEqual([
        cells(await disk.getSmry({ columnKeys, timeIndex })),
        ['5 unfinished'],
      ]);
    }
    expect([cells(saved.parameters), cells(saved.getStatus())]).toEqual([
      cells(disk.parameters),
      cells(disk.getStatus()),
    ]);
    expect(cells(saved.getDf('geogrid--oil'))).toEqual(
      cells(await disk.loadCsv('share/results/volumes/geogrid--oil.csv')),
    );
    expect([saved.name, saved.manifest, (await saved.getSmryMeta('FOPR')).FOPR.unit]).toEqual([
      'prior',
      { purpose: 'fixture' },
      'SM3/DAY',
    ]);
  });

  test.each(['both', 'csv', 'parquet'])("Python fmu-ensemble's, with %s", async (kept) => {
    const folder = tempFolder();
    cpSync(join(DATA, 'saved/python'), folder, {
      recursive: true,
      filter: (path) => kept === 'both' || !/\.(csv|parquet)$/.test(path) || path.endsWith(kept),
    });
    const [saved, disk] = [await VirtualEnsemble.fromDisk(folder), await tern()];
    expect([saved.name, saved.getRealIndices(), saved.manifest]).toEqual(['prior', [0, 1, 5], { purpose: 'fixture' }]);
    expect(cells(saved.parameters)).toEqual(cells(disk.parameters));
    expect(cells(saved.getDf('npv.txt'))).toEqual(cells(await disk.loadScalar('npv.txt')));
    const options = { columnKeys: 'FOPT', timeIndex: '2021-01-01' };
    // The peer cannot read a summary that is cut short, so it saved none for realization 5.
    const [frame, expected] = [await saved.getSmry(options), await disk.removeRealizations(5).getSmry(options)];
    expect([cells(frame), frame.meta('FOPT')]).toEqual([cells(expected), expected.meta('FOPT')]);
    expect(codes(frame)).toEqual([...(kept === 'parquet' ? ['unsupported'] : []), '5 missing-file']);
    expect([saved.getDf('STATUS').numRows > 6, saved.getStatus().column('STATE')]).toEqual([
      true,
      ['success', 'success', 'failure'],
    ]);
  });
});
