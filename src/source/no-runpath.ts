// Refusals of a path in which there is nothing to open, with advice on what may have been meant.
import { basename, dirname, join, resolve } from 'node:path';
import { FileError, NotFoundError } from '../base/errors.js';
import { hasWildcard } from '../base/names.js';
import { formatOption } from '../base/command-names.js';
import { formatList } from '../base/wording.js';
import { noFolders, realizationPattern } from '../ensemble/open/discover.js';
import { kindOfPath, listFolder } from '../io/folder.js';
import { expandGlob } from '../io/glob.js';
import { looksLikeRunpath } from '../realization/runpath-signs.js';
import type { SourceOptions } from './open-source.js';

/** The cases, configs and storage directly in a folder: what may have been meant. */
function findSourcesIn(folder: string): string[] {
  const holds = (name: string, pattern: string) => expandGlob(pattern, 'folder', join(folder, name)).length > 0;
  const isSource = (name: string) => {
    try {
      return name.endsWith('.ert') || holds(name, '{realization-*,ensembles}');
    } catch (error) {
      if (error instanceof FileError) return false;
      throw error;
    }
  };
  return listFolder(folder).slice(0, 200).filter(isSource);
}

/** Refuses a folder in which nothing has run, unless it is named as a runpath that ERT has yet to fill. */
export function requireRunpath(folder: string, options: SourceOptions): void {
  const realization = realizationPattern(options);
  const path = resolve(folder);
  if (realization.test(basename(path)) || realization.test(basename(dirname(path))) || looksLikeRunpath(path)) return;
  const sources = findSourcesIn(folder).map((name) => join(folder, name));
  const advice = sources.length
    ? `Did you mean ${formatList(sources, 4)}?`
    : `If the realizations' folders have other names, set ${formatOption('realIdxRegexp')}.`;
  const cause =
    'it is no case root and no runpath: it has no realization-N folders, and no files from ERT or a simulator';
  throw new NotFoundError('no-runpath', `${cause}. ${advice}`, { path: folder });
}

/** Refuses to wait for a source unless the folder that it is to appear in exists: the last before any wildcard. */
export function requireFixedFolder(source: string): void {
  let folder = dirname(source);
  while (!kindOfPath(folder) && (hasWildcard(folder) || /^[^{]*\{[^,]*,.*\}/.test(folder))) folder = dirname(folder);
  if (kindOfPath(folder) === 'folder') return;
  const cause = `${formatOption('wait')} waits for ${source} only in a folder that exists.`;
  throw new NotFoundError('no-match', `${noFolders(folder).message}\n${cause}`);
}
