import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableFromIPC } from 'apache-arrow';
import { parquetMetadata } from 'hyparquet';
import { readSheet } from 'read-excel-file/node';
import { expect, onTestFinished, test } from 'vitest';
import { Frame, ScratchEnsemble, setLimits, writeFrames } from '../../../src/index.js';
import { DATA, tempFolder, TERN } from '../../support/folders.js';

const TYPED = join(DATA, 'tables/volumes.xlsx');

async function written(frame, name = 'a.xlsx') {
  const path = join(tempFolder(), name);
  await frame.write(path);
  return path;
}

test('a workbook keeps numbers, times, booleans and any text', async () => {
  const texts = ['007', '=1+1', ' a\r\n<b> ', '_x0041_', 'constructor', '__proto__', '\x01☃', '2020-01-01', null];
  const rows = texts.map((TEXT, n) => ({
    TEXT,
    DATE: n === 1 ? null : new Date(Date.UTC(1950 + 20 * n, n, 1, n, n, n)),
    V: n === 2 ? null : n === 3 ? -Infinity : (n + 1) / 3,
    OK: n === 4 ? null : n > 2,
  }));
  expect((await Frame.read(await written(Frame.from(rows)))).toRows()).toEqual(rows);
  const single = await written(Frame.from({ V: Float32Array.of(0.1), DATE: [new Date('1899-01-01')] }));
  expect(await readSheet(single)).toEqual([
    ['V', 'DATE'],
    [0.1, '1899-01-01'],
  ]);
});

test('a sheet that a person has typed is read from its first row of names', async () => {
  expect((await Frame.read(TYPED)).toRows()).toEqual([
    { ZONE: 'Øvre', ID: '007', STOIIP: 1.5, WHEN: new Date('2021-03-01T07:00Z'), OPEN: true, ERROR: 1 },
    { ZONE: 'Nedre', ID: '1.10', STOIIP: null, WHEN: new Date('1968-11-17T00:00:01Z'), OPEN: false, ERROR: null },
    { ZONE: null, ID: '3', STOIIP: 12.5, WHEN: null, OPEN: null, ERROR: 3 },
  ]);
  expect([...(await Frame.read(TYPED, { columns: 'ID', types: { ID: 'number' } })).column('ID')]).toEqual([7, 1.1, 3]);
  const root = tempFolder({ 'realization-3/iter-0/v.xlsx': readFileSync(TYPED) });
  const ensemble = await ScratchEnsemble.open('e', join(root, 'realization-*/iter-0'));
  expect((await ensemble.loadTable('v.xlsx', { columns: 'STOIIP' })).toRows()[2]).toEqual({ REAL: 3, STOIIP: 12.5 });
});

test.each([
  ['1,048,575 rows', () => ({ A: new Int32Array(2 ** 20) })],
  ['16,384 columns', () => Object.fromEntries(Array.from({ length: 2 ** 14 + 1 }, (_, n) => [`C${n}`, [1]]))],
  ['32,767 characters', () => ({ A: ['x'.repeat(2 ** 15)] })],
])('more than %s are refused', async (limit, make) => {
  await expect(written(Frame.from(make()))).rejects.toThrow(`${limit} that Excel can hold`);
});

test('a damaged workbook is refused', async () => {
  const bytes = readFileSync(TYPED);
  const path = join(tempFolder(), 'a.xlsx');
  // These are the two copies of the last part's checksum.
  const flipped = Buffer.from(bytes);
  flipped[bytes.lastIndexOf('PK\x01\x02') + 16] ^= 1;
  flipped[bytes.lastIndexOf('PK\x03\x04') + 14] ^= 1;
  for (const [content, code] of [
    ['A,B\n1,2\n', 'unknown-format'],
    [bytes.subarray(0, 2000), 'truncated'],
    [flipped, 'corrupt'],
  ] as const) {
    writeFileSync(path, content);
    await expect(Frame.read(path)).rejects.toMatchObject({ code, path });
  }
});

test('files say which way P10 is meant, and a workbook has the units and the warnings too', async () => {
  const ensemble = await ScratchEnsemble.open('iter-0', join(TERN, 'realization-*/iter-0'));
  const oil = (await ensemble.getSmryStats({ columnKeys: 'FOPT', timeIndex: 'yearly', convention: 'oil' })).head(3);
  const path = join(tempFolder(), 'a.xlsx');
  await writeFrames(path, [oil, oil]);
  const about = await readSheet(path, 'About');
  expect(about).toContainEqual(['Percentiles', 'oil', expect.stringContaining('P10 is the high value')]);
  expect(about).toContainEqual(['Unit', 'FOPT', 'SM3']);
  expect(about).toContainEqual(['Warning', 'iter-0, realization 5', expect.any(String)]);

  const inArrow = async (frame) =>
    tableFromIPC(readFileSync(await written(frame, 'a.arrow'))).schema.metadata.get('fmu_frames_p10');
  expect(await inArrow(ensemble.agg('p10', { convention: 'oil' }).getDf('parameters.txt'))).toBe('high');
  expect(await inArrow(ensemble.parameters.describe({ convention: 'oil' }))).toBe('high');
  const map = await ensemble.getGridMap({ sum: 'DZ', agg: 'p10', convention: 'oil' });
  expect(await inArrow(map.toFrame())).toBe('high');
  const groups = Frame.from({ A: ['a'], V: [1] }).groupBy('A');
  expect([await inArrow(oil), await inArrow(groups.agg('p10')), await inArrow(groups.agg('mean'))]).toEqual([
    'high',
    'low',
    undefined,
  ]);
  const { buffer } = new Uint8Array(readFileSync(await written(oil, 'a.parquet')));
  expect(parquetMetadata(buffer).key_value_metadata).toContainEqual({ key: 'fmu_frames_convention', value: 'oil' });
  for (const name of ['a.arrow', 'a.parquet'])
    expect(await inArrow(await Frame.read(await written(oil, name)))).toBe('high');
});

test('resultBytes bounds a workbook too', async () => {
  const path = await written(Frame.from({ A: [1, 2, 3], B: [4, 5, 6] }));
  const before = setLimits({ resultBytes: 8 * 6 - 1 });
  onTestFinished(() => void setLimits(before));
  await expect(Frame.read(path)).rejects.toMatchObject({ code: 'limit' });
  expect((await Frame.read(path, { columns: ['A'] })).numRows).toBe(3);
});
