import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { EclipseFile } from '../../src/eclipse.js';
import { ScratchEnsemble, VirtualEnsemble } from '../../src/index.js';
import { encodeArrays } from '../support/eclipse-writer.js';
import { tempFolder, TERN, writeFiles } from '../support/folders.js';
import { grid, init, range, writeRuns } from '../support/grid-cases.js';
import { FakeRun } from '../support/runs.js';
import { onFakeDisk } from '../support/slow-disk.js';

const NETWORK = { latency: 0.5 };
const STATUS = 'Current host : a\nPREPARE : 10:00:00 .... 10:00:05\n';
const tern = () => ScratchEnsemble.open('tern', join(TERN, 'realization-*/iter-0'));
const plain = (frame) => [frame.toCsv(), frame.diagnostics];

/** Every seventh run has failed, and has no table. */
function makeRuns(count: number) {
  const root = tempFolder();
  for (const n of range(count)) {
    const ending = n % 7 === 3 ? { ERROR: 'broken' } : { OK: 'done', 'v.csv': `ZONE,OIL\nA,${n}\n`, npv: `${n}\n` };
    new FakeRun(root, n).write({ STATUS, ...ending });
  }
  return { root, open: () => ScratchEnsemble.open('e', join(root, 'realization-*/iter-0')) };
}

async function onNetwork<T>(work: () => Promise<T>) {
  const traffic = await onFakeDisk(NETWORK, work);
  return { ...traffic, blocking: traffic.requests.filter(({ blocking }) => blocking).length };
}

const standards = (ensemble) => ['STATUS', 'parameters.txt', 'OK'].map((key) => plain(ensemble.getDf(key)));

test('opening an ensemble looks up each runpath once', async () => {
  const { requests } = await onNetwork(makeRuns(30).open);
  expect(requests.filter(({ path }) => path.includes('realization-'))).toHaveLength(30);
});

describe('files on a network disk', () => {
  const rows = 100_000;
  function makeOddRuns() {
    const { root, open } = makeRuns(60);
    writeFiles(root, {
      'realization-31/iter-0/v.csv/inner': 'a folder in its place',
      'realization-40/iter-0/v.csv': `ZONE,OIL\n${'B,1\n'.repeat(rows)}`,
      'realization-41/iter-0/v.csv': '',
    });
    return open;
  }

  test('may be large, empty, missing or no files', async () => {
    const ensemble = await makeOddRuns()();
    const { result: frame } = await onFakeDisk(NETWORK, () => ensemble.loadCsv('v.csv'));
    // Nine runs have failed, and two more have no small table.
    expect(frame.numRows).toBe(60 - 9 - 2 + rows);
    const odd = frame.diagnostics.filter(({ code }) => code !== 'missing-file');
    expect(odd.map(({ realization, code }) => `${realization} ${code}`)).toEqual(['31 file-error', '41 empty-file']);
    expect(plain(frame)).toEqual(plain(await ensemble.loadCsv('v.csv')));
  });
});

test('reading from a fast disk stops at the realization where it is aborted', async () => {
  const ensemble = await makeRuns(30).open();
  const controller = new AbortController();
  let last = 0;
  const onProgress = ({ done }) => {
    last = done;
    if (done === 10) controller.abort('stop');
  };
  const { result } = await onFakeDisk({ latency: 0.001 }, () =>
    ensemble.loadCsv('v.csv', { signal: controller.signal, onProgress }).catch((reason) => reason),
  );
  expect([result, last]).toEqual(['stop', 10]);
});

describe('preload', () => {
  test('reads no file twice, side by side, and leaves the getters nothing to read', async () => {
    const { open } = makeRuns(40);
    const ensemble = await open();
    const { requests, blocking, mostInFlight, stillOpen } = await onNetwork(() => ensemble.preload());
    const opened = requests.filter(({ kind, path }) => kind === 'open' && path.includes('realization-8/'));
    expect(opened.map(({ path }) => path.split('/').at(-1)).sort()).toEqual([
      'OK',
      'STATUS',
      'jobs.json',
      'parameters.txt',
    ]);
    expect(requests.filter(({ path }) => path.endsWith('realization-8/iter-0'))).toHaveLength(1);
    expect([blocking < 15, mostInFlight > 16, stillOpen]).toEqual([true, true, 0]);
    const after = await onNetwork(async () => standards(ensemble));
    expect(after.requests).toEqual([]);
    expect(after.result).toEqual(standards(await open()));
  });

  test('serves one getStatus, and only if it is asked to', async () => {
    const { root, open } = makeRuns(2);
    const [asked, unasked] = [await (await open()).preload({ status: true }), await (await open()).preload()];
    writeFiles(root, { 'realization-0/iter-0/ERROR': 'late' });
    const states = [asked, asked, unasked].map((ensemble) => ensemble.getStatus().column('STATE')[0]);
    expect(states).toEqual(['success', 'failure', 'failure']);
  });

  test('throws under strict, aborts, names an unknown key, and reads the operands of a sum', async () => {
    const { open } = makeRuns(5);
    await expect((await open()).preload({ strict: true })).rejects.toThrow(/realization 3/);
    await expect((await open()).preload({ signal: AbortSignal.abort('stop') })).rejects.toBe('stop');
    await expect((await open()).preload({ keys: 'STATE' })).rejects.toThrow(/Nothing is internalized as "STATE"/);
    const sum = await (await open()).add(await open()).preload({ keys: 'parameters' });
    const { result, requests } = await onNetwork(async () => [...sum.parameters.column('X')]);
    expect([result, requests]).toEqual([[0, 2, 4, 6, 8], []]);
  });
});

test.each<[string, (ensemble) => Promise<unknown>]>([
  ['loadCsv', async (ensemble) => plain(await ensemble.loadCsv('v.csv'))],
  ['loadFile', async (ensemble) => plain(await ensemble.loadFile('npv'))],
  ['findFiles', async (ensemble) => plain(await ensemble.findFiles('*.csv', { metaYaml: true }))],
  ['correlate', async (ensemble) => plain(await ensemble.correlate({ data: 'npv' }))],
  [
    'toDisk',
    async (ensemble) => {
      const folder = join(tempFolder(), 'save');
      await ensemble.toDisk(folder);
      return standards(await (await VirtualEnsemble.fromDisk(folder)).preload());
    },
  ],
  [
    'watch',
    async (ensemble) => {
      const seen = [];
      for await (const { type, realization, state } of ensemble.watch()) seen.push([type, realization, state]);
      return seen;
    },
  ],
])('%s overlaps its requests on a slow disk, and gives what it does on a fast one', async (_, work) => {
  const { open } = makeRuns(60);
  const ensemble = await open();
  const { result, requests, mostInFlight } = await onNetwork(() => work(ensemble));
  expect(result).toEqual(await work(await open()));
  expect(requests.filter(({ blocking, path }) => blocking && path.includes('realization-'))).toEqual([]);
  expect(mostInFlight).toBeGreaterThan(8);
});

test('a grid is the same on a slow disk', async () => {
  const ensemble = await tern();
  const work = async () => plain(await ensemble.getEclgrid({ props: ['PORO', 'PRESSURE'], report: 0, agg: 'mean' }));
  const [expected, slow] = [await work(), await onNetwork(work)];
  expect(slow.result).toEqual(expected);
  expect(slow.blocking).toBeLessThan(slow.requests.length / 4);
  expect(slow.mostInFlight).toBeGreaterThan(4);
});

test('a formatted grid is fetched in large pieces, off the main thread', async () => {
  const size = [100, 100, 15];
  const porv = range(150_000, () => 1);
  const runs = writeRuns(...[1, 3].map((add) => ({ FINIT: init(size, porv, { V: range(150_000, (n) => n + add) }) })));
  const { result, requests, blocking } = await onNetwork(() => grid(runs, { props: 'V', geometry: 'none' }));
  expect(result.V).toEqual(range(150_000, (n) => n + 2));
  expect([blocking < 25, requests.length < 150]).toEqual([true, true]);
});

test.each([false, true])('EclipseFile reads an array off the main thread (formatted: %s)', async (formatted) => {
  const values = Int32Array.from(range(2_100_000, (n) => n % 1009));
  const folder = tempFolder({ A: encodeArrays([['LONG', values]], { formatted }) });
  const file = await EclipseFile.open(join(folder, 'A'));
  const { result, blocking } = await onNetwork(() => file.read('LONG'));
  expect(Buffer.from(result.buffer).equals(Buffer.from(values.buffer))).toBe(true);
  expect(blocking).toBeLessThan(15);
});

test("Python's save is opened off the main thread", async () => {
  const open = async () => standards(await VirtualEnsemble.fromDisk(join(TERN, '../saved/python')));
  const { result, requests, blocking } = await onNetwork(open);
  expect(result).toEqual(await open());
  expect(blocking).toBeLessThan(requests.length / 3);
});
