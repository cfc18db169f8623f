import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { expect, test, vi } from 'vitest';
import { exportParquet, ScratchEnsemble } from '../../../src/index.js';
import { hiring } from '../../../src/io/threads/crew.js';
import { PoolThread } from '../../../src/io/threads/pool.js';
import { sliceRows } from '../../../src/table/rows.js';
import { tempFolder } from '../../support/folders.js';
import { ensembleFiles, summaryFiles } from '../../support/summary-cases.js';
import { encode, makeTable, RATE } from '../../support/tables.js';
import { inThreads } from '../../support/threads.js';

const ROWS = 70_001;
const each = <T>(value: (row: number) => T) => Array.from({ length: ROWS }, (_, row) => value(row));
const mixed = makeTable({
  REAL: ['int32', each((row) => row - 5)],
  RATE: ['float32', each((row) => (row % 7 ? row / 4 : NaN)), RATE],
  ZONE: ['text', each((row) => (row % 5 ? `Å${row}` : null))],
  DATE: ['date', each((row) => 1000 * row)],
  OPEN: ['boolean', each((row) => row % 3 === 0)],
  OIL: ['float64', each((row) => row / 3)],
});

test('a Parquet file has the same bytes with any number of threads', async () => {
  const chunks = [sliceRows(mixed, 0, 3), sliceRows(mixed, 3, 40_000), sliceRows(mixed, 40_000, ROWS)];
  const alone = await inThreads(1, () => encode('parquet', [mixed]));
  const many = await inThreads(3, () => encode('parquet', chunks));
  expect(alone.tasks).toEqual([]);
  expect(many.tasks.filter((name) => name === 'parquet').length).toBeGreaterThan(2);
  expect(many.result.equals(alone.result)).toBe(true);

  const file = Uint8Array.from(many.result).buffer;
  expect(parquetMetadata(file).row_groups.map((group) => group.num_rows)).toEqual([65_536n, 4465n]);
  expect(await parquetReadObjects({ file, rowStart: 65_535, rowEnd: 65_537 })).toEqual([
    { REAL: 65_530, RATE: 16_383.75, ZONE: null, DATE: new Date(65_535_000), OPEN: true, OIL: 21_845 },
    { REAL: 65_531, RATE: 16_384, ZONE: 'Å65536', DATE: new Date(65_536_000), OPEN: false, OIL: 65_536 / 3 },
  ]);
});

test('a small Parquet file is given to no thread', async () => {
  const { millisecondsEach } = hiring;
  const { tasks } = await inThreads(3, () => {
    hiring.millisecondsEach = millisecondsEach;
    return encode('parquet', [mixed]);
  });
  expect(tasks).toEqual([]);
});

test('chunks with differing units are refused, and so is the file if a thread fails', async () => {
  const chunks = ['SM3/DAY', 'STB/DAY'].map((unit) => makeTable({ RATE: ['float32', [1], { ...RATE, unit }] }));
  await inThreads(2, async () => {
    await expect(encode('parquet', chunks)).rejects.toMatchObject({ code: 'unit-mismatch' });
    vi.spyOn(PoolThread.prototype, 'run').mockRejectedValueOnce(new Error('out of memory'));
    await expect(encode('parquet', [mixed])).rejects.toThrow('out of memory');
  });
});

test('an export has the same bytes with any number of threads', async () => {
  const runs = [1, 2, 3].map((rate) => summaryFiles({ times: [1, 40], vectors: { FOPR: [rate, 2 * rate] } }));
  const ensemble = await ScratchEnsemble.open(
    'ens',
    join(tempFolder(ensembleFiles({ ...runs })), 'realization-*/iter-0'),
  );
  const write = async () => {
    const files = await exportParquet(ensemble, join(tempFolder({}), 'smry'));
    return Array.from(files.column('PATH') as string[], (path) => readFileSync(path));
  };
  const alone = await inThreads(1, write);
  const many = await inThreads(3, write);
  expect(many.tasks.filter((name) => name === 'parquet')).toHaveLength(3);
  expect(many.result).toEqual(alone.result);
});
