import type { Call } from '../../base/call.js';
import { adviseOn } from '../../base/spelling.js';
import { formatCount, formatList } from '../../base/wording.js';
import { metaOfKey } from '../../eclipse/summary/keys.js';
import { categoryOf } from '../../eclipse/summary/mnemonics.js';
import type { Part, Scope } from '../../model/scope.js';
import { stackParts } from '../../model/stack.js';
import { countUpTo } from '../../series/time-index.js';
import { floatColumn, intColumn, type Table, tableOf, textColumn } from '../../table/column.js';
import { observedKey, type Observation } from '../observations/model.js';
import type { MisfitOptions } from '../observations/types.js';
import { checkDefaultError, errorsOf } from './errors.js';
import { evaluate, type Comparison } from './evaluate.js';
import { keepCommon } from './finished.js';
import { hasValue, type Outcome } from './outcome.js';
import { reportGaps } from './unanswered.js';

/** From 1, with equal values sharing the best of their ranks. NaN stays NaN. */
function rank(values: readonly number[]): number[] {
  const negated = Float64Array.from(
    values.filter((value) => value === value),
    (value) => -value,
  ).sort();
  return values.map((value) => (value === value ? negated.length - countUpTo(negated, -value) + 1 : NaN));
}

/** Tells if the ensembles that have a misfit sum it over different observations. */
function warnOfUnevenEnsembles({ list, outcomes, leftOut }: Comparison, call: Call): void {
  const ranked = [...leftOut].filter(([part, out]) =>
    outcomes.get(part)?.some((outcome) => list.every((_, n) => out.has(n) || hasValue(outcome, n))),
  );
  if (new Set(ranked.map(([, out]) => [...out].join())).size < 2) return;
  const counts = formatList(ranked.map(([{ name }, out]) => `${formatCount(list.length - out.size)} in ${name}`));
  const message = `the ensembles' misfits are sums over different observations (${counts}), and cannot be compared`;
  call.warn({}, 'unmet-observations', message);
}

const LABEL_COLUMNS = { key: 'OBSKEY', name: 'OBSNAME', well: 'WELL' };
const WELL_CATEGORIES = ['well', 'completion', 'segment', 'localWell', 'localCompletion'];

/** The well at which something is observed, if it is at one. */
function wellOf(one: Observation): string | null {
  if (one.type === 'rft') return one.well;
  if (one.type === 'general' || one.type === 'txt' || one.type === 'scalar') return null;
  const { keyword, wgname } = metaOfKey(one.key, '');
  return WELL_CATEGORIES.includes(categoryOf(keyword)) ? wgname : null;
}

function labelOf(one: Observation, by: MisfitOptions['by']): string | null {
  if (by === undefined) return '';
  if (by === 'well') return wellOf(one);
  return (by === 'name' ? one.name : undefined) ?? observedKey(one);
}

/** The places in `list` that each row of a realization sums over, by the row's label. */
export function groupObservations(
  list: readonly Observation[],
  leftOut: ReadonlySet<number> | undefined,
  by: MisfitOptions['by'],
): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  list.forEach((one, n) => {
    const label = labelOf(one, by);
    if (label === null || leftOut?.has(n)) return;
    if (!groups.has(label)) groups.set(label, []);
    groups.get(label)?.push(n);
  });
  return groups;
}

export interface Misfits extends Comparison {
  /** One realization's misfit to some places in `list`, and how many it has values for. NaN unless it has all. */
  readonly sumOver: (group: readonly number[], outcome: Outcome) => { misfit: number; count: number };
}

export async function loadMisfits(
  scope: Scope,
  given: readonly Observation[],
  options: MisfitOptions,
  call: Call,
): Promise<Misfits> {
  const { common, defaultError } = options;
  checkDefaultError(defaultError, call);
  let errors: number[] = [];
  const findErrors = (all: readonly Observation[]) => {
    errors = errorsOf(all, defaultError, call);
  };
  const evaluation = await evaluate(scope, given, findErrors, call);
  const { list, outcomes } = evaluation;
  const leftOut = common ? keepCommon(list, outcomes, evaluation.leftOut, call) : evaluation.leftOut;
  const advice = common
    ? undefined
    : adviseOn('common', (option) => `set ${option} to rank on the observations that all finished realizations have`);
  reportGaps(list, outcomes, evaluation.leftOut, call, { excused: leftOut, advice });
  await call.pace();
  warnOfUnevenEnsembles({ ...evaluation, leftOut }, call);
  const sumOver = (group: readonly number[], outcome: Outcome) => {
    let [misfit, count] = [0, 0];
    for (const n of group) {
      if (!hasValue(outcome, n)) continue;
      misfit += (outcome.sums.get(n)?.squares ?? (outcome.simulated[n] - list[n].value) ** 2) / errors[n] ** 2;
      count++;
    }
    return { misfit: count === group.length ? misfit : NaN, count };
  };
  return { list, outcomes, leftOut, sumOver };
}

/** The observations at wells. A note says how many others there are. */
function keepWells(given: readonly Observation[], call: Call): Observation[] {
  const kept = given.filter((one) => wellOf(one) !== null);
  if (!kept.length) throw call.noData(`${call.name}: none of the observations is at a well.`);
  const others = `${formatCount(given.length - kept.length)} of ${formatCount(given.length)} observations`;
  if (kept.length < given.length) call.note({}, 'no-well', `${others} are at no well, and are left out`);
  return kept;
}

export async function misfitTable(
  scope: Scope,
  given: readonly Observation[],
  options: MisfitOptions,
  call: Call,
): Promise<Table> {
  const { by } = options;
  const chosen = by === 'well' ? keepWells(given, call) : given;
  const { list, outcomes, leftOut, sumOver } = await loadMisfits(scope, chosen, options, call);
  const tables: [Part, Table][] = [];
  for (const [part, own] of outcomes) {
    const groups = groupObservations(list, leftOut.get(part), by);
    const length = own.length * groups.size;
    const [misfits, ranks] = [new Float64Array(length), new Float64Array(length)];
    const [reals, counts, missing] = [new Int32Array(length), new Int32Array(length), new Int32Array(length)];
    const labels = new Array<string>(length).fill('');
    for (const [place, [label, group]] of [...groups].entries()) {
      const sums = own.map((outcome) => sumOver(group, outcome));
      const order = rank(sums.map(({ misfit }) => misfit));
      sums.forEach(({ misfit, count }, n) => {
        const row = n * groups.size + place;
        [reals[row], labels[row], misfits[row], ranks[row]] = [own[n].member.realization, label, misfit, order[n]];
        [counts[row], missing[row]] = [count, group.length - count];
      });
      await call.pace();
    }
    const columns = [
      intColumn('REAL', reals),
      ...(by ? [textColumn(LABEL_COLUMNS[by], labels)] : []),
      floatColumn('MISFIT', misfits),
      floatColumn('RANK', ranks),
      intColumn('COUNT', counts),
      intColumn('MISSING', missing),
      floatColumn(
        'MEAN_MISFIT',
        misfits.map((misfit, row) => misfit / counts[row]),
      ),
    ];
    tables.push([part, tableOf(columns)]);
  }
  return stackParts(scope, tables, call);
}
