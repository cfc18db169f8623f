import type { Call } from '../../base/call.js';
import { UsageError } from '../../base/errors.js';
import { toList } from '../../base/options.js';
import { sideBySide } from '../../base/side-by-side.js';
import { type Part, type Scope, viewOf } from '../../model/scope.js';
import { forEachPart } from '../../model/stack.js';
import { loadWhyUnfinished, type Member, subjectOf } from '../../realization/member.js';
import { type Measure, measureAll, parseStatistic, type Statistic } from '../../series/statistics.js';
import type { Table } from '../../table/column.js';
import { tableOfRows } from '../../table/from-rows.js';
import { statisticOf } from '../samples.js';
import { checkFrameFits, refuseNever } from './frame-response.js';
import type { RepresentativeOptions, ResponseSource } from './options.js';
import { allResponsesOf, type ResponseValues } from './response.js';

/** Distances that differ by less are equal, and the lower index wins: a median of two is as near to both. */
const TIE = 1e-12;

/** The part without the runs that are unfinished: one that crashed cannot serve as a model. */
async function withoutUnfinished(part: Part, call: Call): Promise<Part> {
  const reasons = await sideBySide(part.members, call, (member, own) => loadWhyUnfinished(member, own));
  part.members.forEach((member, n) => reasons[n] !== undefined && warnOfPassingOver(part, member, reasons[n], call));
  const finished = part.members.filter((_, n) => reasons[n] === undefined);
  if (part.members.length && !finished.length) throw call.noData(`${call.name}: no realization is finished.`);
  return finished.length < part.members.length ? viewOf(part, finished) : part;
}

function warnOfPassingOver(part: Part, member: Member, reason: string, call: Call): void {
  call.warn(subjectOf(part.name, member), 'unfinished', `it is unfinished, so it is passed over (${reason})`);
}

/** The realizations that have all the responses, less those that only their summary shows to be unfinished. */
function findCandidates(part: Part, responses: readonly ResponseValues[], call: Call): number[] {
  const reals = part.members.flatMap((member) => {
    const { realization } = member;
    if (!responses.every(({ values }) => values.has(realization))) return [];
    const reason = responses.map(({ unfinished }) => unfinished?.get(realization)).find(Boolean);
    if (reason) warnOfPassingOver(part, member, reason, call);
    return reason ? [] : realization;
  });
  if (!reals.length) throw call.noData(`${call.name}: no realization has all the responses.`);
  return reals;
}

async function choose(
  whole: Part,
  sources: readonly ResponseSource[],
  measures: readonly Measure[],
  call: Call,
): Promise<Table> {
  const part = await withoutUnfinished(whole, call);
  const responses = await allResponsesOf(part, sources, call);
  for (const response of responses) refuseNever(part, response, call);
  const reals = findCandidates(part, responses, call);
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
  scope: Scope,
  given: ResponseSource | readonly ResponseSource[],
  { statistics = ['mean', 'p10', 'p50', 'p90'], convention }: RepresentativeOptions,
  call: Call,
): Promise<Table> {
  const sources = toList(given);
  const measures = toList<Statistic>(statistics).map((name) => parseStatistic(name, convention));
  if (!sources.length || !measures.length)
    throw new UsageError(
      'bad-option',
      "representative needs a response, such as { vector: 'FOPT' }, and at least one statistic.",
    );
  const odd = measures.find(({ kind }) => !['mean', 'min', 'max', 'quantile'].includes(kind));
  if (odd)
    throw new UsageError('bad-option', `representative takes mean, median, min, max and percentiles, not ${odd.name}.`);
  for (const source of sources) checkFrameFits(scope, source, call);
  return forEachPart(scope, call, (part) => choose(part, sources, measures, call));
}
