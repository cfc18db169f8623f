import type { Call } from '../../base/call.js';
import { groupByKey } from '../../base/group.js';
import { adviseOn } from '../../base/spelling.js';
import { formatCount, formatList } from '../../base/wording.js';
import { metaOfKey } from '../../eclipse/summary/keys.js';
import { categoryOf } from '../../eclipse/summary/mnemonics.js';
import type { Scope } from '../../model/scope.js';
import { stackParts } from '../../model/stack.js';
import { countUpTo } from '../../series/time-index.js';
import type { Table } from '../../table/column.js';
import { tableOfRows } from '../../table/from-rows.js';
import { type Observation, observedKey } from '../observations/model.js';
import type { MisfitOptions } from '../observations/types.js';
import { evaluateWithErrors } from './errors.js';
import type { Comparison } from './evaluate.js';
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
  const places = [...list.keys()].filter((n) => !leftOut?.has(n) && labelOf(list[n], by) !== null);
  return groupByKey(places, (n) => labelOf(list[n], by) as string);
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
  const evaluation = await evaluateWithErrors(scope, given, defaultError, call);
  const { list, outcomes, errors } = evaluation;
  const leftOut = common ? keepCommon(list, outcomes, evaluation.leftOut, call) : evaluation.leftOut;
  const advice = common
    ? undefined
    : adviseOn('common', (option) => `set ${option} to rank on the observations that all finished realizations have`);
  reportGaps(list, outcomes, evaluation.leftOut, call, { excused: leftOut, advice });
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
  const tables = Array.from(outcomes, ([part, own]) => {
    const groups = Array.from(groupObservations(list, leftOut.get(part), by), ([label, group]) => {
      const sums = own.map((outcome) => sumOver(group, outcome));
      return { label, size: group.length, sums, ranks: rank(sums.map(({ misfit }) => misfit)) };
    });
    const rows = own.flatMap(({ member }, n) =>
      groups.map(({ label, size, sums, ranks }) => ({ member, label, size, rank: ranks[n], sum: sums[n] })),
    );
    const table = tableOfRows(rows, {
      REAL: ['int', ({ member }) => member.realization],
      ...(by && { [LABEL_COLUMNS[by]]: ['text', ({ label }) => label] }),
      MISFIT: ['float', ({ sum }) => sum.misfit],
      RANK: ['float', (row) => row.rank],
      COUNT: ['int', ({ sum }) => sum.count],
      MISSING: ['int', ({ sum, size }) => size - sum.count],
      MEAN_MISFIT: ['float', ({ sum }) => sum.misfit / sum.count],
    });
    return [part, table] as const;
  });
  return stackParts(scope, tables, call);
}
