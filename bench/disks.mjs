// The disks that a job can be run on. Each shows the work folder, and `use` gets the place where it does.
import { mkdirSync, mkdtempSync, readFileSync, rmdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { HERE, once, PYTHON, run, WORK } from './setup.mjs';

function buildSlowfs() {
  const source = join(HERE, 'slowfs.c');
  const folder = once('slowfs', readFileSync(source, 'utf8'), (made) => {
    mkdirSync(made);
    const flags = run('pkg-config', ['--cflags', '--libs', 'fuse3']).trim().split(/\s+/);
    run('cc', ['-O2', source, '-o', join(made, 'slowfs'), ...flags]);
  });
  return join(folder, 'slowfs');
}

/** A simulated network disk. It is mounted afresh for each run, so nothing of it is cached. */
const simulated = (microseconds, megabytesPerSecond) => (data, use) => {
  const mount = mkdtempSync(join(tmpdir(), 'slowfs-'));
  try {
    run(buildSlowfs(), [WORK, mount, String(microseconds), String(megabytesPerSecond)], { stdio: 'inherit' });
    try {
      const result = use(join(mount, relative(WORK, data)));
      return { ...result, served: JSON.parse(readFileSync(join(mount, '.counts'), 'utf8')) };
    } finally {
      run('fusermount3', ['-u', '-z', mount]);
    }
  } finally {
    rmdirSync(mount);
  }
};

export const DISKS = {
  local: (data, use) => use(data),
  network: simulated(500, 1000),
  far: simulated(2000, 100),
  cold: (data, use) => {
    run(PYTHON, [join(HERE, 'evict.py'), data]);
    return use(data);
  },
};
