import { readdirSync } from 'node:fs';
import { wildcardToRegExp } from '../base/names.js';
import {
  type Collection,
  NotFoundError,
  type OpenedSource,
  openSource,
  type Results,
  type SourceOptions,
  UsageError,
} from '../index.js';
import type { Task } from './task.js';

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
  const { eclbase, realRegexp, iterRegexp, ensemble, experiment } = task.flags;
  const realizations = task.flags.realizations?.join(',');
  const { strict, signal } = task.options;
  const choices = { eclbase, realizations, realIdxRegexp: realRegexp, iterRegexp, ensembles: ensemble, experiment };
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
