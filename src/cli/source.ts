// What a command works on: SOURCE as its flags choose from it, with --select, --calculate, --minus and --prior.
import { existsSync, readdirSync } from 'node:fs';
import { wildcardToRegExp } from '../base/names.js';
import {
  type Collection,
  type Ensemble,
  EnsembleSet,
  FmuError,
  NotFoundError,
  type OpenedSource,
  openSource,
  type Realization,
  type Results,
  type SourceOptions,
  UsageError,
} from '../index.js';
import { toDefinitions } from './flag.js';
import type { Task } from './task.js';

type Operands = OpenedSource['results'];

/** In `-k FOPT FOPR`, the second key is taken for one more SOURCE. */
function refuseStrayKeys(sources: readonly string[]): void {
  const keyLike = sources.slice(1).filter((word) => /^[A-Z][^/{]*$/.test(word));
  const names = keyLike.length ? readdirSync('.') : [];
  const stray = keyLike.find((word) => !names.some((name) => name === word || wildcardToRegExp(word).test(name)));
  if (stray === undefined) return;
  const advice = 'To give several keys, repeat -k or use commas: -k FOPT,FOPR.';
  throw new UsageError('bad-option', `"${stray}" is not a path. ${advice}`);
}

/** Opens a command's SOURCE as its flags say. `more` are options that no flag of every command sets. */
export function openByFlags(task: Task, more: SourceOptions = {}, sources = task.sources): Promise<OpenedSource> {
  refuseStrayKeys(sources);
  const { eclbase, realIdxRegexp, iterRegexp, ensembles, experiment } = task.flags;
  const realizations = task.flags.realizations?.join(',');
  const { strict, signal } = task.options;
  const choices = { eclbase, realizations, realIdxRegexp, iterRegexp, ensembles, experiment };
  return openSource(sources, { ...choices, strict, signal, ...more });
}

/** SOURCE as an ensemble or a set, for a command that is of no use on one realization. */
export function asCollection(source: Results, command: string): Collection<Results, Results> {
  if ('correlate' in source) return source as Collection<Results, Results>;
  throw new UsageError('bad-option', `${command} needs an ensemble, and SOURCE is one realization.`);
}

/** Keeps the realizations whose parameters fit every `--select`. */
export async function applySelection(source: Results, { flags: { select, strict }, options }: Task): Promise<void> {
  if (!select) return;
  const realizations = asCollection(source, '--select');
  await realizations.preload({ keys: 'parameters.txt', signal: options.signal });
  for (const expression of select) realizations.filter('parameters.txt', { expression, strict });
  if (!realizations.size) throw new NotFoundError('no-data', `No realization fits --select ${select.join(' and ')}.`);
}

/** `results` with the vectors of `--calculate`. */
export function withCalculations<T extends Operands>(results: T, { flags }: Task): T {
  return flags.calculate ? (results.calculate(toDefinitions('--calculate', flags.calculate)) as T) : results;
}

const isRealization = (results: Operands): results is Realization => 'runpath' in results;

function ensemblesOf(results: EnsembleSet | Ensemble): Ensemble[] {
  return results instanceof EnsembleSet ? [...results] : [results];
}

/** The ensembles of SOURCE that `--minus` names. Undefined if it is a path, which a name goes before. */
async function openNamed(minus: string, task: Task): Promise<Operands | undefined> {
  if (minus.includes('/')) return undefined;
  try {
    return (await openByFlags(task, { ensembles: minus })).results;
  } catch (error) {
    if (error instanceof FmuError && existsSync(minus)) return undefined;
    throw error;
  }
}

/** What another SOURCE holds, with no more realizations than were chosen of this one. */
async function openOtherSource(path: string, own: Operands, task: Task): Promise<Operands> {
  const unchosen = { ensembles: undefined, realizations: undefined, experiment: undefined };
  let { results } = await openByFlags(task, unchosen, [path]);
  const { ensembles, realizations } = task.flags;
  if (ensembles && results instanceof EnsembleSet && results.ensembleNames.length > 1) {
    ({ results } = await openByFlags(task, { ...unchosen, ensembles }, [path]));
  }
  if (realizations === undefined || isRealization(results) || isRealization(own)) return results;
  const chosen = new Set<number | null>(ensemblesOf(own).flatMap((ensemble) => ensemble.getRealIndices()));
  return results.filter(({ index }) => chosen.has(index));
}

/** What `--prior` stands for: one of the ensembles that were opened, one of SOURCE's that `-i` left out, or another SOURCE. */
export async function openPrior(given: string | undefined, task: Task): Promise<string | Operands | undefined> {
  if (given === undefined) return undefined;
  if (given.includes('/') || existsSync(given))
    return (await openByFlags(task, { ensembles: undefined, experiment: undefined }, [given])).results;
  return task.flags.ensembles ? openNamed(given, task) : given;
}

/** What is taken from one ensemble: all that there is, or of several ensembles the one of the same name. */
function counterpartOf({ name }: Ensemble, other: Operands): Ensemble | Realization {
  if (!(other instanceof EnsembleSet)) return other;
  return other.ensemble(other.ensembleNames.length === 1 ? other.ensembleNames[0] : name);
}

/** The two sides of `--minus`. An ensemble of SOURCE is not taken from itself. */
async function openSides(results: Operands, minus: string, task: Task): Promise<Operands[]> {
  const other = isRealization(results) ? undefined : await openNamed(minus, task);
  if (!other || isRealization(results)) return [results, await openOtherSource(minus, results, task)];
  const names = ensemblesOf(other as EnsembleSet | Ensemble).map(({ name }) => name);
  if (names.length > 1) throw new UsageError('bad-option', `--minus takes one ensemble, not ${names.join(' and ')}.`);
  const rest = ensemblesOf(results).filter(({ name }) => name !== names[0]);
  if (!rest.length)
    throw new UsageError('bad-option', `There is no ensemble to take ${names[0]} from. Name one with -i.`);
  return [results instanceof EnsembleSet ? new EnsembleSet(results.name, rest) : results, other];
}

function subtractFromEnsemble(ensemble: Ensemble, other: Operands, needsParameters: boolean, task: Task): Ensemble {
  let counterpart = counterpartOf(ensemble, other);
  if (task.flags.select && !isRealization(counterpart)) {
    // Those that --select has left out are not missing from the difference.
    const chosen = new Set<number | null>(ensemble.getRealIndices());
    counterpart = counterpart.filter(({ index }) => chosen.has(index), { inplace: false });
  }
  const difference = ensemble.sub(counterpart);
  if (!needsParameters) return difference;
  const parameters = ensemble.getDf('parameters.txt', { strict: task.flags.strict });
  return difference.addData('parameters.txt', parameters.filter({ REAL: difference.getRealIndices() }));
}

/**
 * SOURCE as `--select`, `--calculate` and `--minus` make it. Vectors are calculated on each side first. With
 * `needsParameters`, a difference has SOURCE's own parameters, since the differences between those are mostly 0.
 */
export async function deriveByFlags(results: Operands, task: Task, needsParameters: boolean): Promise<Operands> {
  const { minus, strict } = task.flags;
  const sides = minus === undefined ? [results] : await openSides(results, minus, task);
  await applySelection(sides[0], task);
  const [own, other] = sides.map((side) => withCalculations(side, task));
  if (minus === undefined) return own;
  if (needsParameters) await own.preload({ keys: 'parameters.txt', signal: task.options.signal });
  if (isRealization(own)) {
    if (!isRealization(other))
      throw new UsageError('bad-option', 'SOURCE is one realization, so --minus must be one too.');
    const difference = own.sub(other);
    return needsParameters ? difference.addData('parameters.txt', own.getDf('parameters.txt', { strict })) : difference;
  }
  const differences = ensemblesOf(own).map((ensemble) => subtractFromEnsemble(ensemble, other, needsParameters, task));
  return own instanceof EnsembleSet ? new EnsembleSet(own.name, differences) : differences[0];
}
