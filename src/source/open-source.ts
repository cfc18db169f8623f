import { join, resolve } from 'node:path';
import { Call } from '../base/call.js';
import { DataError, NotFoundError, UsageError } from '../base/errors.js';
import { checkValue, toList } from '../base/options.js';
import { spell } from '../base/spelling.js';
import { EnsembleSet } from '../ensemble/ensemble-set.js';
import { toEnsemble } from '../ensemble/ensemble.js';
import { isCaseFile, openCase } from '../ensemble/open-case.js';
import { noFolders } from '../ensemble/open/discover.js';
import { ScratchRealization, VirtualRealization } from '../ensemble/realization.js';
import { INDEX_NAME, PYTHON_NAME } from '../ensemble/save/index-file.js';
import { whenFound } from '../ensemble/watch/appear.js';
import { isErtConfig } from '../io/ert/config.js';
import { kindOfPath } from '../io/folder.js';
import { refuseBlockFiles } from '../storage/versions.js';
import { chooseEnsembles, narrow } from './choose.js';
import { requireFixedFolder, requireRunpath } from './no-runpath.js';
import { observationsAtHand, observationsOfConfig } from './observations.js';
import { type OpenedSource, SOURCE_RULES, type SourceOptions } from './options.js';

type Opened = OpenedSource['results'];

const holdsFile = (folder: string, name: string) => kindOfPath(join(folder, name)) === 'file';

function isStorage(folder: string): boolean {
  const signs = ['experiments', 'ensembles', 'storage.lock'];
  return holdsFile(folder, 'index.json') && signs.some((name) => kindOfPath(join(folder, name)));
}

function refuseChoices(source: string, { realizations, ensembles }: SourceOptions): void {
  if (realizations === undefined && toList(ensembles).every((pattern) => pattern === '*')) return;
  const choices = `${spell('realizations')} and ${spell('ensembles')}`;
  throw new UsageError('bad-option', `${source} is one realization, so ${choices} do not apply.`);
}

async function openSave(folder: string, options: SourceOptions): Promise<Opened> {
  const { loadSave } = await import('../ensemble/save/load.js');
  const { shape, name = '', scope } = await loadSave(folder, {});
  if (!scope.byRealization) return new VirtualRealization(scope);
  const set = narrow(new EnsembleSet(name, scope.parts.map(toEnsemble)), options);
  return shape === 'set' ? set : [...set][0];
}

/** A simulator's file, or a runpath file. */
async function openFile(path: string, options: SourceOptions): Promise<Opened> {
  if (isCaseFile(path)) {
    refuseChoices(path, options);
    return openCase(path);
  }
  const { eclbase, realizations, strict } = options;
  try {
    return chooseEnsembles(await EnsembleSet.fromRunpathFile(path, path, { eclbase, realizations, strict }), options);
  } catch (cause) {
    if (!(cause instanceof DataError) || cause.path !== resolve(path) || cause.code === 'empty-file') throw cause;
    const why = "It was taken for ERT's runpath file, since it is neither an ERT config nor a simulator's case";
    throw Object.assign(new DataError(cause.code, `${cause.message}. ${why}.`, { cause }), { path: cause.path });
  }
}

function openRunpath(folder: string, options: SourceOptions): Promise<Opened> {
  refuseBlockFiles(folder);
  if (options.runpathsOnly) requireRunpath(folder, options);
  refuseChoices(folder, options);
  return ScratchRealization.open(folder, { eclbase: options.eclbase, realIdxRegexp: options.realIdxRegexp });
}

/** The runpaths of case roots, of globs, or of ERT's config. */
function openRunpaths(paths: readonly string[], options: SourceOptions): Promise<EnsembleSet> {
  const { eclbase, realizations, realIdxRegexp, iterRegexp, ensembles, strict, signal } = options;
  const choices = { eclbase, realizations, realIdxRegexp, iterRegexp, ensembles, strict, signal };
  return EnsembleSet.open(paths[0], paths.length > 1 ? paths : paths[0], choices);
}

/** A save, a case root or one runpath. */
async function openFolder(folder: string, options: SourceOptions): Promise<Opened> {
  if (holdsFile(folder, INDEX_NAME) || holdsFile(folder, PYTHON_NAME)) return openSave(folder, options);
  let set: EnsembleSet;
  try {
    set = await openRunpaths([folder], options);
  } catch (error) {
    if (error instanceof NotFoundError && error.code === 'no-index') return openRunpath(folder, options);
    throw error;
  }
  const [ensemble] = set;
  const [realization] = ensemble;
  return realization.runpath === resolve(folder) ? openRunpath(folder, options) : set;
}

async function openGlobs(globs: readonly string[], options: SourceOptions): Promise<Opened> {
  const set = await openRunpaths(globs, options);
  const [first, ...others] = set;
  return others.length || options.wait ? set : first;
}

async function openNow(paths: readonly string[], options: SourceOptions): Promise<OpenedSource> {
  const [path] = paths;
  const kind = paths.length === 1 ? kindOfPath(path) : undefined;
  if (kind === 'folder' && isStorage(path)) {
    return (await import('./storage-source.js')).openStorageSource(path, options);
  }
  if (options.experiment !== undefined) {
    if (!kind && options.wait) throw noFolders(path);
    throw new UsageError(
      'bad-option',
      `${path} is not ERT's storage folder, so ${spell('experiment')} does not apply.`,
    );
  }
  if (kind === 'file' && !isCaseFile(path) && isErtConfig(path))
    return { results: await openRunpaths(paths, options), loadObservations: observationsOfConfig(path) };
  let results: Opened;
  if (kind === 'file') results = await openFile(path, options);
  else if (kind === 'folder') results = await openFolder(path, options);
  else results = await openGlobs(paths, options);
  return { results, loadObservations: observationsAtHand() };
}

/**
 * Opens whatever a path is, as the commands open their SOURCE. A case root, a runpath file, ERT's config and ERT's storage are sets,
 * however many iterations they have. Globs that match one iteration are an ensemble. One runpath, or one simulator
 * file, is a realization. A save is what it was.
 *
 * @example
 * const { results } = await openSource('test/data/tern', { ensembles: 'iter-1' });
 * console.log(await results.getSmry({ columnKeys: 'FOPT', timeIndex: 'last' }));
 */
export async function openSource(
  source: string | readonly string[],
  options: SourceOptions = {},
): Promise<OpenedSource> {
  const call = new Call('openSource', options, SOURCE_RULES);
  checkValue(`${call.name}: the path`, source, 'strings');
  const paths = toList(source);
  if (!options.wait) return openNow(paths, options);
  paths.forEach(requireFixedFolder);
  return whenFound(() => openNow(paths, options), options.signal, options.onWait);
}
