import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { DataError, FmuError, LimitError, NotFoundError } from '../../../src/base/errors.js';
import { setLimits } from '../../../src/base/limits.js';
import { OpenFile } from '../../../src/io/input-file.js';
import { decompress } from '../../../src/io/tables/codecs.js';
import { openTableFile } from '../../../src/io/tables/read.js';
import { DATA, tempFolder } from '../../support/folders.js';
import { encode, makeTable, RATE } from '../../support/tables.js';

const fixture = (name) => join(DATA, 'tables', name);
const load = async (path, names?) => (await openTableFile(path)).read(names);
const save = (bytes) => join(tempFolder({ table: bytes }), 'table');

const TIMES = ['date', [-1000, NaN, Date.UTC(2020, 1, 29, 6), Date.UTC(2200, 0, 1)]];
const DAYS = ['date', [Date.UTC(1950, 0, 1), NaN, Date.UTC(2020, 1, 29), Date.UTC(2300, 0, 1)]];
const TEXTS = ['text', ['', null, 'Blåbær ☃ and more than twelve bytes', 'a']];
const TYPES = makeTable({
  int8: ['int32', [-128, 0, 1, 127]],
  uint16: ['int32', [0, 1, 2, 65535]],
  int32: ['float64', [-(2 ** 31), NaN, 0, 2 ** 31 - 1]],
  uint32: ['float64', [0, 1, 2, 2 ** 32 - 1]],
  int64: ['float64', [1 - 2 ** 53, NaN, 0, 2 ** 40]],
  huge: ['text', ['1', null, '-3', '9007199254740993']],
  uint64: ['text', ['0', '1', '2', '18446744073709551615']],
  float16: ['float32', [-1.5, NaN, 2 ** -24, Infinity]],
  'WOPR:OP1': ['float32', [0.5, NaN, NaN, -2], RATE],
  float64: ['float64', [0.1, NaN, 1e300, -Infinity]],
  bool: ['boolean', [true, null, false, true]],
  string: TEXTS,
  large: TEXTS,
  dictionary: ['text', ['b', null, 'a', 'b']],
  date32: DAYS,
  date64: DAYS,
  s: TIMES,
  ms: TIMES,
  us: TIMES,
  ns: TIMES,
  zoned: TIMES,
  fine: [
    'text',
    [
      expect.stringMatching(/^1970-01-01[T0:.]*$/),
      null,
      expect.stringMatching(/:00\.0010*$/),
      '1969-12-31T23:59:59.999999999',
    ],
  ],
  decimal: ['float64', [-0.05, NaN, 12.3, 0]],
  'long decimal': ['text', ['1.5', null, expect.stringMatching(/^-2(\.0)?$/), '12345678901234567.8']],
  nothing: ['float64', [NaN, NaN, NaN, NaN]],
});
const FILES = [
  ...['uncompressed', 'lz4', 'zstd'].map((codec) => `types-${codec}.arrow`),
  ...['snappy', 'zstd', 'gzip', 'lz4'].map((codec) => `types-${codec}.parquet`),
];

describe('files from other writers', () => {
  test.each(FILES)('%s gives every type without loss', async (name) => {
    const file = await openTableFile(fixture(name));
    expect(file).toMatchObject({ numRows: 4, metadata: { origin: 'pyarrow' } });
    expect(file.fields[8]).toMatchObject({ name: 'WOPR:OP1', type: 'float32', meta: RATE });
    expect(await file.read()).toEqual(TYPES);
  });

  test("res2df's file has dates and vector metadata", async () => {
    const { columns } = await load(join(DATA, 'ert/converted/TERN-0.arrow'), ['FOPT', 'DATE']);
    expect(columns.map(({ type }) => type)).toEqual(['float32', 'date']);
    expect(columns[0].meta).toMatchObject({
      unit: 'SM3',
      isTotal: true,
      isRate: false,
      keyword: 'FOPT',
      wgname: null,
      num: null,
    });
  });

  test.each(['nested.arrow', 'nested.parquet'])('%s refuses only its nested columns', async (name) => {
    expect(await load(fixture(name), ['last', 'view'])).toEqual(
      makeTable({ last: ['float64', [1, 2, 3, 4]], view: TEXTS }),
    );
    for (const column of ['list', 'struct']) {
      await expect(load(fixture(name), [column])).rejects.toMatchObject({ code: 'unsupported', path: fixture(name) });
    }
  });

  test("pandas' indices become columns", async () => {
    const x = ['float64', [1.5, 2.5, 3.5]];
    expect(await load(fixture('range-index.parquet'))).toEqual(makeTable({ x, REAL: ['float64', [10, 12, 14]] }));
    expect(await load(fixture('index.arrow'))).toEqual(makeTable({ x, ZONE: ['text', ['a', 'c', 'b']] }));
  });

  test('a unit on a field of numbers reaches its column, and is written again', async () => {
    const table = tableFromArrays({ STOIIP: Float64Array.of(1), N: Float64Array.of(2), ZONE: ['A'] });
    for (const [n, unit] of ['stb', '', 'm'].entries()) table.schema.fields[n].metadata.set('unit', unit);
    const read = await load(save(tableToIPC(table, 'file')));
    expect(read.columns.map(({ meta }) => meta?.unit)).toEqual(['stb', undefined, undefined]);
    expect(await load(save(await encode('parquet', [read])))).toEqual(read);
  });

  test("Parquet's older LZ4 is read with Hadoop's sizes before each block, and without", () => {
    // A block of three literals, with no match.
    const block = Buffer.from('\x30abc');
    const framed = Buffer.concat([Buffer.of(0, 0, 0, 3, 0, 0, 0, 4), block]);
    expect(String(decompress('LZ4', Buffer.concat([framed, framed]), 6))).toBe('abcabc');
    expect(String(decompress('LZ4', block, 3))).toBe('abc');
  });

  test("DuckDB's delta and split encodings", async () => {
    const n = Array.from({ length: 1000 }, (_, row) => row);
    expect(await load(fixture('duckdb.parquet'))).toEqual(
      makeTable({ n: ['int32', n], x: ['float64', n.map((i) => i / 4)], well: ['text', n.map((i) => `w${i % 3}`)] }),
    );
  });
});

describe.each(['arrow', 'parquet'])('a %s file', (format) => {
  const wide = (rows) =>
    makeTable(
      Object.fromEntries(
        Array.from({ length: 300 }, (_, n) => [
          `V${n}`,
          ['float32', Array.from({ length: rows }, (_, row) => n + Math.sin(row))],
        ]),
      ),
    );

  test('is read only where the wanted columns are', async () => {
    const table = wide(2000);
    const bytes = await encode(format, [table]);
    const read = vi.spyOn(OpenFile.prototype, 'readRanges');
    onTestFinished(() => read.mockRestore());
    expect((await load(save(bytes), ['V299', 'V7'])).columns).toEqual([table.columns[299], table.columns[7]]);
    expect(read.mock.calls.flat(2).reduce((sum, { length }) => sum + length, 0)).toBeLessThan(bytes.length / 20);
  });

  test('is not confused with another of the same schema', async () => {
    const tables = [wide(3), wide(5)];
    const files = [];
    for (const table of tables) files.push(await openTableFile(save(await encode(format, [table]))));
    expect(await Promise.all(files.map((file) => file.read()))).toEqual(tables);
  });

  test('reports a wrong name, a result over the limit, and a change since it was opened', async () => {
    const path = save(await encode(format, [wide(10)]));
    const file = await openTableFile(path);
    await expect(file.read(['v12'])).rejects.toThrow(/Nearest: V12/);
    const before = setLimits({ resultBytes: 1000 });
    onTestFinished(() => void setLimits(before));
    await expect(file.read()).rejects.toThrow(LimitError);
    expect((await file.read(['V1'])).numRows).toBe(10);
    writeFileSync(path, await encode(format, [wide(20)]));
    await expect(file.read(['V1'])).rejects.toMatchObject({ code: 'changed' });
  });
});

describe('bad files', () => {
  test('an impossible size never reaches a native decoder', () => {
    expect(() => decompress('SNAPPY', Buffer.of(255, 255, 255, 255, 15, 0), 100)).toThrow(/impossible size/);
    expect(() => decompress('LZ4_RAW', Buffer.alloc(8), -31)).toThrow(/negative size/);
    expect(() => decompress('LZ4_RAW', Buffer.alloc(8), 2 ** 30)).toThrow(/impossible size/);
  });

  test('a run that claims a million values is refused before they are made', async () => {
    const bytes = Buffer.from(
      parquetWriteBuffer({
        codec: 'UNCOMPRESSED',
        columnData: [{ name: 'A', type: 'DOUBLE', data: Array(5000).fill(null) }],
      }),
    );
    // The page's levels are one run: twice 5,000 in groups of seven bits, and a zero. The footer follows.
    const run = bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8) - 3;
    expect((await load(save(bytes))).numRows).toBe(5000);
    bytes.set([0xfe, 0xff, 0x7f], run);
    await expect(load(save(bytes))).rejects.toThrow(/a run is longer than its page/);
  });

  test('are named with their cause', async () => {
    await expect(load(fixture('absent.arrow'))).rejects.toThrow(NotFoundError);
    await expect(load(save('A,B\n1,2\n'))).rejects.toThrow(/table: it is neither/);
    const { columns } = makeTable({ A: ['int32', [1]] });
    const twice = await encode('arrow', [{ columns: [...columns, ...columns], numRows: 1 }]);
    await expect(load(save(twice))).rejects.toThrow(/two columns named "A"/);
  });

  test.each(FILES)('%s, cut or corrupted, gives a table or a typed error', async (name) => {
    const bytes = readFileSync(fixture(name));
    const path = save('');
    for (let at = 0; at < bytes.length; at += 211) {
      writeFileSync(path, bytes.subarray(0, at));
      await expect(load(path)).rejects.toThrow(DataError);
    }
    for (let at = 0; at < bytes.length; at += 53) {
      writeFileSync(path, Buffer.from(bytes).fill([0xff, 0x7f, 0, 0x80][at % 4], at, at + 1));
      await load(path).catch((error) => {
        expect(error).toBeInstanceOf(FmuError);
        expect(error.path).toBe(path);
      });
    }
  });
});
