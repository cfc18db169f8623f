import { join, resolve } from 'node:path';
import { type FilterObservationsOptions, type LoadObservationsOptions, Observations } from '../analysis/index.js';
import { Call, type CallOptions } from '../base/call.js';
import { formatOption } from '../base/command-names.js';
import { DataError, NotFoundError, UsageError } from '../base/errors.js';
import { checkValue, type OptionRules, toList } from '../base/options.js';
import { formatList } from '../base/wording.js';
import { EnsembleSet } from '../ensemble/ensemble-set.js';
import { type Ensemble, toEnsemble } from '../ensemble/ensemble.js';
import { askedMembers, noFolders } from '../ensemble/open/discover.js';
import { matchEnsembles } from '../ensemble/open/folders.js';
import type { OpenSetOptions } from '../ensemble/open/options.js';
import {
  isCaseFile,
  openCase,
  type Realization,
  ScratchRealization,
  VirtualRealization,
} from '../ensemble/realization.js';
import { INDEX_NAME, PYTHON_NAME } from '../ensemble/save/index-file.js';
import { whenFound } from '../ensemble/watch/appear.js';
import { ErtConfig, isErtConfig } from '../io/ert/config.js';
import { kindOfPath } from '../io/folder.js';
import { liveStateOf, updateState } from '../model/state.js';
import type { ErtExperiment } from '../storage/experiment.js';
import { describeExperiment, ErtStorage, refuseBlockFiles } from '../storage/storage.js';
import { requireFixedFolder, requireRunpath } from './no-runpath.js';

/** The options of `openSource`. */
export interface SourceOptions
  extends Pick<OpenSetOptions, 'eclbase' | 'realizations' | 'realIdxRegexp' | 'iterRegexp'>, CallOptions {
  /** Only these ensembles, by name or wildcard. A number stands for that iteration. */
  ensembles?: string | readonly string[] | undefined;
  /** The experiment in ERT's storage. By default the latest. */
  experiment?: string | undefined;
  /** Refuse a lone folder in which neither ERT nor a simulator has left anything. By default it is a realization. */
  runpathsOnly?: boolean | undefined;
  /** Wait until ERT has made the source, in a folder that exists. A glob is then always a set, as it may come to match more. */
  wait?: boolean | undefined;
  /** With `wait`: called once, with the reason, if the source is not there yet. */
  onWait?: ((reason: string) => void) | undefined;
}

const SOURCE_RULES: OptionRules<SourceOptions> = {
  eclbase: 'string',
  realizations: 'any',
  realIdxRegexp: 'any',
  iterRegexp: 'any',
  ensembles: 'strings',
  experiment: 'string',
  runpathsOnly: 'boolean',
  wait: 'boolean',
  onWait: 'function',
};

/** The options of `loadObservations` on what `openSource` has found. */
export interface SourceObservationsOptions extends LoadObservationsOptions, FilterObservationsOptions {
  /** Read this file in place of the source's own observations. A source that is an ERT config is its `ertConfig`. */
  file?: string | undefined;
}

/** What `openSource` has found. */
export interface OpenedSource {
  /** Its results: a set, an ensemble or a realization, according to what the source is. */
  readonly results: EnsembleSet | Ensemble | Realization;
  /** Reads the observations that came with it, if there are any. */
  loadObservations(options?: SourceObservationsOptions): Promise<Observations | undefined>;
}

type Opened = OpenedSource['results'];

const holdsFile = (folder: string, name: string) => kindOfPath(join(folder, name)) === 'file';

function isStorage(folder: string): boolean {
  const signs = ['experiments', 'ensembles', 'storage.lock'];
  return holdsFile(folder, 'index.json') && signs.some((name) => kindOfPath(join(folder, name)));
}

function refuseChoices(source: string, { realizations, ensembles }: SourceOptions): void {
  if (realizations === undefined && toList(ensembles).every((pattern) => pattern === '*')) return;
  const choices = `${formatOption('realizations')} and ${formatOption('ensembles')}`;
  throw new UsageError('bad-option', `${source} is one realization, so ${choices} do not apply.`);
}

/** Applies the choices to ensembles that were not found through their folders, now and whenever more have appeared. */
function narrow(set: EnsembleSet, options: SourceOptions, aliasesOf?: (name: string) => string[]): EnsembleSet {
  const patterns = toList(options.ensembles);
  if (!patterns.length && options.realizations === undefined) return set;
  const chosen = new EnsembleSet(set.name);
  const choose = (call: Call) => {
    const names = patterns.length ? matchEnsembles(patterns, set.ensembleNames, aliasesOf) : set.ensembleNames;
    for (const name of names.filter((one) => !chosen.ensembleNames.includes(one))) {
      const [ensemble] = liveStateOf(set.ensemble(name)).ensembles;
      const branch = call.branch();
      ensemble.members = askedMembers(name, ensemble.members, options, branch);
      ensemble.diagnostics = [...ensemble.diagnostics, ...branch.diagnostics];
      call.inherit(branch);
      chosen.addEnsemble(set.ensemble(name));
    }
  };
  const opening = new Call('openSource', { strict: options.strict });
  choose(opening);
  opening.finish();
  const discover = async (call: Call) => {
    await liveStateOf(set).discover?.(call);
    choose(call);
  };
  updateState(chosen, { discover });
  return chosen;
}

/** Results with the observations that came with them: those of ERT's `config` or of a stored `experiment`, or none. */
function withObservations(results: Opened, from: { config?: string; experiment?: ErtExperiment } = {}): OpenedSource {
  const { config, experiment } = from;
  const loadObservations = async ({ file, ...options }: SourceObservationsOptions = {}) => {
    if (file !== undefined) return Observations.load(file, { ...options, ertConfig: options.ertConfig ?? config });
    if (config) return new ErtConfig(config).file('OBS_CONFIG') ? Observations.load(config, options) : undefined;
    const { include, exclude, strict } = options;
    const idle = (['ertConfig', 'resultFiles', 'refcase'] as const).find((name) => options[name] !== undefined);
    if (idle)
      throw new UsageError('bad-option', `${formatOption(idle)} needs a file of observations, and none is given.`);
    return experiment?.observations.size ? experiment.observations.filter({ include, exclude, strict }) : undefined;
  };
  return { results, loadObservations };
}

/** One experiment of ERT's storage as a set: the one that the options name, or the latest, with a warning if there are others. */
async function openStorage(folder: string, options: SourceOptions): Promise<OpenedSource> {
  const { strict } = options;
  const storage = await ErtStorage.open(folder, { strict });
  const experiment = storage.experiment(options.experiment);
  const set = await experiment.openEnsembleSet({ strict });
  const opened = new Set([...set].map(({ manifest }) => manifest.id));
  const others = storage.experiments.filter(({ ensembles }) => ensembles.some(({ id }) => !opened.has(id)));
  if (options.experiment === undefined && others.length) {
    const call = new Call('openSource', { strict });
    const describe = (one: ErtExperiment) => describeExperiment(one, storage.experiments);
    const advice = `choose with ${formatOption('experiment')}, which also takes ${formatList(others.map(describe).reverse())}`;
    const message = `the storage has several experiments, and the latest is ${describe(experiment)}; ${advice}`;
    call.warn({ path: folder }, 'latest-experiment', message);
    call.finish();
  }
  // An ensemble also answers to ERT's own name for it, and to its iteration's.
  const aliasesOf = (name: string) => {
    const { manifest } = set.ensemble(name);
    return [name, String(manifest.name), `iter-${Number(manifest.iteration)}`];
  };
  return withObservations(narrow(set, options, aliasesOf), { experiment });
}

async function openSave(folder: string, options: SourceOptions): Promise<Opened> {
  const { loadSave } = await import('../ensemble/save/load.js');
  const { shape, name = '', state } = await loadSave(folder, {});
  if (!state.byRealization) {
    refuseChoices(folder, options);
    return new VirtualRealization(state);
  }
  const set = narrow(new EnsembleSet(name, state.ensembles.map(toEnsemble)), options);
  return shape === 'set' ? set : [...set][0];
}

/** A simulator's file, or a runpath file. */
async function openFile(path: string, options: SourceOptions): Promise<Opened> {
  if (isCaseFile(path)) {
    refuseChoices(path, options);
    return openCase(path);
  }
  const { eclbase, realizations, ensembles, strict } = options;
  try {
    return narrow(await EnsembleSet.fromRunpathFile(path, path, { eclbase, realizations, strict }), { ensembles });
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
  if (kind === 'folder' && isStorage(path)) return openStorage(path, options);
  if (options.experiment !== undefined) {
    if (!kind && options.wait) throw noFolders(path);
    const message = `${path} is not ERT's storage, so ${formatOption('experiment')} does not apply.`;
    throw new UsageError('bad-option', message);
  }
  if (kind === 'file' && !isCaseFile(path) && isErtConfig(path))
    return withObservations(await openRunpaths(paths, options), { config: path });
  if (kind === 'file') return withObservations(await openFile(path, options));
  return withObservations(await (kind === 'folder' ? openFolder(path, options) : openGlobs(paths, options)));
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
