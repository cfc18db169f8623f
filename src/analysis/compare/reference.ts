import type { Call } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { DataError, NotFoundError } from '../../base/errors.js';
import type { OpenRun } from '../../results/summary/open.js';
import { matchKeys } from '../../results/summary/vectors.js';
import { stepAt } from '../../series/step-dates.js';
import { errorOf, type HistoryObservation, type Moment, type Observation } from '../observations/model.js';
import { isOftenZero } from './history.js';
import { openSampler, reportTimes, toSeries } from './sampler.js';
import { selectKeys } from './vectors.js';

/** What ERT's older observations lean on. */
export interface Reference {
  /** As messages name it. */
  readonly name: string;
  /** By report step. Step 0 is the start. */
  readonly times: readonly number[];
  /** History vectors at the report steps from 1 on. */
  readonly histories?: ReadonlyMap<string, Float64Array> | undefined;
}

export function historyKeys(list: readonly Observation[]): string[] {
  return [...new Set(list.flatMap((one) => (one.type === 'history' ? one.histvec : [])))];
}

/** A run's report steps, and the history vectors that the observations need. */
export async function loadReference(
  run: OpenRun,
  name: string,
  list: readonly Observation[],
  call: Call,
): Promise<Reference> {
  const keys = historyKeys(list);
  const { selection, placeOf } = selectKeys([run], keys, call);
  const sampler = await openSampler(run.summary, selection, call);
  const { start } = run.summary;
  const times = reportTimes(sampler.steps).filter((time) => time > start);
  const histories = new Map<string, Float64Array>();
  for (const key of keys) {
    const values = await sampler.sample(toSeries(placeOf(key), times));
    histories.set(key, values);
    const gaps = values.filter(Number.isNaN).length;
    if (gaps)
      call.warn({}, 'no-history', `${name} has no ${key} at ${gaps} of its report steps, so those are not observed`);
    else if (!isOftenZero(key) && values.every((value) => value === 0))
      call.warn({}, 'no-history', `${key} is 0 throughout ${name}, and those zeros are taken as observed`);
  }
  return { name, times: [start, ...times], histories };
}

function expand(
  { key, name, model, segments }: HistoryObservation,
  values: Float64Array,
  times: readonly number[],
): Observation[] {
  return [...values].flatMap((value, n): Observation | [] => {
    if (Number.isNaN(value)) return [];
    const segment = segments.findLast(({ start, stop }) => n >= start && n < stop);
    return { type: 'smry', key, name, time: times[n + 1], value, error: errorOf(segment?.model ?? model, value) };
  });
}

function timeOf(moment: Moment, times: readonly number[]): number | undefined {
  if ('step' in moment) return times.at(moment.step);
  return 'time' in moment ? moment.time : times[0] + moment.elapsed;
}

/**
 * Gives dates to report steps and report steps to dates, and turns history into summary observations. An observation
 * that the reference has no step for goes to `leaveOut`.
 */
export function applyReference(
  list: readonly Observation[],
  { name, times, histories }: Reference,
  leaveOut: (one: Observation, cause: DataError) => void,
): Observation[] {
  return list.flatMap((one) => {
    if (one.type === 'history') {
      const values = histories?.get(one.histvec);
      return values ? expand(one, values, times) : one;
    }
    if (!('moment' in one) || !one.moment) return one;
    const refuse = (cause: string) => {
      leaveOut(one, new DataError('bad-observation', `${one.name ?? one.key} is observed ${cause}`));
      return [];
    };
    const time = timeOf(one.moment, times);
    if (time === undefined) return refuse(`at a report step after ${times.length - 1}, which is the last of ${name}`);
    if (one.type === 'smry') return { ...one, time, moment: undefined };
    const step = stepAt(times, time, times[0]);
    if (step < 0) return refuse(`at ${formatTime(time)}, where ${name} has no report step`);
    return { ...one, step, moment: undefined };
  });
}

/** The observations without those of a history vector that no run has, which go to `leaveOut`. */
export function withKnownHistory(
  runs: readonly OpenRun[],
  name: string,
  list: readonly Observation[],
  leaveOut: (one: Observation, cause: NotFoundError) => void,
): Observation[] {
  return list.filter((one) => {
    if (one.type !== 'history' || matchKeys(runs, one.histvec).length) return true;
    leaveOut(one, new NotFoundError('unknown-key', `the history vector ${one.histvec} is not in ${name}`));
    return false;
  });
}
