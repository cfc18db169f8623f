// How far the update has moved each parameter, from the prior to the posterior.
import { badOption, type Call, type CallOptions } from '../../base/call.js';
import { formatOption } from '../../base/command-names.js';
import { NotFoundError } from '../../base/errors.js';
import { stemOf } from '../../base/names.js';
import { formatList } from '../../base/wording.js';
import { ensembleMatcher, unknownEnsemble } from '../../model/keys.js';
import { ensembleNamesOf, type EnsembleState, requireMembers, type ResultsState, stateOf } from '../../model/state.js';
import { isNumeric, type Table } from '../../table/column.js';
import { tableOfRows } from '../../table/from-rows.js';
import { findIterations, iterationOf, priorFirst } from '../iteration.js';
import type { Simulated } from '../observations/types.js';
import { loadParameters, rowsByEnsemble, type Samples, statisticOf } from '../samples.js';
import { varies } from '../sensitivity/coefficients.js';

/** The options of `getParameterUpdate`. */
export interface ParameterUpdateOptions extends CallOptions {
  /** The name of an ensemble of the set, or any ensemble. By default the first iteration, as it is of another set. */
  prior?: string | Simulated | undefined;
  /** The name of an ensemble of the set. By default the last iteration. */
  posterior?: string | undefined;
}

export const UPDATE_RULES = { prior: 'any', posterior: 'string' } as const;

/** The change of a parameter's mean, and the deviation that is left, both in deviations of the prior. NaN if unknown. */
export interface Update {
  readonly samples: Samples;
  readonly shift: number;
  readonly spread: number;
}

/** `ends` name the prior and the posterior. A parameter on a log scale is compared by its logarithms. */
export function toUpdate(samples: Samples, ends: readonly string[]): Update {
  if (samples.kind === 'text' || ends.length < 2) return { samples, shift: NaN, spread: NaN };
  const [prior, posterior] = ends.map((end) => {
    const values = samples.groups.find(({ name }) => name === end)?.values ?? [];
    return samples.kind === 'log' ? values.map(Math.log10) : values;
  });
  const std = varies(prior) ? statisticOf('std', prior) : NaN;
  const shift = (statisticOf('mean', posterior) - statisticOf('mean', prior)) / std;
  return { samples, shift, spread: statisticOf('std', posterior) / std };
}

/** A parameter matters if its mean has moved or its spread has changed. */
const sizeOf = ({ shift, spread }: Update) => Math.hypot(shift, spread - 1) || 0;
export const mostChangedFirst = (a: Update, b: Update): number => sizeOf(b) - sizeOf(a);

/** Whether the names tell which ensemble came first. Otherwise their order is only that of the alphabet. */
export function tellOrder(ensembles: readonly EnsembleState[]): boolean {
  const [first, last] = [ensembles[0], ensembles[ensembles.length - 1]];
  const [from, to] = [first.name ?? '', last.name ?? ''];
  const isNumbered = stemOf(from) === stemOf(to) || Number(iterationOf(first)) < Number(iterationOf(last));
  return isNumbered || /prior/i.test(from) || /posterior/i.test(to);
}

/** The ensembles that are one history match's, the prior first. `prior` decides where the names do not. */
export function iterationsOf(state: ResultsState, prior?: EnsembleState): EnsembleState[] {
  const { ensembles } = priorFirst(state);
  const names = findIterations(ensembles.map(({ name = '' }) => name));
  const iterations = ensembles.filter(({ name = '' }) => names.includes(name));
  if (tellOrder(iterations) || !prior) return iterations;
  return ensembles.includes(prior) ? [prior, ...ensembles.filter((ensemble) => ensemble !== prior)] : [...ensembles];
}

function findEnsemble(state: ResultsState, wanted: string): EnsembleState {
  const names = ensembleNamesOf(state);
  const place = names.findIndex(ensembleMatcher(wanted));
  if (place < 0) throw unknownEnsemble(wanted, names);
  return state.ensembles[place];
}

export function choosePrior(state: ResultsState, given: ParameterUpdateOptions['prior'], call: Call): EnsembleState {
  if (typeof given === 'string') return findEnsemble(state, given);
  const source = given === undefined ? state : stateOf(given, `${call.name}: prior`);
  requireMembers(source, call);
  const iterations = iterationsOf(source);
  if (tellOrder(iterations)) return iterations[0];
  const names = formatList(ensembleNamesOf(source));
  throw badOption(call, `say with ${formatOption('prior')} which is the prior: ${names}`);
}

export function noUpdate({ name = 'one run' }: EnsembleState, call: Call): NotFoundError {
  const advice = `Open the others too, or give ${formatOption('prior')}.`;
  return new NotFoundError('no-data', `${call.name}: an update needs two iterations, not only ${name}. ${advice}`);
}

/** The numeric parameters that vary. Each has two groups of values, the prior's and the posterior's. */
export async function loadUpdates(prior: EnsembleState, posterior: EnsembleState, call: Call): Promise<Update[]> {
  const { name: last = 'posterior' } = posterior;
  // A prior from another source may have the posterior's name.
  const first = prior.name === undefined || prior.name === last ? `the prior of ${last}` : prior.name;
  const ensembles = [
    { ...prior, name: first },
    { ...posterior, name: last },
  ];
  call.expect(1);
  const parameters = await loadParameters({ ensembles, byEnsemble: true, byRealization: true }, call);
  const lacking = [first, last].find((name) => !rowsByEnsemble(parameters.table).has(name));
  if (lacking !== undefined) throw call.noData(`${call.name}: no realization of ${lacking} has parameters.`);
  const all = parameters.columns.filter(isNumeric).map((column) => parameters.samplesOf(column));
  const varying = all.filter((samples) => varies([...numbersOf(samples, 0), ...numbersOf(samples, 1)]));
  call.advance();
  return varying.map((samples) => toUpdate(samples, [first, last]));
}

/** A numeric parameter's values in the prior (0) or the posterior (1). */
export const numbersOf = ({ groups }: Samples, side: 0 | 1) => groups[side].values as readonly number[];

export async function parameterUpdateTable(
  state: ResultsState,
  options: ParameterUpdateOptions,
  call: Call,
): Promise<Table> {
  requireMembers(state, call);
  const prior = choosePrior(state, options.prior, call);
  const posterior =
    options.posterior === undefined
      ? (iterationsOf(state, prior).at(-1) as EnsembleState)
      : findEnsemble(state, options.posterior);
  if (prior === posterior) throw noUpdate(prior, call);
  const updates = await loadUpdates(prior, posterior, call);
  return tableOfRows(updates.sort(mostChangedFirst), {
    PARAMETER: ['text', ({ samples }) => samples.name],
    PRIOR_MEAN: ['float', ({ samples }) => statisticOf('mean', numbersOf(samples, 0))],
    PRIOR_STD: ['float', ({ samples }) => statisticOf('std', numbersOf(samples, 0))],
    POSTERIOR_MEAN: ['float', ({ samples }) => statisticOf('mean', numbersOf(samples, 1))],
    POSTERIOR_STD: ['float', ({ samples }) => statisticOf('std', numbersOf(samples, 1))],
    SHIFT: ['float', ({ shift }) => shift],
    SPREAD: ['float', ({ spread }) => spread],
    SCALE: ['text', ({ samples }) => samples.kind],
  });
}
