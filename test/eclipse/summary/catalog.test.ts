import fc from 'fast-check';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openCase } from '../../../src/eclipse.js';
import { Catalog } from '../../../src/eclipse/summary/catalog.js';
import { tempFolder } from '../../support/folders.js';
import { codes, summaryFiles } from '../../support/summary-cases.js';

test('the answers are those of a plain list', () => {
  const KEYS = ['FOPT', 'FOPTH', 'FOPR', 'WOPR:A', 'WOPR:B', 'WOPRH:A', 'W:A', 'GOPR:A', 'COPR:B:A'];
  const PATTERNS = {
    '*': /./,
    'FOPT?': /^FOPT.$/,
    'WOPR:*': /^WOPR:/,
    '[GW]OPR*A': /^[GW]OPR.*A$/,
    '*R:A': /R:A$/,
    '*:A': /:A$/,
  };
  fc.assert(
    fc.property(fc.array(fc.constantFrom(undefined, ...KEYS)), (keys) => {
      const catalog = new Catalog(keys, () => ({ num: null }));
      const distinct = [...new Set(keys)].filter(Boolean);
      expect(catalog.keys).toEqual(distinct);
      for (const [pattern, same] of Object.entries(PATTERNS))
        expect(catalog.match(pattern)).toEqual(distinct.filter((key) => same.test(key)));
      for (const key of KEYS) {
        expect(catalog.isRepeated(key)).toBe(keys.indexOf(key) < keys.lastIndexOf(key));
        expect(catalog.columnOf(key)).toBe(keys.lastIndexOf(key));
      }
    }),
  );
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
