import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import * as arrow from 'apache-arrow';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Frame, toFrame, unwrapFrame } from '../../src/frame/frame.js';
import { openTableFile } from '../../src/io/tables/read.js';
import { sliceRows } from '../../src/table/rows.js';
import { DATA } from '../support/folders.js';
import { makeTable, RATE } from '../support/tables.js';

const require = createRequire(import.meta.url);
const table = makeTable({
  REAL: ['int32', [0, 0, 1]],
  DATE: ['date', [0, NaN, 86_400_000]],
  WOPR: ['float32', [0.5, 1.5, NaN], RATE],
  NPV: ['float64', [0.1, 1e100, 3]],
  ZONE: ['text', ['007', null, 'b']],
  OK: ['boolean', [true, false, null]],
});
const frame = toFrame(table);

describe('apache-arrow', () => {
  test('toArrow and back is lossless', async () => {
    const converted = await frame.toArrow();
    expect(converted).toBeInstanceOf(arrow.Table);
    expect([...converted.getChild('WOPR')]).toEqual([0.5, 1.5, null]);
    expect(unwrapFrame(Frame.from(converted))).toEqual(table);
    expect(unwrapFrame(Frame.from(converted.slice(1)))).toEqual(sliceRows(table, 1, 3));
    expect(unwrapFrame(Frame.from(await frame.head(0).toArrow()))).toEqual(sliceRows(table, 0, 0));
  });

  test('a frame shares no memory with its source', () => {
    const values = Float64Array.of(1, 2);
    const copy = Frame.from(arrow.makeTable({ V: values }));
    values[0] = 9;
    expect([...copy.column('V')]).toEqual([1, 2]);
  });

  test.each([
    ['ES module', arrow],
    ['CommonJS', require('apache-arrow')],
  ])('a table of its %s copy is typed as the file is', async (_, { tableFromIPC, tableFromArrays }) => {
    const path = join(DATA, 'tables/types-uncompressed.arrow');
    const whole = tableFromIPC(readFileSync(path));
    const expected = await (await openTableFile(path)).read();
    expect(unwrapFrame(Frame.from(whole))).toEqual(expected);
    expect(Frame.from(whole.slice(1)).toRows()).toEqual(toFrame(expected).toRows().slice(1));
    expect(Frame.from(tableFromArrays({ a: ['x', 'y'], b: [1, null] })).toRows()).toEqual([
      { a: 'x', b: 1 },
      { a: 'y', b: null },
    ]);
    expect(() => Frame.from(tableFromArrays({ a: [[1]] }))).toThrow(/"a" has the type List/);
  });
});

describe('danfojs-node', () => {
  test('toDanfo gives a working DataFrame', async () => {
    const df = await frame.toDanfo();
    expect(df).toBeInstanceOf(require('danfojs-node').DataFrame);
    expect(df.values[0]).toEqual([0, '1970-01-01', 0.5, 0.1, '007', true]);
    expect(df.WOPR.mean()).toBe(1);
    expect(df.query(df.NPV.gt(1)).shape).toEqual([2, 6]);
    expect(df.groupby(['REAL']).col(['NPV']).max().values).toEqual([
      [0, 1e100],
      [1, 3],
    ]);
    expect((await frame.head(0).toDanfo()).columns).toEqual(frame.columns);
  });

  test('Frame.from takes it back, with its dates as dates', async () => {
    const df = await frame.toDanfo();
    expect(Frame.from(df).toRows()).toEqual(frame.toRows());
    expect(Frame.from(df.query(df.NPV.gt(1))).column('DATE')).toEqual([null, new Date('1970-01-02')]);
  });

  test('its absence is explained', async () => {
    vi.doMock('danfojs-node', () => Promise.reject(new Error('not installed')));
    onTestFinished(() => vi.doUnmock('danfojs-node'));
    await expect(frame.toDanfo()).rejects.toThrow(/npm install danfojs-node/);
  });
});

test('an Arrow column that a frame cannot hold does not cost the others', () => {
  const source = arrow.tableFromArrays({ V: Float64Array.of(1.5), MONTH: BigInt64Array.of(600n), LIST: [[1, 2]] });
  source.schema.fields[1].metadata.set('ARROW:extension:name', 'pandas.period');
  const frame = Frame.from(source);
  expect(frame.toRows()).toEqual([{ V: 1.5 }]);
  expect(frame.diagnostics).toMatchObject([{ code: 'unsupported', message: expect.stringMatching(/MONTH, LIST$/) }]);
  expect(() => Frame.from(source.select(['LIST']))).toThrow(/has the type List/);
});
