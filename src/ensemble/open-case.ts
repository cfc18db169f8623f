import { basename, dirname } from 'node:path';
import { NotFoundError } from '../base/errors.js';
import { checkValue } from '../base/options.js';
import { suggest } from '../base/wording.js';
import { caseBaseOf, toCaseBase } from '../eclipse/case-files.js';
import { listFolder } from '../io/folder.js';
import { isTableFile } from '../realization/find-case.js';
import { ScratchRealization } from './realization.js';

/** Whether a path is a simulator's deck or output, or a converted summary. */
export function isCaseFile(path: string): boolean {
  return toCaseBase(path) !== path || isTableFile(path);
}

/** Opens one simulation by its base name, its deck or any of its output files, for `getSmry`, `getEclgrid` and the rest. */
export async function openCase(path: string): Promise<ScratchRealization> {
  checkValue('openCase: the path', path, 'string');
  const [folder, eclbase] = [dirname(path), basename(path)];
  const cases = listFolder(folder).flatMap((name) => (isTableFile(name) ? name : (caseBaseOf(name) ?? [])));
  if (!cases.includes(toCaseBase(eclbase))) {
    throw new NotFoundError('missing-file', `there is no simulator output by that name.${suggest(eclbase, cases)}`, {
      path,
    });
  }
  return ScratchRealization.open(folder, { eclbase });
}
