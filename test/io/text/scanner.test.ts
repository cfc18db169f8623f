import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Call } from '../../../src/base/call.js';
import { parseCsvTable } from '../../../src/io/text/csv.js';
import { plain } from '../../support/collecting.js';

test('fields are split as csv-parse splits them', () => {
  const bare = fc.stringMatching(/^(?:[a-c1.]{1,3}(?: [a-c]{1,2})?)?$/);
  const quoted = fc.stringMatching(/^[ab1 ,;\t\n"]{0,6}$/).map((text) => `"${text.replaceAll('"', '""')}"`);
  const field = fc.oneof(bare, quoted, fc.integer().map(String));
  const rows = fc.array(fc.tuple(field, field, fc.constant('x'), field), { minLength: 1, maxLength: 12 });
  fc.assert(
    fc.property(rows, fc.constantFrom(',', ';', '\t'), (cells, delimiter) => {
      const text = [['A', 'B', 'C', 'D'], ...cells].map((row) => `${row.join(delimiter)}\n`).join('');
      const theirs: Record<string, string>[] = parse(text, { delimiter, columns: true });
      const ours = parseCsvTable(text, 'f', { delimiter, types: { '*': 'text' } }, new Call('test', { strict: true }));
      const column = (name: string) =>
        theirs.map((row, n) => (cells[n]['ABCD'.indexOf(name)] === '' ? null : row[name]));
      expect(plain(ours)).toEqual({ A: column('A'), B: column('B'), C: column('C'), D: column('D') });
    }),
    { numRuns: 200, seed: 1 },
  );
});
