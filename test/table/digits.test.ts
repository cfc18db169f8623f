import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatFloat32, formatFloat64, toShortDecimal } from '../../src/table/digits.js';
import { DATA } from '../support/folders.js';

test("a float32 has numpy's shortest digits, laid out as JavaScript does", () => {
  const lines = readFileSync(join(DATA, 'tables/float32.txt'), 'utf8').trim().split('\n');
  const cases = lines.map((line) => [Buffer.from(line.slice(0, 8), 'hex').readFloatBE(), Number(line.slice(9))]);
  expect(cases.length).toBeGreaterThan(2000);
  expect(cases.map(([value]) => formatFloat32(value))).toEqual(cases.map(([, short]) => formatFloat64(short)));
  expect(cases.map(([value]) => toShortDecimal(-value))).toEqual(cases.map(([, short]) => -short));
});

test.each([
  '0',
  '-0',
  '1',
  '100',
  '0.1',
  '0.000001',
  '1e-7',
  '16777216',
  '1000000000000000',
  '1e+16',
  '-Infinity',
  'NaN',
])('%s is written as it is', (text) => {
  expect([formatFloat32(Math.fround(Number(text))), formatFloat64(Number(text))]).toEqual([text, text]);
});

test('the digits also read back by way of a float64', () => {
  // 7.038531e-26 lies so near the middle of these two that rounding it twice picks the wrong one.
  for (const hex of ['15ae43fd', '15ae43fe']) {
    const value = Buffer.from(hex, 'hex').readFloatBE();
    expect(Math.fround(Number(formatFloat32(value)))).toBe(value);
    expect(formatFloat32(value)).not.toBe('7.038531e-26');
  }
});
