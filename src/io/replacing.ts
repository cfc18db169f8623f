import type { Stats } from 'node:fs';
import { access, chmod, chown, constants, lstat, readdir, rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { DAY } from '../base/dates.js';
import { FileError, systemCode } from '../base/errors.js';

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
  return (await lstat(draft)).mtimeMs < Date.now() - DAY;
}

/** Deletes the drafts of `target` that killed processes have left. One that cannot be deleted stays. */
export async function clearDrafts(target: string): Promise<void> {
  const names = await readdir(dirname(target)).catch(() => []);
  for (const name of names.filter((one) => isDraftOf(target, one))) {
    const draft = join(dirname(target), name);
    const isLeftOver = await isAbandoned(draft, name.slice(draftStart(target).length)).catch(() => false);
    if (isLeftOver) await rm(draft, { recursive: true, force: true }).catch(() => undefined);
  }
}

/** Renaming over a file takes only the right to write its folder, so the file's own protection is checked here. */
export async function checkWritable(target: string, { mode }: Stats, path = target): Promise<void> {
  const isAllowed = await access(target, constants.W_OK).then(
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
  await chown(draft, old.uid, old.gid)
    .catch(() => chown(draft, unchanged, old.gid))
    .catch(() => undefined);
  await chmod(draft, old.mode & (old.isDirectory() ? 0o7777 : 0o777)).catch(() => undefined);
}
