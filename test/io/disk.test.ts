import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Call } from '../../src/base/call.js';
import { DataError, NotFoundError } from '../../src/base/errors.js';
import { sideBySide } from '../../src/base/side-by-side.js';
import { Disk } from '../../src/io/disk/disk.js';
import { system } from '../../src/io/disk/system.js';
import { openFile } from '../../src/io/disk/disk-file.js';
import { readTask } from '../../src/io/disk/read-task.js';
import type { ByteRange } from '../../src/io/disk/ranges.js';
import { FileSource } from '../../src/io/file-source.js';
import { loadBytesAsync } from '../../src/io/small-files.js';
import { Crew } from '../../src/io/threads/crew.js';
import { tempFolder } from '../support/folders.js';
import { onFakeDisk } from '../support/slow-disk.js';
import { inThreads } from '../support/threads.js';

const NETWORK = { latency: 0.5 };
const numbers = (count: number) => Array.from({ length: count }, (_, n) => n);
const manyFiles = (count: number) => tempFolder(Object.fromEntries(numbers(count).map((n) => [`${n}/a.txt`, `${n}`])));

describe('on a network disk', () => {
  test('few files are open, however many are asked for together', async () => {
    const [root, call] = [manyFiles(300), new Call('test')];
    const load = async (n) => Number(await loadBytesAsync(join(root, `${n}/a.txt`), call));
    const { result, mostOpen, stillOpen } = await onFakeDisk(NETWORK, () => Promise.all(numbers(300).map(load)));
    expect([result, stillOpen]).toEqual([numbers(300), 0]);
    expect(mostOpen).toBeGreaterThan(8);
    expect(mostOpen).toBeLessThanOrEqual(64);
  });

  test('nothing is left open of what turns out to be no file', async () => {
    const root = manyFiles(40);
    const { result, stillOpen } = await onFakeDisk(NETWORK, () =>
      sideBySide(numbers(40), new Call('test'), (n, own) =>
        loadBytesAsync(join(root, `${n}`), own).catch((error) => error.code),
      ),
    );
    expect([new Set(result), stillOpen]).toEqual([new Set(['file-error']), 0]);
  });
});

describe('fetched ranges', () => {
  const BYTES = Buffer.from(Uint32Array.from(numbers(2 ** 20)).buffer);
  const strided = (count: number, stride: number) => numbers(count).map((n) => ({ position: n * stride, length: 8 }));
  const fetchAndRead = (path: string, ranges: ByteRange[]) =>
    openFile(path, new Call('test'), async (file) => {
      await file.fetch(ranges);
      return ranges.every(({ position, length }) => {
        const bytes = Buffer.alloc(Math.min(length, file.size - position));
        file.read(bytes, 0, bytes.length, position);
        return bytes.equals(BYTES.subarray(position, position + length));
      });
    });
  const save = () => join(tempFolder({ data: BYTES }), 'data');

  test('hold the right bytes in any order and overlap', async () => {
    const path = save();
    const range = fc.record({ position: fc.nat(BYTES.length - 1), length: fc.oneof(fc.nat(50), fc.nat(3e6)) });
    await fc.assert(
      fc.asyncProperty(fc.array(range, { minLength: 1 }), async (ranges) => {
        const { result, requests } = await onFakeDisk(NETWORK, () => fetchAndRead(path, ranges));
        expect(result).toBe(true);
        expect(requests.filter(({ kind, blocking, length }) => kind === 'read' && blocking && length > 1)).toEqual([]);
      }),
      { numRuns: 30 },
    );
  });

  test.each([
    [0.5, 20_000, 2],
    [0.5, 100_000, 20],
    [0.5, 250_000, 16],
    [5, 250_000, 2],
  ])('with a round trip of %d ms and %d bytes apart take %d reads', async (latency, stride, count) => {
    const path = save();
    const { result, requests } = await onFakeDisk({ latency }, () => fetchAndRead(path, strided(4e6 / stride, stride)));
    expect(result).toBe(true);
    expect(requests.filter(({ kind, blocking }) => kind === 'read' && !blocking)).toHaveLength(count);
  });

  test('are read by threads too, where there are any', async () => {
    const path = save();
    const { result, tasks } = await inThreads(3, () =>
      onFakeDisk(NETWORK, () => fetchAndRead(path, strided(18, 22e4))),
    );
    expect([result.result, tasks]).toEqual([true, ['read', 'read']]);
  });
});

test('a typed error keeps its class, code and path on its way from a thread', async () => {
  const path = join(tempFolder({ data: 'short' }), 'data');
  const file = new FileSource(path);
  const reads = [{ position: 0, length: 9, wanted: [], offset: 0, kept: 0 }];
  const { result, tasks } = await inThreads(2, () =>
    new Crew(1).run(readTask, { path, descriptor: file.descriptor, reads }, new Call('test')).catch((error) => error),
  );
  file.close();
  expect(tasks).toEqual(['read']);
  expect(result).toBeInstanceOf(DataError);
  expect(result).toMatchObject({ code: 'changed', path, message: `${path}: the file shrank while it was being read` });
});

describe('a disk counts as slow', () => {
  /** Whether it does, after lookups and then reads that waited so many milliseconds each. */
  function isSlowAfter(lookups: number[], reads: number[], blocksRead = 0) {
    const real = { ...system };
    Object.assign(system, { clock: () => 0, blocksRead: () => 0 });
    try {
      const disk = new Disk();
      system.blocksRead = () => blocksRead;
      for (const wait of lookups) disk.lookups.record(-wait);
      for (const wait of reads) disk.reads.record(-wait);
      return reads.length ? disk.reads.isSlow : disk.lookups.isSlow;
    } finally {
      Object.assign(system, real);
    }
  }
  const quick = [0.01, 0.01, 0.01];
  const hiccups = [3, 0, 4, 0.4, 0, 1, 2];

  test('not when a few reads from the cache are held up', () => {
    expect(isSlowAfter(quick, hiccups)).toBe(false);
  });

  test('when its lookups wait too, or the system has really read from it', () => {
    expect([isSlowAfter([0.5, 0.5], hiccups), isSlowAfter(quick, hiccups, 256)]).toEqual([true, true]);
  });

  test('when read after read waits', () => {
    expect(isSlowAfter(quick, new Array(20).fill(0.5))).toBe(true);
  });

  const oneIn = (count: number, wait: number) => Array.from({ length: 600 }, (_, n) => (n % count ? 0.01 : wait));

  test('when its cache answers most lookups, and the others keep waiting', () => {
    expect([isSlowAfter(oneIn(4, 2), []), isSlowAfter(oneIn(6, 0.5), [])]).toEqual([true, true]);
  });

  test('not when a busy machine holds up a lookup now and then', () => {
    expect(isSlowAfter(oneIn(12, 4), [])).toBe(false);
  });
});
