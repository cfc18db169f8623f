import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  convert,
  DataError,
  EnsembleSet,
  exportParquet,
  Frame,
  NotFoundError,
  Observations,
  ScratchEnsemble,
  UsageError,
  VirtualEnsemble,
} from '../../src/index.js';
import { fanChart } from '../../src/plot.js';
import { DATA, tempFolder } from '../support/folders.js';
import { onFakeDisk } from '../support/slow-disk.js';
import { cells, codes, ensembleFiles, openRuns, summaryFiles } from '../support/summary-cases.js';

/** Steps on 11 and 21 January 2020. Each oil vector is `scale` times that of the first realization. */
const run = (scale, more = {}, unit = 'SM3') => ({
  ...summaryFiles({
    times: [10, 20],
    unit,
    vectors: {
      FOPT: [100 * scale, 400 * scale],
      FGPT: [10_000, 20_000],
      FPR: [300, 200],
      'WOPR:A': [10 * scale, 0],
      'WOPR:B': [30, 30],
      'WBHP:A': [100 * scale, 50],
      ...more,
    },
  }),
  'parameters.txt': `SCALE ${scale}\n`,
});
const open = () => openRuns({ 0: run(1), 1: run(2), 2: run(3) });
const OE = { OE: 'FOPT + FGPT / 1000' };
const SQUARE = { SQUARE: 'FOPT ** 2' };
const WELLS = { WELLS: 'sum(`WOPR:*`)' };
const MIDWAY = '2020-01-16';
const values = (frame, name) => frame.toRows().map((row) => row[name]);
const at = async (source, key, timeIndex = 'last') => values(await source.getSmry({ columnKeys: key, timeIndex }), key);

test('Auk agrees with values that were computed apart', async () => {
  const vectors = { ...OE, CUT: 'WWPR:OP_1 / (WWPR:OP_1 + WOPR:OP_1)', WELLS: 'sum(`WOPR:OP_*`)' };
  const auk = await ScratchEnsemble.open('auk', join(DATA, 'auk/realization-*/iter-0'));
  const options = { columnKeys: Object.keys(vectors), timeIndex: ['2021-01-01', '2023-01-01'] };
  const frame = await auk.calculate(vectors).getSmry(options);
  const { calculated } = JSON.parse(readFileSync(join(DATA, 'auk/expected.json'), 'utf8'));
  expect(frame.numRows).toBe(calculated.length);
  for (const name of options.columnKeys) {
    frame.numbers(name).forEach((value, row) => expect(value / calculated[row][name]).toBeCloseTo(1, 5));
  }
});

test('operands are resampled first, and the original is left as it was', async () => {
  const ens = await open();
  expect(await at(ens.calculate(SQUARE), 'SQUARE', MIDWAY)).toEqual([250 ** 2, 500 ** 2, 750 ** 2]);
  expect(await ens.getSmryKeys('SQ*')).toEqual([]);
});

test('they stand among the other vectors, and may use each other in any order', async () => {
  const more = (await open()).calculate({ TWICE: '2 * OE', ...OE }).calculate({ ONE: '1', MOST: 'max(TWICE, TIME)' });
  const frame = await more.realization(0).getSmry({ columnKeys: ['FPR', 'TWICE', 'FOPT', 'ONE', 'MOST'] });
  expect(cells(frame)).toEqual([
    ['2020-01-11', 300, 220, 100, 1, 220],
    ['2020-01-21', 200, 840, 400, 1, 840],
  ]);
  expect((await more.getSmryKeys()).slice(-4)).toEqual(['OE', 'TWICE', 'ONE', 'MOST']);
  expect(await more.getWellNames()).toEqual(['A', 'B']);
  const streamed = [];
  for await (const one of more.iterSmry()) streamed.push(one);
  expect(cells(Frame.concat(streamed))).toEqual(cells(await more.getSmry()));
});

test('only the operands are read', async () => {
  const many = Object.fromEntries(Array.from({ length: 20_000 }, (_, n) => [`WGOR:W${n}`, [1, 2]]));
  const ens = await openRuns({ 0: run(1, many) });
  const bytesFor = async (source, columnKeys) => {
    const { requests } = await onFakeDisk({ latency: 0 }, () => source.getSmry({ columnKeys, timeIndex: 'last' }));
    return requests.filter(({ path }) => path.endsWith('UNSMRY')).reduce((sum, { length }) => sum + length, 0);
  };
  const bytes = await bytesFor(ens.calculate({ ...OE, ALL: 'sum(`WGOR:*`)' }), 'OE');
  expect(bytes).toBe(await bytesFor(ens, ['FOPT', 'FGPT']));
  expect(bytes).toBeLessThan(await bytesFor(ens, '*'));
});

test.each([
  ['FOPT + FGPT / 1000', 'total', 'SM3'],
  ['FOPT * 6.29 + FGPT / 1000', 'total', ''],
  ['FOPT - FGPT', 'total', 'SM3'],
  ['-(6.29 * 2) * FOPT', 'total', ''],
  ['mean(`F?PT`)', 'total', 'SM3'],
  ['sum(`WOPR:*`)', 'rate', 'SM3'],
  ['WOPR:A / (WOPR:A + WOPR:B)', 'rate', ''],
  ['FGPT / FOPT', 'linear', ''],
  ['1 / FOPT', 'linear', ''],
  ['FOPT * FGPT', 'linear', ''],
  ['FOPT + 5', 'linear', ''],
  ['FOPT + WOPR:A', 'linear', 'SM3'],
  ['WOPR:A > 0 ? WBHP:A : null', 'linear', 'SM3'],
])('%s is %s, in %j', async (text, kind, unit) => {
  const { X } = await (await open()).calculate({ X: text }).getSmryMeta('X');
  expect(X).toMatchObject({ isTotal: kind === 'total', isRate: kind === 'rate', unit });
});

test('kinds reaches the operands', async () => {
  const more = (await open()).realization(0).calculate({ X: 'FPR * 2' });
  const frame = await more.getSmry({ columnKeys: 'X', timeIndex: MIDWAY, kinds: { FPR: 'rate' } });
  expect([values(frame, 'X'), frame.meta('X').isRate]).toEqual([[400], true]);
});

describe('they work in', () => {
  test('statistics, where a condition leaves out the wells that are shut', async () => {
    const ens = await openRuns({ 0: run(2), 1: run(0), 2: run(3) });
    const flowing = ens.calculate({ BHP: 'WOPR:A > 0 ? WBHP:A : null' });
    const frame = await flowing.getSmryStats({ columnKeys: 'BHP', timeIndex: 'raw', statistics: ['mean', 'count'] });
    expect([values(frame, 'BHP'), frame.diagnostics]).toEqual([[250, null, 2, 0], []]);
  });

  test('volumetric rates', async () => {
    const more = (await open()).realization(0).calculate({ FOET: OE.OE, ...SQUARE });
    expect(values(await more.getVolumetricRates({ columnKeys: 'FOET', timeUnit: 'days' }), 'FOER')).toEqual([
      11,
      31,
      null,
    ]);
    await expect(more.getVolumetricRates({ columnKeys: 'SQUARE' })).rejects.toMatchObject({ code: 'not-a-total' });
  });

  test('responses, misfit and plots', async () => {
    const more = (await open()).calculate({ LOSS: '1000 - FOPT' });
    expect(values(await more.correlate({ vector: 'LOSS' }), 'PEARSON')).toEqual([expect.closeTo(-1)]);
    const observations = new Observations({
      smry: [{ key: 'LOSS', observations: [{ date: MIDWAY, value: 500, error: 50 }] }],
    });
    expect(values(await observations.misfit(more), 'MISFIT')).toEqual([25, 0, 25]);
    expect(String(await fanChart(more, 'LOSS'))).toContain('LOSS');
  });

  test('filters and picked realizations', async () => {
    const more = (await open()).calculate(OE);
    await more.loadSmry({ columnKeys: 'OE', timeIndex: 'last' });
    const high = more.filter('unsmry--last', { column: 'OE', gt: 500, inplace: false });
    expect([await at(high, 'OE'), await at(high.realization(2), 'OE', MIDWAY)]).toEqual([[820, 1220], [765]]);
  });

  test('combinations, in either order', async () => {
    const [a, b] = [await openRuns({ 0: run(3) }), await openRuns({ 0: run(1) })];
    expect(await at(a.sub(b).calculate(SQUARE), 'SQUARE')).toEqual([800 ** 2]);
    expect(await at(a.calculate(SQUARE).sub(b.calculate(SQUARE)), 'SQUARE')).toEqual([1200 ** 2 - 400 ** 2]);
    expect(await at(a.calculate(SQUARE).mul(2), 'SQUARE')).toEqual([2 * 1200 ** 2]);
  });

  test('sets, whose ensembles may have different wells', async () => {
    const files = { ...ensembleFiles({ 0: run(1) }), ...ensembleFiles({ 0: run(1, { 'WOPR:C': [5, 5] }) }, 'iter-1') };
    const set = await EnsembleSet.open('case', tempFolder(files));
    const frame = await set.calculate(WELLS).getSmry({ columnKeys: 'WELLS', timeIndex: 'last' });
    expect([values(frame, 'WELLS'), frame.diagnostics]).toEqual([[30, 35], []]);
  });

  test('exports', async () => {
    const more = (await openRuns({ 0: run(1) })).calculate(OE);
    const [exported] = (await exportParquet(more, join(tempFolder(), 'out'), { columnKeys: 'OE' })).unique('PATH');
    const [converted] = (await convert(more)).unique('PATH');
    for (const path of [exported, converted]) expect(values(await Frame.read(path), 'OE')).toEqual([110, 420]);
  });
});

describe('internalized', () => {
  async function copiesOf(source) {
    const folder = join(tempFolder(), 'save');
    await source.toDisk(folder);
    return [source.toVirtual(), await VirtualEnsemble.fromDisk(folder)];
  }

  test('their values are saved without their operands', async () => {
    const more = (await open()).calculate({ ...OE, ...WELLS });
    await more.loadSmry({ columnKeys: ['OE', 'WELLS', 'WOPR:A'] });
    for (const copy of await copiesOf(more)) {
      expect(await at(copy, 'OE', MIDWAY)).toEqual([265, 515, 765]);
      expect(await at(copy, 'WELLS')).toEqual([30, 30, 30]);
      expect((await copy.getSmryMeta('OE')).OE.isTotal).toBe(true);
    }
  });

  test('operands that were loaded serve a copy, which still resamples them first', async () => {
    const ens = await open();
    await ens.loadSmry({ columnKeys: 'FOPT' });
    for (const copy of await copiesOf(ens.calculate(SQUARE))) {
      expect(await at(copy.realization(0), 'SQUARE', MIDWAY)).toEqual([250 ** 2]);
      expect(values(copy.realization(0).getDf('unsmry--raw'), 'SQUARE')).toEqual([100 ** 2, 400 ** 2]);
    }
    expect(ens.getDf('unsmry--raw').columns).not.toContain('SQUARE');
  });

  test('a wildcard is not narrowed to the vectors that happen to be loaded', async () => {
    const ens = await open();
    await ens.loadSmry({ columnKeys: 'WOPR:A' });
    await expect(at(ens.calculate(WELLS).toVirtual(), 'WELLS')).rejects.toThrow(NotFoundError);
  });

  test.each(['*', 'W*', 'WOPR:*'])('a wildcard is kept where %s has loaded all that it matches', async (columnKeys) => {
    const ens = await open();
    await ens.loadSmry({ columnKeys });
    expect(await at(ens.calculate(WELLS).toVirtual(), 'WELLS', '2020-01-11')).toEqual([40, 50, 60]);
    expect(await at(ens.calculate(WELLS).agg('mean'), 'WELLS', '2020-01-11')).toEqual([50]);
    ens.drop('unsmry--raw', { column: 'WOPR:B' });
    await expect(at(ens.calculate(WELLS).toVirtual(), 'WELLS')).rejects.toThrow(NotFoundError);
  });

  test('what is saved without its operands does not pass for exact where it is not', async () => {
    const vectors = { ...OE, ...SQUARE, SHARE: 'WOPR:A / (WOPR:A + WOPR:B)' };
    const ens = (await openRuns({ 0: run(1) })).calculate(vectors);
    await ens.loadSmry({ columnKeys: Object.keys(vectors) });
    const folder = join(tempFolder(), 'save');
    await ens.toDisk(folder);
    for (const source of [await VirtualEnsemble.fromDisk(folder), ens.agg('mean')]) {
      const ask = async (key, timeIndex) => {
        const frame = await source.getSmry({ columnKeys: key, timeIndex, extrapolate: true });
        return [frame.toRows()[0][key], frame.diagnostics.map(({ code }) => code).join()];
      };
      expect(await ask('OE', '2020-01-16')).toEqual([265, '']);
      expect(await ask('OE', '2020-02-01')).toEqual([420, '']);
      expect(await ask('SHARE', '2020-01-06')).toEqual([0.25, '']);
      expect(await ask('SHARE', '2020-02-01')).toEqual([null, 'stored-summary']);
      expect(await ask('SQUARE', '2020-01-21')).toEqual([400 ** 2, '']);
      expect(await ask('SQUARE', '2020-01-16')).toEqual([null, 'stored-summary']);
    }
  });

  test('nor does it once it has been loaded again, from a copy, a converted file or a difference of them', async () => {
    const files = await openRuns({ 0: run(1) });
    const ens = files.calculate(SQUARE);
    await ens.loadSmry({ columnKeys: 'SQUARE' });
    const [path] = (await convert(ens, { columnKeys: 'SQUARE' })).column('PATH');
    const eclbase = 'share/results/unsmry/*.arrow';
    const converted = await ScratchEnsemble.open('e', join(path, '../../../..'), { eclbase });
    const twice = { TWICE: '2 * SQUARE' };
    for (const source of [ens.toVirtual(), converted.calculate(twice), converted.mul(2).sub(converted)]) {
      await source.loadSmry({ columnKeys: 'SQUARE' });
      expect(await at(source.toVirtual(), 'SQUARE', '2020-01-21')).toEqual([400 ** 2]);
      // A straight line would give 85,000, where the square of FOPT is 62,500.
      expect(await at(source.toVirtual(), 'SQUARE', MIDWAY)).toEqual([null]);
    }
  });

  test('operands may lie in different tables', async () => {
    const ens = await open();
    await ens.loadSmry({ columnKeys: 'FOPT' });
    await ens.loadSmry({ columnKeys: 'FGPT', timeIndex: 'daily' });
    expect(await at(ens.toVirtual().calculate(OE), 'OE')).toEqual([420, 820, 1220]);
  });

  test('agg takes the statistic of the results, not the result of the statistics', async () => {
    const ens = await openRuns({ 0: run(1), 1: run(3) });
    await ens.loadSmry();
    const mean = ens.toVirtual().calculate(SQUARE).agg('mean');
    expect(await at(mean, 'SQUARE')).toEqual([(400 ** 2 + 1200 ** 2) / 2]);
  });

  test('a difference keeps what it and its operands have loaded', async () => {
    const [a, b] = [await openRuns({ 0: run(3) }), await openRuns({ 0: run(1) })];
    for (const ens of [a, b]) await ens.loadSmry({ columnKeys: 'FOPT' });
    const gain = a.calculate({ ...SQUARE, ...OE }).sub(b.calculate({ ...SQUARE, ...OE }));
    expect(await at(gain.toVirtual(), 'SQUARE')).toEqual([1200 ** 2 - 400 ** 2]);
    await gain.loadSmry({ columnKeys: 'OE' });
    expect(await at(gain.toVirtual(), 'OE')).toEqual([800]);
  });
});

describe('what is wrong is told', () => {
  const uneven = () => openRuns({ 0: run(1), 1: run(1, { 'WOPR:C': [5, 5] }) });

  test('a realization that lacks an operand', async () => {
    const more = (await uneven()).calculate({ C: 'WOPR:C * 2', D: 'C + 1' });
    const frame = await more.getSmry({ columnKeys: ['D', 'FOPT'], timeIndex: 'last' });
    expect([values(frame, 'D'), values(frame, 'FOPT'), codes(frame)]).toEqual([
      [null, 11],
      [400, 400],
      ['0 missing-vector'],
    ]);
    expect(frame.diagnostics[0].message).toContain('WOPR:C for D');
    await expect(more.getSmry({ columnKeys: 'D', strict: true })).rejects.toThrow(DataError);
    expect((await more.getSmry({ columnKeys: 'FOPT' })).diagnostics).toEqual([]);
  });

  test('a wildcard that matches less in one realization', async () => {
    const frame = await (await uneven()).calculate(WELLS).getSmry({ columnKeys: 'WELLS', timeIndex: 'last' });
    expect([values(frame, 'WELLS'), codes(frame)]).toEqual([[30, 35], ['0 missing-vector']]);
  });

  test('an unknown operand, with its place and the nearest keys', async () => {
    const more = (await open()).calculate({ X: 'FOPT + FGTP', Y: 'X * 2' });
    const message = /calculate: X, at character 8: no realization has the vector FGTP\. Nearest: .*FGPT/;
    await expect(more.getSmry({ columnKeys: 'Y', strict: true })).rejects.toThrow(message);
    await expect(more.getSmryStats()).rejects.toThrow(message);
    await expect(more.sub(more).correlate({ vector: 'X' })).rejects.toThrow(message);
  });

  test('operands whose units differ between realizations', async () => {
    const [metric, field] = [await openRuns({ 0: run(1) }), await openRuns({ 0: run(1, {}, 'STB') })];
    const mixed = await openRuns({ 0: run(1), 1: run(1, {}, 'STB') });
    for (const source of [mixed.calculate(OE), metric.calculate(OE).sub(field.calculate(OE))]) {
      await expect(at(source, 'OE')).rejects.toMatchObject({ code: 'unit-mismatch' });
    }
  });

  test('a vector that only one side of a difference has', async () => {
    const ens = await open();
    await expect(at(ens.calculate(OE).sub(ens), 'OE')).rejects.toThrow(/OE is calculated on only one side/);
  });

  test('a name that is taken', async () => {
    const ens = await open();
    await expect(at(ens.calculate({ FPR: 'FOPT' }), 'FPR')).rejects.toThrow(/a vector FPR already/);
    expect(() => ens.calculate(OE).calculate(OE)).toThrow(/a vector OE already/);
    await ens.loadSmry();
    expect(() => ens.toVirtual().calculate({ FPR: 'FOPT' })).toThrow(/a vector FPR already/);
  });

  test.each([
    ['FOPT * 2'],
    [{ X: 2 }],
    [{ X: 'process.pid' }],
    [{ X: "'FOPT'" }],
    [{ DATE: '1' }],
    [{ 'X*': '1' }],
    [{ X: 'Y', Y: 'X' }],
    [{ FOPT: 'FOPT * 2' }],
  ])('%j, at once', async (vectors) => {
    const ens = await open();
    expect(() => ens.calculate(vectors)).toThrow(UsageError);
  });
});
