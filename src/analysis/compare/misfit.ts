// Mismatch and misfit, and what becomes of the observations that some realizations have no value for.
import type { Call } from '../../base/call.js';
import { groupByKey } from '../../base/group.js';
import { checkLimit } from '../../base/limits.js';
import { adviseOn } from '../../base/command-names.js';
import { formatCount, formatList } from '../../base/wording.js';
import { metaOfKey } from '../../eclipse/summary/keys.js';
import { categoryOf } from '../../eclipse/summary/mnemonics.js';
import { countMembers, type ResultsState } from '../../model/state.js';
import { stackEnsembles } from '../../model/stack.js';
import { matchKeys } from '../../results/summary/vectors.js';
import { countUpTo } from '../../series/step-dates.js';
import { floatColumn, intColumn, type Table, tableOf } from '../../table/column.js';
import { tableOfRows } from '../../table/from-rows.js';
import { takeColumn } from '../../table/rows.js';
import {
  describe,
  nameAll,
  type Observation,
  observationColumns,
  type ObservationSet,
  observedKey,
  vectorsOf,
} from '../observations/model.js';
import type { MisfitOptions } from '../observations/types.js';
import { evaluate, evaluateWithErrors, hasValue, isFinished, type Outcome } from './evaluate.js';

const ROW_BYTES = 120;

const share = (count: number, list: readonly Observation[]) =>
  `${formatCount(count)} of ${formatCount(list.length)} observations`;

/** Whether an observation lacks values only because all of an ensemble's runs were cut short. */
function isYetToCome(one: Observation, n: number, own: readonly Outcome[]): boolean {
  if (one.type === 'rft') return !own.some(isFinished) && own.some(({ causes }) => causes.has(n));
  const [keys, runs] = [vectorsOf(one), own.flatMap(({ run }) => run ?? [])];
  const isCutShort = runs.every(({ summary }) => summary.unfinished);
  return isCutShort && keys.length > 0 && keys.every((key) => matchKeys(runs, key).length);
}

/**
 * The places of the observations that no realization of an ensemble can answer, which a misfit leaves out. Those that are
 * yet to come stay: a sum over the early dates would pass for a good match. So do all, if it can answer none.
 */
function findUnanswered(ensemble: string | undefined, list: readonly Observation[], own: Outcome[], call: Call) {
  const warn = (message: string) =>
    call.warn({ ensemble }, 'unmet-observations', `no realization has a value for ${message}`);
  const unmet = [...list.keys()].filter((n) => !own.some((outcome) => hasValue(outcome, n)));
  const unanswered = unmet.filter((n) => !isYetToCome(list[n], n, own));
  const leftOut = new Set(unanswered.length < list.length ? unanswered : []);
  if (leftOut.size) {
    const explained = unanswered.find((n) => own[0].causes.has(n));
    const example =
      explained === undefined ? '' : `. For ${describe(list[explained])}, ${own[0].causes.get(explained)}`;
    const names = nameAll(unanswered.map((n) => list[n]));
    warn(`${share(leftOut.size, list)}, which the misfit leaves out: ${names}${example}`);
  }
  const kept = unmet.filter((n) => !leftOut.has(n));
  if (kept.length && own.length > 1) warn(describeGaps(kept, list));
  return leftOut;
}

function describeGaps(places: readonly number[], list: readonly Observation[]): string {
  return `${share(places.length, list)} (${describe(list[places[0]])}${places.length > 1 ? ' is the first' : ''})`;
}

/** Names what each realization lacks, beside what is left out. `advice` is for a finished one. */
function warnOfGaps(list: readonly Observation[], own: Outcome[], leftOut: Set<number>, call: Call, advice = '') {
  for (const outcome of own) {
    // A lone realization cannot tell a gap of its own from a fault of the observation, so it names both.
    const places = [...list.keys()].filter((n) => !hasValue(outcome, n) && (own.length === 1 || !leftOut.has(n)));
    if (!places.length) continue;
    const cause = outcome.causes.get(places[0]) ?? outcome.shortfall;
    const remedy = own.length > 1 && isFinished(outcome) ? advice : '';
    const message = `it has no value for ${describeGaps(places, list)}${cause ? `: ${cause}` : ''}${remedy}`;
    call.warn(outcome.subject, 'missing-observations', message);
  }
}

function outcomeTable(list: readonly Observation[], outcomes: readonly Outcome[]): Table {
  const length = list.length * outcomes.length;
  const [reals, rows] = [new Int32Array(length), new Int32Array(length)];
  const [values, mismatch, l1, l2, sign] = Array.from({ length: 5 }, () => new Float64Array(length));
  let row = 0;
  for (const { member, simulated, sums } of outcomes) {
    for (let n = 0; n < list.length; n++, row++) {
      const sum = sums.get(n);
      reals[row] = member.realization;
      rows[row] = n;
      values[row] = Number.isFinite(simulated[n]) ? simulated[n] : NaN;
      mismatch[row] = sum ? sum.sum : values[row] - list[n].value;
      l1[row] = sum ? sum.absolutes : Math.abs(mismatch[row]);
      l2[row] = sum ? Math.sqrt(sum.squares) : mismatch[row] ** 2;
      sign[row] = Math.sign(mismatch[row]);
    }
  }
  const columns = [];
  for (const column of observationColumns(list)) {
    if (column.name === 'MEASERROR') columns.push(floatColumn('SIMVALUE', values));
    columns.push(takeColumn(column, rows));
  }
  const differences = Object.entries({ MISMATCH: mismatch, L1: l1, L2: l2, SIGN: sign });
  return tableOf([intColumn('REAL', reals), ...columns, ...differences.map((entry) => floatColumn(...entry))]);
}

export async function mismatchTable(state: ResultsState, observations: ObservationSet, call: Call): Promise<Table> {
  const { list, outcomes } = await evaluate(state, observations.list, call);
  const bytes = ROW_BYTES * list.length * countMembers(state);
  checkLimit('resultBytes', bytes, 'The size in bytes of the mismatch', {
    advice: 'Use misfit, or fewer realizations.',
  });
  const tables = Array.from(outcomes, ([ensemble, own]) => {
    warnOfGaps(list, own, findUnanswered(ensemble.name, list, own, call), call);
    return [ensemble, outcomeTable(list, own)] as const;
  });
  return stackEnsembles(state, tables, call);
}

/** Leaves out the observations that some finished realization lacks, unless that would leave none. */
function keepCommon(list: readonly Observation[], own: readonly Outcome[], leftOut: Set<number>, call: Call): void {
  const ensemble = own.at(0)?.subject.ensemble;
  const finished = own.filter(isFinished);
  const patchy = [...list.keys()].filter((n) => !leftOut.has(n) && !finished.every((outcome) => hasValue(outcome, n)));
  const count = list.length - leftOut.size - patchy.length;
  if (!patchy.length) return;
  if (!count)
    return call.warn({ ensemble }, 'unmet-observations', 'the finished realizations have no observation in common');
  for (const n of patchy) leftOut.add(n);
  const gaps = patchy.map((n) => list[n]);
  const kept = `the misfit is over the ${share(count, list)} that every finished realization has`;
  call.note({ ensemble }, 'common-observations', `${kept}. Left out: ${nameAll(gaps, 5)}`);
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
  if (by === 'well') return wellOf(one);
  return (by === 'name' ? one.name : undefined) ?? observedKey(one);
}

/** The misfits to some observations. The lists are by realization, and one that lacks a value has the misfit NaN. */
interface MisfitGroup {
  readonly label: string;
  readonly size: number;
  readonly misfits: number[];
  /** How many of them it has values for. */
  readonly counts: number[];
}

function sumOver(label: string, places: readonly number[], list: readonly Observation[], own: readonly Outcome[]) {
  const group: MisfitGroup = { label, size: places.length, misfits: [], counts: [] };
  for (const outcome of own) {
    let [misfit, count] = [0, 0];
    for (const n of places) {
      if (!hasValue(outcome, n)) continue;
      misfit += (outcome.sums.get(n)?.squares ?? (outcome.simulated[n] - list[n].value) ** 2) / list[n].error ** 2;
      count++;
    }
    group.misfits.push(count === places.length ? misfit : NaN);
    group.counts.push(count);
  }
  return group;
}

/** For each ensemble, its misfits in all, and by key, name or well. */
export async function loadMisfits(
  state: ResultsState,
  given: readonly Observation[],
  options: MisfitOptions,
  call: Call,
) {
  const { list, outcomes } = await evaluateWithErrors(state, given, options.defaultError, call);
  const advice = adviseOn(
    'common',
    (option) => `; set ${option} to rank on the observations that all finished realizations have`,
  );
  const ensembles = Array.from(outcomes, ([ensemble, own]) => {
    const leftOut = findUnanswered(ensemble.name, list, own, call);
    if (options.common) keepCommon(list, own, leftOut, call);
    warnOfGaps(list, own, leftOut, call, options.common ? '' : advice);
    const counted = [...list.keys()].filter((n) => !leftOut.has(n));
    const groupBy = (by: MisfitOptions['by']) => {
      const groups = groupByKey(counted, (n) => labelOf(list[n], by) ?? '');
      return Array.from(groups, ([label, places]) => sumOver(label, places, list, own));
    };
    return { ensemble, outcomes: own, leftOut, total: sumOver('', counted, list, own), groupBy };
  });
  const ranked = ensembles.filter(({ total }) => total.counts.includes(total.size));
  if (new Set(ranked.map(({ leftOut }) => [...leftOut].sort().join())).size > 1) {
    const counts = formatList(ranked.map(({ ensemble, total }) => `${formatCount(total.size)} in ${ensemble.name}`));
    const message = `the ensembles' misfits are sums over different observations (${counts}), and cannot be compared`;
    call.warn({}, 'unmet-observations', message);
  }
  return { list, ensembles };
}

/** From 1, with equal values sharing the best of their ranks. NaN stays NaN. */
function rank(values: readonly number[]): number[] {
  const negated = Float64Array.from(values, (value) => -value).filter((value) => !Number.isNaN(value));
  negated.sort();
  return values.map((value) => (Number.isNaN(value) ? NaN : negated.length - countUpTo(negated, -value) + 1));
}

export async function misfitTable(state: ResultsState, { list }: ObservationSet, options: MisfitOptions, call: Call) {
  const { by } = options;
  const chosen = list.filter((one) => labelOf(one, by) !== null);
  if (chosen.length < list.length) {
    if (!chosen.length) throw call.noData(`${call.name}: none of the observations is at a well.`);
    call.note({}, 'no-well', `${share(list.length - chosen.length, list)} are at no well, and are left out`);
  }
  const { ensembles } = await loadMisfits(state, chosen, options, call);
  const tables = ensembles.map(({ ensemble, total, groupBy }) => {
    const groups = (by ? groupBy(by) : [total]).map((group) => ({ ...group, ranks: rank(group.misfits) }));
    const rows = ensemble.members.flatMap((member, n) => groups.map((group) => ({ member, group, n })));
    const table = tableOfRows(rows, {
      REAL: ['int', ({ member }) => member.realization],
      ...(by && { [LABEL_COLUMNS[by]]: ['text', ({ group }) => group.label] }),
      MISFIT: ['float', ({ group, n }) => group.misfits[n]],
      RANK: ['float', ({ group, n }) => group.ranks[n]],
      COUNT: ['int', ({ group, n }) => group.counts[n]],
      MISSING: ['int', ({ group, n }) => group.size - group.counts[n]],
      MEAN_MISFIT: ['float', ({ group, n }) => group.misfits[n] / group.size],
    });
    return [ensemble, table] as const;
  });
  return stackEnsembles(state, tables, call);
}
