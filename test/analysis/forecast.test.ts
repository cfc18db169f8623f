// Profiles, events and present value. Every run starts on 2020-01-01, and the right values follow from arithmetic.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { EnsembleSet, Frame, ScratchEnsemble, VirtualEnsemble } from '../../src/index.js';
import { correlationChart, histogram } from '../../src/plot.js';
import { fmuFrames } from '../support/command.js';
import { tempFolder } from '../support/folders.js';
import { cells, codes, ensembleFiles, openRuns, summaryFiles } from '../support/summary-cases.js';

const OK = { OK: 'All jobs complete 10:00:02 \n' };
const CRASHED = { ERROR: '<error><step>FLOW</step><reason>it diverged</reason></error>' };
/** The days up to the first of January of 2021, 2022 and 2023. */
const YEARS = [366, 731, 1096];

/** Makes `oil` in each of its years. */
const making = (oil, years = 3, more = {}) => ({
  ...summaryFiles({ times: YEARS.slice(0, years), vectors: { FOPT: [oil, 2 * oil, 3 * oil], FOPR: [1, 1, 1] } }),
  ...more,
});
/** Has steps on 11, 21 and 31 January and 10 February, as far as `vectors` go. */
function stepping(vectors, state: object = OK) {
  const [{ length }] = Object.values<number[]>(vectors);
  return { ...summaryFiles({ times: [10, 20, 30, 40].slice(0, length), vectors }), ...state };
}
const cut = (values, state?) => stepping({ 'WWCT:A': values }, state);
/** A restart whose history is gone. Its first step is on 2021-01-01. */
const orphan = (vectors) => summaryFiles({ times: YEARS, vectors, restart: 'GONE', restartStep: 1 });
const close = (values) => values.map((value) => (value === null ? null : expect.closeTo(value, 6)));
const column = (frame, name) => frame.toRows().map((row) => row[name]);

describe('statistics of volumes', () => {
  const options = { columnKeys: 'FOPT', timeIndex: 'yearly', statistics: ['mean', 'count'] } as const;
  const runs = () => openRuns([making(100, 3, OK), making(300, 1, OK), making(9000, 2, CRASHED)]);

  test('a run that ends early makes nothing later, and one that crashed never counts', async () => {
    const frame = await (await runs()).getVolumetricRateStats(options);
    expect(column(frame, 'FOPR')).toEqual([200, 50, 50, null, 2, 2, 2, 0]);
    expect(codes(frame)).toEqual(['1 ends-early', '2 unfinished']);
  });

  test.each([
    { timeIndex: 'monthly' },
    { timeIndex: 'raw' },
    { timeIndex: 'report' },
    { timeIndex: '5MS', periods: 'padded' as const },
    { timeIndex: ['2020-01-01', '2021-07-01', '2030-01-01'] },
  ])('the mean volumes add up to the mean total with %j', async (dates) => {
    const frame = await (await runs()).getVolumetricRateStats({ columnKeys: 'FOPT', statistics: 'mean', ...dates });
    expect(column(frame, 'FOPR').reduce((sum, volume) => sum + volume, 0)).toBeCloseTo(300, 6);
  });

  test('while all are running, the part of a period is not taken for the whole', async () => {
    const halfway = summaryFiles({ times: [366, 500], vectors: { FOPT: [300, 400] } });
    const ens = await openRuns([making(100, 3, CRASHED), { ...halfway, ...CRASHED }]);
    expect(column(await ens.getVolumetricRateStats(options), 'FOPR')).toEqual([200, 100, 100, null, 2, 1, 1, 0]);
  });

  test('a start in mid-year gives a short first period, with the rate of its own days', async () => {
    const ens = await openRuns([
      summaryFiles({ start: [1, 7, 2020], times: [184, 549], vectors: { FOPT: [368, 733] } }),
    ]);
    const frame = await ens.getVolumetricRateStats({ ...options, statistics: 'p50', timeUnit: 'days' });
    expect(cells(frame)).toEqual([
      ['p50', '2020-07-01', 2],
      ['p50', '2021-01-01', 1],
      ['p50', '2022-01-01', null],
    ]);
  });
});

describe('events', () => {
  const WET = 'WWCT:A > 0.5';

  test('never has 0 days, and a crashed run has only the first date that it saw', async () => {
    const ens = await openRuns([cut([1, 0, 1, 0]), cut([0, 0, 0, 0]), cut([0, 1], CRASHED), cut([0, 0], CRASHED)]);
    expect(cells(await ens.getEvents(WET))).toEqual([
      [0, '2020-01-11', '2020-01-31', 20],
      [1, null, null, 0],
      [2, '2020-01-21', null, null],
      [3, null, null, null],
    ]);
    expect(cells(await ens.realization(0).getEvents(WET))).toEqual([['2020-01-11', '2020-01-31', 20]]);
    await expect(ens.getEvents(WET, { strict: true })).rejects.toMatchObject({ code: 'unfinished' });
  });

  test('never is the latest date, and crashed runs do not count, whatever they saw', async () => {
    const crashed = [cut([1], CRASHED), cut([0], CRASHED)];
    const ens = await openRuns([cut([0, 1, 1, 1]), cut([0, 0, 0, 1]), cut([0, 0, 0, 0]), ...crashed]);
    const frame = await ens.getEventStats(WET, {
      statistics: ['p75', 'p50', 'p49', 'mean', 'count'],
      convention: 'oil',
    });
    expect(cells(frame)).toEqual([
      ['p75', '2020-01-31', '2020-02-10', 5],
      ['p50', '2020-02-10', '2020-02-10', 10],
      ['p49', null, null, expect.closeTo(10.4)],
      ['mean', null, null, expect.closeTo(40 / 3)],
      ['count', null, null, 3],
    ]);
  });

  test("a frame's statistics know never too, also after other verbs and from a file", async () => {
    const events = await (
      await openRuns([cut([0, 1, 1, 1]), cut([0, 0, 0, 1]), cut([0, 0, 0, 0]), cut([1], CRASHED)])
    ).getEvents('`WWCT:*` > 0.5');
    const path = join(tempFolder({}), 'events.csv');
    await events.write(path);
    const wide = events.head(3).pivot({ index: 'REAL', columns: 'NAME', values: 'FIRST' });
    for (const frame of [events, await Frame.read(path), wide])
      // count, mean, std, min, p10, p50, p90 and max
      expect(cells(frame.describe()).map((row) => row[1])).toEqual([
        null,
        null,
        null,
        '2020-01-21',
        '2020-01-25',
        '2020-02-10',
        null,
        null,
      ]);
    const groups = events.rename({ FIRST: 'WET' }).groupBy('NAME');
    expect(cells(groups.agg({ WET: ['p50', 'p90'] }))).toEqual([['A', '2020-02-10', null]]);
  });

  test('a percentile that lies on the last known date is that date', async () => {
    const ens = await openRuns(Array.from({ length: 26 }, (_, n) => cut([n < 8 ? 1 : 0])));
    // In floating point, 0.28 × 25 is a little over 7.
    expect(cells(await ens.getEventStats(WET, { statistics: 'p28' }))[0][1]).toBe('2020-01-11');
  });

  test('where no run is finished, each counts as far as it has come', async () => {
    const ens = await openRuns([cut([0, 1], CRASHED), cut([0, 0, 0], CRASHED)]);
    expect(cells(await ens.getEventStats(WET, { statistics: ['min', 'max'] }))).toEqual([
      ['min', '2020-01-21', null, null],
      ['max', null, null, null],
    ]);
  });

  test('a run that ends early is named', async () => {
    const frame = await (await openRuns([cut([0, 0, 1]), cut([0, 0])])).getEvents(WET);
    expect([cells(frame)[1], codes(frame)]).toEqual([[1, null, null, 0], ['1 ends-early']]);
  });

  test('wildcards are paired by name, except in a function of several', async () => {
    const vectors = { 'WWCT:A': [1, 1], 'WWCT:B': [0, 1], 'WWCT:C': [1, 1], 'WOPR:B': [5, 5], 'WOPR:A': [5, 0] };
    const run = (await openRuns([stepping(vectors)])).calculate({ 'WOPR:ALL': '`WOPR:A` + `WOPR:B`' }).realization(0);
    expect(cells(await run.getEvents('`WWCT:*` > 0.5 && `WOPR:*` > 0'))).toEqual([
      ['A', '2020-01-11', '2020-01-11', 10],
      ['B', '2020-01-21', '2020-01-21', 10],
    ]);
    expect(column(await run.getEvents('`WOPR:*` == sum(`WOPR:*`)'), 'DAYS')).toEqual([10, 0]);
    await expect(run.getEvents('sum(`WWCT:*` > 0.5) > 1')).rejects.toMatchObject({ code: 'bad-expression' });
  });

  test('a missing value or vector makes it unknown, but a division by 0 does not', async () => {
    const ens = await openRuns([cut([0, NaN, 1]), cut([1, NaN, 1]), stepping({ FOPR: [0, 1, 1], FWPR: [0, 0, 2] })]);
    expect(cells(await ens.getEvents(WET))).toEqual([
      [0, null, '2020-01-31', null],
      [1, '2020-01-11', '2020-01-31', null],
      [2, null, null, null],
    ]);
    const ratio = ens.calculate({ WOR: 'FWPR / FOPR' }).realization(2);
    for (const expression of ['FWPR / FOPR > 1', 'WOR > 1'])
      expect(cells(await ratio.getEvents(expression))).toEqual([['2020-01-31', '2020-01-31', 10]]);
  });

  test('dates limit the time that is looked at, and a crash after them does no harm', async () => {
    const ens = await openRuns([cut([1, 1, 1, 1]), cut([1, 1, 0], CRASHED)]);
    expect(cells(await ens.getEvents(WET, { startDate: '2020-01-11', endDate: '2020-01-25' }))).toEqual([
      [0, '2020-01-21', '2020-01-25', 14],
      [1, '2020-01-21', '2020-01-21', 10],
    ]);
    await expect(ens.getEvents(WET, { startDate: '2021-01-01' })).rejects.toThrow(/outside the simulated period/);
  });

  test('what holds from the first step of a restart came in its history', async () => {
    const ens = await openRuns([orphan({ 'WWCT:A': [1, 1, 0] }), orphan({ 'WWCT:A': [0, 0, 1] })]);
    expect(cells(await ens.getEvents(WET))).toEqual([
      [0, null, '2022-01-01', 365],
      [1, '2023-01-01', '2023-01-01', 365],
    ]);
    const firsts = cells(await ens.getEventStats(WET, { statistics: ['min', 'max'] })).map((row) => row[1]);
    expect(firsts).toEqual([null, '2023-01-01']);
    expect(cells(await ens.getEvents(WET, { includeRestart: false }))[0][1]).toBe('2021-01-01');
  });

  test('a restart has the days of its history too, but none are made up for a gap', async () => {
    const parent = summaryFiles({ base: 'old/HIST', times: [10, 20], vectors: { 'WWCT:A': [0, 1] } });
    const restart = (restartStep) =>
      summaryFiles({ times: [50, 60], vectors: { 'WWCT:A': [1, 0] }, restart: 'old/HIST', restartStep });
    const ens = await openRuns([2, 4].map((step) => ({ ...parent, ...restart(step) })));
    expect(cells(await ens.getEvents(WET))).toEqual([
      [0, '2020-01-21', '2020-02-20', 40],
      [1, '2020-01-21', '2020-02-20', null],
    ]);
  });

  test('a difference is looked at in the steps of both sides', async () => {
    const base = await openRuns([summaryFiles({ times: [15, 40], vectors: { FOPR: [1, 5] } })]);
    const more = (await openRuns([stepping({ FOPR: [2, 2, 2, 2] })])).sub(base);
    expect(cells(await more.getEvents('FOPR > 0'))).toEqual([[0, '2020-01-11', '2020-01-16', 15]]);
  });

  test('where one side ends first, only a call that has extrapolate advises it', async () => {
    const more = (await openRuns([stepping({ FOPR: [2, 2, 2] })])).sub(await openRuns([stepping({ FOPR: [1, 1] })]));
    const pastEnd = ({ diagnostics }) => diagnostics.find(({ code }) => code === 'past-end').message;
    expect(pastEnd(await more.getEvents('FOPR > 0'))).toMatch(/ends at 2020-01-21, so there are no later rows$/);
    expect(pastEnd(await more.getSmry())).toMatch(/; extrapolate goes on/);
  });

  test.each([
    ['WWCT:B > 0', /WWCT:B.*WWCT:A/],
    ['`WGOR:*` > 0', /matches WGOR:\*/],
    ['WWCT:* > 0', /goes in backticks/],
    ['1 > 0', /needs a vector/],
    ["WWCT:A > 0 ? 'a' : 'b'", /not true or false/],
  ])('%s is refused', async (expression, message) => {
    await expect((await openRuns([cut([1])])).getEvents(expression)).rejects.toThrow(message);
  });
});

describe('present value', () => {
  const PRICES = { YEAR: [2020, 2021, 2022], OIL: [2, 3, 4], COST: [500, 0, 0] };
  const TERMS = { prices: Frame.from(PRICES), discountRate: 0.1, discountTo: 2020 };
  /** Of a volume of 1 in each year. */
  const UNIT = 2 + 3 / 1.1 + 4 / 1.21;
  const npv = async (source, more = {}, flow = 'FOPT * OIL - COST') =>
    column(await source.getPresentValue(flow, { ...TERMS, ...more }), 'NPV');
  const sharing = (oil, share) => making(oil, 3, { 'parameters.txt': `DEAL:SHARE ${share}\n` });

  test('a run that ends early has its costs, and one that crashed has no value', async () => {
    const ens = await openRuns([making(1000, 3, OK), making(1000, 1, OK), making(1000, 2, CRASHED)]);
    expect(await npv(ens)).toEqual(close([1000 * UNIT - 500, 1500, null]));
    expect(await npv(ens.realization(2))).toEqual([null]);
    const statistics = await ens.getPresentValueStats('FOPT * OIL - COST', { ...TERMS, statistics: ['min', 'count'] });
    expect(cells(statistics)).toEqual([
      ['min', 1500],
      ['count', 2],
    ]);
    expect(codes(statistics).sort()).toEqual(['1 ends-early', '2 unfinished']);
  });

  test('earlier years do not count, and need no prices', async () => {
    const prices = Frame.from(PRICES).filter({ YEAR: [2021, 2022] });
    expect(await npv(await openRuns([making(10)]), { prices, discountTo: 2021 })).toEqual(close([30 + 40 / 1.1]));
  });

  test('costs count before the first oil and after the last, in any order of the rows', async () => {
    const prices = Frame.from({ Year: [2022, 2019, 2020, 2021], Oil: [9, 9, 2, 3], COST: [7, 100, 0, 0] });
    const ens = await openRuns([summaryFiles({ start: [1, 7, 2020], times: [284], vectors: { FOPT: [284] } })]);
    const value = -100 + (2 * 184) / 1.1 + (3 * 100) / 1.21 - 7 / 1.331;
    expect(await npv(ens, { prices, discountTo: 2019 })).toEqual(close([value]));
  });

  test('without prices, the simulated years count', async () => {
    const values = await npv(await openRuns([making(10)]), { prices: undefined }, 'YEAR > 2020 ? FOPT - 1 : 0');
    expect(values).toEqual(close([9 / 1.1 + 9 / 1.21]));
  });

  test('a project has its costs once, and its own parameters', async () => {
    const [project, base] = [await openRuns([sharing(30, 0.5)]), await openRuns([sharing(10, 0.5)])];
    expect(await npv(project.sub(base), {}, 'FOPT * OIL * SHARE - COST')).toEqual(close([10 * UNIT - 500]));
  });

  test('a project that outlasts its base is not valued by their common years alone', async () => {
    const project = (await openRuns([making(30, 3, OK)])).sub(await openRuns([making(10, 1, OK)]));
    expect(await npv(project)).toEqual(close([30 * UNIT - 20 - 500]));
    await expect(npv(project, { strict: true })).rejects.toThrow(/one side ends at 2021-01-01/);
    const crashed = (await openRuns([making(30, 3, OK)])).sub(await openRuns([making(10, 1, CRASHED)]));
    expect(await npv(crashed)).toEqual([null]);
  });

  test('statistics over a one-by-one design get a note', async () => {
    const ens = await openRuns(
      ['low', 'high'].map((name) => making(1, 3, { 'parameters.txt': `SENSNAME owc\nSENSCASE ${name}\n` })),
    );
    expect((await ens.getPresentValueStats('FOPT', TERMS)).notes).toMatchObject([{ code: 'design-statistics' }]);
  });

  test('a run that lacks a parameter, or the history that counts, has no value', async () => {
    const ens = await openRuns([sharing(10, 1), making(10, 3, { 'parameters.txt': 'X 1\n' })]);
    expect(await npv(ens, {}, 'FOPT * OIL * SHARE')).toEqual(close([10 * UNIT, null]));
    const restart = await openRuns([orphan({ FOPT: [500, 510, 520] })]);
    expect(await npv(restart)).toEqual([null]);
    const own = await restart.getPresentValue('FOPT * OIL', { ...TERMS, includeRestart: false });
    expect([cells(own), own.notes]).toMatchObject([
      [[0, expect.closeTo(30 / 1.1 + 40 / 1.21)]],
      [{ code: 'starts-late' }],
    ]);
    expect(await npv(restart, { discountTo: 2021 })).toEqual(close([30 + 40 / 1.1]));
  });

  test('a save gives the same', async () => {
    const ens = await openRuns([sharing(10, 0.5), making(10, 2, CRASHED)]);
    await ens.loadSmry({ timeIndex: 'yearly' });
    const folder = join(tempFolder({}), 'saved');
    await ens.toDisk(folder);
    expect(await npv(await VirtualEnsemble.fromDisk(folder), {}, 'FOPT * OIL * SHARE')).toEqual(
      close([5 * UNIT, null]),
    );
  });

  const prices = (changes) => ({ prices: Frame.from({ ...PRICES, ...changes }) });
  test.each([
    [prices({ YEAR: [2020, 2022, 2023] }), /volume in 2021/],
    [prices({ YEAR: [2020, 2021, 2021] }), /several rows for 2021/],
    [prices({ YEAR: ['2020', '2021', 'Total'] }), /"Total" for YEAR/],
    [prices({ COST: [500, null, 0] }), /empty cell for COST in 2021/],
    [prices({ OIL: ['2', '3 USD', '4'] }), /"3 USD" for OIL in 2021/],
    [{ prices: Frame.from({ OIL: [1] }) }, /column YEAR/],
    [{ prices: Frame.from({ YEAR: [2020], OILS: [1] }) }, /OIL is no vector.*OILS/],
    [{ prices: 'prices.csv' }, /prices must be/],
    [{ discountRate: 8 }, /0\.08 for 8%/],
    [{ discountTo: undefined }, /discountTo as a year/],
  ])('bad terms are refused: %#', async (terms, message) => {
    await expect(npv(await openRuns([making(10)]), terms)).rejects.toThrow(message);
  });

  test('a rate is no volume', async () => {
    await expect(npv(await openRuns([making(10)]), {}, 'FOPR * OIL')).rejects.toMatchObject({ code: 'not-a-total' });
  });
});

describe('a frame as a response', () => {
  const REAL = [0, 1, 2];
  const parameters = { REAL, A: [1, 2, 3], SENSNAME: ['ref', 'owc', 'owc'], SENSCASE: ['ref', 'high', 'low'] };
  const design = (name = 'design') => VirtualEnsemble.fromData(name, { 'parameters.txt': parameters });
  const FIRST = ['2021-01-01', '2023-01-01', '2020-07-02'].map((date) => new Date(date));

  test('is paired by REAL, and a date is a year with decimals', async () => {
    const frame = Frame.from({ REAL: [0, 2, 1], FIRST });
    expect(cells(await design().tornado({ frame }))).toEqual([['owc', -0.5, 2, 'high', 'low', 1, 1, 2021]]);
    expect(await histogram(design(), { frame })).toContain('FIRST (year)');
  });

  test('an event that never comes is not passed over', async () => {
    const frame = Frame.from({ REAL, FIRST: [...FIRST.slice(1), null], DAYS: [5, 9, 0] });
    await expect(design().representative({ frame, column: 'FIRST' })).rejects.toMatchObject({ code: 'never' });
    expect(await histogram(design(), { frame, column: 'FIRST' })).toContain(
      '1 realization of design in which it never',
    );
    expect(column(await design().representative({ frame, column: 'DAYS' }, { statistics: 'min' }), 'REAL')).toEqual([
      2,
    ]);
  });

  test('rows are chosen, never added up', async () => {
    const frame = Frame.from({ REAL: [...REAL, ...REAL], NAME: [...'AAABBB'], V: [1, 2, 3, 9, 6, 3] });
    await expect(design().correlate({ frame, column: 'V' })).rejects.toMatchObject({ code: 'repeated-rows' });
    expect(column(await design().correlate({ frame, column: 'V', where: { NAME: 'B' } }), 'PEARSON')).toEqual([-1]);
  });

  test('each ensemble of a set has its own rows', async () => {
    const set = new EnsembleSet('both', [design('a'), design('b')]);
    const frame = Frame.from({ ENSEMBLE: [...'aaabbb'], REAL: [...REAL, ...REAL], V: [1, 2, 3, 9, 6, 3] });
    expect(column(await set.correlate({ frame }), 'PEARSON')).toEqual([1, -1]);
    await expect(set.correlate({ frame: frame.head(3).drop('ENSEMBLE') })).rejects.toThrow(/no column ENSEMBLE/);
    await expect(correlationChart(set, { frame: frame.head(3).drop('ENSEMBLE') })).rejects.toThrow(/no column ENS/);
    await expect(design('c').correlate({ frame })).rejects.toThrow(/is a, b, and not c/);
  });
});

describe('the commands', () => {
  const runs = (factor) => [1, 2, 4].map((a) => making(factor * a, 3, { 'parameters.txt': `A ${a}\n` }));
  const makeCase = () =>
    tempFolder({
      ...ensembleFiles(runs(10), 'base'),
      ...ensembleFiles(runs(30), 'infill'),
      'prices.csv': '\uFEFFYEAR;OIL\r\n2020;1,5\r\n2021;1\r\n2022;0,5\r\n;\r\n',
    });
  const print = (cwd, line) => fmuFrames(line.split(' '), { cwd }).stdout;

  test('npv values a project, and its file is a response', () => {
    const root = makeCase();
    const npv = 'npv . FOPT*OIL -i infill -M base -p prices.csv -d 0 -y 2020';
    expect(print(root, `${npv} -s p50,p0 -c oil`)).toMatch(/,p50,120(\.0)?\n.*,p0,240(\.0)?\n$/);
    print(root, `${npv} -o npv.xlsx`);
    expect(print(root, 'representative . -i infill -q npv.xlsx -s max')).toMatch(/\ninfill,2,max,NPV,240/);
    expect(print(root, 'plot . -i infill -q npv.xlsx -p A')).toMatch(/^<svg[^]*NPV/);
  });

  test.each(['rates . -k FOPT -t yearly -w', 'events . FOPT>0', 'npv . FOPT -d 0 -y 2020'])(
    '%s records which way P10 is meant',
    (line) => {
      expect(print(makeCase(), `${line} -i base -s p10 -c oil -F parquet`)).toMatch(/fmu_frames_p10.{1,3}high/s);
    },
  );
});

test('a set gives each ensemble its own wells', async () => {
  const root = tempFolder({
    ...ensembleFiles([cut([1])], 'base'),
    ...ensembleFiles([stepping({ 'WWCT:B': [0] })], 'new'),
  });
  const open = (name) => ScratchEnsemble.open(name, join(root, 'realization-*', name));
  const frame = await new EnsembleSet('both', [await open('base'), await open('new')]).getEvents('`WWCT:*` > 0.5');
  expect(cells(frame)).toEqual([
    ['base', 0, 'A', '2020-01-11', '2020-01-11', 10],
    ['new', 0, 'B', null, null, 0],
  ]);
});
