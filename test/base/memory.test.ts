import fs from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { checkMachineRoom } from '../../src/base/memory.js';

const MB = 2 ** 20;
const TASK = 'slurm/job_7/step_0/task_0';

function withSystemFiles(files) {
  vi.spyOn(fs, 'readFileSync').mockImplementation((path) => {
    if (path in files) return `${files[path]}\n`;
    throw Object.assign(new Error('absent'), { code: 'ENOENT' });
  });
}

afterEach(() => void vi.restoreAllMocks());

test.each([
  {
    '/proc/self/cgroup': `0::/${TASK}`,
    [`/sys/fs/cgroup/${TASK}/memory.max`]: 'max',
    '/sys/fs/cgroup/slurm/job_7/memory.max': 300 * MB,
    '/sys/fs/cgroup/slurm/memory.max': 900 * MB,
  },
  {
    '/proc/self/cgroup': `5:cpu,cpuacct:/other\n4:memory:/${TASK}\n0::/`,
    [`/sys/fs/cgroup/memory/${TASK}/memory.limit_in_bytes`]: '9223372036854771712',
    '/sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes': 300 * MB,
    '/sys/fs/cgroup/memory/other/memory.limit_in_bytes': MB,
  },
  { '/proc/self/cgroup': '0::/', '/sys/fs/cgroup/memory.max': 300 * MB },
])('the least limit on a cgroup or its parents counts (%#)', (files) => {
  withSystemFiles(files);
  expect(() => checkMachineRoom(300 * MB, 'It')).not.toThrow();
  expect(() => checkMachineRoom(301 * MB, 'It')).toThrow(/over 301 MB, and there are 300 MB/);
});

test("without cgroups, the machine's memory counts", () => {
  withSystemFiles({});
  expect(() => checkMachineRoom(301 * MB, 'It')).not.toThrow();
  expect(() => checkMachineRoom(2 ** 50, 'It')).toThrow(/of memory/);
});
