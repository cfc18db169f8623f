import { join } from 'node:path';
import type { Diagnostic } from '../base/diagnostics.js';
import { DataError, FileError, NotFoundError } from '../base/errors.js';
import { kindOfPath, listFolder } from '../io/folder.js';
import { JsonFields } from './fields.js';

/** The versions whose layouts are known: those of ERT 14.4 to ERT 27.0. */
const OLDEST = 11;
const NEWEST = 42;
/** The oldest version that today's ERT migrates. It moves an older storage aside, and starts an empty one. */
const OLDEST_MIGRATED = 5;

const RUNPATHS = 'If the runpaths still exist, open those instead.';

function adviceFor(version: number): string {
  const release =
    version < OLDEST_MIGRATED ? 'ERT 14.6 (ERT 26 and later would start an empty storage)' : 'ERT 14.4 or later';
  const steps = 'copy the folder, set ENSPATH to the copy, and run "ert gui CONFIG"';
  return `Migrate it with ${release}: ${steps}. Older releases cannot open the copy afterwards. ${RUNPATHS}`;
}

/** The version of the storage in a folder. One that is too old to be read is an error that says what to do. */
export function loadVersion(folder: string): number {
  const path = join(folder, 'index.json');
  if (kindOfPath(folder) !== 'folder') throw new NotFoundError('missing-file', 'no such folder', { path: folder });
  if (!kindOfPath(path)) {
    refuseBlockFiles(folder);
    const message = "it has no index.json, so it is not a storage. Give the folder that ENSPATH names in ERT's config";
    throw new NotFoundError('not-a-storage', message, { path: folder });
  }
  const version = JsonFields.load(path).count('version');
  if (version >= OLDEST) return version;
  const message = `its storage version is ${version}, and the oldest that is read is ${OLDEST}. ${adviceFor(version)}`;
  throw new DataError('older-format', message, { path: folder });
}

export function isNewerVersion(version: number): boolean {
  return version > NEWEST;
}

/** For a version that is newer than those known, the diagnostic that every result from it carries. */
export function doubtsAbout(version: number, path: string): Diagnostic[] {
  if (!isNewerVersion(version)) return [];
  const risk = 'what is used is checked, but a change of meaning would not be seen';
  const message = `${path} has storage version ${version}, and is read as version ${NEWEST}, the newest known: ${risk}`;
  return [{ path, code: 'newer-format', message }];
}

/** In a storage of ERT 4.5 or older, each ensemble is a folder with an `ert_fstab`. */
function isBlockEnsemble(folder: string): boolean {
  try {
    return kindOfPath(join(folder, 'ert_fstab')) === 'file';
  } catch (error) {
    if (error instanceof FileError) return false;
    throw error;
  }
}

/** Throws if a folder is a storage of ERT 4.5 or older, which has no index.json to tell it by. */
export function refuseBlockFiles(folder: string): void {
  const some = listFolder(folder).slice(0, 20);
  if (!some.some((name) => isBlockEnsemble(join(folder, name)))) return;
  const cause = 'it is a storage of ERT 4.5 or older, in block files, which are not read';
  throw new DataError('older-format', `${cause}. ${RUNPATHS}`, { path: folder });
}
