import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { ScratchEnsemble } from '../../../src/index.js';
import { Sheet } from '../../../src/io/text/sheet.js';
import { hiring } from '../../../src/io/threads/crew.js';
import { PoolThread } from '../../../src/io/threads/pool.js';
import { tempFolder } from '../../support/folders.js';
import { range } from '../../support/grid-cases.js';
import { inThreads } from '../../support/threads.js';

/** Gives a function that loads the files, one from each realization. The first two never go to a thread. */
function loaderOf(files: string[], options = {}) {
  const root = tempFolder(Object.fromEntries(files.map((text, n) => [`realization-${n}/iter-0/a.csv`, text])));
  return async () => {
    const ensemble = await ScratchEnsemble.open('e', `${root}/realization-*/iter-0`);
    const frame = await ensemble.loadCsv('a.csv', options);
    return { rows: frame.toRows(), diagnostics: frame.diagnostics };
  };
}

const numbered = range(6, (n) => `ZONE,OIL\nonly in ${n},${n}.50\nUpper,${n}e2\n`);
const numberedRows = range(6).flatMap((n) => [
  { REAL: n, ZONE: `only in ${n}`, OIL: n + 0.5 },
  { REAL: n, ZONE: 'Upper', OIL: 100 * n },
]);

test('files that threads have parsed keep their order, their words and their numbers', async () => {
  const takenOver = vi.spyOn(Sheet, 'fromSent');
  const { result } = await inThreads(3, loaderOf(numbered));
  expect(takenOver).toHaveBeenCalledTimes(4);
  takenOver.mockRestore();
  expect(result).toEqual({ rows: numberedRows, diagnostics: [] });
});

test('small files are given to no thread', async () => {
  const { millisecondsEach } = hiring;
  const { tasks } = await inThreads(3, () => {
    hiring.millisecondsEach = millisecondsEach;
    return loaderOf(numbered)();
  });
  expect(tasks).toEqual([]);
});

test('the main thread parses what a thread fails at', async () => {
  const { result, tasks } = await inThreads(3, () => {
    vi.mocked(PoolThread.prototype.run).mockRejectedValue(new Error('It ended.'));
    return loaderOf(numbered)();
  });
  expect(tasks).toContain('sheet');
  expect(result.rows).toEqual(numberedRows);
});

test('a file is laid out like those before it, also where a thread would guess otherwise', async () => {
  const files = ['A,B\n1,2\n', 'A,B\n3,4\n', 'A,B\nx;y;z\n5;6;7\n8;9;10\n'];
  const { result, tasks } = await inThreads(3, loaderOf(files));
  expect(tasks).toEqual(['sheet']);
  expect(result.rows.map(({ A }) => A)).toEqual(['1', '3', 'x;y;z', '5;6;7', '8;9;10']);
});

const cell = fc.constantFrom('1', '007', '1.10', '-2e3', '"8"', '"a,b"', 'Å', '', 'NA', '2020-01-31', '1,5', '"open');
const file = fc
  .record({
    title: fc.constantFrom('', '', '# a comment\n', 'A title\n'),
    header: fc.constantFrom(['ZONE', 'A'], ['ZONE', 'A'], ['A', 'A'], ['B', 'ZONE']),
    rows: fc.array(fc.array(cell, { minLength: 1, maxLength: 2, size: 'max' }), { maxLength: 5 }),
    delimiter: fc.constantFrom(',', ',', ';', '\t', '   '),
    end: fc.constantFrom('\n', '\n', ''),
  })
  .map(({ title, header, rows, delimiter, end }) => {
    const lines = [header, ...rows].map((cells) => cells.join(delimiter));
    return title + lines.join('\n') + end;
  });

test('untidy files give the same table and the same diagnostics with any number of threads', async () => {
  let parsed = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(file, { minLength: 5, maxLength: 5 }), async (files) => {
      const load = loaderOf(['ZONE,A\n1,2\n', ...files]);
      const many = await inThreads(3, load);
      parsed += many.tasks.length;
      expect(many.result).toEqual(await load());
    }),
  );
  expect(parsed).toBeGreaterThan(100);
});
