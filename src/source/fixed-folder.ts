import { dirname } from 'node:path';
import { NotFoundError } from '../base/errors.js';
import { hasWildcard } from '../base/names.js';
import { spell } from '../base/spelling.js';
import { kindOfPath } from '../io/folder.js';
import { noFolders } from '../ensemble/open/discover.js';

/** Refuses to wait for a source unless the folder that it is to appear in exists: the last before any wildcard. */
export function requireFixedFolder(source: string): void {
  let folder = dirname(source);
  while (!kindOfPath(folder) && (hasWildcard(folder) || /^[^{]*\{[^,]*,.*\}/.test(folder))) folder = dirname(folder);
  if (kindOfPath(folder) === 'folder') return;
  const cause = `${spell('wait')} waits for ${source} only in a folder that exists.`;
  throw new NotFoundError('no-match', `${noFolders(folder).message}\n${cause}`);
}
