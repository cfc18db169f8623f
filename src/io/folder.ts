// Each look-up has an asynchronous twin, which blocks only on a local disk, where that is many times cheaper.
import fs, { type Stats } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import type { Call } from '../base/call.js';
import { systemCode, toFileError } from '../base/errors.js';
import { mayBlock } from './disk.js';

/** `join` for a folder whose path is already normal. It is several times faster for a plain name. */
export function pathIn(folder: string, name: string): string {
  return /^[^./\\][^/\\]*$/.test(name) && !folder.endsWith(sep) ? folder + sep + name : join(folder, name);
}

/** Whether an error of the system says that nothing is at a path. */
export function isNoSuchPath(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG'].includes(systemCode(error) ?? '');
}

function unlessAbsent<T>(error: unknown, path: string, nothing: T): T {
  if (isNoSuchPath(error)) return nothing;
  throw toFileError(error, path);
}

/** The names in a folder. One that does not exist has none; one that cannot be read is an error. */
export function listFolder(path: string): string[] {
  try {
    return fs.readdirSync(path);
  } catch (error) {
    return unlessAbsent(error, path, []);
  }
}

export async function listFolderAsync(path: string, call: Call): Promise<string[]> {
  if (mayBlock(path, call)) return listFolder(path);
  return fs.promises.readdir(path).catch((error: unknown) => unlessAbsent(error, path, []));
}

/** The kind, size and time of what is at a path, with links followed. A broken link is nothing. */
export function statPath(path: string): Stats | undefined {
  try {
    return fs.statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    return unlessAbsent(error, path, undefined);
  }
}

export async function statPathAsync(path: string, call: Call): Promise<Stats | undefined> {
  if (mayBlock(path, call)) return statPath(path);
  return fs.promises.stat(path).catch((error: unknown) => unlessAbsent(error, path, undefined));
}

export type PathKind = 'file' | 'folder';

const kindOf = (stats: Stats | undefined) => stats && (stats.isDirectory() ? 'folder' : 'file');

/** What is at a path, if anything. */
export function kindOfPath(path: string): PathKind | undefined {
  return kindOf(statPath(path));
}

export async function kindOfPathAsync(path: string, call: Call): Promise<PathKind | undefined> {
  return kindOf(await statPathAsync(path, call));
}

/** A path that cannot be examined is taken for what is `wanted`, so that reading it names the cause. */
export function presumedKind(path: string, wanted: PathKind): PathKind | undefined {
  try {
    return kindOfPath(path);
  } catch {
    return wanted;
  }
}

export function presumedKindAsync(path: string, wanted: PathKind, call: Call): Promise<PathKind | undefined> {
  return kindOfPathAsync(path, call).catch(() => wanted);
}

/** The link that leads nowhere, if that is why nothing is at a path. */
export function findBrokenLink(path: string): string | undefined {
  if (path === dirname(path) || presumedKind(path, 'file')) return undefined;
  try {
    return fs.lstatSync(path).isSymbolicLink() ? path : undefined;
  } catch {
    return findBrokenLink(dirname(path));
  }
}

/** A path with all its links followed. */
export function followLinks(path: string): string {
  try {
    return fs.realpathSync.native(path);
  } catch (error) {
    throw toFileError(error, path);
  }
}

export function followLinksAsync(path: string): Promise<string> {
  return fs.promises.realpath(path).catch((error: unknown) => Promise.reject(toFileError(error, path) as Error));
}
