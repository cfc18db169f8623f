import { expect, test, vi } from 'vitest';
import { readTask } from '../../src/io/disk/read-task.js';
import { system } from '../../src/io/disk/system.js';
import { tempFolder } from '../support/folders.js';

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
