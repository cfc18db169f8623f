import fc from 'fast-check';
import { expect, test } from 'vitest';
import { planResampling, resampleRow, resampleTile } from '../../src/series/resample.js';
import { measureAll, parseStatistic, Sample } from '../../src/series/statistics.js';

/** The rules as they are documented, one target at a time. */
function naive(kind, start, times, values, target) {
  const last = times.length - 1;
  if (kind === 'rate') {
    const outside = target > times[last] || (target <= start && target < times[0]);
    return outside ? 0 : values[times.findIndex((time) => time >= target)];
  }
  if (target < times[0]) {
    if (kind === 'linear' || start === times[0]) return values[0];
    return target <= start ? 0 : (values[0] * (target - start)) / (times[0] - start);
  }
  const before = times.findLastIndex((time) => time <= target);
  if (before === last || times[before] === target) return values[before];
  return (
    values[before] +
    ((values[before + 1] - values[before]) * (target - times[before])) / (times[before + 1] - times[before])
  );
}

const ascending = (a, b) => a - b;

test('the resampler agrees with a naive one, repeated times included', () => {
  const step = fc.tuple(fc.integer({ min: 0, max: 30 }), fc.integer({ min: -1000, max: 1000 }));
  const targets = fc.uniqueArray(fc.integer({ min: -5, max: 35 }), { minLength: 1 });
  fc.assert(
    fc.property(
      fc.array(step, { minLength: 1 }),
      targets,
      fc.constantFrom('rate', 'total', 'linear'),
      fc.nat(3),
      (steps, wanted, kind, lead) => {
        const times = steps.map(([time]) => time).sort(ascending);
        const values = steps.map(([, value]) => value);
        const start = times[0] - lead;
        const out = new Float64Array(wanted.sort(ascending).length);
        const plan = planResampling(
          Float64Array.from(times),
          Int32Array.from(times.keys()),
          start,
          Float64Array.from(wanted),
        );
        resampleTile(Float32Array.from(values), Int32Array.of(0), kind, plan, out);
        wanted.forEach((target, row) => {
          const expected = naive(kind, start, times, values, target);
          expect(out[row]).toBeCloseTo(expected, 9);
          expect(resampleRow(Float32Array.from(values), 0, kind, plan, row)).toBeCloseTo(expected, 9);
        });
      },
    ),
    { numRuns: 500 },
  );
});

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

test('one Sample gives exact percentiles and extremes in any order, however skewed or tied the values are', () => {
  const shapes = [(x) => x, (x) => Math.exp(x / 100), (x) => Math.max(0, x), (x) => 1e9 + x / 1e4, (x) => x % 2];
  const sample = new Sample(120);
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: -1000, max: 1000 }), { minLength: 1, maxLength: 120, size: 'max' }),
      fc.constantFrom(...shapes),
      fc.shuffledSubarray([0, 1, 5, 10, 15, 19, 50, 81, 85, 90, 95, 99, 100, 'min', 'max'], { minLength: 5 }),
      (raw, shape, asked) => {
        const values = raw.map(shape);
        const sorted = values.toSorted(ascending);
        sample.take(values, 0, 1, values.length);
        for (const name of asked) {
          const place = (({ min: 0, max: 100 }[name] ?? name) / 100) * (sorted.length - 1);
          const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
          const measured = sample.measure(parseStatistic(typeof name === 'number' ? `p${name}` : name));
          expect(measured + 0).toBe(below + (above - below) * (place % 1) + 0);
        }
      },
    ),
    { numRuns: 500 },
  );
});
