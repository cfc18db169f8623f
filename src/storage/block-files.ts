import { join } from 'node:path';
import { kindOfPath, listFolder } from '../io/folder.js';

/** Whether a folder is a storage of ERT 4.5 or older, in which each ensemble is a folder with an `ert_fstab`. */
export function holdsBlockFiles(folder: string): boolean {
  const names = listFolder(folder).slice(0, 20);
  return names.some((name) => kindOfPath(join(folder, name, 'ert_fstab')) === 'file');
}
