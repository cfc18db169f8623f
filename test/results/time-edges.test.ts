// The edges of time: restarts, report dates, the ends of a run, and what kind a vector is.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openCase } from '../../src/ensemble/realization.js';
import { convert, Observations, ScratchEnsemble } from '../../src/index.js';
import { encodeArrays } from '../support/eclipse-writer.js';
import { tempFolder, TERN } from '../support/folders.js';
import { cells, codes, iso, openRuns, summaryFiles } from '../support/summary-cases.js';

const open = (files, name = 'CASE') => openCase(join(tempFolder(files), name));
const list = (frame, key) => [...frame.numbers(key)];
const history = (more = {}) => summaryFiles({ base: 'old/H', times: [31, 60], vectors: { FOPT: [310, 600] }, ...more });
const prediction = (more = {}) =>
  summaryFiles({ times: [91, 121], vectors: { FOPT: [910, 1210] }, restart: 'old/H', restartStep: 2, ...more });

/** An ESMRY of one vector beside TIME. */
function esmry(key, times, values, flags, link = []) {
  return encodeArrays([
    ['START', Int32Array.of(1, 1, 2020, 0, 0, 0, 0)],
    ...link,
    ['KEYCHECK', ['TIME', key]],
    ['UNITS', ['DAYS', 'SM3']],
    ['RSTEP', Int32Array.from(flags)],
    ['TSTEP', Int32Array.from(times.keys())],
    ['V0', Float32Array.from(times)],
    ['V1', Float32Array.from(values)],
  ]);
}

describe('a parent', () => {
  const long = { times: [31, 60, 70, 80], vectors: { FOPT: [310, 600, 2000, 3000] } };

  test('is cut at the report of its file names, when a file is missing', async () => {
    const files = { ...history({ ...long, split: true }), ...prediction() };
    delete files['old/H.S0001'];
    expect(list(await (await open(files)).getSmry(), 'FOPT')).toEqual([600, 910, 1210]);
  });

  test('is cut at the restart in an ESMRY too', async () => {
    const link = [
      ['RESTART', ['H']],
      ['RSTNUM', Int32Array.of(1)],
    ];
    const files = {
      'H.ESMRY': esmry('FOPT', long.times, long.vectors.FOPT, [0, 1, 0, 1]),
      'CASE.ESMRY': esmry('FOPT', [91], [910], [1], link),
    };
    expect(list(await (await open(files)).getSmry({ strict: true }), 'FOPT')).toEqual([310, 600, 910]);
  });

  test.each([
    ['no-report-steps', { 'old/H.ESMRY': esmry('FOPT', [31, 60], [310, 600], [0, 0]) }],
    ['restart-mismatch', history({ times: [31, 100] })],
    ['restart-mismatch', history({ vectors: { FOPT: [3100, 6000] } })],
    ['restart-gap', history({ reports: [1] })],
  ])('that does not show the restart gives %s', async (code, parent) => {
    expect(codes(await (await open({ ...parent, ...prediction() })).getSmry())).toEqual([code]);
  });

  test.each([
    ['..\\old\\H', 'old/H'],
    ['../a\\b/H', 'a\\b/H'],
    ['../old case/H', 'old case/H'],
  ])('is found at %s', async (restart, base) => {
    const run = await open({ ...history({ base }), ...prediction({ base: 'new/P', restart }) }, 'new/P');
    expect(list(await run.getSmry(), 'FOPT')).toEqual([310, 600, 910, 1210]);
  });

  test('is found when a letter of its path lies across two pieces', async () => {
    const files = { ...history({ base: 'fields/Åsgard/H' }), ...prediction({ restart: 'fields/@@sgard/H' }) };
    const header = files['CASE.SMSPEC'];
    header.write('Å', header.indexOf('@@'));
    expect(list(await (await open(files)).getSmry(), 'FOPT')).toEqual([310, 600, 910, 1210]);
  });
});

describe('a restart whose history is not read', () => {
  const ways = [
    ['gone', prediction(), {}, ['missing-parent']],
    ['not named', prediction({ restart: '' }), {}, ['missing-parent']],
    ['left out', { ...history(), ...prediction() }, { includeRestart: false }, []],
  ];

  test.each(ways)('has no rows before its first step when the history is %s', async (_, files, options, expected) => {
    const run = await open(files);
    const output = join(tempFolder(), 'CASE.arrow');
    await convert(run, { output });
    await run.loadSmry(options);
    for (const source of [run, await openCase(output), run.toVirtual()]) {
      const frame = await source.getSmry({ ...options, timeIndex: 'yearly' });
      expect([cells(frame), codes(frame)]).toEqual([
        [
          ['2020-04-01', 910],
          ['2020-05-01', 1210],
        ],
        expected,
      ]);
      expect(cells(await source.getVolumetricRates({ ...options, timeIndex: 'yearly' }))).toEqual([
        ['2020-04-01', 300],
        ['2020-05-01', null],
      ]);
    }
  });

  test('has a note where its history was left out and earlier dates are asked for', async () => {
    const run = await open({ ...history(), ...prediction() });
    const notes = async (timeIndex) => (await run.getSmry({ timeIndex, includeRestart: false })).notes;
    expect(await notes('2020-02-01')).toMatchObject([
      { code: 'starts-late', message: expect.stringContaining('2020-04-01') },
    ]);
    expect(await notes('monthly')).toEqual([]);
  });

  test('is compared with its history vectors from then on', async () => {
    const ens = await openRuns([prediction({ vectors: { FOPT: [910, 1210], FOPTH: [900, 1200] } })]);
    const observations = new Observations({ smryh: [{ key: 'FOPT', histvec: 'FOPTH', time_index: 'yearly' }] });
    expect(list(await observations.mismatch(ens), 'MISMATCH')).toEqual([10 + 10]);
  });

  test('stays out of the statistics until then', async () => {
    const ens = await openRuns([{ ...history(), ...prediction() }, prediction()]);
    const frame = await ens.getSmryStats({ statistics: ['mean', 'count'] });
    expect(list(frame, 'FOPT')).toEqual([0, 310, 600, 910, 1210, 1, 1, 1, 2, 2]);
  });

  test('gives a combination no rows until then', async () => {
    const [whole, late] = [await openRuns([{ ...history(), ...prediction() }]), await openRuns([prediction()])];
    expect(cells(await whole.sub(late).getSmry({ timeIndex: 'monthly' }))).toEqual([
      [0, '2020-04-01', 0],
      [0, '2020-05-01', 0],
    ]);
  });
});

describe('a run that starts at 08:00', () => {
  const times = [31, 60, 91].map((day) => day - 1 / 3);
  const files = summaryFiles({ start: [1, 1, 2020, 8, 0, 0], times, vectors: { FOPR: [100, 200, 50] } });

  test('has its reports at midnight, and their rates', async () => {
    const run = await open(files);
    expect((await run.getSmryDates({ timeIndex: 'report' })).map(iso)).toEqual([
      '2020-02-01',
      '2020-03-01',
      '2020-04-01',
    ]);
    expect(list(await run.getSmry({ timeIndex: 'monthly' }), 'FOPR')).toEqual([0, 100, 200, 50]);
  });
});

test("a crashed run keeps the row that its last step stands for, and no rate from a minute's leftover", async () => {
  const moment = '2030-01-01T10:17:23';
  const elapsed = (Date.parse(`${moment}Z`) - Date.UTC(2020, 0, 1)) / 86_400_000;
  expect(Math.fround(elapsed)).toBeLessThan(elapsed);
  const ens = await openRuns([{ ...summaryFiles({ times: [elapsed], vectors: { FOPT: [7] } }), ERROR: '' }]);
  const timeIndex = ['2020-01-01', moment, '2031-01-01'];
  expect(list(await ens.getSmry({ timeIndex }), 'FOPT')).toEqual([0, 7]);
  expect(list(await ens.getVolumetricRates({ timeIndex }), 'FOPR')).toEqual([7, NaN]);
});

test('an ESMRY without report flags says so, and so does its converted file', async () => {
  const run = await open({ 'CASE.ESMRY': esmry('FOPT', [31, 60], [1, 2], [0, 0]) });
  const output = join(tempFolder(), 'CASE.arrow');
  await convert(run, { output });
  for (const source of [run, await openCase(output)]) {
    const frame = await source.getSmry({ timeIndex: 'report' });
    expect([list(frame, 'FOPT'), codes(frame)]).toEqual([[1, 2], ['no-report-steps']]);
  }
});

test('a lumped vector is one vector in both its spellings', async () => {
  const vectors = [{ keyword: 'WOPTL__1', name: 'P1', num: 1, values: [31] }];
  const ens = await openRuns([
    summaryFiles({ times: [31], vectors }),
    { 'CASE.ESMRY': esmry('WOPTL:P1:1', [31], [62], [1]) },
  ]);
  expect(await ens.getSmryKeys()).toEqual(['WOPTL__1:P1']);
  await ens.loadSmry();
  for (const source of [ens, ens.toVirtual()]) {
    for (const [pattern, key] of [['WOPTL:P1:1'], ['WOPTL__1:P1'], ['WOPTL:*', 'WOPTL:P1:1']])
      expect(list(await source.getSmry({ columnKeys: pattern, strict: true }), key ?? pattern)).toEqual([31, 62]);
  }
  expect((await ens.getVolumetricRates({ columnKeys: 'WOPTL:P1:1' })).columns).toContain('WOPRL:P1:1');
});

describe('periods', () => {
  // The run ends on 2024-07-01, and makes 255,582 Sm3 in its last 182 days.
  const tern = () => ScratchEnsemble.open('e', join(TERN, 'realization-0/iter-1'));
  const yearly = { columnKeys: 'FOPT', timeIndex: 'yearly' };

  test.each([
    [undefined, '2024-07-01'],
    ['padded', '2025-01-01'],
    ['exact', '2024-07-01'],
    ['whole', '2024-01-01'],
  ])('%s ends every call on %s', async (periods, last) => {
    const ens = await tern();
    const options = { ...yearly, periods, strict: true };
    for (const call of ['getSmry', 'getSmryStats', 'getVolumetricRates', 'loadSmry']) {
      const frame = await ens[call](options);
      expect([call, iso(frame.toRows().at(-1).DATE)]).toEqual([call, last]);
    }
    expect(iso((await ens.getSmryDates({ timeIndex: 'yearly', periods })).at(-1))).toBe(last);
  });

  test('exact gives the last daily rate over the days that were simulated', async () => {
    const rates = await (await tern()).getVolumetricRates({ ...yearly, periods: 'exact', timeUnit: 'days' });
    expect(list(rates, 'FOPR').at(-2)).toBeCloseTo(255_582 / 182, 1);
  });
});
