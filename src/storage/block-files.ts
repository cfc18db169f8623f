import { join } from 'node:path';
import { DataError, FileError } from '../base/errors.js';
import { kindOfPath, listFolder } from '../io/folder.js';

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
  throw new DataError('older-format', `${cause}. If the runpaths still exist, open those instead.`, { path: folder });
}
