import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Call } from '../../../src/base/call.js';
import { loadParquetRecords } from '../../../src/io/tables/parquet/records.js';
import { decodeRuns } from '../../../src/io/tables/parquet/runs.js';
import { DATA } from '../../support/folders.js';
import { range } from '../../support/grid-cases.js';

const decode = (bytes, width, count) => [...decodeRuns(Uint8Array.from(bytes), width, new Int32Array(count))];

test('repeated and packed runs follow one another', () => {
  // 300 fives, and then the numbers from 0 to 7 in three bits each.
  const bytes = [0xd8, 0x04, 5, 3, 0b10001000, 0b11000110, 0b11111010];
  expect(decode(bytes, 3, 307)).toEqual([...range(300, () => 5), ...range(7)]);
});

test('packed values of any width come back', () => {
  const anyBits = fc.array(fc.bigInt(0n, 2n ** 32n - 1n), { minLength: 16, maxLength: 16 });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 32 }), anyBits, (width, numbers) => {
      const values = numbers.map((number) => BigInt.asUintN(width, number));
      const all = values.reduce((sum, value, n) => sum | (value << BigInt(n * width)), 0n);
      const bytes = range(2 * width, (n) => Number(BigInt.asUintN(8, all >> BigInt(8 * n))));
      expect(decode([5, ...bytes], width, 16)).toEqual(values.map((value) => Number(BigInt.asIntN(32, value))));
    }),
  );
});

test('a run that claims billions of values gives just those of its page', () => {
  expect(decode([0xfe, 0xff, 0xff, 0xff, 0x0f, 1], 1, 3)).toEqual([1, 1, 1]);
  expect(decode([0xff, 0xff, 0xff, 0xff, 0x0f, 0b101], 1, 3)).toEqual([1, 0, 1]);
});

test('runs that end too soon are refused', () => {
  expect(() => decode([4, 1], 1, 3)).toThrow(/fewer values/);
  expect(() => decode([3, 0xff], 2, 8)).toThrow(/fewer values/);
  expect(() => decode([0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0], 1, 3)).toThrow(/impossible length/);
});

test.each(['lists-v1.parquet', 'lists-v2.parquet'])('%s gives its lists, empty and missing ones too', async (name) => {
  const zones = [['Upper', 'Lower'], [], null, [null, 'Upper']];
  expect(await loadParquetRecords(join(DATA, 'tables', name), new Call('test'))).toEqual(
    range(24, (row) => ({ ROW: row, CELL: [row, row + 1, row + 2], ZONES: zones[row % 4], NONE: [] })),
  );
});
