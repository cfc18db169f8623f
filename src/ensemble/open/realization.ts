import { resolve } from 'node:path';
import { Call } from '../../base/call.js';
import { UsageError } from '../../base/errors.js';
import { hasWildcard } from '../../base/names.js';
import { checkValue } from '../../base/options.js';
import { formatList } from '../../base/wording.js';
import { kindOfPath } from '../../io/folder.js';
import { expandGlob } from '../../io/glob.js';
import { indexOfPath, noFolders, REALIZATION_NAME, toRegExp } from './discover.js';
import { NO_INDEX } from '../../realization/member.js';
import { standardStore } from '../../results/tables/standard.js';
import type { Part } from '../../model/scope.js';
import { type OpenRealizationOptions, REALIZATION_RULES } from './options.js';

export function openRealization(folder: string, options: OpenRealizationOptions = {}): Part {
  const call = new Call('ScratchRealization.open', options, REALIZATION_RULES);
  checkValue(`${call.name}: the folder`, folder, 'string');
  const { index, eclbase, autodiscovery, realIdxRegexp = REALIZATION_NAME } = options;
  if (index !== undefined && !(Number.isInteger(index) && index >= 0 && index < 2 ** 31)) {
    throw new UsageError('bad-option', `${call.name}: index must be a whole number from 0, not ${index}.`);
  }
  const found =
    hasWildcard(folder) && kindOfPath(folder) !== 'folder' ? expandGlob(folder, 'folder') : [resolve(folder)];
  if (found.length > 1)
    throw new UsageError('bad-option', `${folder} matches ${formatList(found, 3)}. For several, use ScratchEnsemble.`);
  if (!found.length || kindOfPath(found[0]) !== 'folder') throw noFolders(folder);
  const [runpath] = found;
  const members = [
    {
      realization: index ?? indexOfPath(runpath, toRegExp('realIdxRegexp', realIdxRegexp)) ?? NO_INDEX,
      runpath,
      eclbase,
      autodiscovery,
    },
  ];
  return { name: undefined, members, store: standardStore(undefined, members), manifest: {}, diagnostics: [] };
}
