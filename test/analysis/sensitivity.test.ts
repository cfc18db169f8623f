import { describe, expect, it } from 'vitest';
import { caseFiles, valuesOf, codes, CRASHED, day, openRuns } from './cases.js';

const near = (value) => expect.closeTo(value, 12);
const largest = async (ensemble, response) =>
  valuesOf(await ensemble.representative(response, { statistics: 'max' }), 'VALUE')[0];

describe('a response', () => {
  const run = (rate, TIME = [10, 20]) => caseFiles({ TIME, FOPT: TIME.map((time) => rate * time) });

  it('is a vector at a date, which a crashed run does not have', async () => {
    const ensemble = await openRuns([run(1), run(2), { ...run(9, [10]), ...CRASHED }]);
    expect(await largest(ensemble, 'FOPT')).toBe(40);
    expect(await largest(ensemble, { vector: 'FOPT', date: day(5) })).toBe(10);
    expect(codes(await ensemble.representative('FOPT'))).toEqual(['unfinished']);
    await expect(largest(ensemble, { vector: 'FOPT', date: day(21) })).rejects.toThrow(/outside the simulated period/);
  });

  it.each([
    [undefined, 7],
    [{ ZONE: 'Upper' }, 3],
    [{ ZONE: 'Totals' }, 7],
    [{ REGION: ['West'] }, 5],
    [{ OIL: { lt: 4 }, REGION: { not: 'Totals' } }, 3],
  ])('sums a column where %j, with nothing twice', async (where, sum) => {
    const csv =
      'ZONE,REGION,OIL\nUpper,West,1\nUpper,East,2\nUpper,Totals,3\nLower,West,4\nLower,Totals,4\nTotals,Totals,7\n';
    expect(await largest(await openRuns([{ 'v.csv': csv }]), { data: 'v.csv', column: 'OIL', where })).toBe(sum);
  });

  it('tells of a short table, and of a value that no row has', async () => {
    const [whole, short] = [{ 'v.csv': 'ZONE,OIL\nA,1\nB,2\n' }, { 'v.csv': 'ZONE,OIL\nA,1\n' }];
    const ensemble = await openRuns([whole, short, whole]);
    const response = { data: 'v.csv', column: 'OIL' };
    expect((await ensemble.representative(response)).diagnostics).toMatchObject([
      { code: 'uneven-rows', realization: 1 },
    ]);
    await expect(largest(ensemble, { ...response, where: { ZONE: ['A', 'C'] } })).rejects.toThrow(
      /ZONE = C. It has A, B/,
    );
  });
});

describe('correlate', () => {
  it('gives tied values their mean rank, and leaves out what is constant or has no response', async () => {
    const runs = [
      [0, 1],
      [0, 2],
      [1, 3],
      [3, 4],
    ].map(([x, y]) => ({ 'parameters.txt': `X ${x}\nDOWN ${-y}\nFIXED 0.1\nKIND k${x}\n`, 'out.txt': `Y ${y}\n` }));
    const ensemble = await openRuns([...runs, { 'parameters.txt': 'X 9\nDOWN 9\nFIXED 9\nKIND k\n' }]);
    const frame = await ensemble.correlate({ data: 'out.txt', key: 'Y' });
    expect(frame.toRows()).toEqual([
      { PARAMETER: 'DOWN', PEARSON: near(-1), SPEARMAN: near(-1), COUNT: 4, RESPONSE: 'Y in out.txt' },
      {
        PARAMETER: 'X',
        PEARSON: near(5 / Math.sqrt(6 * 5)),
        SPEARMAN: near(4.5 / Math.sqrt(4.5 * 5)),
        COUNT: 4,
        RESPONSE: 'Y in out.txt',
      },
    ]);
    expect(codes(frame)).toEqual(['not-numeric', 'missing-file']);
  });

  it('has no coefficients for a constant response', async () => {
    const frame = await (
      await openRuns([1, 2, 3].map((x) => ({ 'parameters.txt': `X ${x}\n`, 'npv.txt': '0.1\n' })))
    ).correlate('npv.txt');
    expect([valuesOf(frame, 'PEARSON'), codes(frame)]).toEqual([[null], ['constant-response']]);
  });
});

describe('tornado', () => {
  const design = () =>
    openRuns(
      [
        ['rms_seed', 'p10_p90', 90],
        ['faults', 'open', 130],
        ['rms_seed', 'p10_p90', 110],
        ['faults', 'shut', 80],
        ['faults', 'open', 150],
        ['owc', 'deep', 125],
        ['perm', 'low', 95],
        ['perm', 'high'],
        ['x', 'skip', 0],
      ].map(([name, label, value]) => ({
        'parameters.txt': `SENSNAME ${name}\nSENSCASE ${label}\n`,
        ...(value === undefined ? {} : { 'npv.txt': `${value}\n` }),
      })),
    );

  it('gives deltas from the seeds, and none for a case that has no values', async () => {
    const frame = await (await design()).tornado('npv.txt');
    expect(frame.toRows().map(Object.values)).toEqual([
      ['faults', -20, 40, 'shut', 'open', 1, 2, 100],
      ['owc', 0, 25, null, 'deep', 0, 1, 100],
      ['rms_seed', -8, 8, 'p10', 'p90', 2, 2, 100],
      ['perm', -5, null, 'low', 'high', 1, 0, 100],
    ]);
    expect(codes(frame)).toContain('empty-case');
  });

  it('takes another reference, and percentages', async () => {
    const ensemble = await design();
    expect((await ensemble.tornado('npv.txt', { reference: 3, scale: 'percentage' })).toRows()[0]).toMatchObject({
      LOW: 0,
      HIGH: near(75),
      REFERENCE: 80,
    });
    await expect(ensemble.tornado('npv.txt', { reference: 'seed' })).rejects.toThrow(/one of rms_seed, faults/);
    await expect(ensemble.tornado('npv.txt', { reference: 7 })).rejects.toThrow(/realization 7, has no value/);
  });
});

describe('representative', () => {
  it('finds the nearest, with each response in its own standard deviations', async () => {
    const ensemble = await openRuns(
      [
        [0, 0],
        [1000, 4],
        [2000, 9],
        [3000, 3],
        [14000, 4],
      ].map(([a, b]) => ({ 'a.txt': `${a}\n`, 'b.txt': `${b}\n` })),
    );
    const frame = await ensemble.representative('a.txt');
    expect(valuesOf(frame, 'TARGET')).toEqual([4000, 400, 2000, 9600].map((value) => expect.closeTo(value)));
    expect(valuesOf(frame, 'REAL')).toEqual([3, 0, 2, 4]);
    expect(valuesOf(await ensemble.representative('a.txt', { statistics: 'p10', convention: 'oil' }), 'REAL')).toEqual([
      4,
    ]);
    expect(valuesOf(await ensemble.representative(['a.txt', 'b.txt'], { statistics: 'median' }), 'REAL')).toEqual([
      1, 1,
    ]);
  });
});
