// How far the update has moved each parameter, from the prior to the posterior.
import type { Call } from '../../base/call.js';
import { NotFoundError, UsageError } from '../../base/errors.js';
import { stemOf } from '../../base/names.js';
import { spell } from '../../base/spelling.js';
import { formatList } from '../../base/wording.js';
import { ensembleMatcher, unknownEnsemble } from '../../model/ensemble-names.js';
import { type Part, requireMembers, type Scope, scopeOf } from '../../model/scope.js';
import { isNumeric, type Table } from '../../table/column.js';
import { tableOfRows } from '../../table/from-rows.js';
import { findIterations, iterationOf, priorFirst } from '../iteration.js';
import { loadParameters, rowsByEnsemble, type Samples, statisticOf } from '../samples.js';
import { varies } from '../sensitivity/coefficients.js';
import type { ParameterUpdateOptions } from './options.js';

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
function tellOrder(parts: readonly Part[]): boolean {
  const [first, last] = [parts[0], parts[parts.length - 1]];
  const [from, to] = [first.name ?? '', last.name ?? ''];
  const isNumbered = stemOf(from) === stemOf(to) || Number(iterationOf(first)) < Number(iterationOf(last));
  return isNumbered || /prior/i.test(from) || /posterior/i.test(to);
}

/** The ensembles that are one history match's, the prior first. `prior` decides where the names do not. */
export function iterationsOf(scope: Scope, prior?: Part): Part[] {
  const { parts } = priorFirst(scope);
  const names = findIterations(parts.map(({ name = '' }) => name));
  const iterations = parts.filter(({ name = '' }) => names.includes(name));
  if (tellOrder(iterations) || !prior) return iterations;
  return parts.includes(prior) ? [prior, ...parts.filter((part) => part !== prior)] : [...parts];
}

function findEnsemble({ parts }: Scope, wanted: string): Part {
  const names = parts.map(({ name = '' }) => name);
  const place = names.findIndex(ensembleMatcher(wanted));
  if (place < 0) throw unknownEnsemble(wanted, names);
  return parts[place];
}

export function choosePrior(scope: Scope, given: ParameterUpdateOptions['prior'], call: Call): Part {
  if (typeof given === 'string') return findEnsemble(scope, given);
  const source = given === undefined ? scope : scopeOf(given, `${call.name}: prior`);
  requireMembers(source, call);
  const iterations = iterationsOf(source);
  if (tellOrder(iterations)) return iterations[0];
  const names = formatList(source.parts.map(({ name = '' }) => name));
  throw new UsageError('bad-option', `${call.name}: say with ${spell('prior')} which is the prior: ${names}.`);
}

export function noUpdate({ name = 'one run' }: Part, call: Call): NotFoundError {
  const advice = `Open the other iterations too, or give ${spell('prior')}.`;
  return new NotFoundError(
    'no-data',
    `${call.name}: an update needs two iterations, and there is only ${name}. ${advice}`,
  );
}

/** The numeric parameters that vary. Each has two groups of values, the prior's and the posterior's. */
export async function loadUpdates(prior: Part, posterior: Part, call: Call): Promise<Update[]> {
  const { name: last = 'posterior' } = posterior;
  // A prior from another source may have the posterior's name.
  const first = prior.name === undefined || prior.name === last ? `the prior of ${last}` : prior.name;
  const parts = [
    { ...prior, name: first },
    { ...posterior, name: last },
  ];
  call.expect(1);
  const parameters = await loadParameters({ parts, byEnsemble: true, byRealization: true }, call);
  const lacking = [first, last].find((name) => !rowsByEnsemble(parameters.table).has(name));
  if (lacking !== undefined) throw call.noData(`${call.name}: no realization of ${lacking} has parameters.`);
  const updates: Update[] = [];
  for (const column of parameters.columns.filter(isNumeric)) {
    const samples = parameters.samplesOf(column);
    if (varies([...numbersOf(samples, 0), ...numbersOf(samples, 1)])) updates.push(toUpdate(samples, [first, last]));
  }
  call.advance();
  return updates;
}

/** A numeric parameter's values in the prior (0) or the posterior (1). */
export const numbersOf = ({ groups }: Samples, side: 0 | 1) => groups[side].values as readonly number[];

export async function parameterUpdateTable(scope: Scope, options: ParameterUpdateOptions, call: Call): Promise<Table> {
  requireMembers(scope, call);
  const prior = choosePrior(scope, options.prior, call);
  const posterior =
    options.posterior === undefined
      ? (iterationsOf(scope, prior).at(-1) as Part)
      : findEnsemble(scope, options.posterior);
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
