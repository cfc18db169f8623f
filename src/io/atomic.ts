// A file or a folder is written as a draft beside its place, and then renamed.
import type { Stats } from 'node:fs';
import fs, { type FileHandle } from 'node:fs/promises';
import { hostname } from 'node:os';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { DAY } from '../base/dates.js';
import { FileError, systemCode, toFileError } from '../base/errors.js';
import { fileGuard } from '../base/file-guard.js';

/** What follows the target's name in a draft's: a hash of the host's name, the process, and a random word. */
const DRAFT_END = /^(?:([a-z\d]+)_)?(\d+)-[a-z\d]+\.tmp$/;

function hashHost(): string {
  const hash = Buffer.from(hostname()).reduce((sum, byte) => Math.imul(sum, 31) + byte, 0);
  return (hash >>> 0).toString(36);
}

const draftStart = (target: string) => `.${basename(target).slice(0, 48)}.`;

/** A new hidden path beside `target`, at which it is written before it takes its place. The name tells who writes. */
export function draftPath(target: string): string {
  const word = Math.random().toString(36).slice(2).padEnd(1, '0');
  return join(dirname(target), `${draftStart(target)}${hashHost()}_${process.pid}-${word}.tmp`);
}

/** Whether a name in `target`'s folder is that of one of its drafts. */
export function isDraftOf(target: string, name: string): boolean {
  return name.startsWith(draftStart(target)) && DRAFT_END.test(name.slice(draftStart(target).length));
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
}

/** A process on another host cannot be asked, and an id may be in use again, so a day without change is proof too. */
async function isAbandoned(draft: string, end: string): Promise<boolean> {
  const [, host = hashHost(), pid] = DRAFT_END.exec(end) ?? [];
  if (host === hashHost() && !isRunning(Number(pid))) return true;
  return (await fs.lstat(draft)).mtimeMs < Date.now() - DAY;
}

/** Deletes the drafts of `target` that killed processes have left. One that cannot be deleted stays. */
export async function clearDrafts(target: string): Promise<void> {
  const names = await fs.readdir(dirname(target)).catch(() => []);
  for (const name of names.filter((one) => isDraftOf(target, one))) {
    const draft = join(dirname(target), name);
    const isLeftOver = await isAbandoned(draft, name.slice(draftStart(target).length)).catch(() => false);
    if (isLeftOver) await fs.rm(draft, { recursive: true, force: true }).catch(() => undefined);
  }
}

/** Renaming over a file takes only the right to write its folder, so the file's own protection is checked here. */
export async function checkWritable(target: string, { mode }: Stats, path = target): Promise<void> {
  const isAllowed = await fs.access(target, fs.constants.W_OK).then(
    () => true,
    (error: unknown) => systemCode(error) !== 'EACCES',
  );
  // The system lets root write anything, so the mode counts too.
  if (isAllowed && mode & 0o222) return;
  throw new FileError('write-protected', 'it is write-protected, so it is not replaced', { path });
}

/** Gives a draft the owner, group and mode of what it replaces, as far as the system lets this user. */
export async function inheritRights(draft: string, old: Stats): Promise<void> {
  const unchanged = -1;
  await fs
    .chown(draft, old.uid, old.gid)
    .catch(() => fs.chown(draft, unchanged, old.gid))
    .catch(() => undefined);
  await fs.chmod(draft, old.mode & (old.isDirectory() ? 0o7777 : 0o777)).catch(() => undefined);
}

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
    await fs.mkdir(dirname(target), { recursive: true }).catch((error: unknown) => {
      throw ['ENOTDIR', 'EEXIST'].includes(systemCode(error) ?? '') ? refuse('a part of its folder is a file') : error;
    });
    target = join(await fs.realpath(dirname(target)), basename(target));
    const stats = await fs.lstat(target).catch((error: unknown) => {
      if (systemCode(error) !== 'ENOENT') throw error;
    });
    if (!stats) return { target };
    if (stats.isFile()) return { target, old: stats };
    if (!stats.isSymbolicLink()) {
      throw refuse(`it is ${stats.isDirectory() ? 'a folder' : 'a device or a pipe'}, not a file`);
    }
    // Not path.resolve: it would collapse ".." before the links ahead of it are followed.
    const link = await fs.readlink(target);
    target = isAbsolute(link) ? link : `${dirname(target)}/${link}`;
  }
  throw refuse('its symbolic links form a loop');
}

/**
 * Writes a file that appears whole or not at all: what was there survives a failure, an abort or a kill. Parent folders
 * are created and links are followed. An old file's group and mode are kept, and a write-protected one is refused.
 * Each piece is written before the next is asked for.
 */
export async function writeAtomically(
  path: string,
  pieces: Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>,
  signal?: AbortSignal,
): Promise<void> {
  // Only our own steps are reported against `path`: the errors of `pieces` may be about other files.
  const step = <T>(work: Promise<T>) =>
    work.catch((error: unknown) => {
      throw toFileError(error, path);
    });
  signal?.throwIfAborted();
  fileGuard()?.admitOutput(path);
  const { target, old } = await step(findTarget(path));
  if (old) await checkWritable(target, old, path);
  await clearDrafts(target);
  const temporary = draftPath(target);
  const file: FileHandle = await step(fs.open(temporary, 'wx', old && 0o600));
  try {
    if (old) await inheritRights(temporary, old);
    for await (const piece of pieces) {
      signal?.throwIfAborted();
      await step(file.writeFile(piece));
    }
    await step(flush(file));
    await step(file.close());
    signal?.throwIfAborted();
    // Making the pieces may have read more files.
    fileGuard()?.admitOutput(path);
    await step(fs.rename(temporary, target));
  } catch (error) {
    await file.close().catch(() => undefined);
    await fs.rm(temporary, { force: true }).catch(() => undefined);
    throw error;
  }
}
