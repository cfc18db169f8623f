import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Call } from '../../../src/base/call.js';
import { UsageError } from '../../../src/base/errors.js';
import { findFiles } from '../../../src/results/tables/collect/find-files.js';
import { loadRunpathFile } from '../../../src/ensemble/open/runpath-file.js';
import { plain } from '../../support/collecting.js';
import { DATA, tempFolder } from '../../support/folders.js';

describe('runpath files', () => {
  const load = (path) => loadRunpathFile(path, new Call('test'));

  test("ERT's own", async () => {
    const entries = await load(join(DATA, 'ert/runpaths.txt'));
    expect(entries.map(({ realization }) => realization)).toEqual([0, 1, 2, 4, 5]);
    expect(entries[3]).toEqual({
      realization: 4,
      runpath: '/scratch/skua/runs/realization-4/iter-1',
      eclbase: 'eclipse/model/SKUA-4',
      iteration: 1,
      exists: false,
    });
  });

  test.each([
    ['008  my case/r  model/A B  010', 'my case/r', 'model/A B', 10],
    ['8 my case/r/ model/A 10', 'my case/r', 'model/A', 10],
    ['8 my case/r model/A', 'my case/r', 'model/A', undefined],
    ['8\t"my case/r"\tA\t0', 'my case/r', 'A', 0],
    ['008  gone    001', 'gone', undefined, 1],
  ])('%j', async (line, runpath, eclbase, iteration) => {
    const root = tempFolder({ list: `\ufeff# runs\r\n${line}\r\n`, 'my case/r/OK': '' });
    expect(await load(join(root, 'list'))).toMatchObject([
      { realization: 8, runpath: join(root, runpath), eclbase, iteration },
    ]);
  });

  test('other files are refused', async () => {
    const root = tempFolder({ bad: '0 a b 0\nhello\n', empty: '\n' });
    await expect(load(join(root, 'bad'))).rejects.toThrow('line 2 is "hello"');
    await expect(load(join(root, 'empty'))).rejects.toThrow('it lists no runpaths');
  });
});

describe('findFiles', () => {
  async function find(files, options) {
    const root = tempFolder(files);
    const call = new Call('test');
    const runs = [0, 1].map((realization) => ({ realization, path: join(root, `r (${realization})`) }));
    const data = plain(await findFiles(runs, ['maps/*.gri', 'maps/top*.gri'], options, call));
    return { root, data, notes: call.diagnostics.map(({ code, realization }) => `${code}:${realization}`) };
  }

  test('a row for each file, with the parts of its name', async () => {
    const { root, data, notes } = await find({ 'r (0)/maps/top--depth.gri': '', 'r (0)/maps/base.gri': '' }, {});
    expect(data).toEqual({
      REAL: [0, 0],
      FULLPATH: [join(root, 'r (0)/maps/base.gri'), join(root, 'r (0)/maps/top--depth.gri')],
      FILETYPE: ['gri', 'gri'],
      LOCALPATH: ['maps/base.gri', 'maps/top--depth.gri'],
      BASENAME: ['base.gri', 'top--depth.gri'],
      COMP1: [null, 'top'],
      COMP2: [null, 'depth'],
    });
    expect(notes).toEqual(['missing-file:1']);
  });

  test('sidecars add columns, and a bad one keeps its file', async () => {
    const files = {
      'r (0)/maps/a.gri': '',
      'r (0)/maps/.a.gri.yml': 'data: {unit: m, size: 2, tags: [x]}\nkind: own\nREAL: 9\n',
      'r (1)/maps/a.gri': '',
      'r (1)/maps/a.gri.yml': 'a: [',
    };
    const { data, notes } = await find(files, { metaYaml: true, metadata: { kind: 'map' } });
    expect(data).toMatchObject({
      REAL: [0, 1],
      'data--unit': ['m', null],
      'data--size': [2, null],
      'data--tags': ['["x"]', null],
      kind: ['map', 'map'],
    });
    expect(notes).toEqual(['repeated-name:0', 'bad-yaml:1']);
    expect((await find(files, {})).data).not.toHaveProperty('kind');
  });

  test('metadata cannot replace a column', () =>
    expect(find({}, { metadata: { REAL: 1 } })).rejects.toThrow(UsageError));
});
