import { lstatSync, realpathSync, type Stats } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { join, resolve, sep } from 'node:path';
import type { Call } from '../../base/call.js';
import { FileError, messageOf, toFileError } from '../../base/errors.js';
import { spell } from '../../base/spelling.js';
import { formatList } from '../../base/wording.js';
import { checkWritable, clearDrafts, draftPath, inheritRights, writeAtomically } from '../../io/atomic.js';
import { kindOfPath, listFolder } from '../../io/folder.js';
import { isRecord, parseJson } from '../../io/text/documents.js';
import { loadText } from '../../io/text/load.js';

/** Lists what an export wrote. Readers of datasets pass over names that begin with an underscore. */
const LIST_NAME = '_fmu-frames-export.json';

/** All that is not a folder below `root`. Links are not followed. */
function* filesBelow(root: string, prefix = ''): Generator<string> {
  for (const name of listFolder(join(root, prefix))) {
    if (lstatSync(join(root, prefix, name)).isDirectory()) yield* filesBelow(root, `${prefix}${name}/`);
    else yield prefix + name;
  }
}

/** Throws unless the folder is absent, empty, or holds an earlier export and nothing else. */
function checkTarget(folder: string, overwrite: boolean | undefined): void {
  const refuse = (problem: string) => new FileError('exists', problem, { path: folder });
  const foreign = (names: readonly string[]) =>
    refuse(
      `it holds ${formatList(names, 3)}, which no export wrote, so it is left alone. Choose a new or empty folder`,
    );
  if (kindOfPath(folder) === 'file') throw refuse('it is a file, not a folder');
  const names = listFolder(folder);
  if (names.length) {
    if (!names.includes(LIST_NAME)) throw foreign(names);
    const path = join(folder, LIST_NAME);
    const list = parseJson(loadText(path), path);
    const own = new Set<unknown>(isRecord(list) && Array.isArray(list.files) ? list.files : []).add(LIST_NAME);
    const others = [...filesBelow(folder)].filter((file) => !own.has(file));
    if (others.length) throw foreign(others);
    if (!overwrite) throw refuse(`it holds an earlier export. Set ${spell('overwrite')} to replace it`);
  }
  if ((process.cwd() + sep).startsWith(folder + sep))
    throw refuse('an export replaces its folder, so it cannot be the working directory');
}

/** Throws if the folder, or a file of the export in it, is write-protected. */
async function checkReplaceable(folder: string, stats: Stats): Promise<void> {
  await checkWritable(folder, stats);
  for (const file of filesBelow(folder)) await checkWritable(join(folder, file), lstatSync(join(folder, file)));
}

/** Puts `staged` in the place of `folder`, whose contents are moved to `retired`. */
async function swap(staged: string, folder: string, retired: string): Promise<void> {
  if (!kindOfPath(folder)) return rename(staged, folder);
  await rename(folder, retired);
  await rename(staged, folder).catch(async (error: unknown) => {
    await rename(retired, folder);
    throw error;
  });
}

/**
 * Writes a folder of files that appears whole or not at all. `fill` is given a folder to write in, and returns the paths
 * of its files in it. That is beside the target, not in it, so that no glob can mix two exports, even after a kill.
 */
export async function writeDataset(
  path: string,
  overwrite: boolean | undefined,
  fill: (staged: string) => Promise<string[]>,
  call: Call,
): Promise<string[]> {
  const folder = kindOfPath(path) ? realpathSync(path) : resolve(path);
  const staged = draftPath(folder);
  const retired = draftPath(folder);
  let files: string[];
  try {
    checkTarget(folder, overwrite);
    const old = kindOfPath(folder) && lstatSync(folder);
    if (old) await checkReplaceable(folder, old);
    await mkdir(staged, { recursive: true });
    if (old) await inheritRights(staged, old);
    files = await fill(staged);
    const list = JSON.stringify({ files, diagnostics: call.diagnostics }, null, 1);
    await writeAtomically(join(staged, LIST_NAME), (write) => write(`${list}\n`), call.options.signal);
    // Something may have been put there meanwhile.
    checkTarget(folder, overwrite);
    await swap(staged, folder, retired);
  } catch (error) {
    await rm(staged, { recursive: true, force: true }).catch(() => undefined);
    throw toFileError(error, folder);
  }
  await rm(retired, { recursive: true, force: true }).catch((error: unknown) => {
    call.warn({ path: retired }, 'file-error', `the earlier export could not be deleted: ${messageOf(error)}`);
  });
  // Not sooner: an export that was killed as it swapped has the only copy of the one before it.
  await clearDrafts(folder);
  return files.map((file) => join(folder, file));
}
