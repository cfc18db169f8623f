// What all reading has in common: whether a disk is local, how many files may be open, and a file server that loses one.
import fs, { type Stats } from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import pLimit from 'p-limit';
import type { Call } from '../base/call.js';
import { DataError, FileError, systemCode, toFileError } from '../base/errors.js';
import { fileGuard } from '../base/file-guard.js';

/** What `statfs` calls ext4, xfs, btrfs, tmpfs and overlay. Any other disk is taken to be behind a network. */
const LOCAL_TYPES = [0xef53, 0x58465342, 0x9123683e, 0x01021994, 0x794c7630];

/** Whether each disk that a call has met is local. */
class LocalDisks extends Map<string | number, boolean> {}

function isOnLocalDisk(path: string): boolean {
  try {
    return LOCAL_TYPES.includes(fs.statfsSync(path).type);
  } catch {
    return dirname(path) !== path && isOnLocalDisk(dirname(path));
  }
}

/**
 * Whether small requests about a path may block, which on a local disk is many times cheaper. A call asks once for each
 * disk. An open file knows its `device`; until then the path's first two folders, such as `/scratch/field`, stand for it.
 */
export function mayBlock(path: string, call: Call, device?: number): boolean {
  const disks = call.shared(LocalDisks);
  const disk = device ?? /^\/?[^/]*\/?[^/]*/.exec(path)?.[0] ?? '';
  if (!disks.has(disk)) disks.set(disk, isOnLocalDisk(path));
  return disks.get(disk) === true;
}

/** Without O_NONBLOCK, opening a named pipe would wait for a writer. */
export const FOR_READING = fs.constants.O_RDONLY | fs.constants.O_NONBLOCK;

/** The open files of all calls together. `ulimit -n` can be as low as 256. Never open a file while holding another. */
export const whenFileMayOpen = pLimit(64);

export const openAsync = (path: string): Promise<number> => promisify(fs.open)(path, FOR_READING);

/** The most that the system reads at a time. */
export const MOST_BYTES = 2 ** 30;

/** Fills `into` from a position in an open file. A file that ends too early has changed since its size was noted. */
export function fillSync(into: Buffer, descriptor: number, position: number, path: string): Buffer {
  for (let done = 0, count; done < into.length; done += count) {
    count = fs.readSync(descriptor, into, done, Math.min(into.length - done, MOST_BYTES), position + done);
    if (!count) throw changedFile(path);
  }
  return into;
}

/** `fillSync`, in Node's pool. */
export async function fillAsync(into: Buffer, descriptor: number, position: number, path: string): Promise<Buffer> {
  for (let done = 0, count; done < into.length; done += count) {
    const length = Math.min(into.length - done, MOST_BYTES);
    count = (await promisify(fs.read)(descriptor, into, done, length, position + done)).bytesRead;
    if (!count) throw changedFile(path);
  }
  return into;
}

/** Makes a request. If the file server has lost the file (ESTALE), `again` opens it once more and repeats the request. */
export async function retryIfLost<T>(path: string, request: () => Promise<T>, again = request): Promise<T> {
  try {
    return await request().catch((error: unknown) => {
      if (systemCode(error) !== 'ESTALE') throw error;
      return again();
    });
  } catch (error) {
    throw toFileError(error, path);
  }
}

/** Throws unless what has been opened is a plain file that may be read. */
export function checkInput(path: string, stats: Stats): void {
  fileGuard()?.admitInput(path, stats);
  if (stats.isFile()) return;
  const kind = stats.isDirectory() ? 'a folder' : 'a device or a pipe';
  throw new FileError('file-error', `it is ${kind}, not a file`, { path });
}

export function isUnchanged(first: Stats, now: Stats): boolean {
  return now.ino === first.ino && now.size === first.size && now.mtimeMs === first.mtimeMs;
}

export function changedFile(path: string): DataError {
  return new DataError('changed', 'the file was rewritten while it was being read', { path });
}
