import { lstatSync, readdirSync, type Stats, statSync } from 'node:fs';
import { systemCode, toFileError } from '../base/errors.js';

function isAbsent(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG'].includes(systemCode(error) ?? '');
}

/** The names in a folder. One that does not exist has none; one that cannot be read is an error. */
export function listFolder(path: string): string[] {
  try {
    return readdirSync(path);
  } catch (error) {
    if (isAbsent(error)) return [];
    throw toFileError(error, path);
  }
}

/** The size and times of what is at a path, with links followed. A broken link is nothing. */
export function statPath(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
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
    return lstatSync(path).isSymbolicLink() && !statPath(path);
  } catch {
    return false;
  }
}
