// How summaries are read: the requests on a slow disk, and the headers that realizations share.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { tableFromIPC } from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { Call } from '../../src/base/call.js';
import { convert, EnsembleSet, ScratchEnsemble } from '../../src/index.js';
import { stateOf } from '../../src/model/state.js';
import { reportHtml } from '../../src/plot.js';
import { openRuns } from '../../src/results/summary/open.js';
import { toRequest } from '../../src/results/summary/options.js';
import { encodeArrays } from '../support/eclipse-writer.js';
import { tempFolder, TERN, writeFiles } from '../support/folders.js';
import { onFakeDisk, type Request } from '../support/slow-disk.js';
import { cells, ensembleFiles, summaryFiles } from '../support/summary-cases.js';

const NETWORK = { latency: 0.5 };
const numbers = (count: number) => Array.from({ length: count }, (_, n) => n);
const open = (root: string) => ScratchEnsemble.open('ens', join(root, 'realization-*/iter-0'));
const writeRuns = (runs: object[]) => tempFolder(ensembleFiles({ ...runs }));
const bytesOf = (requests: Request[]) => requests.reduce((sum, { length }) => sum + length, 0);

/** At step `s`, the well `W<w>` has the pressure `1000 × s + w + shift`. Reports come at uneven steps. */
function wideRun(wells: number, steps: number, shift = 0) {
  const times = numbers(steps).map((step) => step + 1);
  const valuesOf = (well: number) => numbers(steps).map((step) => 1000 * step + well + shift);
  const vectors = numbers(wells).map((well) => ({ keyword: 'WBHP', name: `W${well}`, values: valuesOf(well) }));
  return summaryFiles({ times, vectors, reports: numbers(steps).filter((step) => step % 7 < 3 || step === steps - 1) });
}
const pressures = (well: number, steps: number) => Float32Array.from(numbers(steps), (step) => 1000 * step + well);

/** The same run as OPM's column-wise file. */
function wideEsmry(wells: number, steps: number, unit = 'BARSA', order = numbers(wells)) {
  const arrays = [
    ['START', Int32Array.of(1, 1, 2020, 0, 0, 0, 0)],
    ['KEYCHECK', ['TIME', ...order.map((well) => `WBHP:W${well}`)]],
    ['UNITS', ['DAYS', ...order.map(() => unit)]],
    ['RSTEP', new Int32Array(steps).fill(1)],
    ['TSTEP', Int32Array.from(numbers(steps))],
    ['V0', Float32Array.from(numbers(steps), (step) => step + 1)],
    ...order.map((well, n) => [`V${n + 1}`, pressures(well, steps)]),
  ];
  return { 'CASE.ESMRY': encodeArrays(arrays) };
}

describe('on a slow disk', () => {
  test('a narrow file takes a few reads, not one for each step, and realizations overlap', async () => {
    const run = wideRun(2000, 150);
    const root = writeRuns(numbers(12).map(() => run));
    const { result, requests, mostInFlight, stillOpen } = await onFakeDisk(NETWORK, async () =>
      (await open(root)).getSmry({
        columnKeys: ['WBHP:W1', 'WBHP:W1999'],
        timeIndex: 'daily',
        startDate: '2020-01-02',
      }),
    );
    expect(result.column('WBHP:W1999').slice(-150)).toEqual(pressures(1999, 150));
    expect(requests.filter(({ kind }) => kind === 'read').length).toBeLessThan(12 * 10);
    expect(requests.filter(({ blocking }) => blocking).length).toBeLessThan(40);
    expect(mostInFlight).toBeGreaterThan(8);
    expect(stillOpen).toBe(0);
  });

  test('a wide file is read only around the wanted values', async () => {
    const run = wideRun(50_000, 20);
    const ensemble = await open(writeRuns([run]));
    const options = { columnKeys: 'WBHP:W2', timeIndex: 'daily', startDate: '2020-01-02' } as const;
    const { result, requests } = await onFakeDisk(NETWORK, () => ensemble.getSmry(options));
    expect(result.column('WBHP:W2')).toEqual(pressures(2, 20));
    const ofData = requests.filter(({ path }) => path.endsWith('UNSMRY'));
    expect(bytesOf(ofData)).toBeLessThan(run['CASE.UNSMRY'].length / 10);
  });

  test('an ESMRY file is not scanned', async () => {
    const ensemble = await open(writeRuns([wideEsmry(900, 400)]));
    const { result, requests } = await onFakeDisk(NETWORK, () => ensemble.getSmry({ columnKeys: 'WBHP:W800' }));
    expect(result.column('WBHP:W800')).toEqual(pressures(800, 400));
    expect(requests.length).toBeLessThan(50);
  });

  test('a case root is listed side by side, and nothing is listed or looked up twice', async () => {
    const files = numbers(60).flatMap((real) => [0, 1].map((iter) => [`realization-${real}/iter-${iter}/OK`, '']));
    const root = tempFolder(Object.fromEntries(files));
    const { result, requests, mostInFlight } = await onFakeDisk(NETWORK, () => EnsembleSet.open('set', root));
    expect(result.ensembleNames).toEqual(['iter-0', 'iter-1']);
    const below = requests.filter(({ path }) => path !== root).map(({ kind, path }) => kind + path);
    expect(below).toEqual([...new Set(below)]);
    expect(requests.filter(({ blocking }) => blocking).length).toBeLessThan(25);
    expect(mostInFlight).toBeGreaterThan(16);
  });
});

test('results, diagnostics and progress are the same on any disk', async () => {
  const ask = async () => {
    const set = await EnsembleSet.open('tern', join(TERN, 'realization-*/{iter-0,pred}'));
    const progress: unknown[] = [];
    const options = {
      columnKeys: ['F*', 'WOPR:*'],
      timeIndex: 'monthly',
      onProgress: (p) => progress.push(p),
    } as const;
    const frames = [await set.getSmry(options), await set.getSmryStats(options)];
    for await (const frame of set.iterSmry({ ...options, timeIndex: 'raw' })) frames.push(frame);
    const refusal = await set.getSmry({ ...options, strict: true, onProgress: undefined }).catch(String);
    return { progress, refusal, frames: frames.map((frame) => [cells(frame), frame.diagnostics]) };
  };
  const near = await ask();
  expect(near.refusal).toContain('realization');
  expect((await onFakeDisk(NETWORK, ask)).result).toEqual(near);
});

test('a damaged header that realizations have in common is reported with the path of each', async () => {
  const whole = wideRun(2, 2);
  const cut = { ...whole, 'CASE.SMSPEC': whole['CASE.SMSPEC'].subarray(0, 60) };
  const root = writeRuns([cut, cut, whole]);
  const { diagnostics } = await (await open(root)).getSmry();
  const headers = [0, 1].map((real) => join(root, `realization-${real}/iter-0/CASE.SMSPEC`));
  expect(diagnostics.map(({ path }) => path)).toEqual(headers);
});

describe('the built package', () => {
  const DIST = fileURLToPath(new URL('../../dist', import.meta.url));
  const loaders = {
    module: `await import(${JSON.stringify(pathToFileURL(join(DIST, 'index.js')))})`,
    commonjs: `require(${JSON.stringify(join(DIST, 'cjs/index.cjs'))})`,
  };

  test.each(Object.entries(loaders))('reads many runs as %s with few descriptors', (type, load) => {
    const vectors = Object.fromEntries(numbers(4).map((well) => [`WBHP:W${well}`, [7, 7]]));
    const root = writeRuns(numbers(300).map(() => summaryFiles({ times: [1, 4000], vectors })));
    const script = `(async () => {
      const ensemble = await (${load}).ScratchEnsemble.open('ens', process.argv[1]);
      console.log((await ensemble.getSmryStats({ timeIndex: 'daily' })).column('WBHP:W3')[2000]);
    })()`;
    const line = [process.execPath, `--input-type=${type}`, '-e', script, join(root, 'realization-*/iter-0')];
    const output = execFileSync('sh', ['-c', 'ulimit -n 256 && exec "$@"', 'sh', ...line], { timeout: 50_000 });
    expect(output.toString()).toBe('7\n');
  });
});

/** Converts an ensemble's cases, and removes the simulator's files. */
async function toConverted(root: string, count: number): Promise<string[]> {
  const written = await convert(await open(root));
  for (const real of numbers(count)) {
    for (const extension of ['SMSPEC', 'UNSMRY']) rmSync(join(root, `realization-${real}/iter-0/CASE.${extension}`));
  }
  return written.column('PATH') as string[];
}

describe.each([
  ['SMSPEC', 0, false],
  ['Arrow', 0, true],
  ['wide Arrow', 300, true],
])('realizations with nearly the same header in %s', (_, padding, isConverted) => {
  const filler = numbers(padding).map((well) => ({ keyword: 'WBHP', name: `W${well}` }));
  const load = async (columnKeys: string, ...runs: object[][]) => {
    const root = writeRuns(runs.map((vectors) => summaryFiles({ times: [1], vectors: [...vectors, ...filler] })));
    if (isConverted) await toConverted(root, runs.length);
    return cells(await (await open(root)).getSmry({ columnKeys })).map((row) => row.slice(2));
  };

  test('differ in NUMS', async () => {
    const region = (num: number, value: number) => ({ keyword: 'RPR', num, values: [value] });
    const runs = [
      [region(1, 10), region(2, 20)],
      [region(2, 21), region(1, 11)],
    ];
    expect(await load('RPR:1', ...runs)).toEqual([[10], [11]]);
  });

  test('differ in the order of their keys', async () => {
    const [oil, water] = [
      { keyword: 'FOPT', values: [1] },
      { keyword: 'FWPT', values: [2] },
    ];
    expect(await load('FOPT', [oil, water], [water, oil])).toEqual([[1], [1]]);
  });

  test('differ in a unit', async () => {
    const oil = (unit: string) => [{ keyword: 'FOPT', unit, values: [1] }];
    await expect(load('FOPT', oil('SM3'), oil('STB'))).rejects.toMatchObject({ code: 'unit-mismatch' });
  });
});

test('ESMRY files that differ in the order of their keys, or in a unit, are told apart', async () => {
  const load = async (other: object) =>
    (await open(writeRuns([wideEsmry(2, 1), other]))).getSmry({ columnKeys: 'WBHP:W1' });
  expect([...(await load(wideEsmry(2, 1, 'BARSA', [1, 0]))).column('WBHP:W1')]).toEqual([1, 1]);
  await expect(load(wideEsmry(2, 1, 'PSIA'))).rejects.toMatchObject({ code: 'unit-mismatch' });
});

describe('a wide converted file', () => {
  const runs = () => {
    const gap = summaryFiles({
      times: [1, 2],
      vectors: numbers(300).map((n) => ({ keyword: 'RPR', num: n + 1, values: [n % 3 ? n : NaN, 1] })),
    });
    return [wideRun(3000, 5), wideRun(3000, 5, 0.5), gap];
  };

  test('gives what the simulator files do', async () => {
    const root = writeRuns(runs());
    const ask = async () => {
      const frame = await (await open(root)).getSmry({ columnKeys: ['WBHP:W2999', 'RPR:29?'], timeIndex: 'report' });
      return [cells(frame), frame.columns.map((name) => frame.meta(name))];
    };
    const expected = await ask();
    const paths = await toConverted(root, 3);
    expect(await ask()).toEqual(expected);
    expect((await onFakeDisk(NETWORK, ask)).result).toEqual(expected);
    expect(tableFromIPC(readFileSync(paths[0])).getChild('WBHP:W7')?.toArray()).toEqual(pressures(7, 5));
  });
});

describe('a call that opens a run several times', () => {
  test('surveys it once, in all the sections of a report', async () => {
    const set = await EnsembleSet.open('tern', TERN, { ensembles: '*' });
    const { requests } = await onFakeDisk(NETWORK, () => reportHtml(set));
    const opened = requests.filter(({ kind, path }) => kind === 'open' && path.endsWith('/TERN-1.SMSPEC'));
    // A header is opened before its data, and again after it. The prediction's history is opened as that too.
    expect(opened.map(({ path }) => path.split('/').at(-4)).sort()).toEqual(
      ['iter-0', 'iter-1', 'iter-1', 'pred'].flatMap((name) => [name, name]),
    );
  });

  test('reads its volumes once, for the sums of the field and of each zone', async () => {
    const { requests } = await onFakeDisk(NETWORK, async () => reportHtml(await open(TERN)));
    const opened = requests.filter(({ kind, path }) => kind === 'open' && /realization-1\/.*--oil\.csv$/.test(path));
    expect(opened.map(({ blocking }) => blocking)).toEqual([false]);
  });

  test('sees it as it first was, and the next call sees it anew', async () => {
    const root = writeRuns([wideRun(1, 3)]);
    const runpath = 'realization-0/iter-0';
    rmSync(join(root, runpath, 'OK'), { force: true });
    writeFiles(root, { [`${runpath}/STATUS`]: 'FLOW : 10:00:00 ....' });
    const scope = stateOf(await open(root));
    const look = async (call) => {
      const [{ summary }] = await openRuns(scope, toRequest({}, 'raw'), call);
      const { times } = await summary.steps(call);
      return { steps: times.length, isFinished: !summary.unfinished };
    };
    const call = new Call('test');
    const first = await look(call);
    writeFiles(root, {
      ...ensembleFiles({ 0: wideRun(1, 5) }),
      [`${runpath}/STATUS`]: 'FLOW : 10:00:00 .... 10:00:09\n',
    });
    expect(first).toEqual({ steps: 3, isFinished: false });
    expect(await look(call)).toEqual(first);
    expect(await look(new Call('test'))).toEqual({ steps: 5, isFinished: true });
  });

  test('warns each opener that its time runs backwards', async () => {
    const vectors = [{ keyword: 'FOPT', values: [1, 2, 3, 4] }];
    const ensemble = await open(writeRuns([summaryFiles({ times: [1, 5, 3, 6], vectors })]));
    const call = new Call('test');
    for (const own of [call.branch(), call.branch()]) {
      const [{ summary }] = await openRuns(stateOf(ensemble), toRequest({}, 'raw'), own);
      const { times } = await summary.steps(own);
      expect([times.length, own.diagnostics.map(({ code }) => code)]).toEqual([3, ['time-reversed']]);
    }
  });
});
