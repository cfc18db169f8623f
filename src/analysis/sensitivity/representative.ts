import type { Call, CallOptions } from '../../base/call.js';
import { UsageError } from '../../base/errors.js';
import { toList } from '../../base/options.js';
import { sideBySide } from '../../base/side-by-side.js';
import { type EnsembleState, type ResultsState, viewOf } from '../../model/state.js';
import { forEachEnsemble } from '../../model/stack.js';
import { loadWhyUnfinished, type Member, subjectOf } from '../../realization/member.js';
import {
  type Convention,
  CONVENTIONS,
  type Measure,
  measureAll,
  parseStatistic,
  type Statistic,
} from '../../series/statistics.js';
import type { Table } from '../../table/column.js';
import { tableOfRows } from '../../table/from-rows.js';
import { statisticOf } from '../samples.js';
import { checkFrameFits, refuseNever, responsesOf, type ResponseSource, type ResponseValues } from './response.js';

/** The options of `representative`. */
export interface RepresentativeOptions extends CallOptions {
  /** `mean`, `median`, `min`, `max` or percentiles. Default `['mean', 'p10', 'p50', 'p90']`. */
  statistics?: Statistic | readonly Statistic[] | undefined;
  /** Whether `p10` is the low value (`statistical`, the default) or the high one (`oil`). */
  convention?: Convention | undefined;
}

export const REPRESENTATIVE_RULES = { statistics: 'strings', convention: CONVENTIONS } as const;

/** Distances that differ by less are equal, and the lower index wins: a median of two is as near to both. */
const TIE = 1e-12;

/** The ensemble without the runs that are unfinished: one that crashed cannot serve as a model. */
async function withoutUnfinished(ensemble: EnsembleState, call: Call): Promise<EnsembleState> {
  const reasons = await sideBySide(ensemble.members, call, loadWhyUnfinished);
  const finished = ensemble.members.filter((member, n) => !passesOver(ensemble, member, reasons[n], call));
  if (ensemble.members.length && !finished.length) throw call.noData(`${call.name}: no realization is finished.`);
  return finished.length < ensemble.members.length ? viewOf(ensemble, finished) : ensemble;
}

/** Whether there is a reason to pass over a run. It then gets a diagnostic. */
function passesOver({ name }: EnsembleState, member: Member, reason: string | undefined, call: Call): boolean {
  if (reason === undefined) return false;
  call.warn(subjectOf(name, member), 'unfinished', `it is unfinished, so it is passed over (${reason})`);
  return true;
}

/** The realizations that have all the responses, less those that only their summary shows to be unfinished. */
function findCandidates(ensemble: EnsembleState, responses: readonly ResponseValues[], call: Call): number[] {
  const reals = ensemble.members.flatMap((member) => {
    const { realization } = member;
    if (!responses.every(({ values }) => values.has(realization))) return [];
    const reason = responses.map(({ unfinished }) => unfinished?.get(realization)).find(Boolean);
    return passesOver(ensemble, member, reason, call) ? [] : realization;
  });
  if (!reals.length) throw call.noData(`${call.name}: no realization has all the responses.`);
  return reals;
}

async function choose(whole: EnsembleState, sources: ResponseSource[], measures: Measure[], call: Call) {
  const ensemble = await withoutUnfinished(whole, call);
  const responses = await responsesOf(ensemble, sources, call);
  for (const response of responses) refuseNever(ensemble, response, call);
  const reals = findCandidates(ensemble, responses, call);
  const samples = responses.map(({ values }) => reals.map((real) => values.get(real) as number));
  const spreads = samples.map((sample) => statisticOf('std', sample) || Infinity);
  const rows = measures.flatMap((measure) => {
    const targets = samples.map((sample) => measureAll(measure, sample));
    const squareAt = (at: number) =>
      samples.reduce((sum, sample, n) => sum + ((sample[at] - targets[n]) / spreads[n]) ** 2, 0);
    const distances = reals.map((_, at) => Math.sqrt(squareAt(at) / samples.length));
    const best = distances.reduce((least, distance, at) => (distance < distances[least] - TIE ? at : least), 0);
    return responses.map(({ label }, n) => ({
      real: reals[best],
      statistic: measure.name,
      label,
      value: samples[n][best],
      target: targets[n],
      distance: distances[best],
    }));
  });
  return tableOfRows(rows, {
    REAL: ['int', (row) => row.real],
    STATISTIC: ['text', (row) => row.statistic],
    RESPONSE: ['text', (row) => row.label],
    VALUE: ['float', (row) => row.value],
    TARGET: ['float', (row) => row.target],
    DISTANCE: ['float', (row) => row.distance],
  });
}

export function representativeTable(
  state: ResultsState,
  given: ResponseSource | readonly ResponseSource[],
  { statistics = ['mean', 'p10', 'p50', 'p90'], convention }: RepresentativeOptions,
  call: Call,
): Promise<Table> {
  const sources = toList(given);
  const measures = toList<Statistic>(statistics).map((name) => parseStatistic(name, convention));
  if (!sources.length || !measures.length)
    throw new UsageError('bad-option', 'representative needs a response, such as FOPT, and at least one statistic.');
  const odd = measures.find(({ kind }) => !['mean', 'min', 'max', 'quantile'].includes(kind));
  if (odd)
    throw new UsageError('bad-option', `representative takes mean, median, min, max and percentiles, not ${odd.name}.`);
  for (const source of sources) checkFrameFits(state, source, call);
  return forEachEnsemble(state, call, (ensemble) => choose(ensemble, sources, measures, call));
}
