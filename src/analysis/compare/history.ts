// Where a run's history ends, and the dates at which `smryh` compares all of an ensemble's runs with theirs.
import type { Call } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import type { Steps } from '../../eclipse/summary/step-source.js';
import { endOf } from '../../model/dataset.js';
import type { OpenRun } from '../../results/summary/open.js';
import { isLater } from '../../results/summary/rows.js';
import { Selection, type Summary, toVector, type Vector } from '../../results/summary/run/summary.js';
import { strided } from '../../series/resample.js';
import { uniqueTimes } from '../../series/step-dates.js';
import { datesOver, type TimeRequest, usesSteps } from '../../series/time-index.js';
import { reportTimes, sampleVectors } from '../vectors.js';

/** Whether zeros in a history vector are to be expected as measurements: a well may give no water for years. */
export function isOftenZero(key: string): boolean {
  return /^.W(P[RT]|CT)H?(:|$)/.test(key);
}

const isFlow = ({ behaviour }: Vector) => behaviour === 'outsideRate' || behaviour === 'outsideTotal';
const isInjected = ({ meta }: Vector) => /I[RT]H$/.test(meta.keyword);

/** The run that has the most of the history: the longest, and of those the one that starts first, finished if possible. */
function chooseReference(group: readonly OpenRun[], histories: readonly Vector[]): OpenRun {
  const selection = new Selection(histories);
  const countLacking = ({ catalog }: Summary) => selection.locate(catalog).missing.length;
  const [best] = group.toSorted(
    ({ summary: a }, { summary: b }) =>
      countLacking(a) - countLacking(b) ||
      endOf(b) - endOf(a) ||
      a.start - b.start ||
      Number(a.unfinished !== undefined) - Number(b.unfinished !== undefined),
  );
  return best;
}

/** The last step at which each vector shows a measurement. After its history it is 0, or as a total stands still. */
async function lastMeasured(summary: Summary, { times }: Steps, vectors: readonly Vector[], call: Call) {
  const arrays = await sampleVectors(summary, new Selection(vectors), { times, steps: strided(times.length, 1) }, call);
  return arrays.map((values, n) => {
    const isMeasured = (value: number, step: number) =>
      Math.abs(value - (vectors[n].meta.isTotal && step ? values[step - 1] : 0)) > 0;
    return times[values.findLastIndex(isMeasured)] ?? -Infinity;
  });
}

/**
 * Where a run's history ends: the last steps at which any production and any injection is observed, or -Infinity. A well that
 * is shut while others produce is measured. Injectors may go on at their observed rates in a prediction.
 */
export async function findHistoryEnds(summary: Summary, steps: Steps, call: Call) {
  const { catalog } = summary;
  const observed = ['*H', '*H:*']
    .flatMap((pattern) => catalog.match(pattern))
    .map((key) => toVector(key, catalog.meta(key)))
    .filter((vector) => vector.meta.isHistorical && isFlow(vector));
  const ends = { produced: -Infinity, injected: -Infinity };
  for (const [n, end] of (await lastMeasured(summary, steps, observed, call)).entries()) {
    const flow = isInjected(observed[n]) ? 'injected' : 'produced';
    ends[flow] = Math.max(ends[flow], end);
  }
  return ends;
}

/** Where each history vector ends, or -Infinity if it has no history. */
async function findEnds(summary: Summary, steps: Steps, histories: readonly Vector[], call: Call): Promise<number[]> {
  const { produced, injected } = await findHistoryEnds(summary, steps, call);
  const ends = await lastMeasured(summary, steps, histories, call);
  return histories.map((history, n) => {
    const operands = summary.calculations?.find(({ name }) => name === history.key)?.operands ?? [history];
    if (!operands.every(({ meta }) => meta.isHistorical)) return endOf(summary);
    const end = Math.max(ends[n], produced, isInjected(history) ? injected : -Infinity);
    return end === -Infinity && isOftenZero(history.key) ? endOf(summary) : end;
  });
}

/** The dates of a request up to the `end` of the history. */
function datesUpTo(end: number, dates: TimeRequest, summary: Summary, steps: Steps): Float64Array {
  const isWhole = end === endOf(summary);
  // The history may go on after a run that is unfinished.
  if (end < summary.start || (isWhole && summary.unfinished && !['custom', 'first'].includes(dates.kind)))
    return new Float64Array();
  if (usesSteps(dates))
    return uniqueTimes([dates.kind === 'raw' ? steps.times : reportTimes(steps)]).filter((time) => time <= end);
  return datesOver(dates, { ...summary, end }).filter((time) => isWhole || !isLater(time, end, summary));
}

/** The dates of each request, from one of an ensemble's runs. They are empty where the history has none. */
export async function chooseHistoryDates(
  group: readonly OpenRun[],
  requests: readonly { history: Vector; dates: TimeRequest }[],
  call: Call,
): Promise<Float64Array[]> {
  if (!requests.length) return [];
  const histories = requests.map(({ history }) => history);
  const { subject, summary } = chooseReference(group, histories);
  const { ensemble } = subject;
  const steps = await summary.steps(call);
  const ends = await findEnds(summary, steps, histories, call);
  for (const end of new Set(ends.filter((own) => own > -Infinity && own < endOf(summary))))
    call.note({ ensemble }, 'history-ends', `the history ends at ${formatTime(end)}, and smryh stops there`);
  const known = new Map<string, Float64Array>();
  return requests.map(({ history, dates }, n) => {
    if (ends[n] === -Infinity && summary.catalog.columnOf(history.key) >= 0)
      call.warn({ ensemble }, 'no-history', `${history.key} holds no measurements`);
    // Requests with the same dates share one array, and so one plan of resampling.
    const id = [ends[n], dates.kind, ...dates.dates].join();
    if (!known.has(id)) known.set(id, datesUpTo(ends[n], dates, summary, steps));
    return known.get(id) as Float64Array;
  });
}
