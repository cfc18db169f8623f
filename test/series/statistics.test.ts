import fc from 'fast-check';
import { expect, test } from 'vitest';
import { measureAll, Measurer, parseStatistic } from '../../src/series/statistics.js';

const ascending = (a, b) => a - b;

test('statistics agree with sorting and with two passes, and skip missing values', () => {
  const value = fc.oneof(
    fc.integer({ min: -5, max: 5 }),
    fc.double({ min: -1e6, max: 1e6, noNaN: true }),
    fc.constant(NaN),
  );
  fc.assert(
    fc.property(fc.array(value, { minLength: 2, maxLength: 150 }), fc.nat(100), (values, percent) => {
      const sorted = values.filter((one) => !Number.isNaN(one)).sort(ascending);
      fc.pre(sorted.length > 1);
      const of = (name, convention?) => measureAll(parseStatistic(name, convention), values);
      const place = (percent / 100) * (sorted.length - 1);
      const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
      const mean = sorted.reduce((a, b) => a + b) / sorted.length;
      expect(of(`p${percent}`)).toBeCloseTo(below + (above - below) * (place % 1), 6);
      expect(of(`p${100 - percent}`, 'oil')).toBeCloseTo(of(`p${percent}`), 6);
      expect(of('mean')).toBeCloseTo(mean, 6);
      expect(of('std')).toBeCloseTo(
        Math.sqrt(sorted.reduce((sum, one) => sum + (one - mean) ** 2, 0) / (sorted.length - 1)),
        6,
      );
      expect([of('min') + 0, of('max') + 0, of('count')]).toEqual([sorted[0] + 0, sorted.at(-1) + 0, sorted.length]);
    }),
    { numRuns: 300 },
  );
});

test('one Measurer gives exact percentiles and extremes in any order, however skewed or tied the values are', () => {
  const shapes = [(x) => x, (x) => Math.exp(x / 100), (x) => Math.max(0, x), (x) => 1e9 + x / 1e4, (x) => x % 2];
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: -1000, max: 1000 }), { minLength: 1, maxLength: 120, size: 'max' }),
      fc.constantFrom(...shapes),
      fc.shuffledSubarray([0, 1, 5, 10, 15, 19, 50, 81, 85, 90, 95, 99, 100, 'min', 'max'], { minLength: 5 }),
      (raw, shape, asked) => {
        const values = raw.map(shape);
        const sorted = values.toSorted(ascending);
        const measurer = new Measurer(
          asked.map((name) => parseStatistic(typeof name === 'number' ? `p${name}` : name)),
        );
        measurer.take(values, 0, 1, values.length);
        for (const [n, name] of asked.entries()) {
          const place = (({ min: 0, max: 100 }[name] ?? name) / 100) * (sorted.length - 1);
          const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
          expect(measurer.result(n) + 0).toBe(below + (above - below) * (place % 1) + 0);
        }
      },
    ),
    { numRuns: 500 },
  );
});

test.each([
  ['an infinite value', [3, Infinity, 1, 2, -Infinity], [1, 2, 3]],
  ['a range that overflows', [1e308, -1e308, 0, 1.7e308, -1.7e308], [-1e308, 0, 1e308]],
  ['a range too narrow to divide by', [2e-323, 0, 1e-323, 5e-324, 1.5e-323], [5e-324, 1e-323, 1.5e-323]],
  ['one value far from the rest', [4, 1e300, 2, 1, 3], [2, 3, 4]],
])('quartiles are exact with %s', (_, values, quartiles) => {
  expect(['p25', 'p50', 'p75'].map((name) => measureAll(parseStatistic(name), values))).toEqual(quartiles);
});

test.each([4095, 4096, 4097, 20_000])('percentiles of the numbers below %i, out of order', (count) => {
  const percents = [90, 0, 10, 100, 50];
  const measurer = new Measurer(percents.map((percent) => parseStatistic(`p${percent}`)));
  const values = Array.from({ length: count }, (_, n) => (n * 7919) % count);
  measurer.take(values, 0, 1, count);
  percents.forEach((percent, n) => expect(measurer.result(n)).toBeCloseTo((percent / 100) * (count - 1), 9));
});

test('two Measurers that are asked in turn do not disturb each other', () => {
  const quartiles = ['p25', 'p75'].map((name) => parseStatistic(name));
  const [first, second] = [new Measurer(quartiles), new Measurer(quartiles)];
  first.take([5, 1, 4, 2, 3], 0, 1, 5);
  second.take([10, 30, 20], 0, 1, 3);
  expect([0, 1].flatMap((n) => [first.result(n), second.result(n)])).toEqual([2, 15, 4, 25]);
});

test('nothing of one sample is left in the statistics of the next', () => {
  const measurer = new Measurer(['count', 'sum', 'max', 'std', 'median'].map((name) => parseStatistic(name)));
  const resultsOf = (values: number[]) => {
    measurer.take(values, 0, 1, values.length);
    return [0, 1, 2, 3, 4].map((n) => measurer.result(n));
  };
  expect(resultsOf([1, 3, 5])).toEqual([3, 9, 5, 2, 3]);
  expect(resultsOf([NaN])).toEqual([0, NaN, NaN, NaN, NaN]);
  expect(resultsOf([...new Array(5000).fill(NaN), 7, 9, 8])).toEqual([3, 24, 9, 1, 8]);
  expect(resultsOf([4])).toEqual([1, 4, 4, NaN, 4]);
});
