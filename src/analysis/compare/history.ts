// The dates at which `smryh` compares a vector with its history. They are the same for all the runs of an ensemble.
import type { Call } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import type { Steps } from '../../eclipse/summary/step-source.js';
import { endOf } from '../../model/extent.js';
import { isLater } from '../../results/summary/ends.js';
import type { OpenRun } from '../../results/summary/open.js';
import { Selection, type Summary, toVector, type Vector } from '../../results/summary/run/summary.js';
import { strided } from '../../series/resample.js';
import { datesOver, type TimeRequest, uniqueTimes, usesSteps } from '../../series/time-index.js';
import { reportTimes } from './sampler.js';

/** A history vector, and the dates that are asked for. */
export interface HistoryRequest {
  readonly history: Vector;
  readonly dates: TimeRequest;
}

/** Whether zeros in a history vector are to be expected as measurements: a well may give no water for years. */
export function isOftenZero(key: string): boolean {
  return /^.W(P[RT]|CT)H?(:|$)/.test(key);
}

const isFlow = ({ behaviour }: Vector) => behaviour === 'outsideRate' || behaviour === 'outsideTotal';
const isInjected = ({ meta }: Vector) => /I[RT]H$/.test(meta.keyword);

/** The run that has the most of the history: the longest, and of those the one that starts first, finished if possible. */
function chooseReference(group: readonly OpenRun[], requests: readonly HistoryRequest[]): OpenRun {
  const lacks = ({ summary }: OpenRun) => requests.filter(({ history }) => summary.catalog.columnOf(history.key) < 0);
  const [best] = group
    .map((run) => ({ run, ...run.summary, lacking: lacks(run).length }))
    .sort(
      (a, b) =>
        a.lacking - b.lacking ||
        endOf(b) - endOf(a) ||
        a.start - b.start ||
        Number(a.unfinished !== undefined) - Number(b.unfinished !== undefined),
    );
  return best.run;
}

/** The last step at which each vector shows a measurement. After its history it is 0, or as a total stands still. */
async function lastMeasured(summary: Summary, { times }: Steps, vectors: readonly Vector[], call: Call) {
  const arrays = vectors.map(() => new Float64Array(times.length));
  const steps = strided(times.length, 1);
  await summary.sample(new Selection(vectors), { times, steps }, { arrays, at: 0 }, call);
  return arrays.map((values, n) => {
    const isMeasured = (value: number, step: number) =>
      Math.abs(value - (vectors[n].meta.isTotal && step ? values[step - 1] : 0)) > 0;
    return times[values.findLastIndex(isMeasured)] ?? -Infinity;
  });
}

/**
 * Where the history of each request ends, or -Infinity if it has none. A well that is shut while others produce is measured,
 * so that is the last step at which anything is observed. Injectors may go on at their observed rates in a prediction.
 */
async function findEnds(summary: Summary, steps: Steps, requests: readonly HistoryRequest[], call: Call) {
  const { catalog, calculations = [] } = summary;
  const observed = ['*H', '*H:*']
    .flatMap((pattern) => catalog.match(pattern))
    .map((key) => toVector(key, catalog.meta(key)))
    .filter((vector) => vector.meta.isHistorical && isFlow(vector));
  const vectors = [...requests.map(({ history }) => history), ...observed];
  const ends = await lastMeasured(summary, steps, vectors, call);
  const lastOf = (counts: (vector: Vector) => boolean) =>
    observed.reduce(
      (last, vector, n) => (counts(vector) ? Math.max(last, ends[requests.length + n]) : last),
      -Infinity,
    );
  const [produced, injected] = [lastOf((vector) => !isInjected(vector)), lastOf(isInjected)];
  return requests.map(({ history }, n) => {
    const operands = calculations.find(({ name }) => name === history.key)?.operands ?? [history];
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
  requests: readonly HistoryRequest[],
  call: Call,
): Promise<Float64Array[]> {
  const { subject, summary } = chooseReference(group, requests);
  const { ensemble } = subject;
  const steps = await summary.steps(call);
  const ends = await findEnds(summary, steps, requests, call);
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
