// These block, unless they are called within `settle`.
import { FmuError, systemCode, toFileError } from '../base/errors.js';
import type { Disk } from './disk/disk.js';
import { askDisk } from './disk/settle.js';
import { askSmall } from './disk/small-queue.js';
import { type PathFacts, toPathFacts } from './disk/small-task.js';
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
      later: async (disk) => (await askSmall('list', [path], disk, system.list))[0],
    }).slice();
  } catch (error) {
    if (isAbsent(error)) return [];
    throw toFileError(error, path);
  }
}

const statKey = (path: string) => `stat ${path}`;

/** Keeps what reading a file has shown of it, so that the call need not ask. */
export function noteFacts({ answers }: Disk, path: string, facts: PathFacts | null): void {
  const key = statKey(path);
  if (!answers.has(key)) answers.set(key, { value: facts });
}

async function statInNode(path: string): Promise<PathFacts | null> {
  return toPathFacts(await system.stat(path));
}

/** The kind, size and time of what is at a path, with links followed. A broken link is nothing. */
export function statPath(path: string): PathFacts | undefined {
  try {
    const facts = askDisk({
      key: statKey(path),
      now: () => toPathFacts(system.statSync(path)),
      later: async (disk) => (await askSmall('stat', [path], disk, statInNode))[0],
    });
    return facts ?? undefined;
  } catch (error) {
    if (isAbsent(error)) return undefined;
    throw toFileError(error, path);
  }
}

/** What is at a path, if anything. */
export function kindOfPath(path: string): 'file' | 'folder' | undefined {
  const facts = statPath(path);
  return facts && (facts.kind === 'folder' ? 'folder' : 'file');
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
