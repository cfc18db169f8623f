import { basename, dirname } from 'node:path';
import { DataError, NotFoundError } from '../base/errors.js';
import { checkValue } from '../base/options.js';
import { suggest } from '../base/wording.js';
import { caseBaseOf, toCaseBase } from '../eclipse/case-files.js';
import { kindOfPath, listFolder } from '../io/folder.js';
import { isTableFile } from '../realization/find-case.js';
import { ScratchRealization } from './realization.js';

/** The extension of the grid format that came before EGRID. */
const OLD_GRID = /\.F?GRID$/i;

/** Whether a path is a simulator's deck or output, or a converted summary. */
export function isCaseFile(path: string): boolean {
  return toCaseBase(path) !== path || isTableFile(path) || OLD_GRID.test(path);
}

/** Opens one simulation by its base name, its deck or any of its output files, for `getSmry`, `getEclgrid` and the rest. */
export async function openCase(path: string): Promise<ScratchRealization> {
  checkValue('openCase: the path', path, 'string');
  if (OLD_GRID.test(path) && kindOfPath(path)) {
    const advice = 'Open the case by its EGRID, INIT or SMSPEC file. A simulator writes EGRID with "GRIDFILE 0 1 /"';
    throw new DataError('older-format', `it is a grid in the old GRID format, which is not read. ${advice}`, { path });
  }
  const [folder, eclbase] = [dirname(path), basename(path)];
  const cases = listFolder(folder).flatMap((name) => (isTableFile(name) ? name : (caseBaseOf(name) ?? [])));
  if (!cases.includes(toCaseBase(eclbase))) {
    throw new NotFoundError('missing-file', `there is no simulator output by that name.${suggest(eclbase, cases)}`, {
      path,
    });
  }
  return ScratchRealization.open(folder, { eclbase });
}
