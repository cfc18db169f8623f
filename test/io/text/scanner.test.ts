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

test.each([',', ';', ' '])('texts of several lines stay whole in a long file with the delimiter %j', (delimiter) => {
  const remarks = Array.from({ length: 5000 }, (_, n) => `a${delimiter}"${n}"\n${'b'.repeat(n % 500)}\nc`);
  const rows = remarks.map((remark, n) => `"${remark.replaceAll('"', '""')}"${delimiter}${n}\n`);
  const table = parseCsvTable(
    `A${delimiter}B\n${rows.join('')}`,
    'f',
    { delimiter },
    new Call('test', { strict: true }),
  );
  expect(plain(table)).toEqual({ A: remarks, B: [...remarks.keys()] });
});

test('the line of a quote that is never closed is named', () => {
  const text = 'A,B\n"x\ny",1\n"z",2\n"open,3\nw,4\n';
  expect(() => parseCsvTable(text, 'f', {}, new Call('test'))).toThrow(/quote on line 5 is never closed/);
});
