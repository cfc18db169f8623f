import fc from 'fast-check';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openCase } from '../../../src/eclipse.js';
import { Catalog } from '../../../src/eclipse/summary/catalog.js';
import { stretchesOf } from '../../../src/eclipse/summary/key-index.js';
import { runAtOnce } from '../../../src/io/tables/steps.js';
import { tempFolder } from '../../support/folders.js';
import { codes, summaryFiles } from '../../support/summary-cases.js';

/** A catalog with a stretch for each column, and the columns that it has spelt. */
function unspelt(keys) {
  const spelt = [];
  const stretches = keys.map((key, from) => ({ keyword: key?.split(':')[0] ?? '', from, to: from + 1 }));
  const keyAt = (column) => (spelt.push(column), keys[column]);
  return { catalog: new Catalog({ stretches, keyAt }, () => ({ num: null })), spelt };
}

test('only the keywords that are asked for are spelt, and each once', () => {
  const { catalog, spelt } = unspelt(['TIME', 'WOPR:A', 'FOPT', 'WOPRH:A', 'WOPR:B', 'GOPR:G']);
  expect([catalog.columnOf('FOPT'), spelt]).toEqual([2, [2]]);
  expect([catalog.match('WOPR:*'), spelt]).toEqual([
    ['WOPR:A', 'WOPR:B'],
    [2, 1, 4],
  ]);
  expect([catalog.match('W*A'), spelt]).toEqual([
    ['WOPR:A', 'WOPRH:A'],
    [2, 1, 4, 3],
  ]);
});

test('the answers are those of a plain list, whatever was asked before', () => {
  const KEYS = ['FOPT', 'FOPTH', 'FOPR', 'WOPR:A', 'WOPR:B', 'WOPRH:A', 'W:A', 'GOPR:A'];
  const PATTERNS = { '*': /./, 'F*': /^F/, 'FOPT?': /^FOPT.$/, 'WOPR:*': /^WOPR:/, '[GW]OPR*A': /^[GW]OPR.*A$/ };
  const asks = fc.array(fc.tuple(fc.constantFrom(...KEYS, ...Object.keys(PATTERNS)), fc.boolean()));
  fc.assert(
    fc.property(fc.array(fc.constantFrom(undefined, ...KEYS)), asks, (keys, questions) => {
      const { catalog } = unspelt(keys);
      const distinct = [...new Set(keys)].filter(Boolean);
      for (const [asked, onlyBegins] of questions) {
        if (onlyBegins) catalog.prepare([asked]).next();
        else if (PATTERNS[asked])
          expect(catalog.match(asked)).toEqual(distinct.filter((key) => PATTERNS[asked].test(key)));
        else {
          expect(catalog.isRepeated(asked)).toBe(keys.indexOf(asked) < keys.lastIndexOf(asked));
          expect(catalog.columnOf(asked)).toBe(keys.lastIndexOf(asked));
        }
      }
      expect(catalog.keys).toEqual(distinct);
    }),
  );
});

test('keys that are at hand as text are found by their stretches, in any order', () => {
  const KEYS = ['WOPR', 'WOPR:', 'WOPR:A', 'WOPR:A:1', 'WOPRH:A', 'W:OPR', ':A', 'FOPT', 'FOPTH'];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...KEYS), { maxLength: 20 }), fc.constantFrom(...KEYS), (keys, asked) => {
      const catalog = new Catalog({ stretches: stretchesOf(keys), keyAt: (n) => keys[n] }, () => ({ num: null }));
      expect(catalog.columnOf(asked)).toBe(keys.lastIndexOf(asked));
      expect(catalog.keys).toEqual([...new Set(keys)]);
    }),
  );
  const wells = Array.from({ length: 1500 }, (_, n) => `WOPR:${n}`);
  expect(stretchesOf(['FOPT', ...wells]).map(({ to }) => to)).toEqual([1, 1025, 1501]);
});

test('preparing leaves nothing for a match to spell', () => {
  const { catalog, spelt } = unspelt(['FOPT', 'WOPR:A', 'WOPT:A', 'GOPR:G']);
  runAtOnce(catalog.prepare(['W*', 'FOPT']));
  expect(spelt.toSorted()).toEqual([0, 1, 2]);
});

test('a keyword of thousands of wells, which comes again later with a repeated key, is whole', async () => {
  const well = (keyword, name, value) => ({ keyword, name, values: [value] });
  const wells = Array.from({ length: 2500 }, (_, n) => well('WOPR', `W${n}`, n));
  const vectors = [...wells, well('WOPT', 'Ø1', 7), well('WOPR', 'W1024', -1), well('WOPR', 'LAST', -2)];
  for (const some of [vectors, vectors.filter(({ keyword }) => keyword === 'WOPR')]) {
    const run = await openCase(join(tempFolder(summaryFiles({ times: [0], vectors: some })), 'CASE'));
    const frame = await run.getSmry({ columnKeys: 'WOPR:*' });
    expect(frame.columns.slice(1)).toEqual([...wells.map(({ name }) => `WOPR:${name}`), 'WOPR:LAST']);
    const values = ['W1023', 'W1024', 'W2499', 'LAST'].map((name) => frame.numbers(`WOPR:${name}`)[0]);
    expect([values, codes(frame)]).toEqual([[1023, -1, 2499, -2], ['duplicate-key']]);
  }
});
