import fc from 'fast-check';
import { afterEach, expect, test } from 'vitest';
import { limits, setLimits } from '../../../src/base/limits.js';
import { encodeArrays } from '../../support/eclipse-writer.js';
import { grid, range, rowCase, writeRuns } from '../../support/grid-cases.js';

const DEFAULTS = { ...limits };
afterEach(() => void setLimits(DEFAULTS));

const sum = (values) => values.reduce((a, b) => a + b, 0);
const variance = (values) => sum(values.map((x) => (x - sum(values) / values.length) ** 2)) / (values.length - 1);
const quantile = (fraction) => (values) => {
  const [sorted, place] = [values.toSorted((a, b) => a - b), fraction * (values.length - 1)];
  return sorted[Math.floor(place)] * (1 - (place % 1)) + sorted[Math.ceil(place)] * (place % 1);
};
const STREAMED = {
  count: (values) => values.length,
  mean: (values) => sum(values) / values.length,
  min: quantile(0),
  max: quantile(1),
  var: variance,
  std: (values) => Math.sqrt(variance(values)),
};

test.each([
  ['streamed statistics', STREAMED],
  ['percentiles', { ...STREAMED, p10: quantile(0.1), median: quantile(0.5), 'p97.5': quantile(0.975) }],
])('%s equal plain arithmetic at any slab size', async (_, statistics) => {
  // A cell is inactive (null), NaN or a number, and a realization may lack the property.
  const cell = fc.oneof(fc.constantFrom(null, null, NaN), fc.integer({ min: -50, max: 50 }), fc.nat(3));
  const member = fc.record({ cells: fc.array(cell, { minLength: 9, maxLength: 9 }), lacks: fc.nat(4) });
  const members = fc.array(member, { minLength: 2, maxLength: 7 });
  await fc.assert(
    fc.asyncProperty(members, fc.constantFrom(1, 300, 1e6), async (all, slabBytes) => {
      setLimits({ slabBytes });
      const has = ({ lacks }, n) => n === 0 || lacks > 0;
      const cases = all.map(({ cells }, n) =>
        rowCase(
          cells.map((value) => +(value !== null)),
          has(all[n], n) ? { A: cells.filter((value) => value !== null) } : {},
        ),
      );
      const found = await grid(writeRuns(...cases), { props: 'A', agg: Object.keys(statistics), geometry: 'none' });
      expect(found.realizations_active).toEqual(range(9, (n) => all.filter(({ cells }) => cells[n] !== null).length));
      for (const [name, statistic] of Object.entries(statistics)) {
        const wanted = range(9, (n) => {
          const values = all
            .filter(has)
            .map(({ cells }) => cells[n])
            .filter(Number.isFinite);
          const value = values.length || name === 'count' ? statistic(values) : NaN;
          return Number.isNaN(value) ? NaN : expect.closeTo(value, 9);
        });
        expect(found[`A_${name}`]).toEqual(wanted);
      }
    }),
    { numRuns: 30 },
  );
});

test('a small spread around a large mean is kept', async () => {
  const runs = writeRuns(...[1, 2, 3].map((n) => rowCase([1, 1], { A: Float64Array.of(1e12 + n, 0.1) })));
  expect((await grid(runs, { props: 'A', agg: 'std' })).A).toEqual([1, 0]);
});

test('p10 is the high value in the oil convention', async () => {
  const runs = writeRuns(rowCase([1], { A: [0] }), rowCase([1], { A: [100] }));
  expect((await grid(runs, { props: 'A', agg: 'p10' })).A).toEqual([10]);
  expect((await grid(runs, { props: 'A', agg: 'p10', convention: 'oil' })).A).toEqual([90]);
});

test('activeOnly keeps cells that any realization has, and PORV is missing where inactive', async () => {
  const cells = await grid(writeRuns(rowCase([0, 0, 2, 4]), rowCase([8, 0, 0, 6])), {
    props: 'PORV',
    activeOnly: true,
  });
  expect(cells).toMatchObject({ i: [0, 2, 3], active: [-1, 0, 1], cell_x: [5, 25, 35], PORV: [8, 2, 5] });
});

test('NaN in a file is reported', async () => {
  const runs = writeRuns(rowCase([1], { A: [NaN] }), rowCase([1], { A: [3] }));
  expect(await grid(runs, { props: 'A' })).toMatchObject({ A: [3], warnings: ['0 not-a-number'] });
});

test.each(range(11, (n) => n))('NaN in cell %i of 11 leaves the other cells alone', async (gap) => {
  const active = range(11, () => 1);
  const runs = writeRuns(
    rowCase(active, { A: range(11, (n) => (n === gap ? NaN : n)) }),
    rowCase(active, { A: range(11, (n) => 3 * n + 2) }),
  );
  expect(await grid(runs, { props: 'A' })).toMatchObject({
    A: range(11, (n) => (n === gap ? 3 * n + 2 : 2 * n + 1)),
    warnings: ['0 not-a-number'],
  });
});

test.each(['mean', 'median'])('a realization that fails in a late slab is in no cell of the %s', async (agg) => {
  setLimits({ slabBytes: 10_000 });
  const [good, bad] = [1, 9].map((value) =>
    rowCase(
      range(1500, () => 1),
      { A: range(1500, () => value) },
    ),
  );
  const INIT = encodeArrays(bad.INIT);
  INIT.writeInt32BE(7, INIT.length - 4);
  const cells = await grid(writeRuns({ ...bad, INIT }, good), { props: 'A', agg });
  expect([...new Set([...cells.A, ...cells.realizations_active]), ...cells.warnings]).toEqual([1, '0 corrupt']);
});

test('a result over the limit is refused', async () => {
  setLimits({ resultBytes: 2000 });
  const runs = writeRuns(rowCase(range(10, () => 1)));
  await expect(grid(runs)).rejects.toMatchObject({ code: 'limit' });
  expect((await grid(runs, { geometry: 'centre' })).i).toHaveLength(10);
});

test('progress reaches its total, and a signal stops the work', async () => {
  const runs = writeRuns(rowCase([1]), rowCase([1]), {});
  const shares = [];
  await grid(runs, { props: 'PORV', onProgress: ({ done, total }) => shares.push(done / total) });
  expect(shares).toEqual(range(7, (n) => (n + 1) / 7));
  const controller = new AbortController();
  const stopped = grid(runs, { signal: controller.signal, onProgress: () => controller.abort() });
  await expect(stopped).rejects.toMatchObject({ name: 'AbortError' });
});
