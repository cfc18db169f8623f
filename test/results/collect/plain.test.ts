// Files as programs write them.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { collectCsv, collectTxt } from '../../../src/results/tables/collect/text-formats.js';
import { collect } from '../../support/collecting.js';
import { range } from '../../support/grid-cases.js';

const toText = (rows: unknown[][], delimiter = ',') => rows.map((row) => `${row.join(delimiter)}\n`).join('');

const spelling = fc.oneof(
  fc.stringMatching(/^-?(0|[1-9]\d{0,5})(\.\d{1,3})?$/),
  fc.stringMatching(/^-?\d{1,9}(\.\d{0,8})?$/),
  fc.constantFrom('-0', '-0.00', '.5', '-.5', '33554431', '33554432', '3.3554431', '-3.3554432', '0.0000000000001'),
);

test('short and long numbers keep their values and their spellings, in tables and as parameters', () => {
  fc.assert(
    fc.property(fc.array(spelling, { minLength: 2, maxLength: 8 }), (cells) => {
      const options = { types: { B: 'text' } };
      const table = toText([['A', 'B'], ...cells.map((cell) => [cell, cell])]);
      const pairs = cells.map((cell) => `A ${cell}\nB ${cell}\n`);
      for (const { data } of [collect(collectCsv, [table], options), collect(collectTxt, pairs, options)]) {
        expect([data.A, data.B]).toEqual([cells.map(Number), cells]);
      }
    }),
  );
});

test('negative numbers with decimal commas are read like positive ones', () => {
  const { data, notes } = collect(collectCsv, ['A;B\n-1,25;2,50\n-1,234;-123456789,5\n']);
  expect([data.A, data.B, notes]).toEqual([[-1.25, -1.234], [2.5, -123456789.5], []]);
});

test('letters whose low bytes are those of digits, commas or line ends stay letters', () => {
  const names = ['\u0430\u0431', 'a\u012cb', 'c\u010ad', '😀'];
  const { data } = collect(collectCsv, [toText([['A', 'B'], ...names.map((name, n) => [name, n])])]);
  expect([data.A, data.B]).toEqual([names, [0, 1, 2, 3]]);
});

test('a long file loses no row, whichever rows have quotes', () => {
  const rows = range(30_000, (n) => [n % 997 ? `w${n % 5}` : `"w${n % 5}"`, n / 4]);
  const { data } = collect(collectCsv, [toText([['A', 'B'], ...rows])]);
  expect(data.A).toEqual(range(30_000, (n) => `w${n % 5}`));
  expect(data.B).toEqual(range(30_000, (n) => n / 4));
});

test('a long text in quotes is one cell, and the padded numbers beside it keep their values', () => {
  const long = 'line\n'.repeat(500);
  const { data } = collect(collectCsv, [`A;B\n"a";\u00a01712,5\n"${long}"; 0,25\nc;3\n`]);
  expect([data.A, data.B]).toEqual([
    ['a', long, 'c'],
    [1712.5, 0.25, 3],
  ]);
});

test('lines of over 100,000 characters are read whole', () => {
  const rowOf = (row: number) => range(12_000, (n) => 1_000_000.5 + row + n);
  const { data } = collect(collectCsv, [toText([range(12_000, (n) => `C${n}`), rowOf(0), rowOf(1)])]);
  expect([data.C0, data.C11999]).toEqual([
    [1_000_000.5, 1_000_001.5],
    [1_011_999.5, 1_012_000.5],
  ]);
});

test('a long parameter file is checked against the one before to its last key', () => {
  const pairs = (shift: number, last: string) =>
    toText([...range(9000, (n) => [`GROUP:KEY${n}`, n + shift]), [last, shift]], ' ');
  const { data } = collect(collectTxt, [pairs(0, 'LAST'), pairs(1, 'LAST'), pairs(2, 'LASTS')]);
  expect([data['GROUP:KEY8999'], data.LAST, data.LASTS]).toEqual([
    [8999, 9000, 9001],
    [0, 1, null],
    [null, null, 2],
  ]);
});

test('a header like the one before is read anew if it is longer, has a fault, or leaves a column to the rows', () => {
  expect(collect(collectCsv, ['A,B\n1,2\n', 'A,BC\n3,4\n']).data).toMatchObject({ B: [2, null], BC: [null, 4] });
  expect(collect(collectCsv, ['A,A\n1,2\n', 'A,A\n3,4\n']).notes).toEqual(['repeated-name:0', 'repeated-name:1']);
  expect(collect(collectCsv, ['A,B,\n1,2,\n', 'A,B,\n3,4,5\n']).data['Unnamed: 2']).toEqual([null, 5]);
});

test.each([
  ['Lower', 'Lower'],
  ['2020-01-02', '2020-01-02Z'],
  ['inf', Infinity],
  ['nan', null],
])('beside a long column of names, one that repeats %s is still read as %s', (cell, value) => {
  const { data, notes } = collect(collectCsv, [toText([['ZONE', 'B'], ...range(500, () => ['Upper', cell])])]);
  expect([data.ZONE[499], data.B[499], notes]).toEqual(['Upper', value, []]);
});
