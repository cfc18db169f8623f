import type { Call } from '../../base/call.js';
import { formatSubject } from '../../base/diagnostics.js';
import { FmuError, NotFoundError } from '../../base/errors.js';
import { commonest } from '../../base/group.js';
import { checkLimit } from '../../base/limits.js';
import { adviseOn } from '../../base/spelling.js';
import { formatList } from '../../base/wording.js';
import { endOf } from '../../model/extent.js';
import { countMembers, type Part, requireMembers, type Scope } from '../../model/scope.js';
import type { Member } from '../../realization/member.js';
import { type OpenRun, openRuns } from '../../results/summary/open.js';
import { needsReference, type Observation } from '../observations/model.js';
import { compareFiles } from './files.js';
import { markUnfinished } from './finished.js';
import { hasValue, type Outcome, type Outcomes } from './outcome.js';
import { applyReference, historyKeys, loadReference, withKnownHistory } from './reference.js';
import { compareRft } from './rft.js';
import { compareSummaries } from './summaries.js';
import { findLeftOut, Obstacles } from './unanswered.js';
import { findUnknownKeys, requestFor, selectKeys, vectorsOf } from './vectors.js';

/** Observations, all with their dates and values, and what each realization gives for them. */
export interface Comparison {
  readonly list: readonly Observation[];
  readonly outcomes: Outcomes;
  /** By ensemble, the places in `list` of the observations that none of its realizations can answer. */
  readonly leftOut: ReadonlyMap<Part, ReadonlySet<number>>;
}

/**
 * Lets one finished run stand in for a reference case, so that all realizations get the same terms. It has the
 * commonest span: the longest may be a prediction, whose history vectors hold no measurements.
 */
async function borrowReference(
  runs: readonly OpenRun[],
  given: readonly Observation[],
  obstacles: Obstacles,
): Promise<Observation[]> {
  const { call } = obstacles;
  const leaveOut = (one: Observation, cause: FmuError) =>
    obstacles.add(cause, {}, `${cause.message}, so ${one.name ?? one.key} is left out`);
  const list = withKnownHistory(runs, 'any realization', given, leaveOut);
  if (!list.some(needsReference)) return list;
  const keys = historyKeys(list);
  const { selection } = selectKeys(runs, keys, call);
  const fit = runs.filter(({ summary }) => !summary.unfinished && !selection.locate(summary.catalog).missing.length);
  const end = commonest(fit.map(({ summary }) => endOf(summary)));
  const [run] = fit.filter(({ summary }) => endOf(summary) === end).sort((a, b) => a.summary.start - b.summary.start);
  if (!run) {
    const cause = `no finished realization${keys.length ? ` with ${formatList(keys, 3)}` : ''} can stand in for it`;
    const advice = adviseOn('refcase', (option) => ` Give one with ${option}.`);
    const error = new NotFoundError(
      'no-refcase',
      `${call.name}: some observations need a reference case, and ${cause}.${advice}`,
    );
    const pending = formatList([...new Set(list.filter(needsReference).map((one) => one.name ?? one.key))]);
    obstacles.add(error, {}, `${error.message} Left out: ${pending}.`);
    return list.filter((one) => !needsReference(one));
  }
  const name = formatSubject([{ ...run.subject, code: '', message: '' }]) || 'the realization';
  call.warn({}, 'no-refcase', `there is no reference case, so history and report steps are taken from ${name}`);
  return applyReference(list, await loadReference(run, name, list, call), leaveOut);
}

/** The runs' summaries. Without any, the observations of other files can still be compared. */
async function openSummaries(scope: Scope, list: readonly Observation[], obstacles: Obstacles): Promise<OpenRun[]> {
  const { call } = obstacles;
  const needsSummary = (one: Observation) => needsReference(one) || vectorsOf([one]).length > 0;
  if (!list.some(needsSummary)) return [];
  try {
    const needsSteps = list.some(({ type }) => type === 'breakthrough');
    return await openRuns(scope, requestFor(vectorsOf(list), needsSteps ? 'report' : 'first'), call);
  } catch (error) {
    if (!(error instanceof FmuError) || list.every(needsSummary)) throw error;
    obstacles.add(error, {}, 'no realization has summary data');
    return [];
  }
}

/** Compares every realization with the observations. `check` sees them before any value is read. */
export async function evaluate(
  scope: Scope,
  given: readonly Observation[],
  call: Call,
  check?: (list: readonly Observation[]) => void,
): Promise<Comparison> {
  requireMembers(scope, call);
  const obstacles = new Obstacles(call);
  const runs = await openSummaries(scope, given, obstacles);
  const list = given.some(needsReference) ? await borrowReference(runs, given, obstacles) : given;
  if (!list.length) {
    obstacles.throwFirst();
    throw call.noData(`${call.name}: there are no observations to compare with.`);
  }
  check?.(list);
  checkLimit('resultBytes', 8 * list.length * countMembers(scope), 'The size in bytes of the simulated values');
  const toOutcome = (member: Member): Outcome => {
    return { member, simulated: new Float64Array(list.length).fill(NaN), sums: new Map(), causes: new Map() };
  };
  const outcomes = new Map(scope.parts.map((part) => [part, part.members.map(toOutcome)]));
  await compareFiles(list, outcomes, obstacles);
  if (list.some(({ type }) => type === 'rft')) await compareRft(list, outcomes, obstacles);
  const keys = runs.length ? vectorsOf(list) : [];
  const unknown = findUnknownKeys(runs, keys, (error) => obstacles.add(error), call);
  if (keys.some((key) => !unknown.has(key))) await compareSummaries(runs, list, unknown, outcomes, call);
  else call.advance(runs.length);
  const hasAnyValue = [...outcomes.values()].flat().some((outcome) => list.some((_, n) => hasValue(outcome, n)));
  if (!hasAnyValue) obstacles.throwFirst();
  await markUnfinished(outcomes, runs, call);
  return { list, outcomes, leftOut: findLeftOut(list, outcomes, runs) };
}
