import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openCase } from '../../../src/eclipse.js';
import { FmuError, setLimits } from '../../../src/index.js';
import { DATA, tempFolder, TERN, writeFiles } from '../../support/folders.js';
import { cells, codes, iso, openRuns, summaryFiles } from '../../support/summary-cases.js';

const read = async (files, options?, name = 'CASE') => (await openCase(join(tempFolder(files), name))).getSmry(options);
const SMALL = { times: [1, 2, 4], reports: [1, 2], vectors: { FOPT: [10, 20, 40], 'WOPR:A': [5, 6, 7] } };
const SMALL_ROWS = [
  ['2020-01-02', 10, 5],
  ['2020-01-03', 20, 6],
  ['2020-01-05', 40, 7],
];

describe.each(Object.entries(JSON.parse(readFileSync(join(DATA, 'resdata.json'), 'utf8'))))(
  '%s as resdata reads it',
  (path, expected) => {
    test('keys, kinds and resampled values', async () => {
      const frame = await (await openCase(join(DATA, path))).getSmry({ timeIndex: expected.dates });
      expect(frame.columns.slice(1).sort()).toEqual(
        Object.keys(expected.vectors).filter((key) => key !== 'TIME' && !/^(BPR|COPR:\w+):\d+$/.test(key)),
      );
      for (const key of frame.columns.slice(1)) {
        const { values, ...meta } = expected.vectors[key];
        expect(frame.meta(key), key).toMatchObject(meta);
        // resdata rounds the times of steps to whole seconds.
        frame
          .numbers(key)
          .forEach((value, row) =>
            expect(Math.abs(value - values[row]), key).toBeLessThanOrEqual(2e-6 * Math.abs(values[row])),
          );
      }
    });

    test('steps and report steps', async () => {
      const run = await openCase(join(DATA, path));
      expect((await run.getSmry({ columnKeys: 'FOPT' })).numRows).toBe(expected.steps);
      // resdata's report dates are right only as far as a restart's parent goes.
      expect((await run.getSmryDates({ timeIndex: 'report' })).map(iso).slice(0, 18)).toEqual(
        expected.reports.slice(0, 18),
      );
    });
  },
);

test.each(['FUNSMRY', 'ESMRY', 'arrow'])(
  "the %s that OPM's tools and res2df made holds the same as the UNSMRY",
  async (extension) => {
    const options = { columnKeys: ['F*', 'W*', 'RPR:*', 'BPR:*'] };
    const original = await (
      await openCase(join(TERN, 'realization-0/iter-1/eclipse/model/TERN-0.UNSMRY'))
    ).getSmry(options);
    const copy = await (await openCase(join(DATA, `ert/converted/TERN-0.${extension}`))).getSmry(options);
    expect(copy.columns.toSorted()).toEqual(original.columns.toSorted());
    const seconds = (frame) => frame.column('DATE').map((date) => Math.floor(date / 1000));
    expect(seconds(copy)).toEqual(seconds(original));
    for (const key of original.columns.slice(1)) {
      const { unit, isRate, isTotal } = original.meta(key);
      expect(copy.meta(key)).toMatchObject({ unit, isRate, isTotal });
      const expected = original.numbers(key);
      copy
        .numbers(key)
        .forEach((value, row) => expect(Math.abs(value - expected[row])).toBeLessThanOrEqual(2e-7 * Math.abs(value)));
    }
  },
);

test.each([
  [false, false],
  [false, true],
  [true, false],
  [true, true],
])('formatted: %s, split: %s', async (formatted, split) => {
  const files = summaryFiles({ ...SMALL, formatted, split });
  const lower = Object.fromEntries(
    Object.entries(files).map(([name, bytes]) => [name.replace(/\.\w+$/, (end) => end.toLowerCase()), bytes]),
  );
  expect(cells(await read(files))).toEqual(SMALL_ROWS);
  expect(cells(await read(lower, { timeIndex: 'report' }))).toEqual(SMALL_ROWS.slice(1));
});

test('every category of key', async () => {
  const cell = 3 + 10 * (4 - 1) + 200 * (2 - 1);
  const vectors = [
    { keyword: 'FOPT', name: 'FIELD' },
    { keyword: 'GOPR', name: 'NORTH' },
    { keyword: 'WOPR', name: 'A VERY LONG WELL NAME' },
    { keyword: 'WOPR' },
    { keyword: 'RPR', num: 3 },
    { keyword: 'AAQR', num: 1 },
    { keyword: 'ROFT', num: 1 + 32768 * (2 + 10) },
    { keyword: 'BPR', num: cell },
    { keyword: 'COPR', name: 'W', num: cell },
    { keyword: 'SOFR', name: 'W', num: 7 },
    { keyword: 'WOPRL', name: 'W', num: 2 },
    { keyword: 'NEWTON' },
    { keyword: 'LBPR' },
    { keyword: 'LCOPR', name: 'W' },
    { keyword: 'LWOPR', name: 'W' },
  ].map((vector, n) => ({ ...vector, values: [n] }));
  const local = (value, others) => Array.from({ length: 16 }, (_, n) => (n > 12 ? value : others));
  const extra = [
    ['LGRS', local('FINE', '')],
    ...['X', 'Y', 'Z'].map((axis, n) => [`NUML${axis}`, Int32Array.from(local(n + 1, 0))]),
  ];
  const files = summaryFiles({ times: [0], vectors, extra });
  expect((await read(files)).toRows()[0]).toEqual({
    DATE: new Date('2020-01-01'),
    FOPT: 0,
    'GOPR:NORTH': 1,
    'WOPR:A VERY LONG WELL NAME': 2,
    'RPR:3': 4,
    'AAQR:1': 5,
    'ROFT:1-2': 6,
    'BPR:3,4,2': 7,
    'COPR:W:3,4,2': 8,
    'SOFR:W:7': 9,
    'WOPRL:W:2': 10,
    NEWTON: 11,
    'LBPR:FINE:1,2,3': 12,
    'LCOPR:FINE:W:1,2,3': 13,
    'LWOPR:FINE:W': 14,
  });
  expect((await read(files, { columnKeys: [`BPR:${cell}`, 'BPR:*'] })).columns).toEqual(['DATE', 'BPR:3,4,2']);
});

test.each([
  [{ start: [1, 1, 2020, 6, 30, 41_000_000], times: [0.5] }, '2020-01-01T18:30:41.000Z'],
  [{ timeUnit: 'HOURS', times: [36] }, '2020-01-02T12:00:00.000Z'],
  [{ start: [1, 3, 1936], times: [31] }, '1936-04-01'],
  [{ start: [1, 1, 2262], times: [365] }, '2263-01-01'],
])('the date of %j', async (timing, date) => {
  expect(cells(await read(summaryFiles({ ...timing, vectors: { FPR: [1] } })))).toEqual([[date, 1]]);
});

test('columns on both sides of record boundaries, read sparsely or whole', async () => {
  const vectors = Array.from({ length: 6500 }, (_, n) => ({ keyword: 'RPR', num: n + 1, values: [n + 1, -n - 1] }));
  const files = summaryFiles({ times: [0, 1], vectors });
  const wanted = [6500, 998, 999, 1000, 1001, 4000];
  const expected = [
    ['2020-01-01', ...wanted],
    ['2020-01-02', ...wanted.map((n) => -n)],
  ];
  const keys = wanted.map((n) => `RPR:${n}`);
  expect(cells(await read(files, { columnKeys: keys }))).toEqual(expected);
  expect(cells((await read(files)).select('DATE', ...keys))).toEqual(expected);
});

test('of a repeated key the last counts, and that is said', async () => {
  const frame = await read(
    summaryFiles({ times: [0], vectors: [1, 2].map((value) => ({ keyword: 'FOPT', values: [value] })) }),
  );
  expect([cells(frame), codes(frame)]).toEqual([[['2020-01-01', 2]], ['duplicate-key']]);
});

test('a repeated key is also told of in a difference, on either side', async () => {
  const runOf = (vectors) => openRuns({ 0: summaryFiles({ times: [0], vectors }) });
  const twice = await runOf([1, 2].map((value) => ({ keyword: 'FOPT', values: [value] })));
  const once = await runOf({ FOPT: [5], FWPT: [0] });
  const frames = [await twice.sub(once).getSmry(), await once.sub(twice).getSmry()];
  expect(frames.map((frame) => [frame.column('FOPT')[0], ...codes(frame)])).toEqual([
    [-3, '0 unpaired', '0 duplicate-key'],
    [3, '0 unpaired', '0 duplicate-key'],
  ]);
});

test('steps with equal times are all kept, and steps that are done again are not', async () => {
  expect((await read(summaryFiles({ times: [1, 1, 2], vectors: { FOPT: [1, 2, 3] } }))).numbers('FOPT')).toEqual(
    Float64Array.of(1, 2, 3),
  );
  const redone = await read(summaryFiles({ times: [1, 2, 3, 2, 4], vectors: { FOPT: [1, 2, 3, 20, 40] } }));
  expect([[...redone.numbers('FOPT')], codes(redone)]).toEqual([[1, 20, 40], ['time-reversed']]);
});

test.each([false, true])(
  'a file cut at any byte gives its whole steps, or a typed error (formatted: %s)',
  async (formatted) => {
    const files = summaryFiles({ ...SMALL, formatted });
    const folder = tempFolder(files);
    const run = await openCase(join(folder, 'CASE'));
    const whole = [1, 2].map(
      (count) => Object.values(summaryFiles({ ...SMALL, formatted, times: SMALL.times.slice(0, count) }))[1].length,
    );
    for (const [name, bytes] of Object.entries(files)) {
      for (let length = 0; length < bytes.length; length++) {
        writeFiles(folder, { [name]: bytes.subarray(0, length) });
        const outcome = await run.getSmry().catch((error) => error);
        if (outcome instanceof Error) {
          expect(outcome).toBeInstanceOf(FmuError);
          expect(outcome.message).toContain('CASE');
          continue;
        }
        expect(cells(outcome), `${name} at ${length}`).toEqual(SMALL_ROWS.slice(0, outcome.numRows));
        // Between two steps, nothing in the file shows that more should follow.
        const between = whole.some((end) => length >= end - Number(formatted) && length <= end + Number(formatted));
        if (outcome.numRows < 3 && !between) expect(codes(outcome), `${name} at ${length}`).toEqual(['unfinished']);
      }
      writeFiles(folder, files);
    }
  },
);

test('a header from another run is refused', async () => {
  const files = {
    ...summaryFiles(SMALL),
    'CASE.SMSPEC': summaryFiles({ ...SMALL, vectors: { FOPT: [] } })['CASE.SMSPEC'],
  };
  await expect(read(files)).rejects.toMatchObject({
    name: 'DataError',
    message: expect.stringMatching(/CASE.UNSMRY.*different runs/),
  });
});

describe('restarts', () => {
  const parent = summaryFiles({
    base: 'hist/P',
    times: [1, 2, 3, 4],
    vectors: { FPR: [9, 8, 7, 6], FOPT: [10, 20, 30, 40] },
  });
  const child = (restart) =>
    summaryFiles({ restart, restartStep: 2, times: [3, 5], vectors: { FOPT: [31, 51], FGPT: [3, 5] } });

  test('the parent comes first, matched by key, and what it lacks is missing', async () => {
    const frame = await read({ ...parent, ...child('hist/P') });
    expect(cells(frame)).toEqual([
      ['2020-01-02', 10, null],
      ['2020-01-03', 20, null],
      ['2020-01-04', 31, 3],
      ['2020-01-06', 51, 5],
    ]);
  });

  test('without its parent a run starts at its first step', async () => {
    const options = { columnKeys: 'FOPT', timeIndex: 'first' };
    expect(cells(await read({ ...parent, ...child('hist/P') }, { ...options, includeRestart: false }))).toEqual([
      ['2020-01-04', 31],
    ]);
    const orphan = await read(child('hist/P'), options);
    expect([cells(orphan), codes(orphan)]).toEqual([[['2020-01-04', 31]], ['missing-parent']]);
  });

  test('a parent whose name is damaged is a missing one', async () => {
    expect(codes(await read(child('hi\0t/P')))).toEqual(['missing-parent']);
  });

  test('a cycle is a diagnostic', async () => {
    expect(codes(await read(child('CASE')))).toEqual(['restart-cycle']);
  });

  test('a chain that is too deep is refused', async () => {
    const link = (n) =>
      summaryFiles({ base: `R${n}`, restart: n ? `R${n - 1}` : '', times: [n + 1], vectors: { FOPT: [n] } });
    const files = Object.assign({}, ...[0, 1, 2, 3].map(link));
    expect([...(await read(files, {}, 'R3')).numbers('FOPT')]).toEqual([0, 1, 2, 3]);
    const before = setLimits({ restartDepth: 2 });
    await expect(read(files, {}, 'R3').finally(() => setLimits(before))).rejects.toMatchObject({ name: 'LimitError' });
  });
});
