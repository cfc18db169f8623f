// A folder of Parquet files, one for each realization, that appears whole or not at all.
import { lstatSync, realpathSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { join, resolve, sep } from 'node:path';
import type { Call } from '../../base/call.js';
import { formatOption } from '../../base/command-names.js';
import { FileError, messageOf, toFileError } from '../../base/errors.js';
import { checkValue } from '../../base/options.js';
import { formatList } from '../../base/wording.js';
import { checkWritable, clearDrafts, draftPath, inheritRights, writeAtomically } from '../../io/atomic.js';
import { kindOfPath, listFolder } from '../../io/folder.js';
import { writeTables } from '../../io/tables/write.js';
import { isRecord, parseJson } from '../../io/text/documents.js';
import { loadText } from '../../io/text/load.js';
import type { ResultsState } from '../../model/state.js';
import type { SmryOptions } from '../../results/summary/options.js';
import { planSmry } from '../../results/summary/table.js';
import { streamPlan } from '../../results/tables/pieces.js';
import { type Column, intColumn, type Table, tableOf, textColumn } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { sliceColumn } from '../../table/rows.js';

/** The options of `exportParquet`: those of `getSmry`, and these. */
export interface ExportOptions extends SmryOptions {
  /** Add each realization's parameters to its rows. */
  parameters?: boolean | undefined;
  /** Replace an earlier export in the folder. Nothing else is ever replaced. */
  overwrite?: boolean | undefined;
}

const percent = (byte: number) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`;

/** `NAME=value`, percent-encoded as Hive has it. A value that readers would take for a missing one is disguised. */
function toFolderName({ name, values }: Column): string {
  const unsafe = /^n(?=ull$)|^_(?=_HIVE_DEFAULT_PARTITION__$)|[^a-z0-9_.-]+/gi;
  return `${name}=${String(values[0]).replace(unsafe, (text) => Array.from(Buffer.from(text), percent).join(''))}`;
}

export async function exportPartitions(
  state: ResultsState,
  folder: string,
  options: ExportOptions,
  call: Call,
): Promise<Table> {
  checkValue('exportParquet: the folder', folder, 'string');
  const depth = Number(state.byEnsemble) + Number(state.byRealization);
  const written: Table[] = [];
  async function fill(staged: string): Promise<string[]> {
    const files: string[] = [];
    const plan = await planSmry(state, options, call);
    for await (const { columns, numRows } of streamPlan(state, plan, options, call)) {
      if (!numRows) continue;
      const labels = columns.slice(0, depth).map((column) => sliceColumn(column, 0, 1));
      const file = [...labels.map(toFolderName), 'smry.parquet'].join('/');
      await writeTables(join(staged, file), [tableOf(columns.slice(depth))], {}, call);
      files.push(file);
      written.push(tableOf([...labels, intColumn('ROWS', [numRows])]));
    }
    if (!files.length) throw call.noData(`${call.name}: no realization has rows at those dates.`);
    return files;
  }
  const paths = await writeDataset(folder, options.overwrite, fill, call);
  const { columns } = concatTables(written);
  return tableOf([...columns.slice(0, depth), textColumn('PATH', paths), columns[depth]]);
}

/** Lists what an export wrote. Readers of datasets pass over names that begin with an underscore. */
const LIST_NAME = '_fmu-frames-export.json';

/** All that is not a folder below `root`. Links are not followed. */
function filesBelow(root: string, prefix = ''): string[] {
  return listFolder(join(root, prefix)).flatMap((name) =>
    lstatSync(join(root, prefix, name)).isDirectory() ? filesBelow(root, `${prefix}${name}/`) : prefix + name,
  );
}

/** The files in an export's folder that it did not write. */
function unlistedFiles(folder: string): string[] {
  const path = join(folder, LIST_NAME);
  const list = parseJson(loadText(path), path);
  const own = new Set<unknown>(isRecord(list) && Array.isArray(list.files) ? list.files : []).add(LIST_NAME);
  return filesBelow(folder).filter((file) => !own.has(file));
}

/** Throws unless the folder is absent, empty, or holds an earlier export and nothing else. */
function checkTarget(folder: string, overwrite: boolean | undefined): void {
  const refuse = (problem: string) => new FileError('exists', problem, { path: folder });
  if (kindOfPath(folder) === 'file') throw refuse('it is a file, not a folder');
  const names = listFolder(folder);
  const foreign = names.includes(LIST_NAME) ? unlistedFiles(folder) : names;
  const problem = `it holds ${formatList(foreign, 3)}, which no export wrote, so it is left alone`;
  if (foreign.length) throw refuse(`${problem}. Choose a new or empty folder`);
  if (names.length && !overwrite)
    throw refuse(`it holds an earlier export. Set ${formatOption('overwrite')} to replace it`);
  if ((process.cwd() + sep).startsWith(folder + sep))
    throw refuse('an export replaces its folder, so it cannot be the working directory');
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
async function writeDataset(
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
    for (const own of old ? [folder, ...filesBelow(folder).map((file) => join(folder, file))] : [])
      await checkWritable(own, lstatSync(own));
    await mkdir(staged, { recursive: true });
    if (old) await inheritRights(staged, old);
    files = await fill(staged);
    const list = JSON.stringify({ files, diagnostics: call.diagnostics }, null, 1);
    await writeAtomically(join(staged, LIST_NAME), [`${list}\n`], call.options.signal);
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
