import fc from 'fast-check';
import { expect, test } from 'vitest';
import { planResampling, resampleColumn, resampleRow } from '../../src/series/resample.js';

/** The rules as they are documented, one target at a time. */
function naive(kind, start, times, values, target, isExtended) {
  const last = times.length - 1;
  const isOutside =
    target > times[last] || target < start || (kind === 'ratio' && target === start && start < times[0]);
  if (isOutside && !isExtended && !['rate', 'total'].includes(kind)) return NaN;
  if (kind === 'code') return values[target > times[last] ? last : times.findIndex((time) => time >= target)];
  if (kind === 'rate' || kind === 'ratio') {
    const outside = target > times[last] || (target <= start && target < times[0]);
    return outside ? 0 : values[times.findIndex((time) => time >= target)];
  }
  if (target < times[0]) {
    if (kind !== 'total' || start === times[0]) return values[0];
    return target <= start ? 0 : (values[0] * (target - start)) / (times[0] - start);
  }
  const before = times.findLastIndex((time) => time <= target);
  if (before === last || times[before] === target) return values[before];
  if (kind === 'wellPressure' && values[before] * values[before + 1] === 0) return values[before + 1];
  return (
    values[before] +
    ((values[before + 1] - values[before]) * (target - times[before])) / (times[before + 1] - times[before])
  );
}

const days = (min, max) => fc.integer({ min, max }).map((day) => day * 86_400_000);
const ascending = (a, b) => a - b;

test('the resampler agrees with a naive one, repeated times included', () => {
  const step = fc.tuple(days(0, 30), fc.oneof(fc.constant(0), fc.integer({ min: -1000, max: 1000 })));
  const targets = fc.uniqueArray(days(-5, 35), { minLength: 1 });
  fc.assert(
    fc.property(
      fc.array(step, { minLength: 1 }),
      targets,
      fc.constantFrom('rate', 'total', 'linear', 'ratio', 'code', 'wellPressure'),
      days(0, 3),
      fc.boolean(),
      (steps, wanted, kind, lead, isExtended) => {
        const times = steps.map(([time]) => time).sort(ascending);
        const values = steps.map(([, value]) => value);
        const start = times[0] - lead;
        const out = new Float64Array(wanted.sort(ascending).length);
        const plan = planResampling(
          Float64Array.from(times),
          Int32Array.from(times.keys()),
          { start },
          { times: Float64Array.from(wanted), isExtended },
        );
        resampleColumn(Float32Array.from(values), 0, kind, plan, out);
        wanted.forEach((target, row) => {
          const expected = naive(kind, start, times, values, target, isExtended);
          const close = Number.isNaN(expected) ? NaN : expect.closeTo(expected, 9);
          expect([out[row], resampleRow(Float32Array.from(values), 0, kind, plan, row)]).toEqual([close, close]);
        });
      },
    ),
    { numRuns: 1000 },
  );
});
