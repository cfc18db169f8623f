import { randomBytes } from 'node:crypto';
import { lstatSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { join, posix } from 'node:path';
import type { Call } from '../../base/call.js';
import { FileError, messageOf, toFileError, UsageError } from '../../base/errors.js';
import { formatOption } from '../../base/command-names.js';
import { formatList } from '../../base/wording.js';
import { checkWritable, clearDrafts, draftPath, isDraftOf, writeAtomically } from '../../io/atomic.js';
import { kindOfPath, listFolder } from '../../io/folder.js';
import { writeTables } from '../../io/tables/write.js';
import type { Dataset } from '../../model/dataset.js';
import { findDataset, findMember, type EnsembleState, type ResultsState } from '../../model/state.js';
import { detachLater } from '../members.js';
import {
  FORMAT,
  FORMAT_VERSION,
  INDEX_NAME,
  loadIndex,
  type SavedDataset,
  type SavedIndex,
  type Shape,
  TABLES_FOLDER,
} from './index-file.js';

function shapeOf({ byEnsemble, byRealization }: Omit<ResultsState, 'ensembles'>): Shape {
  if (byRealization) return byEnsemble ? 'set' : 'ensemble';
  return byEnsemble ? 'realization-by-ensemble' : 'realization';
}

/** Throws if anything is in the way but an earlier save that may be replaced. */
async function checkTarget(folder: string, overwrite: boolean | undefined): Promise<void> {
  const refuse = (problem: string) => new FileError('exists', problem, { path: folder });
  if (kindOfPath(folder) === 'file') throw refuse('it is a file, not a folder');
  // A save that was killed leaves its tables, and perhaps half an index under another name.
  const isLeftOver = (name: string) =>
    TABLES_FOLDER.test(name) || isDraftOf('tables', name) || name.startsWith(`.${INDEX_NAME}.`);
  const names = listFolder(folder).filter((name) => !isLeftOver(name));
  if (!names.length) return;
  const foreign = `it holds ${formatList(names, 3)} and is not an earlier save, so it is left alone`;
  if (!names.includes(INDEX_NAME)) throw refuse(`${foreign}. Choose a new or empty folder`);
  if (!overwrite) throw refuse(`it holds an earlier save. Set ${formatOption('overwrite')} to replace it`);
  if (lstatSync(join(folder, INDEX_NAME)).isSymbolicLink())
    throw refuse(`its ${INDEX_NAME} is a link, which a save would write through`);
  // It throws for an index that no save wrote.
  loadIndex(folder);
  await checkWritable(join(folder, INDEX_NAME), lstatSync(join(folder, INDEX_NAME)));
}

function describe(ensemble: EnsembleState, key: string, dataset: Dataset, number: number): SavedDataset {
  const { table, asked, summary, ...rest } = dataset;
  const stem = posix.parse(key).name.replace(/[^\w-]+/g, '_');
  const saved = { ...rest, key, file: `${number}-${stem.slice(0, 60)}.arrow`, rows: table.numRows, asked: [...asked] };
  if (!summary) return saved;
  const { raw, includeRestart, extrapolate, nonlinear, patterns } = summary;
  const extents = [...summary.extents].filter(([realization]) => findMember(ensemble, realization));
  return {
    ...saved,
    summary: { raw: raw && !rest.thinned, includeRestart, extrapolate, nonlinear, patterns, extents },
  };
}

function toJson(index: SavedIndex): string {
  const checked = (name: string, value: unknown) => {
    const lost = ['function', 'symbol'].includes(typeof value) || /Map|Set/.test(Object.prototype.toString.call(value));
    if (lost || (typeof value === 'number' && !Number.isFinite(value)))
      throw new Error(`"${name}" is not a JSON value`);
    return value;
  };
  try {
    return `${JSON.stringify({ format: FORMAT, version: FORMAT_VERSION, ...index }, checked)}\n`;
  } catch (cause) {
    throw new UsageError('bad-manifest', `toDisk: the manifest cannot be saved: ${messageOf(cause)}`, { cause });
  }
}

/** Saves what is internalized. Nothing is written or deleted outside `folder`, nor anything in it that a save did not make. */
export async function saveResults(
  state: ResultsState,
  name: string | undefined,
  folder: string,
  overwrite: boolean | undefined,
  call: Call,
): Promise<void> {
  await checkTarget(folder, overwrite);
  // The folders of tables that this save makes useless: an earlier save's, and any that a killed one left.
  const replaced = listFolder(folder).filter((own) => TABLES_FOLDER.test(own));
  const tables = `tables-${randomBytes(6).toString('hex')}`;
  const files: [string, Dataset][] = [];
  const ensembles = [];
  for (const attached of state.ensembles) {
    const ensemble = await detachLater(attached, call);
    const datasets = ensemble.store.keys().map((key) => {
      const dataset = findDataset(ensemble, key) as Dataset;
      const saved = describe(ensemble, key, dataset, files.length);
      files.push([saved.file, dataset]);
      return saved;
    });
    const { manifest, members, diagnostics } = ensemble;
    const calculations = ensemble.calculations?.map(({ name, expression }) => ({ name, expression: expression.text }));
    ensembles.push({ name: ensemble.name, manifest, members, diagnostics, datasets, calculations });
  }
  const index = toJson({ shape: shapeOf(state), name, tables, ensembles });
  call.expect(files.length);
  const draft = draftPath(join(folder, 'tables'));
  try {
    await clearDrafts(join(folder, 'tables'));
    await mkdir(draft, { recursive: true });
    for (const [file, { table }] of files) {
      await writeTables(join(draft, file), [table], {}, call);
      call.advance();
    }
    await rename(draft, join(folder, tables));
    await writeAtomically(join(folder, INDEX_NAME), [index], call.options.signal);
  } catch (error) {
    for (const own of [draft, join(folder, tables)])
      await rm(own, { recursive: true, force: true }).catch(() => undefined);
    throw toFileError(error, folder);
  }
  for (const path of replaced.map((old) => join(folder, old))) {
    await rm(path, { recursive: true, force: true }).catch((error: unknown) => {
      call.warn({ path }, 'file-error', `the tables of the earlier save could not be deleted: ${messageOf(error)}`);
    });
  }
}
