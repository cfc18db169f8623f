import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { toRows } from '../../src/frame/rows.js';
import { parseStatistic } from '../../src/series/statistics.js';
import { concatTables } from '../../src/table/concat.js';
import { formatTable } from '../../src/frame/print.js';
import { aggregateColumn, groupRows } from '../../src/table/group.js';
import { joinTables } from '../../src/table/join.js';
import { filterRows, sliceRows, sortTable, takeRows } from '../../src/table/rows.js';
import { makeTable, RATE } from '../support/tables.js';

/** Small tables with two keys that often repeat or are missing, and the row's number under `name`. */
const keyed = (name) =>
  fc.array(fc.tuple(fc.constantFrom(0, 1, 2, NaN), fc.constantFrom('a', 'b', null))).map((rows) =>
    makeTable({
      n: ['float64', rows.map(([n]) => n)],
      t: ['text', rows.map(([, t]) => t)],
      [name]: ['int32', rows.map((_, row) => row)],
    }),
  );
const sameKeys = (a, b) => a.n === b.n && a.t === b.t;

test('rows are taken, sliced and filtered', () => {
  const table = makeTable({ i: ['int32', [1, 2, 3]], t: ['text', ['a', 'b', 'c']] });
  expect(takeRows(table, [2, -1])).toEqual(makeTable({ i: ['float64', [3, NaN]], t: ['text', ['c', null]] }));
  const last = makeTable({ i: ['int32', [3]], t: ['text', ['c']] });
  expect([sliceRows(table, 2, 9), filterRows(table, (row) => row > 1)]).toEqual([last, last]);
});

describe('concat', () => {
  const stack = (...columns) =>
    concatTables(columns.map((x) => makeTable(x ? { x } : { y: ['int32', [0]] }))).columns[0];

  test('widens types without loss', () => {
    expect(stack(['int32', [2 ** 24 + 1]], ['float32', [0.5]]).values).toEqual(Float64Array.of(2 ** 24 + 1, 0.5));
    expect(stack(['int32', [1]], undefined).values).toEqual(Float64Array.of(1, NaN));
    expect(stack(['float32', [0.1]], ['date', [0]], ['text', ['a']]).values).toEqual(['0.1', '1970-01-01', 'a']);
    expect(stack(['text', [null]], ['date', [5]])).toMatchObject({ type: 'date', values: Float64Array.of(NaN, 5) });
  });

  test('refuses units that differ', () => {
    expect(() => stack(['float32', [1], RATE], ['float32', [1], { ...RATE, unit: 'STB/DAY' }])).toThrow(
      /SM3\/DAY.*STB\/DAY/,
    );
  });
});

test('a join equals nested loops', () => {
  fc.assert(
    fc.property(keyed('left'), keyed('right'), fc.constantFrom('left', 'inner', 'outer'), (left, right, how) => {
      const [lefts, rights] = [toRows(left), toRows(right)];
      const expected = lefts.flatMap((a) => {
        const pairs = rights.filter((b) => sameKeys(a, b)).map((b) => ({ ...a, ...b }));
        return pairs.length || how === 'inner' ? pairs : [{ ...a, right: null }];
      });
      if (how === 'outer')
        expected.push(...rights.filter((b) => !lefts.some((a) => sameKeys(a, b))).map((b) => ({ ...b, left: null })));
      expect(toRows(joinTables(left, right, ['n', 't'], how))).toEqual(expected);
    }),
  );
  expect(() => joinTables(makeTable({ k: ['int32', [1]] }), makeTable({ k: ['text', ['1']] }), ['k'], 'left')).toThrow(
    /numbers on the left/,
  );
});

test('a sort equals that of row objects', () => {
  fc.assert(
    fc.property(keyed('row'), (table) => {
      const expected = toRows(table).sort(
        (a, b) => (b.n ?? -1) - (a.n ?? -1) || (a.t ?? 'z').localeCompare(b.t ?? 'z'),
      );
      expect(toRows(sortTable(table, ['n', 't'], [true, false]))).toEqual(expected);
    }),
  );
});

test('group sums equal those of row objects', () => {
  fc.assert(
    fc.property(keyed('row'), (table) => {
      const rows = toRows(table);
      const firsts = rows.filter((a) => rows.find((b) => sameKeys(a, b)) === a);
      const sums = firsts.map((a) => rows.reduce((sum, b) => sum + (sameKeys(a, b) ? b.row : 0), 0));
      expect([
        ...aggregateColumn(table.columns[2], groupRows(table, ['n', 't']), parseStatistic('sum')).values,
      ]).toEqual(sums);
    }),
  );
});

test('a printed table is cut to its size, and its control characters are spelled out', () => {
  const table = makeTable({
    x: ['float64', [1 / 3, 0, 0, 123456789.25]],
    t: ['text', ['a\n\x1b', '', '', 'z']],
    'left out': ['int32', [1, 2, 3, 4]],
  });
  expect(formatTable(table, { maxRows: 2, width: 24 }).split('\n')).toEqual([
    '        x  t        …',
    '0.3333333  a\\n\\x1b  …',
    '        …  …        …',
    '123456789  z        …',
    '4 rows × 3 columns (1 not shown)',
  ]);
});

test('groups are those of a map, whether their keys have few values or many', () => {
  const rowsWith = (most) => fc.array(fc.tuple(fc.nat(most), fc.nat(most), fc.nat(1)), { maxLength: 80, size: 'max' });
  fc.assert(
    fc.property(fc.oneof(rowsWith(2), rowsWith(30)), (rows) => {
      const expected = new Map();
      for (const [n, row] of rows.entries()) expected.set(row.join(), [...(expected.get(row.join()) ?? []), n]);
      const [a, b, c] = [0, 1, 2].map((key) => ['int32', rows.map((row) => row[key])]);
      expect(groupRows(makeTable({ a, b, c }), ['a', 'b', 'c']).map((own) => [...own])).toEqual([...expected.values()]);
    }),
  );
});
