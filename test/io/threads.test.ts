import { expect, test, vi } from 'vitest';
import { Call } from '../../src/base/call.js';
import { readTask } from '../../src/io/disk/read-task.js';
import { system } from '../../src/io/disk/system.js';
import { CsvCrew } from '../../src/io/tables/csv-crew.js';
import { intColumn, tableOf } from '../../src/table/column.js';
import { tempFolder } from '../support/folders.js';
import { inThreads } from '../support/threads.js';

test('CSV rows are written although the threads end of idleness between two chunks', async () => {
  const call = new Call('test');
  const crew = new CsvCrew(false, call);
  const write = async (value: number) => {
    const pieces: Uint8Array[] = [];
    for await (const bytes of crew.write(await crew.mark(tableOf([intColumn('A', [value])])))) pieces.push(bytes);
    for await (const bytes of crew.flush()) pieces.push(bytes);
    return Buffer.concat(pieces).toString();
  };
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  try {
    const { result, tasks } = await inThreads(2, async () => {
      const first = await write(1);
      // The next chunk has taken long to make, so the timers are overdue when the event loop turns.
      vi.spyOn(call, 'pace').mockImplementation(async () => {
        await vi.advanceTimersByTimeAsync(60_000);
      });
      return [first, await write(2)];
    });
    expect(result).toEqual(['1\n', '2\n']);
    expect(tasks).toEqual(['csv']);
  } finally {
    vi.useRealTimers();
  }
});

test('a task that fails leaves the descriptor to its owner, who closes it', () => {
  const path = `${tempFolder({ data: 'bytes' })}/data`;
  const descriptor = system.openSync(path);
  const stale = Object.assign(new Error('stale file handle'), { code: 'ESTALE', syscall: 'fstat' });
  const fstat = vi.spyOn(system, 'fstatSync').mockImplementation(() => {
    throw stale;
  });
  const reads = [{ position: 0, length: 5, wanted: [], offset: 0, kept: 0 }];
  try {
    expect(() => readTask.run({ path, descriptor, reads })).toThrow('stale file handle');
  } finally {
    fstat.mockRestore();
  }
  expect(() => system.closeSync(descriptor)).not.toThrow();
});
