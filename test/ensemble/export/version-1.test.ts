import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EnsembleSet, exportParquet, Frame } from '../../../src/index.js';
import { DATA, tempFolder, TERN } from '../../support/folders.js';

test('a version 1 export is read, is still what an export holds, and can be replaced', async () => {
  const folder = join(tempFolder(), 'smry');
  cpSync(join(DATA, 'exported/v1'), folder, { recursive: true });
  const contents = async () => [
    readdirSync(folder, { recursive: true }).sort(),
    (await Frame.read(join(folder, 'ENSEMBLE=iter-1/REAL=1/smry.parquet'))).toRows(),
  ];
  const before = await contents();
  expect(before[1]).toHaveLength(6);
  const set = await EnsembleSet.open('tern', join(TERN, 'realization-[01]/iter-1'));
  await exportParquet(set, folder, { columnKeys: 'FOPT', timeIndex: 'yearly', periods: 'padded', overwrite: true });
  expect(await contents()).toEqual(before);
});
