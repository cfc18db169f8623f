import { join } from 'node:path';
import { FmuError } from '../../base/errors.js';
import { mapTogether } from '../../io/disk/settle.js';
import { listFolder, statPath } from '../../io/folder.js';

/** Text that changes when the named files of a runpath do. `.` is the folder, which changes as files come and go. */
export function loadStamp(runpath: string, names: readonly string[]): string {
  const stampOf = (name: string) => {
    const stats = statPath(`${runpath}/${name}`);
    return stats ? `${stats.mtimeMs} ${stats.size}` : '';
  };
  return mapTogether(names, stampOf).join();
}

/** When anything was last written where steps keep their logs and the simulator its output. 0 if nothing is there. */
export function loadLastWrite(runpath: string): number {
  let last = 0;
  for (const folder of [runpath, join(runpath, 'eclipse', 'model')]) {
    try {
      const timeOf = (name: string) => statPath(join(folder, name))?.mtimeMs ?? 0;
      for (const time of mapTogether(['.', ...listFolder(folder)], timeOf)) last = Math.max(last, time);
    } catch (error) {
      if (!(error instanceof FmuError)) throw error;
    }
  }
  return last;
}
