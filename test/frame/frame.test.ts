import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { NotFoundError, UsageError } from '../../src/base/errors.js';
import { Frame, isFrame, toFrame } from '../../src/frame/frame.js';
import { tempFolder } from '../support/folders.js';
import { makeTable, RATE } from '../support/tables.js';

const [JAN, FEB] = [new Date('2020-01-01'), new Date('2020-02-01')];
const WARNING = { code: 'unfinished', message: 'cut short' };
const table = makeTable({
  REAL: ['int32', [0, 0, 1, 1]],
  DATE: ['date', [+FEB, +JAN, +JAN, +FEB]],
  WOPR: ['float32', [0.1, 2, 4, NaN], RATE],
  WELL: ['text', ['OP10', 'OP2', null, 'OP2']],
});
const frame = toFrame(table, [WARNING]);
const values = (source, name) => source.toRows().map((row) => row[name]);

describe('reading', () => {
  test('columns, rows and metadata', () => {
    expect(frame.column('WOPR')).toBe(table.columns[2].values);
    expect(frame.column('DATE')).toEqual([FEB, JAN, JAN, FEB]);
    expect(frame.numbers('REAL')).toEqual(Float64Array.of(0, 0, 1, 1));
    expect(frame.toRows()[3]).toEqual({ REAL: 1, DATE: FEB, WOPR: null, WELL: 'OP2' });
    expect([frame.meta('WOPR'), frame.meta('REAL')]).toEqual([RATE, undefined]);
    expect(JSON.stringify(frame.head(1))).toBe(
      '[{"REAL":0,"DATE":"2020-02-01T00:00:00.000Z","WOPR":0.1,"WELL":"OP10"}]',
    );
    expect(() => frame.column('wopr')).toThrow(/Nearest: WOPR/);
    expect(() => frame.numbers('WELL')).toThrow(UsageError);
  });

  test('a frame cannot be changed, or made with new', () => {
    expect(() => frame.columns.pop()).toThrow(TypeError);
    expect(() => frame.column('WELL').sort()).toThrow(TypeError);
    expect(() => (frame.numRows = 9)).toThrow(TypeError);
    expect(() => new Frame([])).toThrow(/Frame.from/);
    expect([frame, {}, null].map(isFrame)).toEqual([true, false, false]);
  });
});

describe('Frame.from', () => {
  test('types each column over all rows', () => {
    const rows = [
      { a: 1, b: true, c: 1, d: 2n ** 60n },
      { a: NaN, c: 'x', d: 1n, e: JAN },
    ];
    expect(Frame.from(rows).toRows()).toEqual([
      { a: 1, b: true, c: '1', d: '1152921504606846976', e: null },
      { a: null, b: null, c: 'x', d: '1', e: JAN },
    ]);
  });

  test('copies columns, from another realm too', () => {
    const columns = runInNewContext('({ a: Float32Array.of(1, 2), b: [new Date(0), null], c: Int8Array.of(3, 4) })');
    const made = Frame.from(columns);
    columns.a[0] = 9;
    expect(made.columns.map((name) => made.column(name))).toEqual([
      Float32Array.of(1, 2),
      [new Date(0), null],
      Int32Array.of(3, 4),
    ]);
  });

  test('takes any name', () => {
    const text = '[{"__proto__":1,"constructor":null},{"__proto__":null,"constructor":2}]';
    expect(JSON.stringify(Frame.from(JSON.parse(text)))).toBe(text);
  });

  test.each([
    [{ a: [1], b: [1, 2] }, /"a" has 1 values but "b" has 2/],
    [{ a: 'text' }, /must be a list/],
    [[{ a: {} }], /row 0 of "a" is an object/],
    [[{ a: new Date(NaN) }], /invalid Date/],
    [[[1, 2]], /row 0 must be an object/],
    [Promise.resolve([]), /await/],
    [null, /not null/],
  ])('refuses %o', (source, message) => {
    expect(() => Frame.from(source)).toThrow(message);
  });
});

describe('verbs', () => {
  test('select takes names and wildcards, and keeps metadata and diagnostics', () => {
    const selected = frame.select('W*', ['REAL', 'WOPR']);
    expect([selected.columns, selected.meta('WOPR'), selected.diagnostics]).toEqual([
      ['WOPR', 'WELL', 'REAL'],
      RATE,
      [WARNING],
    ]);
    expect(Frame.from({ 'V[m3]': [1], Vm: [2] }).select('V[m3]').columns).toEqual(['V[m3]']);
    expect(() => frame.select('F*')).toThrow(NotFoundError);
  });

  test('filter by values or by a function', () => {
    expect(values(frame.filter({ DATE: '2020-01-01', REAL: [1, 5] }), 'WOPR')).toEqual([4]);
    expect(values(frame.filter({ WOPR: [0.1, null] }), 'WELL')).toEqual(['OP10', 'OP2']);
    expect(
      values(
        frame.filter((row, index) => row.WOPR > 1 && index !== 2),
        'WOPR',
      ),
    ).toEqual([2]);
  });

  test('a predicate sees all of a wide row', () => {
    const wide = Frame.from(Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`V${n}`, [n, -n]])));
    const seen = [];
    expect(
      values(
        wide.filter((row) => seen.push({ ...row }) && row.V99 < 0),
        'V1',
      ),
    ).toEqual([-1]);
    expect(seen).toEqual(wide.toRows());
  });

  test('sort is natural and stable, with missing values last', () => {
    expect(values(frame.sort('WELL'), 'WELL')).toEqual(['OP2', 'OP2', 'OP10', null]);
    expect(values(frame.sort('WOPR', { descending: true }), 'REAL')).toEqual([1, 0, 0, 1]);
    expect(values(frame.sort(['DATE', 'REAL'], { descending: [false, true] }), 'WELL')).toEqual([
      null,
      'OP2',
      'OP2',
      'OP10',
    ]);
  });

  test('join pairs on the shared index columns', () => {
    const parameters = Frame.from({ REAL: [1, 2], PORO: [0.25, 0.5] });
    expect(values(frame.join(parameters), 'PORO')).toEqual([null, null, 0.25, 0.25]);
    expect(values(frame.join(parameters, { how: 'outer' }), 'REAL')).toEqual([0, 0, 1, 1, 2]);
    const twice = frame.join(frame, { suffix: '_2' });
    expect([twice.columns.slice(4), twice.numRows, twice.diagnostics]).toEqual([['WOPR_2', 'WELL_2'], 4, [WARNING]]);
  });

  test('groupBy sorts its groups and skips missing values', () => {
    expect(frame.groupBy('DATE').agg('mean').toRows()).toEqual([
      { DATE: JAN, WOPR: 3 },
      { DATE: FEB, WOPR: Math.fround(0.1) },
    ]);
    const [row] = frame
      .groupBy('DATE')
      .agg({ WOPR: ['p25', 'std'], WELL: 'count' }, { convention: 'oil' })
      .toRows();
    expect(row).toEqual({ DATE: JAN, WOPR_p25: 3.5, WOPR_std: Math.SQRT2, WELL: 1 });
    expect(frame.head(0).groupBy('DATE').agg('mean').numRows).toBe(0);
  });

  test('concat fills gaps and keeps metadata', () => {
    const both = Frame.concat([Frame.from({ REAL: [7] }), frame.head(2)]);
    expect([values(both, 'WELL'), both.meta('WOPR'), both.diagnostics]).toEqual([
      [null, 'OP10', 'OP2'],
      RATE,
      [WARNING],
    ]);
  });

  test.each([
    () => frame.select(),
    () => frame.head(-1),
    () => frame.filter({ REAL: '1' }),
    () => frame.filter({ REAL: undefined }),
    () => frame.filter([true]),
    () => frame.filter(async () => false),
    () => frame.sort('REAL', { ascending: false }),
    () => frame.sort(['REAL', 'DATE'], { descending: [true] }),
    () => frame.join(frame),
    () => frame.join(Frame.from({ X: [1] })),
    () => frame.join([]),
    () => frame.groupBy('DATE').agg('average'),
    () => frame.groupBy('DATE').agg({ WELL: 'mean' }),
    () => frame.groupBy('REAL').agg({ REAL: 'count' }),
    () => Frame.concat(frame, frame),
  ])('%s is a usage error', (use) => {
    expect(use).toThrow(UsageError);
  });
});

describe('output', () => {
  test('write gives what toCsv does', async () => {
    const path = join(tempFolder(), 'new/a.csv');
    await frame.head(2).write(path);
    const expected = 'REAL,DATE,WOPR,WELL\n0,2020-02-01,0.1,OP10\n0,2020-01-01,2.0,OP2\n';
    expect([readFileSync(path, 'utf8'), frame.head(2).toCsv()]).toEqual([expected, expected]);
    expect(Frame.from({ a: ['=1'] }).toCsv({ escapeFormulas: false })).toBe('a\n=1\n');
  });

  test('console.log shows an aligned table', () => {
    expect(inspect(frame).split('\n')).toEqual([
      'REAL  DATE        WOPR  WELL',
      '   0  2020-02-01   0.1  OP10',
      '   0  2020-01-01     2  OP2',
      '   1  2020-01-01     4  null',
      '   1  2020-02-01  null  OP2',
      '4 rows × 4 columns, 1 warning in .diagnostics',
    ]);
  });

  test('HTML is escaped and cut', () => {
    const html = Frame.from({ '<b>': ['<script>', 'middle', 'a&b'], hidden: [1, 2, 3] }).toHtml({
      maxRows: 2,
      maxColumns: 1,
    });
    expect(html).not.toMatch(/<b>|<script>|middle|hidden/);
    expect(html).toMatch(/&#60;script&#62;.*a&#38;b.*3 rows × 2 columns \(1 not shown\)/s);
  });
});
