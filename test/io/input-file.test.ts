import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Call } from '../../src/base/call.js';
import { setLimits } from '../../src/base/limits.js';
import { sideBySide } from '../../src/base/side-by-side.js';
import { InputFile, openFile } from '../../src/io/input-file.js';
import { loadTextAsync } from '../../src/io/text/load.js';
import { tempFolder } from '../support/folders.js';
import { onFakeDisk } from '../support/slow-disk.js';

const LOCAL = { latency: 0 };
const NETWORK = { latency: 0.5 };
const numbers = (count: number) => Array.from({ length: count }, (_, n) => n);
const manyFiles = (count: number) => tempFolder(Object.fromEntries(numbers(count).map((n) => [`${n}/a.txt`, `${n}`])));

describe.each([loadTextAsync, (path, call) => openFile(path, call, (file) => file.read())])(
  'on a network disk (%#)',
  (loadWhole) => {
    test('few files are open, however many are asked for together', async () => {
      const [root, call] = [manyFiles(300), new Call('test')];
      const load = async (n) => Number(await loadWhole(join(root, `${n}/a.txt`), call));
      const { result, mostOpen, stillOpen } = await onFakeDisk(NETWORK, () => Promise.all(numbers(300).map(load)));
      expect([result, stillOpen]).toEqual([numbers(300), 0]);
      expect(mostOpen).toBeGreaterThan(8);
      expect(mostOpen).toBeLessThanOrEqual(64);
    });

    test('nothing is left open of what turns out to be no file', async () => {
      const root = manyFiles(40);
      const { result, stillOpen } = await onFakeDisk(NETWORK, () =>
        sideBySide(numbers(40), new Call('test'), (n, own) =>
          loadWhole(join(root, `${n}`), own).catch((error) => error.code),
        ),
      );
      expect([new Set(result), stillOpen]).toEqual([new Set(['file-error']), 0]);
    });
  },
);

describe('ranges', () => {
  const BYTES = Buffer.from(Uint32Array.from(numbers(2 ** 20)).buffer);
  const strided = (stride: number) =>
    numbers(Math.floor(4e6 / stride)).map((n) => ({ position: n * stride, length: 8 }));
  const read = (path, ranges) => openFile(path, new Call('test'), (file) => file.readRanges(ranges));
  const save = () => join(tempFolder({ data: BYTES }), 'data');

  test.each([LOCAL, NETWORK])('hold the right bytes in any order and overlap, and past the end (%o)', async (disk) => {
    const path = save();
    const range = fc.record({ position: fc.nat(BYTES.length + 1e5), length: fc.oneof(fc.nat(50), fc.nat(3e6)) });
    await fc.assert(
      fc.asyncProperty(fc.array(range), async (ranges) => {
        const { result } = await onFakeDisk(disk, () => read(path, ranges));
        const isRight = ranges.map(({ position, length }, n) =>
          result[n].equals(BYTES.subarray(position, position + length)),
        );
        expect(isRight).not.toContain(false);
      }),
      { numRuns: 30 },
    );
  });

  test.each([
    [LOCAL, 4000, 1, false],
    [LOCAL, 20_000, 200, true],
    [NETWORK, 20_000, 1, false],
    [NETWORK, 100_000, 40, false],
  ])('on %o and %d bytes apart take %d reads (blocking: %s)', async (disk, stride, count, isBlocking) => {
    const path = save();
    const { requests } = await onFakeDisk(disk, () => read(path, strided(stride)));
    expect(requests.filter(({ kind }) => kind === 'read').map(({ blocking }) => blocking)).toEqual(
      new Array(count).fill(isBlocking),
    );
  });

  test.each([3, 1])('with a limit of %d threads have as many requests in flight', async (threads) => {
    const [path, before] = [save(), setLimits({ threads })];
    onTestFinished(() => void setLimits(before));
    expect((await onFakeDisk(NETWORK, () => read(path, strided(100_000)))).mostInFlight).toBe(threads);
  });
});

describe('a file that is opened again', () => {
  async function opened(options) {
    const path = join(tempFolder({ data: 'first' }), 'data');
    fs.utimesSync(path, 1000, 1000);
    const input = new InputFile(path, options);
    const load = (meanwhile = () => undefined) =>
      input.open(new Call('test'), async (file) => (meanwhile(), String(await file.read())));
    expect(await load()).toBe('first');
    return { path, load };
  }
  const replace = (path) => {
    fs.writeFileSync(`${path}.new`, 'other');
    fs.utimesSync(`${path}.new`, 1000, 1000);
    fs.renameSync(`${path}.new`, path);
  };

  test.each([
    ['replaced', replace],
    ['written over', (path) => fs.writeFileSync(path, 'other')],
    ['written over and longer', (path) => fs.writeFileSync(path, 'other and longer')],
    ['cut', (path) => fs.truncateSync(path, 2)],
  ])('is refused if it was %s', async (_, change) => {
    const { path, load } = await opened({ mayGrow: true });
    change(path);
    await expect(load()).rejects.toMatchObject({ code: 'changed', path });
  });

  test('is refused if it is written over while it is open', async () => {
    const { path, load } = await opened();
    await expect(load(() => fs.writeFileSync(path, 'other'))).rejects.toMatchObject({ code: 'changed' });
  });

  test('is read as it was if it has grown, where that is expected', async () => {
    const [growing, fixed] = [await opened({ mayGrow: true }), await opened()];
    for (const { path } of [growing, fixed]) fs.appendFileSync(path, ' and more');
    expect(await growing.load()).toBe('first');
    await expect(fixed.load()).rejects.toMatchObject({ code: 'changed' });
  });

  /** Makes the next so many reads fail as they do when NFS has lost a file. */
  function goStale(count: number) {
    const error = Object.assign(new Error('Unknown system error -116'), {
      code: 'Unknown system error -116',
      errno: -116,
      syscall: 'read',
    });
    const { read } = fs;
    vi.spyOn(fs, 'statfsSync').mockReturnValue({ type: 0x6969 });
    vi.spyOn(fs, 'read').mockImplementation((...args) => (count-- > 0 ? args.at(-1)(error) : read(...args)));
    onTestFinished(() => void vi.restoreAllMocks());
  }

  test('gets one reopening when its handle is stale, and then a readable message', async () => {
    const { load } = await opened();
    goStale(1);
    expect(await load()).toBe('first');
    vi.restoreAllMocks();
    goStale(2);
    await expect(load()).rejects.toThrow(/data: the file server no longer has it/);
  });

  test('is refused if its handle is stale because it was replaced', async () => {
    const { path, load } = await opened();
    goStale(1);
    await expect(load(() => replace(path))).rejects.toMatchObject({ code: 'changed' });
  });
});
