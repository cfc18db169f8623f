// ERT's older observations take their dates, report steps or values from a reference case.
import { basename, dirname, resolve } from 'node:path';
import type { Call } from '../../base/call.js';
import { adviseOn } from '../../base/command-names.js';
import { formatTime } from '../../base/dates.js';
import { formatSubject } from '../../base/diagnostics.js';
import { DataError, type FmuError, NotFoundError } from '../../base/errors.js';
import { commonest } from '../../base/group.js';
import { formatList } from '../../base/wording.js';
import { kindOfPath } from '../../io/folder.js';
import { loadText } from '../../io/text/load.js';
import { quote } from '../../io/text/messages.js';
import type { TextOptions } from '../../io/text/options.js';
import { endOf } from '../../model/dataset.js';
import { asRealization } from '../../model/state.js';
import { NO_INDEX } from '../../realization/member.js';
import { type OpenRun, openRuns } from '../../results/summary/open.js';
import { matchKeys } from '../../results/summary/vectors.js';
import { runpathEnsemble } from '../../results/tables/standard.js';
import { stepAt } from '../../series/step-dates.js';
import type { Obstacles } from '../compare/evaluate.js';
import { isOftenZero } from '../compare/history.js';
import { reportTimes, requestFor, sampleVectors, selectKeys } from '../vectors.js';
import { type ConfigReading, parseErtDate } from './ert/syntax.js';
import { errorOf, type HistoryObservation, type Moment, needsReference, type Observation } from './model.js';

interface Reference {
  /** As messages name it. */
  readonly name: string;
  /** By report step. Step 0 is the start. */
  readonly times: readonly number[];
  /** History vectors at the report steps from 1 on. */
  readonly histories?: ReadonlyMap<string, Float64Array> | undefined;
}

/** Hears of an observation that the reference cannot complete. */
type LeaveOut = (one: Observation, cause: FmuError) => void;

function historyKeys(list: readonly Observation[]): string[] {
  return [...new Set(list.flatMap((one) => (one.type === 'history' ? one.histvec : [])))];
}

/** A run's report steps, and the history vectors that the observations need. */
async function loadReference(run: OpenRun, name: string, list: readonly Observation[], call: Call): Promise<Reference> {
  const { summary } = run;
  const keys = historyKeys(list);
  const { selection, placeOf } = selectKeys([run], keys, call);
  const times = reportTimes(await summary.steps(call)).filter((time) => time > summary.start);
  const vectors = await sampleVectors(summary, selection, { times }, call);
  const histories = new Map(keys.map((key) => [key, vectors[placeOf(key)]]));
  for (const [key, values] of histories) {
    const gaps = values.filter(Number.isNaN).length;
    if (gaps)
      call.warn({}, 'no-history', `${name} has no ${key} at ${gaps} of its report steps, so those are not observed`);
    else if (!isOftenZero(key) && values.every((value) => value === 0))
      call.warn({}, 'no-history', `${key} is 0 throughout ${name}, and those zeros are taken as observed`);
  }
  return { name, times: [summary.start, ...times], histories };
}

/** ERT's `TIME_MAP`: the date of each report step from 0, one on a line. */
function loadTimeMap(path: string, options: TextOptions): Reference {
  const lines = loadText(path, options).split('\n');
  const times = lines.flatMap((line, n) => {
    if (!line.trim()) return [];
    const time = parseErtDate(line.trim());
    if (!Number.isNaN(time)) return time;
    throw new DataError('bad-date', `line ${n + 1} has ${quote(line)}, and not a date such as 2024-07-01`, { path });
  });
  if (!times.length) throw new DataError('empty-file', 'it has no dates', { path });
  return { name: path, times };
}

function expandHistory(one: HistoryObservation, values: Float64Array, times: readonly number[]): Observation[] {
  const { key, name, model, segments } = one;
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

/** Gives dates to report steps and report steps to dates, and turns history into summary observations. */
function applyReference(list: readonly Observation[], { name, times, histories }: Reference, leaveOut: LeaveOut) {
  return list.flatMap((one): Observation | Observation[] => {
    if (one.type === 'history') {
      const values = histories?.get(one.histvec);
      return values ? expandHistory(one, values, times) : one;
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

/** The observations without those of a history vector that no run has. */
function withKnownHistory(list: readonly Observation[], runs: readonly OpenRun[], name: string, leaveOut: LeaveOut) {
  return list.filter((one) => {
    if (one.type !== 'history' || matchKeys(runs, one.histvec).length) return true;
    leaveOut(one, new NotFoundError('unknown-key', `the history vector ${one.histvec} is not in ${name}`));
    return false;
  });
}

/** The reference case's summary. If it cannot be read, a realization stands in for it later, as if none were named. */
async function openRefcase(path: string, call: Call): Promise<OpenRun | undefined> {
  try {
    if (!kindOfPath(dirname(path))) throw new NotFoundError('missing-file', 'there is no such folder', { path });
    const members = [{ realization: NO_INDEX, runpath: resolve(dirname(path)), eclbase: basename(path) }];
    const [run] = await openRuns(asRealization(runpathEnsemble(undefined, members)), requestFor([]), call);
    return run;
  } catch (error) {
    if (!(error instanceof NotFoundError)) throw error;
    call.warn({ path }, 'missing-file', `the reference case ${path} is missing`);
    return undefined;
  }
}

/** Completes observations from the reference case or the time map that was named, if there is one. */
export async function applyNamedReference(
  list: Observation[],
  { refcase, timeMap }: { refcase: string | undefined; timeMap: string | undefined },
  { options, call }: ConfigReading,
  leaveOut: LeaveOut,
): Promise<Observation[]> {
  if (!list.some(needsReference)) return list;
  const run = refcase === undefined ? undefined : await openRefcase(refcase, call);
  if (refcase !== undefined && run) {
    const { unfinished } = run.summary;
    if (unfinished)
      call.warn({ path: refcase }, 'unfinished', `the reference case ${refcase} is unfinished (${unfinished.reason})`);
    const known = withKnownHistory(list, [run], refcase, leaveOut);
    const reference = await loadReference(run, refcase, known, call);
    call.advance();
    return applyReference(known, reference, leaveOut);
  }
  if (timeMap === undefined) return list;
  if (kindOfPath(timeMap)) return applyReference(list, loadTimeMap(timeMap, options), leaveOut);
  call.warn({ path: timeMap }, 'missing-file', `the time map ${timeMap} is missing`);
  return list;
}

/**
 * Lets one finished run stand in for a reference case, so that all realizations get the same terms. It has the
 * commonest span: the longest may be a prediction, whose history vectors hold no measurements.
 */
export async function borrowReference(
  runs: readonly OpenRun[],
  given: readonly Observation[],
  obstacles: Obstacles,
): Promise<Observation[]> {
  const { call } = obstacles;
  const leaveOut = (one: Observation, cause: FmuError) =>
    obstacles.add(cause, {}, `${cause.message}, so ${one.name ?? one.key} is left out`);
  const list = withKnownHistory(given, runs, 'any realization', leaveOut);
  if (!list.some(needsReference)) return list;
  const keys = historyKeys(list);
  const { selection } = selectKeys(runs, keys, call);
  const fit = runs.filter(({ summary }) => !summary.unfinished && !selection.locate(summary.catalog).missing.length);
  const end = commonest(fit.map(({ summary }) => endOf(summary)));
  const [run] = fit.filter(({ summary }) => endOf(summary) === end).sort((a, b) => a.summary.start - b.summary.start);
  if (!run) {
    const cause = `no finished realization${keys.length ? ` with ${formatList(keys, 3)}` : ''} can stand in for it`;
    const advice = adviseOn('refcase', (option) => ` Give one with ${option}.`);
    const error = new NotFoundError('no-refcase', `${call.name}: a reference case is needed, and ${cause}.${advice}`);
    const pending = formatList([...new Set(list.filter(needsReference).map((one) => one.name ?? one.key))]);
    obstacles.add(error, {}, `${error.message} Left out: ${pending}.`);
    return list.filter((one) => !needsReference(one));
  }
  const name = formatSubject([run.subject]) || 'the realization';
  call.warn({}, 'no-refcase', `there is no reference case, so history and report steps are taken from ${name}`);
  return applyReference(list, await loadReference(run, name, list, call), leaveOut);
}
