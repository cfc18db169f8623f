// These block, unless they are called within `settle`.
import type { Stats } from 'node:fs';
import { join, sep } from 'node:path';
import { FmuError, systemCode, toFileError } from '../base/errors.js';
import type { Call } from '../base/call.js';
import { type Disk, diskOf } from './disk/disk.js';
import { askDisk, type DiskQuestion } from './disk/settle.js';
import { askSmall } from './disk/small-queue.js';
import { type PathFacts, toPathFacts } from './disk/small-task.js';
import { system } from './disk/system.js';

export type { PathFacts };

const LIST: DiskQuestion<string[]> = {
  kind: 'list',
  now: (path) => system.listSync(path),
  later: async (path, disk) => (await askSmall('list', [path], disk, system.list))[0],
};

const STAT: DiskQuestion<PathFacts | null> = {
  kind: 'stat',
  now: (path) => toPathFacts(system.statSync(path)),
  later: async (path, disk) => (await askSmall('stat', [path], disk, statInNode))[0],
};

const STAT_OF_LINK: DiskQuestion<Stats | undefined> = {
  kind: 'lstat',
  now: (path) => system.lstatSync(path),
  later: (path) => system.lstat(path),
};

const REAL_PATH: DiskQuestion<string> = {
  kind: 'real',
  now: (path) => system.realpathSync(path),
  later: (path) => system.realpath(path),
};

/** Names that `join` would leave as they are. */
const PLAIN_NAME = /^[^./\\][^/\\]*$/;

/** `join` for a folder whose path is already normal. It is several times faster for a plain name. */
export function pathIn(folder: string, name: string): string {
  return PLAIN_NAME.test(name) && !folder.endsWith(sep) ? folder + sep + name : join(folder, name);
}

function isAbsent(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG'].includes(systemCode(error) ?? '');
}

/** The names in a folder. One that does not exist has none; one that cannot be read is an error. */
export function listFolder(path: string): string[] {
  try {
    return askDisk(LIST, path).slice();
  } catch (error) {
    if (isAbsent(error)) return [];
    throw toFileError(error, path);
  }
}

/** Keeps what reading a file has shown of it, so that the call need not ask. */
export function noteFacts(disk: Disk, path: string, facts: PathFacts | null): void {
  const answers = disk.answers.of(STAT.kind);
  if (!answers.has(path)) answers.set(path, { value: facts });
}

async function statInNode(path: string): Promise<PathFacts | null> {
  return toPathFacts(await system.stat(path));
}

/** The kind, size and time of what is at a path, with links followed. A broken link is nothing. */
export function statPath(path: string): PathFacts | undefined {
  try {
    return askDisk(STAT, path) ?? undefined;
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
    return askDisk(STAT_OF_LINK, path)?.isSymbolicLink() ?? false;
  } catch (error) {
    if (error instanceof FmuError || systemCode(error)) return false;
    throw error;
  }
}

/** A path with all its links followed. */
export function followLinks(path: string): string {
  try {
    return askDisk(REAL_PATH, path);
  } catch (error) {
    throw toFileError(error, path);
  }
}

/** `listFolder`, which blocks only on a local disk. */
export async function listFolderAsync(path: string, call: Call): Promise<string[]> {
  if (!diskOf(call).isSlow) return listFolder(path);
  try {
    return await system.list(path);
  } catch (error) {
    if (isAbsent(error)) return [];
    throw toFileError(error, path);
  }
}

/** `statPath`, which blocks only on a local disk. */
export async function statPathAsync(path: string, call: Call): Promise<PathFacts | undefined> {
  if (!diskOf(call).isSlow) return statPath(path);
  try {
    return (await statInNode(path)) ?? undefined;
  } catch (error) {
    if (isAbsent(error)) return undefined;
    throw toFileError(error, path);
  }
}

/** `kindOfPath`, which blocks only on a local disk. */
export async function kindOfPathAsync(path: string, call: Call): Promise<'file' | 'folder' | undefined> {
  const facts = await statPathAsync(path, call);
  return facts && (facts.kind === 'folder' ? 'folder' : 'file');
}

/** `followLinks` without blocking. */
export async function followLinksAsync(path: string): Promise<string> {
  try {
    return await system.realpath(path);
  } catch (error) {
    throw toFileError(error, path);
  }
}
