import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { toFrame } from '../../src/frame/frame.js';
import { DataError, Frame, NotFoundError, UsageError } from '../../src/index.js';
import { tempFolder } from '../support/folders.js';
import { makeTable, RATE } from '../support/tables.js';

const day = (text) => Date.parse(text);
const DIAGNOSTICS = [{ code: 'unfinished', message: 'it stopped' }];
const NOTES = [{ code: 'padded', message: 'a row lies past the end' }];
const frame = toFrame(
  makeTable({
    REAL: ['int32', [1, 1, 0, 0]],
    DATE: ['date', [day('2020-01-01'), day('2021-01-01'), day('2020-01-01'), NaN]],
    ZONE: ['text', ['U', 'L', 'U', 'L']],
    V: ['float32', [10, NaN, 30, 8], RATE],
  }),
  DIAGNOSTICS,
  NOTES,
);
const values = (from, name) => from.toRows().map((row) => row[name]);

test.each([
  ['V', () => frame.assign({ W: 'V' })],
  ['W', () => frame.rename({ V: 'W' })],
  ['V', () => frame.drop('ZONE')],
  ['V', () => frame.tail(1)],
  ['V', () => frame.describe()],
  ['V', () => frame.filter({ V: { gt: 9 } })],
  ['U', () => frame.pivot({ index: 'REAL', columns: 'ZONE', values: 'V' })],
])('the meta of %s, the diagnostics and the notes outlast %s', (name, use) => {
  const result = use();
  expect([result.meta(name), result.diagnostics, result.notes]).toEqual([RATE, DIAGNOSTICS, NOTES]);
});

describe('assign', () => {
  test('takes expressions, lists and functions, each after the other', () => {
    const given = [1, 2, null, 4];
    const result = frame.assign({ HALF: 'V / 2', N: given, SUM: 'HALF + N', NAME: (row, n) => `${row.ZONE}${n}` });
    given[0] = 99;
    expect(values(result, 'SUM')).toEqual([6, null, null, 8]);
    expect(values(result, 'N')).toEqual([1, 2, null, 4]);
    expect(values(result, 'NAME')).toEqual(['U0', 'L1', 'U2', 'L3']);
  });

  test("a function's arithmetic does not turn a missing value into 0", () => {
    expect(values(frame.assign({ W: (row) => row.V + 1 }), 'W')).toEqual([11, null, 31, 9]);
  });

  test('a column is replaced in its place, and loses a unit that may no longer hold', () => {
    const result = frame.select('V', 'REAL').assign({ V: 'V * 2' });
    expect([result.columns, values(result, 'V'), result.meta('V')]).toEqual([
      ['V', 'REAL'],
      [20, null, 60, 16],
      undefined,
    ]);
  });
});

test('unique gives a plain list in order of appearance', () => {
  expect(frame.unique('REAL')).toEqual([1, 0]);
  expect(frame.unique('DATE')).toEqual([new Date('2020-01-01'), new Date('2021-01-01'), null]);
  expect(frame.head(0).unique('ZONE')).toEqual([]);
});

test('rename, drop and tail', () => {
  expect(frame.rename({ V: 'ZONE', ZONE: 'V' }).columns).toEqual(['REAL', 'DATE', 'V', 'ZONE']);
  expect(frame.drop('*E', ['V']).columns).toEqual(['REAL']);
  expect([0, 1, 9, Infinity].map((count) => values(frame.tail(count), 'V').length)).toEqual([0, 1, 4, 4]);
  expect(values(frame.tail(2), 'V')).toEqual([30, 8]);
  expect(() => frame.rename({ W: 'X' })).toThrow(NotFoundError);
  expect(() => frame.drop('W')).toThrow(NotFoundError);
});

test('describe skips missing values, and REAL', () => {
  const described = frame.describe();
  expect(described.columns).toEqual(['STATISTIC', 'V']);
  expect(Object.fromEntries(described.toRows().map(({ STATISTIC, V }) => [STATISTIC, V]))).toEqual({
    count: 3,
    mean: 16,
    std: Math.sqrt((36 + 196 + 64) / 2),
    min: 8,
    p10: expect.closeTo(8.4),
    p50: 10,
    p90: expect.closeTo(26),
    max: 30,
  });
});

describe('pivot', () => {
  test('sorts the rows, and leaves an absent cell missing', () => {
    expect(frame.tail(3).pivot({ index: 'REAL', columns: 'ZONE', values: 'V' }).toRows()).toEqual([
      { REAL: 0, L: 8, U: 30 },
      { REAL: 1, L: null, U: null },
    ]);
  });

  test('names columns by dates, and by a list of values', () => {
    const wide = frame.pivot({ index: ['ZONE'], columns: 'REAL', values: ['V', 'DATE'] });
    expect(wide.columns).toEqual(['ZONE', 'V_1', 'V_0', 'DATE_1', 'DATE_0']);
    const byDate = frame.pivot({ index: 'REAL', columns: 'DATE', values: 'V' });
    expect(byDate.columns).toEqual(['REAL', '2020-01-01', '2021-01-01', 'null']);
  });

  test('refuses to choose between two values for one cell', () => {
    const use = () => frame.pivot({ index: 'DATE', columns: 'ZONE', values: 'V' });
    expect(use).toThrow(/several rows have DATE 2020-01-01, ZONE U/);
  });
});

test.each([
  [{ V: { gt: 9 } }, [10, 30]],
  [{ V: { gte: 8, lt: 30 }, ZONE: { not: 'U' } }, [8]],
  [{ V: { not: [10] } }, [30, 8]],
  [{ V: { gt: 9, not: true } }, [8]],
  [{ V: { in: new Float32Array([8, 30]) } }, [30, 8]],
  [{ V: new Float64Array([NaN, 8]) }, [null, 8]],
  [{ REAL: new Int32Array([0]) }, [30, 8]],
  [{ DATE: { lt: '2020-06-01' } }, [10, 30]],
  [{ DATE: { gt: new Date('2020-06-01') } }, [null]],
  [{ DATE: frame.tail(2).column('DATE') }, [10, 30, 8]],
])('filter %j', (conditions, expected) => {
  expect(values(frame.filter(conditions), 'V')).toEqual(expected);
});

test.each([
  () => frame.assign('V / 2'),
  () => frame.assign({ W: [1, 2] }),
  () => frame.assign({ W: {} }),
  () => frame.assign({ W: async () => 1 }),
  () => frame.rename({ V: 'ZONE' }),
  () => frame.rename({ V: 1 }),
  () => frame.drop(),
  () => frame.tail(-1),
  () => frame.select('ZONE').describe(),
  () => frame.pivot({ index: 'REAL' }),
  () => frame.rename({ REAL: 'U' }).pivot({ index: 'U', columns: 'ZONE', values: 'V' }),
  () => frame.filter({ V: { over: 9 } }),
  () => frame.filter({ V: {} }),
  () => frame.filter({ DATE: { gt: 2020 } }),
  () => frame.filter({ ZONE: { gt: 'L' } }),
])('%s is a usage error', (use) => {
  expect(use).toThrow(UsageError);
});

describe('Frame.read', () => {
  test.each(['csv', 'json', 'arrow', 'feather', 'parquet'])('reads the %s that write makes', async (extension) => {
    const written = frame.assign({ 7: [1e20, 0.1, -Infinity, null], OK: [true, false, null, true] });
    const path = join(tempFolder(), `table.${extension}`);
    await written.write(path);
    const read = await Frame.read(path);
    expect([read.columns, read.toRows()]).toEqual([written.columns, written.toRows()]);
  });

  test('reads text as loadCsv does', async () => {
    const folder = tempFolder({ 'a.txt': 'Prices\n\nREAL;DAY;B\n1,5;01/02/2020;x\n' });
    const read = await Frame.read(join(folder, 'a.txt'), { dateOrder: 'mdy' });
    expect(read.toRows()).toEqual([{ REAL: 1.5, DAY: new Date('2020-01-02'), B: 'x' }]);
    expect(read.diagnostics.map(({ code }) => code)).toEqual(['skipped-line']);
    await expect(Frame.read(join(folder, 'a.txt'), { strict: true })).rejects.toThrow(DataError);
  });

  test('names the file that it cannot read', async () => {
    const folder = tempFolder({ 'a.json': '{"A": [1]}', 'b.parquet': 'A,B\n1,2\n' });
    for (const name of ['a.json', 'b.parquet', 'absent.csv']) {
      await expect(Frame.read(join(folder, name))).rejects.toMatchObject({ path: join(folder, name) });
    }
  });
});

test.each([0, 100])("filter's function sees a missing number as NaN, beside %i other columns", (others) => {
  const padding = Object.fromEntries(Array.from({ length: others }, (_, n) => [`V${n}`, [0, 0, 0]]));
  const ranked = Frame.from({ REAL: [0, 1, 2], RANK: [1, null, 9], ...padding });
  expect(ranked.filter((row) => row.RANK <= 2).unique('REAL')).toEqual([0]);
  expect(ranked.filter((row) => Number.isNaN(row.RANK)).unique('REAL')).toEqual([1]);
});

test('a float32 key meets the float64 that it is printed as, and the one that it widens to', () => {
  const single = Frame.from({ MD: Float32Array.of(0.1, 1650.3, 7), A: [1, 2, 3] });
  const double = Frame.from({ MD: [0.1, Math.fround(1650.3), 7.001], B: [10, 20, 30] });
  expect([...single.join(double, { on: 'MD' }).numbers('B')]).toEqual([10, 20, NaN]);
  expect(double.join(single, { on: 'MD', how: 'inner' }).unique('MD')).toEqual([0.1, Math.fround(1650.3)]);
});
