import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toFrame } from '../../../src/frame/frame.js';
import { writeGrdecl } from '../../../src/index.js';
import { toKeywords } from '../../../src/results/grid/grdecl.js';
import { floatColumn, intColumn, tableOf } from '../../../src/table/column.js';
import { tempFolder } from '../../support/folders.js';
import { grid, range, rowCase, writeRuns } from '../../support/grid-cases.js';

/** The file's keywords with their values, repeats expanded. */
async function written(table, options = {}) {
  const path = join(tempFolder(), 'out.grdecl');
  await writeGrdecl(path, toFrame(table), { ...options, strict: true });
  const text = readFileSync(path, 'latin1');
  const expand = (word) => (word.includes('*') ? range(parseInt(word), () => +word.split('*')[1]) : +word);
  const records = text
    .replace(/--.*/g, '')
    .split('/')
    .slice(0, -1)
    .map((record) => record.trim().split(/\s+/));
  const values = Object.fromEntries(records.map(([keyword, ...words]) => [keyword, words.flatMap(expand)]));
  return { text, values };
}

const rowTable = (values, i = range(values.length)) =>
  tableOf([
    intColumn('i', i),
    ...['j', 'k'].map((name) =>
      intColumn(
        name,
        i.map(() => 0),
      ),
    ),
    floatColumn('A', values),
  ]);

test('every cell gets a value, from a table of active cells too', async () => {
  const runs = writeRuns(rowCase([1, 1, 1, 0, 0], { PORO: [0.1, 0.1, 0.3] }));
  const { table } = await grid(runs, { props: 'PORO', activeOnly: true });
  const { text } = await written(table);
  expect(text).toMatch(/\nPORO\n 2\*0.1 0.3 2\*0\n\/\n$/);
  expect((await written(table, { fill: -1, keywords: { PORO: 'NTG' } })).values).toEqual({
    NTG: [0.1, 0.1, 0.3, -1, -1],
  });
});

test('an active cell without a value is refused, unless fill is chosen', async () => {
  const { table } = await grid(writeRuns(rowCase([1, 1]), rowCase([1, 0])), { props: 'PORV', agg: 'std' });
  await expect(written(table)).rejects.toMatchObject({
    code: 'missing-cells',
    message: expect.stringMatching(/1 of the active/),
  });
  await expect(written(rowTable([1, NaN]), { dimensions: [2, 1, 1] })).rejects.toThrow(/may be active/);
  expect(await written(table, { fill: 9 })).toMatchObject({ values: { PORV: [0, 9] } });
});

test('numbers read back exactly, in lines that a simulator takes', async () => {
  const numbers = fc.sample(fc.double({ noNaN: true, noDefaultInfinity: true }), 20_000).map((value) => value + 0);
  const { text, values } = await written(rowTable(numbers), { dimensions: [numbers.length, 1, 1] });
  expect(values.A).toEqual(numbers);
  expect(text).not.toMatch(/.{133}/);
});

test('what the format cannot hold is refused, and leaves no file', async () => {
  await expect(written(rowTable([1, 2, 3], [1, 0, 2]))).rejects.toMatchObject({ code: 'bad-table' });
  await expect(written(rowTable([1, 2], [0, 2]))).rejects.toMatchObject({ code: 'bad-table' });
  await expect(written(rowTable([1]), { dimensions: [1, 1, 1], keywords: { A: 'TOO_LONG_' } })).rejects.toMatchObject({
    code: 'bad-option',
  });
  await expect(written(rowTable([1]), { dimensions: [1, 1, 1], keywords: { B: 'B' } })).rejects.toMatchObject({
    code: 'unknown-column',
  });
  const folder = tempFolder();
  await expect(
    writeGrdecl(join(folder, 'a'), toFrame(rowTable([Infinity])), { dimensions: [1, 1, 1] }),
  ).rejects.toThrow(/Infinity/);
  expect(readdirSync(folder)).toEqual([]);
});

test('keywords keep the direction and the statistic', () => {
  const names = ['PERMX_p10', 'PERMX_mean', 'PERMY_mean', 'PRESSURE_std', 'MULTX-', '1OVERBO'];
  expect(toKeywords(names)).toEqual(['PERMXP10', 'PERXMEAN', 'PERYMEAN', 'PRESSSTD', 'MULTX-', 'X1OVERBO']);
});

test('any names give distinct, legal keywords', () => {
  const name = fc.oneof(fc.string(), fc.stringMatching(/^PRESSURE[A-C-]{0,2}_(mean|p1\.5)$/));
  fc.assert(
    fc.property(fc.uniqueArray(name), (names) => {
      const keywords = toKeywords(names);
      expect(new Set(keywords).size).toBe(names.length);
      for (const keyword of keywords) expect(keyword).toMatch(/^(?!.*--)[A-Z][\w+-]{0,7}$/);
    }),
  );
});

test('a table that has lost its grid is not written as a smaller one', async () => {
  await expect(written(rowTable([5, 6]))).rejects.toThrow(/no longer knows its grid/);
  await expect(written(rowTable([5, 6], [2, 0]), { dimensions: [4, 1, 1] })).rejects.toThrow(/lacks 2 of the cells/);
  const { values } = await written(rowTable([5, 6], [2, 0]), { dimensions: [4, 1, 1], fill: 0 });
  expect(Object.values(values)).toEqual([[6, 0, 5, 0]]);
  for (const i of [
    [0, 0],
    [0, 4],
  ])
    await expect(written(rowTable([5, 6], i), { dimensions: [4, 2, 1] })).rejects.toThrow(/repeated, or outside/);
  await expect(written(rowTable([5]), { dimensions: [4, 1] })).rejects.toThrow(/three numbers/);
});
