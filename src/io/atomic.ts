import type { Stats } from 'node:fs';
import { type FileHandle, lstat, mkdir, open, readlink, realpath, rename, rm } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { FileError, systemCode, toFileError } from '../base/errors.js';
import { fileGuard } from '../base/file-guard.js';
import { checkWritable, clearDrafts, draftPath, inheritRights } from './replacing.js';

type Write = (bytes: Uint8Array | string) => Promise<void>;

/** Some network and FUSE file systems have no `fsync`. The bytes are written all the same, and closing reports a fault. */
async function flush(file: FileHandle): Promise<void> {
  try {
    await file.sync();
  } catch (error) {
    if (!['EINVAL', 'ENOSYS', 'ENOTSUP', 'EOPNOTSUPP'].includes(systemCode(error) ?? '')) throw error;
  }
}

/** Where the bytes belong once links are followed, even broken ones, and the file that is there. */
async function findTarget(path: string): Promise<{ target: string; old?: Stats }> {
  const refuse = (cause: string) => new FileError('file-error', cause, { path });
  let target = path;
  for (let links = 0; links < 40; links++) {
    let stats;
    try {
      await mkdir(dirname(target), { recursive: true });
      target = join(await realpath(dirname(target)), basename(target));
      stats = await lstat(target);
    } catch (error) {
      const { syscall } = error as { syscall?: string };
      const code = systemCode(error);
      if (code === 'ENOENT' && syscall === 'lstat') return { target };
      throw code === 'ENOTDIR' || code === 'EEXIST' ? refuse('a part of its folder is a file') : error;
    }
    if (stats.isFile()) return { target, old: stats };
    if (!stats.isSymbolicLink()) {
      throw refuse(`it is ${stats.isDirectory() ? 'a folder' : 'a device or a pipe'}, not a file`);
    }
    // Not path.resolve: it would collapse ".." before the links ahead of it are followed.
    const link = await readlink(target);
    target = isAbsolute(link) ? link : `${dirname(target)}/${link}`;
  }
  throw refuse('its symbolic links form a loop');
}

/**
 * Writes a file that appears whole or not at all: what was there survives a failure, an abort or a kill. Parent folders
 * are created and links are followed. An old file's group and mode are kept, and a write-protected one is refused.
 * `produce` must await each `write` before the next.
 */
export async function writeAtomically(
  path: string,
  produce: (write: Write) => Promise<void>,
  signal?: AbortSignal,
): Promise<void> {
  // Only our own steps are reported against `path`: the errors of `produce` may be about other files.
  const step = async <T>(work: Promise<T>): Promise<T> => {
    try {
      return await work;
    } catch (error) {
      throw toFileError(error, path);
    }
  };
  signal?.throwIfAborted();
  fileGuard()?.admitOutput(path);
  const { target, old } = await step(findTarget(path));
  if (old) await checkWritable(target, old, path);
  await clearDrafts(target);
  const temporary = draftPath(target);
  const file: FileHandle = await step(open(temporary, 'wx', old && 0o600));
  try {
    if (old) await inheritRights(temporary, old);
    await produce(async (data) => {
      signal?.throwIfAborted();
      const bytes = typeof data === 'string' ? Buffer.from(data) : data;
      for (let done = 0; done < bytes.length;) {
        done += (await step(file.write(bytes, done, Math.min(bytes.length - done, 2 ** 30)))).bytesWritten;
      }
    });
    await step(flush(file));
    await step(file.close());
    signal?.throwIfAborted();
    // `produce` may have read more files.
    fileGuard()?.admitOutput(path);
    await step(rename(temporary, target));
  } catch (error) {
    await file.close().catch(() => undefined);
    await rm(temporary, { force: true }).catch(() => undefined);
    throw error;
  }
}
