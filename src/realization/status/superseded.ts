import { FmuError } from '../../base/errors.js';
import { listFolder, pathIn, statPath } from '../../io/folder.js';

/** ERT renames the jobs.json that it replaces, with the UTC time in whole seconds. */
const BACKUP = /^jobs\.json_backup_(\d{4})\D?(\d\d)\D?(\d\d)\D?(\d\d)\D?(\d\d)\D?(\d\d)/;

/**
 * Whether ERT has prepared the runpath anew since the file `name` was written. A copy of a case has its files' times in
 * any order, but all later than the time in a backup's name.
 */
export function predatesRerun(runpath: string, name: string): boolean {
  try {
    const written = statPath(pathIn(runpath, name))?.mtimeMs;
    if (written === undefined || written >= (statPath(pathIn(runpath, 'jobs.json'))?.mtimeMs ?? 0)) return false;
    return listFolder(runpath).some((file) => {
      const [year, month, day, hour, minute, second] = BACKUP.exec(file)?.slice(1).map(Number) ?? [];
      return Date.UTC(year, month - 1, day, hour, minute, second + 1) > written;
    });
  } catch (error) {
    if (error instanceof FmuError) return false;
    throw error;
  }
}
