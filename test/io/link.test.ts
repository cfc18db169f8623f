// Whether the gaps between ranges are read through follows the link's speed.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Call } from '../../src/base/call.js';
import { openFile } from '../../src/io/disk/disk-file.js';
import { system } from '../../src/io/disk/system.js';
import { tempFolder } from '../support/folders.js';
import { onFakeDisk } from '../support/slow-disk.js';
import { inThreads } from '../support/threads.js';

/** A few values from each of 500 steps of 20,000 bytes. */
const STEPS = Array.from({ length: 500 }, (_, step) => ({ position: 20_000 * step, length: 64 }));

/** The reads for the steps of the tenth file. The first large read is seen to end `delay` milliseconds late. */
async function countLastReads(speed, delay) {
  const folder = tempFolder({ early: Buffer.alloc(1e7), last: Buffer.alloc(1e7) });
  const readAll = async () => {
    const { clock, read } = system;
    let late = 0;
    system.clock = () => clock() + late;
    system.read = (...args) => {
      if (args[3] > 1e6) late = delay;
      return read(...args);
    };
    const call = new Call('test');
    for (const name of [...Array(9).fill('early'), 'last']) {
      await openFile(join(folder, name), call, (file) => file.fetch(STEPS));
    }
  };
  const { result } = await inThreads(1, () => onFakeDisk({ latency: 0.5, speed }, readAll));
  return result.requests.filter(({ kind, path }) => kind === 'read' && path.endsWith('last')).length;
}

test('a fast link is read in long pieces, even if the first of them seemed slow', async () => {
  // 10 MB in reads of 2 MiB.
  expect(await countLastReads(1e6, 100)).toBe(5);
});

test('a slow link is asked for each step alone, once it has been tried', async () => {
  expect(await countLastReads(5e4, 0)).toBe(500);
});
