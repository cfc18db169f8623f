import { FmuError } from '../base/errors.js';
import { caseBaseOf } from '../eclipse/case-files.js';
import { listFolder } from '../io/folder.js';

/** What ERT writes in a runpath, and the folder in which FMU runs the simulator. */
const SIGNS = new Set([
  'STATUS',
  'OK',
  'ERROR',
  'jobs.json',
  'status.json',
  'parameters.txt',
  'parameters.json',
  'eclipse',
]);

/** Whether a file or folder of this name shows that the folder it is in is a runpath. */
export function isRunpathSign(name: string): boolean {
  return SIGNS.has(name) || /\.DATA$/i.test(name) || caseBaseOf(name) !== undefined;
}

/** Whether ERT or a simulator has left something in a folder. One that cannot be read gets the benefit of the doubt. */
export function looksLikeRunpath(folder: string): boolean {
  try {
    return listFolder(folder).some(isRunpathSign);
  } catch (error) {
    if (error instanceof FmuError) return true;
    throw error;
  }
}
