import { existsSync, lstatSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { parquetReadObjects } from 'hyparquet';
import { expect, it } from 'vitest';
import { EnsembleSet, exportParquet, ScratchEnsemble } from '../../../src/index.js';
import { TERN, tempFolder, writeFiles } from '../../support/folders.js';

const OPTIONS = { columnKeys: 'FOPT', timeIndex: 'yearly' };
const open = (name = 'iter-1', realizations = '0-1') =>
  ScratchEnsemble.open(name, `${TERN}/realization-*/iter-1`, { realizations });
const readRows = (path) => parquetReadObjects({ file: new Uint8Array(readFileSync(path)).buffer });

it('writes the rows of getSmry, with the labels in the paths', async () => {
  const set = await EnsembleSet.open('tern', TERN);
  const folder = join(tempFolder(), 'smry');
  const files = await exportParquet(set, folder, OPTIONS);
  const rows = [];
  for (const { ENSEMBLE, REAL, PATH, ROWS } of files.toRows()) {
    expect(relative(folder, PATH)).toBe(`ENSEMBLE=${ENSEMBLE}/REAL=${REAL}/smry.parquet`);
    const own = await readRows(PATH);
    expect([own.length, Object.keys(own[0])]).toEqual([ROWS, ['DATE', 'FOPT']]);
    rows.push(...own.map((row) => ({ ENSEMBLE, REAL, ...row })));
  }
  expect(rows).toEqual((await set.getSmry(OPTIONS)).toRows());
  expect(files.diagnostics.map(({ realization }) => realization)).toEqual([5, 6]);
});

it('adds parameters', async () => {
  const ensemble = await open();
  const files = await exportParquet(ensemble, tempFolder(), { ...OPTIONS, parameters: true });
  const { REAL, ...parameters } = ensemble.parameters.toRows()[1];
  expect((await readRows(files.column('PATH')[REAL]))[0]).toMatchObject(parameters);
});

it('keeps any name within one folder', async () => {
  const names = ['../up', 'a=b %/ø', 'NULL'];
  const folder = tempFolder();
  await exportParquet(new EnsembleSet('set', await Promise.all(names.map((name) => open(name)))), folder, OPTIONS);
  expect(readdirSync(folder).sort().slice(0, 3)).toEqual([
    'ENSEMBLE=%4EULL',
    'ENSEMBLE=..%2Fup',
    'ENSEMBLE=a%3Db%20%25%2F%C3%B8',
  ]);
});

it('replaces an earlier export wholly, only when told to, and through a link', async () => {
  const [folder, link] = [join(tempFolder(), 'smry'), join(tempFolder(), 'link')];
  await exportParquet(await open(), folder, OPTIONS);
  symlinkSync(folder, link);
  const later = await open('iter-1', '2');
  await expect(exportParquet(later, link, OPTIONS)).rejects.toThrow(/earlier export. Set overwrite/);
  await exportParquet(later, link, { ...OPTIONS, overwrite: true });
  expect(readdirSync(folder).sort()).toEqual(['REAL=2', '_fmu-frames-export.json']);
  expect(readdirSync(join(folder, '..'))).toEqual(['smry']);
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
});

it.each(['notes.txt', 'REAL=0/notes.txt', 'REAL=9/smry.parquet'])(
  'leaves a folder that holds %s alone',
  async (name) => {
    const [used, exported] = [tempFolder({ [name]: 'mine' }), tempFolder()];
    await exportParquet(await open(), exported, OPTIONS);
    writeFiles(exported, { [name]: 'mine' });
    for (const folder of [used, exported]) {
      await expect(exportParquet(await open(), folder, { overwrite: true })).rejects.toThrow(/which no export wrote/);
      expect(existsSync(join(folder, name))).toBe(true);
    }
  },
);

it('keeps the earlier export when it is aborted', async () => {
  const folder = join(tempFolder(), 'smry');
  await exportParquet(await open(), folder, OPTIONS);
  const controller = new AbortController();
  const onProgress = ({ done }) => done === 2 && controller.abort();
  const options = { overwrite: true, signal: controller.signal, onProgress };
  await expect(exportParquet(await open('other', '2-5'), folder, options)).rejects.toThrow(/abort/i);
  expect(readdirSync(folder).sort()).toEqual(['REAL=0', 'REAL=1', '_fmu-frames-export.json']);
  expect(readdirSync(join(folder, '..'))).toEqual(['smry']);
});
