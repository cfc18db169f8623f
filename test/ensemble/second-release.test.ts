import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Frame, ScratchEnsemble, VirtualEnsemble } from '../../src/index.js';
import { DATA, tempFolder } from '../support/folders.js';

const fixture = (name) => join(DATA, 'second-release', name);

function expectWells(frame, from, to) {
  const wells = Array.from({ length: to - from }, (_, n) => from + n);
  const names = frame.columns.filter((name) => name.startsWith('WBHP'));
  expect(Object.fromEntries(names.map((name) => [name, [...frame.column(name)]]))).toEqual(
    Object.fromEntries(wells.map((n) => [`WBHP:W${n}`, [1000 + n, 2000 + n]])),
  );
  expect(frame.toRows().map(({ DATE }) => DATE)).toEqual([new Date('2020-01-02'), new Date('2020-01-03')]);
  expect(frame.meta('WBHP:W255')).toMatchObject({ unit: 'BARSA', wgname: 'W255' });
}

test('a converted file with a directory of its columns opens whole', async () => {
  const root = tempFolder({
    'realization-0/iter-0/share/results/unsmry/WIDE.arrow': readFileSync(fixture('WIDE.arrow')),
  });
  const ensemble = await ScratchEnsemble.open('wide', join(root, 'realization-*/iter-0'));
  expectWells(await ensemble.getSmry({ columnKeys: 'W*', timeIndex: 'raw' }), 0, 256);
});

test('an export and a save open whole', async () => {
  expectWells(await Frame.read(fixture('exported/REAL=0/smry.parquet')), 250, 256);
  const saved = await VirtualEnsemble.fromDisk(fixture('saved'));
  expectWells(await saved.getSmry({ columnKeys: 'W*', timeIndex: 'raw' }), 250, 256);
});
