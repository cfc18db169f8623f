import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseDate } from '../../../src/io/text/dates.js';
import { parseNumber, parsePlainNumber } from '../../../src/io/text/numbers.js';

test('a plain number is rounded as Number rounds it', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^[-+]?\d{1,18}\.\d{0,18}([eE][-+]?\d{1,2})?$/), (text) => {
      expect(parsePlainNumber(text)).toBe(Number(text));
      expect(parsePlainNumber(`7${text.replace(/e/i, 'D')}7`, 1, text.length + 1)).toBe(Number(text));
    }),
    { numRuns: 2000 },
  );
});

test.each(['', '.', '-', '0x10', '1e', '1e+', '1.2.3', '3D1', '1_000', '1 2', '1e999', '9007199254740992', '--1'])(
  '"%s" is no number',
  (text) => expect(parseNumber(text)).toBeNaN(),
);

test.each([
  ['9007199254740991', '.', 2 ** 53 - 1],
  ['1.5D+03', '.', 1500],
  ['0.1234-105', '.', 0.1234e-105],
  ['−2.5', '.', -2.5],
  ['-inf', '.', -Infinity],
  ['1,234,567.5', '.', 1234567.5],
  ['1.234.567,5', ',', 1234567.5],
  ['1 234,5', ',', 1234.5],
  ['1,5E-3', ',', 0.0015],
] as const)('%s with the mark "%s" is %d', (text, mark, value) => expect(parseNumber(text, mark)).toBe(value));

test.each([
  '2020-07-03',
  '2020/7/3',
  '03.07.2020',
  '3/7/20',
  '3 Jul 2020',
  "3 'JLY' 2020",
  'July 3rd, 2020',
  'Fri, 3 Jul 2020',
  '03-JUL-2020',
])('%s is the third of July', (text) => expect(parseDate(text, 'dmy')).toBe(Date.UTC(2020, 6, 3)));

test('dates may have a clock and a zone, and must be in the calendar', () => {
  expect(parseDate('7/3/2020 1:30 PM', 'mdy')).toBe(Date.UTC(2020, 6, 3, 13, 30));
  expect(parseDate('03.07.2020 12:00:00 +02:00', 'dmy')).toBe(Date.UTC(2020, 6, 3, 10));
  for (const text of ['2021-02-29', '31/04/2020', '3 Foo 2020', '3/7/2020 25:00'])
    expect(parseDate(text, 'dmy')).toBeNaN();
});
