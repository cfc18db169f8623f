import { join, resolve } from 'node:path';
import type { Observations } from '../analysis/index.js';
import type { Call } from '../base/call.js';
import { NotFoundError, UsageError } from '../base/errors.js';
import { wildcardToRegExp } from '../base/names.js';
import { suggest } from '../base/wording.js';
import { EnsembleSet } from '../ensemble/ensemble-set.js';
import { type Ensemble, toEnsemble } from '../ensemble/ensemble.js';
import { isCaseFile, openCase } from '../ensemble/open-case.js';
import { ScratchRealization, VirtualRealization } from '../ensemble/realization.js';
import type { Results } from '../ensemble/results.js';
import { kindOfPath } from '../io/folder.js';
import { expandGlob } from '../io/glob.js';
import { INDEX_NAME, PYTHON_NAME } from '../query/save/names.js';
import { bindScope, type Scope, scopeOf } from '../model/scope.js';
import { inRanges, noFolders, parseIndices } from '../query/open/discover.js';
import type { CommonFlags } from './flags.js';

const observed = new WeakMap<Results, () => Observations>();

/** The names that an ensemble answers to. One from ERT's storage also has ERT's own, and its iteration's. */
type Aliases = (ensemble: Ensemble) => string[];

/** The ensembles that `--ensemble` names, now and when more appear. */
function chooseEnsembles(
  set: EnsembleSet,
  { ensemble: patterns = [] }: CommonFlags,
  aliases: Aliases = ({ name }) => [name],
): EnsembleSet {
  if (!patterns.length) return set;
  const tests = patterns.map((pattern) => {
    const wildcard = wildcardToRegExp(/^\d+$/.test(pattern) ? `iter-${Number(pattern)}` : pattern);
    return (ensemble: Ensemble) => aliases(ensemble).some((name) => wildcard.test(name));
  });
  const vain = patterns.find((_, n) => ![...set].some(tests[n]));
  if (vain !== undefined)
    throw new NotFoundError('unknown-ensemble', `There is no ensemble "${vain}".${suggest(vain, set.ensembleNames)}`);
  const chosen = new EnsembleSet(set.name);
  return keepUp(chosen, scopeOf(set), () => {
    const wanted = [...set].filter((ensemble) => tests.some((test) => test(ensemble)));
    for (const ensemble of wanted) if (!chosen.ensembleNames.includes(ensemble.name)) chosen.addEnsemble(ensemble);
  });
}

/** Applies a choice to a set now, and again whenever `origin` has looked for new ensembles. */
function keepUp(set: EnsembleSet, origin: Scope, choose: () => void): EnsembleSet {
  choose();
  const discover = async (call: Call) => {
    await origin.discover?.(call);
    choose();
  };
  bindScope(set, { ...scopeOf(set), discover });
  return set;
}

/** Applies the choices to ensembles that were not found through their folders. */
function narrow(set: EnsembleSet, flags: CommonFlags, aliases?: Aliases): EnsembleSet {
  const chosen = chooseEnsembles(set, flags, aliases);
  if (flags.realizations === undefined) return chosen;
  const ranges = parseIndices('--realizations', flags.realizations);
  return keepUp(chosen, scopeOf(chosen), () => chosen.filter(({ index }) => inRanges(ranges, index ?? -1)));
}

async function openStorage(folder: string, flags: CommonFlags): Promise<Results> {
  const experiment = await (await import('./storage-source.js')).openExperiment(folder, flags);
  const aliases: Aliases = ({ name, manifest }) => [name, String(manifest.name), `iter-${Number(manifest.iteration)}`];
  const set = narrow(await experiment.openEnsembleSet({ strict: flags.strict }), flags, aliases);
  observed.set(set, () => experiment.observations);
  return set;
}

async function openSave(folder: string, flags: CommonFlags): Promise<Results> {
  const { loadSave } = await import('../query/save/load.js');
  const { shape, name = '', scope } = await loadSave(folder, {});
  if (!scope.byRealization) return new VirtualRealization(scope);
  const set = narrow(new EnsembleSet(name, scope.parts.map(toEnsemble)), flags);
  return shape === 'set' ? set : [...set][0];
}

/**
 * Opens a command's SOURCE. A case root and a runpath file are sets, so their tables have an `ENSEMBLE` column however
 * many iterations there are. Globs that match one iteration are an ensemble, and one runpath is a realization.
 * A `growing` glob is a set, since it may come to match more.
 */
export async function openSource(sources: readonly string[], flags: CommonFlags, mode?: 'growing'): Promise<Results> {
  const { eclbase, realizations, realRegexp: realIdxRegexp, iterRegexp, strict } = flags;
  const [source] = sources;
  const stray = sources.slice(1).find((path) => !path.includes('/') && !kindOfPath(path) && /^[A-Z]/.test(path));
  if (stray !== undefined && !expandGlob(stray, 'folder').length) {
    throw new UsageError(
      'bad-option',
      `"${stray}" is not a path. To give several keys, repeat -k or use commas: -k FOPT,FOPR.`,
    );
  }
  const kind = sources.length === 1 ? kindOfPath(source) : undefined;
  const has = (name: string) => kind === 'folder' && kindOfPath(join(source, name)) === 'file';
  const one = (open: () => Promise<Results>) => {
    if (realizations === undefined && !flags.ensemble?.length) return open();
    throw new UsageError('bad-option', `${source} is one realization, so --realizations and --ensemble do not apply.`);
  };
  if (has('index.json') && ['experiments', 'ensembles', 'storage.lock'].some((name) => kindOfPath(join(source, name))))
    return openStorage(source, flags);
  if (flags.experiment !== undefined) {
    if (!kind && mode === 'growing') throw noFolders(source);
    throw new UsageError('bad-option', `${source} is not ERT's storage folder, so --experiment does not apply.`);
  }
  if (has(INDEX_NAME) || has(PYTHON_NAME)) return openSave(source, flags);
  if (kind === 'file' && isCaseFile(source)) return one(() => openCase(source));
  if (kind === 'file')
    return chooseEnsembles(await EnsembleSet.fromRunpathFile(source, source, { eclbase, realizations, strict }), flags);

  const openRunpath = () => one(() => ScratchRealization.open(source, { eclbase, realIdxRegexp }));
  let set: EnsembleSet;
  try {
    set = chooseEnsembles(
      await EnsembleSet.open(source, sources, { eclbase, realizations, realIdxRegexp, iterRegexp, strict }),
      flags,
    );
  } catch (error) {
    if (kind === 'folder' && error instanceof NotFoundError && error.code === 'no-index') return openRunpath();
    throw error;
  }
  const [first, ...others] = set;
  if (kind === 'folder') return [...first][0].runpath === resolve(source) ? openRunpath() : set;
  return others.length || mode === 'growing' ? set : first;
}

/** The observations that came with a source, as those of an experiment in ERT's storage do. */
export async function sourceObservations(source: Results): Promise<Observations | undefined> {
  const observations = await Promise.resolve(observed.get(source)?.());
  return observations?.size ? observations : undefined;
}
