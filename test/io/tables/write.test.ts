import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableFromIPC } from 'apache-arrow';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { describe, expect, test } from 'vitest';
import { Call } from '../../../src/base/call.js';
import { UsageError } from '../../../src/base/errors.js';
import { openTableFile } from '../../../src/io/tables/read.js';
import { formatOfPath } from '../../../src/base/table-formats.js';
import { encodeTables, writeTables } from '../../../src/io/tables/write.js';
import { sliceRows } from '../../../src/table/rows.js';
import { tempFolder } from '../../support/folders.js';
import { encode, makeTable, RATE } from '../../support/tables.js';

const BLOCK = { ...RATE, isRate: false, keyword: 'BPR', unit: 'BARSA', wgname: null, num: 14 };
const TABLE = makeTable({
  REAL: ['int32', [0, -7, 2 ** 31 - 1]],
  DATE: ['date', [Date.UTC(1960, 0, 1), NaN, Date.UTC(2300, 5, 1)]],
  'WOPR:OP1': ['float32', [0.1, NaN, -Infinity], RATE],
  'BPR:1,2,3': ['float64', [1 / 3, -1e21, NaN], BLOCK],
  NOTE: ['text', ['"Blå",\n☃', '', null]],
  OK: ['boolean', [true, null, false]],
});
const ROWS = [
  {
    REAL: 0,
    DATE: new Date('1960-01-01'),
    'WOPR:OP1': Math.fround(0.1),
    'BPR:1,2,3': 1 / 3,
    NOTE: '"Blå",\n☃',
    OK: true,
  },
  { REAL: -7, DATE: null, 'WOPR:OP1': null, 'BPR:1,2,3': -1e21, NOTE: '', OK: null },
  { REAL: 2 ** 31 - 1, DATE: new Date('2300-06-01'), 'WOPR:OP1': -Infinity, 'BPR:1,2,3': null, NOTE: null, OK: false },
];
const CHUNKS = [sliceRows(TABLE, 0, 0), sliceRows(TABLE, 0, 1), sliceRows(TABLE, 1, 3)];
const text = async (format, chunks, options?) => String(await encode(format, chunks, options));
const long = (length) =>
  makeTable({
    N: ['int32', Array.from({ length }, (_, n) => n)],
    X: ['float32', Array.from({ length }, (_, n) => (n % 7 ? n / 2 : NaN))],
  });

test('the extension chooses the format', () => {
  expect(['a.CSV', 'a.b.json', 'a.feather', 'a.parquet'].map(formatOfPath)).toEqual([
    'csv',
    'json',
    'arrow',
    'parquet',
  ]);
  expect(() => formatOfPath('a.xls')).toThrow(UsageError);
});

describe('CSV', () => {
  test('formats every type', async () => {
    expect(await text('csv', CHUNKS)).toBe(
      'REAL,DATE,WOPR:OP1,"BPR:1,2,3",NOTE,OK\n' +
        '0,1960-01-01,0.1,0.3333333333333333,"""Blå"",\n☃",true\n' +
        '-7,,,-1e+21,"",\n' +
        '2147483647,2300-06-01,-Infinity,,,false\n',
    );
  });

  test('gives the dates of a column one layout', async () => {
    const table = makeTable({ A: ['date', [0, 1000]], B: ['date', [0, -1]] });
    expect(await text('csv', [table])).toBe(
      'A,B\n1970-01-01T00:00:00,1970-01-01T00:00:00.000\n1970-01-01T00:00:01,1969-12-31T23:59:59.999\n',
    );
  });

  test('escapes formulas in cells and headers, but no number', async () => {
    const table = makeTable({ '=A': ['text', ['=1+1', '@x', '-2+3', ' +x', '\tx', '-1.5e3', 'a=b', 'a;=b']] });
    expect(await text('csv', [table])).toBe(`'=A\n'=1+1\n'@x\n'-2+3\n' +x\n"'\tx"\n-1.5e3\na=b\n"a;=b"\n`);
    expect(await text('csv', [table], { escapeFormulas: false })).toMatch(/^=A\n=1\+1\n@x\n/);
  });

  test('writes a float64 of few decimals as JavaScript does', async () => {
    const decimal = fc.tuple(fc.maxSafeInteger(), fc.nat(16), fc.nat(9));
    const numbers = fc
      .sample(decimal, { numRuns: 20_000, seed: 1 })
      .map(([digits, cut, places]) => Math.trunc(digits / 10 ** cut) / 10 ** places + 0);
    const lines = (await text('csv', [makeTable({ A: ['float64', numbers] })])).trim().split('\n');
    expect(lines.slice(1).map((line) => line.replace(/\.0$/, ''))).toEqual(numbers.map(String));
  });

  test('never leaves a row blank', async () => {
    expect(await text('csv', [makeTable({ A: ['float32', [NaN, 1]] })])).toBe('A\n""\n1.0\n');
  });

  test('reads back through another parser', async () => {
    const row = fc.tuple(
      fc.float({ noNaN: true }),
      fc.string({ unit: 'grapheme' }),
      fc.double({ noNaN: true }),
      fc.float({ noNaN: true }),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(row, { maxLength: 600, size: 'max' }), async (rows) => {
        const [a, b, c, d] = [0, 1, 2, 3].map((n) => rows.map((cells) => cells[n]));
        const table = makeTable({ a: ['float32', a], b: ['text', b], c: ['float64', c], d: ['float32', d] });
        const cells = parse(await encode('csv', [table], { escapeFormulas: false }), { from: 2 });
        expect(cells.map(([a, b, c, d]) => [Math.fround(+a), b, +c, Math.fround(+d)])).toEqual(rows);
      }),
      { numRuns: 15 },
    );
  });
});

test('JSON is a list of rows', async () => {
  const expected = ROWS.map((row) => ({ ...row, DATE: row.DATE?.toISOString() ?? null }));
  expected[0]['WOPR:OP1'] = 0.1;
  expect(JSON.parse(await text('json', CHUNKS))).toEqual(expected);
  expect(await text('json', [CHUNKS[0]])).toBe('[]\n');
});

test('apache-arrow reads our Arrow, with the metadata that webviz expects', async () => {
  const table = tableFromIPC(await encode('arrow', CHUNKS, { metadata: { a: 'b' } }));
  expect(table.toArray().map((row) => ({ ...row }))).toEqual(
    ROWS.map((row) => ({ ...row, DATE: row.DATE?.getTime() ?? null })),
  );
  const { fields, metadata } = table.schema;
  expect(String(fields[1].type)).toBe('Timestamp<MILLISECOND>');
  expect(Object.fromEntries(fields[3].metadata)).toEqual({
    unit: 'BARSA',
    is_total: 'False',
    is_rate: 'False',
    is_historical: 'False',
    keyword: 'BPR',
    wgname: 'None',
    get_num: '14',
  });
  expect(fields[2].metadata.get('is_rate')).toBe('True');
  expect(metadata.get('a')).toBe('b');
});

test('short and long texts of any script read back through other readers', async () => {
  const read = {
    csv: (bytes) => parse(bytes, { columns: true }),
    json: (bytes) => JSON.parse(String(bytes)),
    arrow: (bytes) => tableFromIPC(bytes).toArray(),
    parquet: (bytes) => parquetReadObjects({ file: new Uint8Array(bytes).buffer }),
  };
  // Many lengths, with the wide characters last or throughout.
  const texts = Array.from({ length: 40 }, (_, n) =>
    ['~', '\x80', 'ø', '☃', '🛢'].flatMap((last) => ['x'.repeat(n) + last, last.repeat(n + 1)]),
  ).flat();
  for (const [format, toRows] of Object.entries(read)) {
    const rows = await toRows(await encode(format, [makeTable({ A: ['text', texts], B: ['text', texts] })]));
    expect(rows.map(({ A, B }) => [A, B])).toEqual(texts.map((one) => [one, one]));
  }
});

test('a batch holds no more text than its offsets can measure', async () => {
  const texts = Array(70).fill('x'.repeat(2 ** 20));
  const arrow = tableFromIPC(await encode('arrow', [makeTable({ A: ['text', texts] })]));
  expect(arrow.batches.map(({ numRows }) => numRows)).toEqual([35, 35]);
});

test('hyparquet reads our Parquet', async () => {
  const { buffer } = new Uint8Array(await encode('parquet', CHUNKS));
  expect(await parquetReadObjects({ file: buffer })).toEqual(ROWS);
  expect(parquetMetadata(buffer).schema[2].converted_type).toBe('TIMESTAMP_MILLIS');
});

describe.each(['arrow', 'parquet'])('%s', (format) => {
  test.each([
    ['every type', CHUNKS, TABLE],
    ['no rows', [CHUNKS[0]], CHUNKS[0]],
    ['no columns', [], makeTable({})],
    ['several batches', [long(140_000)], long(140_000)],
  ])('is lossless with %s', async (_, chunks, whole) => {
    const path = join(tempFolder(), `a.${format}`);
    await writeTables(path, chunks, { metadata: { version: '1' } }, new Call('test'));
    const file = await openTableFile(path);
    expect(file.metadata).toEqual({ version: '1' });
    expect(await file.read()).toEqual(whole);
  });
});

describe.each(['csv', 'json', 'arrow', 'parquet'] as const)('streaming %s', (format) => {
  const chunk = long(50_000);

  test('hands on bytes before the input ends', async () => {
    let given = 0;
    function* chunks() {
      while (given++ < 100) yield chunk;
    }
    await encodeTables(format, chunks(), {}, new Call('test'))[Symbol.asyncIterator]().next();
    expect(given).toBeLessThan(10);
  });

  test('writes to a file what it yields', async () => {
    const path = join(tempFolder(), `a.${format}`);
    await writeTables(path, Array(12).fill(chunk), {}, new Call('test'));
    expect(readFileSync(path).equals(await encode(format, Array(12).fill(chunk)))).toBe(true);
  });

  test('refuses chunks with differing units', async () => {
    const chunks = ['SM3/DAY', 'STB/DAY'].map((unit) => makeTable({ RATE: ['float32', [1], { ...RATE, unit }] }));
    await expect(encode(format, chunks)).rejects.toMatchObject({ code: 'unit-mismatch' });
  });

  test('keeps the old file when the columns change, or on an abort', async () => {
    const folder = tempFolder({ [`a.${format}`]: 'old' });
    const path = join(folder, `a.${format}`);
    await expect(writeTables(path, [chunk, TABLE], {}, new Call('test'))).rejects.toThrow(/N \(int32\).*REAL/);
    const controller = new AbortController();
    function* chunks() {
      yield chunk;
      controller.abort(new Error('stop'));
      yield chunk;
    }
    await expect(writeTables(path, chunks(), {}, new Call('test', { signal: controller.signal }))).rejects.toThrow(
      'stop',
    );
    expect([readdirSync(folder).length, readFileSync(path, 'utf8')]).toEqual([1, 'old']);
  });
});
