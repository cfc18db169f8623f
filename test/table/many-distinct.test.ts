// A Map or a Set throws at 2^24 entries. Here they throw much sooner, so that small tables show who depends on that.
import { expect, test, vi } from 'vitest';
import { Frame } from '../../src/index.js';
import { collectCsv } from '../../src/results/tables/collect/text-formats.js';
import { combineTables } from '../../src/results/tables/combine-tables.js';
import { distinct, Numbering } from '../../src/table/numbering.js';
import { collect } from '../support/collecting.js';
import { range } from '../support/grid-cases.js';
import { makeTable } from '../support/tables.js';

vi.mock('../../src/base/memory.js', async (original) => ({ ...(await original()), MOST_MAP_ENTRIES: 100 }));

const MOST = 100;
const ROWS = 3 * MOST;

function withSmallMaps(work) {
  const { set } = Map.prototype;
  const { add } = Set.prototype;
  const limited = (insert) =>
    function (key, value) {
      if (this.size >= MOST && !this.has(key)) throw new RangeError('maximum size exceeded');
      return insert.call(this, key, value);
    };
  [Map.prototype.set, Set.prototype.add] = [limited(set), limited(add)];
  try {
    return work();
  } finally {
    [Map.prototype.set, Set.prototype.add] = [set, add];
  }
}

const toFile = (cells) => `A;B\n${cells.map((cell) => `${cell};1\n`).join('')}`;
const NAMES = range(ROWS, (n) => `w${n}`);

test('the limit of these tests is felt', () => {
  expect(() => withSmallMaps(() => new Set(NAMES))).toThrow(RangeError);
  expect(() => withSmallMaps(() => new Map(NAMES.entries()))).toThrow(RangeError);
});

test('values keep their numbers across several maps', () => {
  const numbering = new Numbering();
  const numbers = withSmallMaps(() => [...NAMES, ...NAMES].map((name) => numbering.numberOf(name)));
  expect([numbers, numbering.values()]).toEqual([[...range(ROWS), ...range(ROWS)], NAMES]);
});

test('the distinct ones of many values are listed', () => {
  expect(withSmallMaps(() => distinct([...NAMES, ...NAMES]))).toEqual(NAMES);
});

test.each([
  ['found', {}],
  ['declared', { types: { A: 'date' } }],
])('a column of distinct dates is %s, and its last date settles the order of all', (_, options) => {
  const cells = [...range(ROWS, (n) => `01/02/${2000 + n}`), '13/02/1999'];
  const { data, notes } = withSmallMaps(() => collect(collectCsv, [toFile(cells)], options));
  expect(data.A).toEqual([...range(ROWS, (n) => `${2000 + n}-02-01Z`), '1999-02-13Z']);
  expect(notes).toEqual([]);
});

test('an expression compares and gives distinct texts', () => {
  const frame = Frame.from({ WELL: NAMES });
  const result = withSmallMaps(() => frame.assign({ NEW: "WELL == 'w250' ? 'shut' : WELL" }));
  expect(result.column('NEW')).toEqual(NAMES.with(250, 'shut'));
});

test('a number finds its name among distinct ones', () => {
  const frame = Frame.from({ WELL: range(ROWS, (n) => `00${n}`) });
  expect(withSmallMaps(() => frame.filter({ WELL: 7 })).column('WELL')).toEqual(['007']);
});

test('long tables are subtracted over the rows that both have', () => {
  const tableOf = (numbers, factor) =>
    makeTable({ WELL: ['text', numbers.map((n) => `w${n}`)], X: ['float64', numbers.map((n) => factor * n)] });
  const shifted = range(ROWS, (n) => n + 10);
  const tables = [tableOf(range(ROWS), 3), tableOf(shifted.toReversed(), 1)];
  const { columns } = withSmallMaps(() => combineTables(tables, [1, -1], ['WELL']));
  expect(columns[0].values).toEqual(NAMES.slice(10));
  expect([...columns[1].values]).toEqual(range(ROWS - 10, (n) => 2 * (n + 10)));
});
