// These block, unless they are called within `settle`.
import { Stats } from 'node:fs';
import { FmuError, systemCode, toFileError } from '../base/errors.js';
import { askDisk } from './disk/settle.js';
import { askSmall } from './disk/small-queue.js';
import { system } from './disk/system.js';

function isAbsent(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG'].includes(systemCode(error) ?? '');
}

/** The names in a folder. One that does not exist has none; one that cannot be read is an error. */
export function listFolder(path: string): string[] {
  try {
    return askDisk({
      key: `list ${path}`,
      now: () => system.listSync(path),
      later: (disk) =>
        askSmall(
          { kind: 'list', path },
          disk,
          (names) => names,
          () => system.list(path),
        ),
    }).slice();
  } catch (error) {
    if (isAbsent(error)) return [];
    throw toFileError(error, path);
  }
}

function reviveStats(fields: Stats | null): Stats | undefined {
  return fields ? (Object.setPrototypeOf(fields, Stats.prototype) as Stats) : undefined;
}

/** The size and times of what is at a path, with links followed. A broken link is nothing. */
export function statPath(path: string): Stats | undefined {
  try {
    return askDisk({
      key: `stat ${path}`,
      now: () => system.statSync(path),
      later: (disk) => askSmall({ kind: 'stat', path }, disk, reviveStats, () => system.stat(path)),
    });
  } catch (error) {
    if (isAbsent(error)) return undefined;
    throw toFileError(error, path);
  }
}

/** What is at a path, if anything. */
export function kindOfPath(path: string): 'file' | 'folder' | undefined {
  const stats = statPath(path);
  return stats && (stats.isDirectory() ? 'folder' : 'file');
}

/** Whether a path is a link that leads nowhere. */
export function isBrokenLink(path: string): boolean {
  try {
    if (statPath(path)) return false;
    const own = askDisk({ key: `lstat ${path}`, now: () => system.lstatSync(path), later: () => system.lstat(path) });
    return own?.isSymbolicLink() ?? false;
  } catch (error) {
    if (error instanceof FmuError || systemCode(error)) return false;
    throw error;
  }
}

/** A path with all its links followed. */
export function followLinks(path: string): string {
  try {
    return askDisk({ key: `real ${path}`, now: () => system.realpathSync(path), later: () => system.realpath(path) });
  } catch (error) {
    throw toFileError(error, path);
  }
}
