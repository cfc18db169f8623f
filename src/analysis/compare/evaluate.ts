import type { Call } from '../../base/call.js';
import { formatSubject } from '../../base/diagnostics.js';
import { NotFoundError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { formatCount, formatList } from '../../base/wording.js';
import { countMembers, requireMembers, type Scope } from '../../model/scope.js';
import { type OpenRun, openRuns } from '../../query/summary/open.js';
import { subjectOf } from '../../realization/member.js';
import { commonest } from '../commonest.js';
import { describe, needsReference, type Observation } from '../observations/model.js';
import { compareFiles } from './files.js';
import { hasValue, type Outcome, type Outcomes } from './outcome.js';
import { endOf, reaches } from './reach.js';
import { applyReference, historyKeys, loadReference } from './reference.js';
import { compareSummaries, vectorsOf } from './summaries.js';
import { requestFor, selectKeys } from './vectors.js';

/** Observations, all with their dates and values, and what each realization gives for them. */
export interface Evaluation {
  readonly list: readonly Observation[];
  readonly outcomes: Outcomes;
}

/**
 * Lets one finished run stand in for a reference case, so that all realizations get the same terms. It has the
 * commonest span: the longest may be a prediction, whose history vectors hold no measurements.
 */
async function borrowReference(
  runs: readonly OpenRun[],
  list: readonly Observation[],
  call: Call,
): Promise<Observation[]> {
  const keys = historyKeys(list);
  const { selection } = selectKeys(runs, keys, call);
  const fit = runs.filter(({ summary }) => !summary.unfinished && !selection.locate(summary.catalog).missing.length);
  const end = commonest(fit.map(({ summary }) => endOf(summary)));
  const [run] = fit.filter(({ summary }) => endOf(summary) === end).sort((a, b) => a.summary.start - b.summary.start);
  if (!run) {
    const cause = `no finished realization${keys.length ? ` with ${formatList(keys, 3)}` : ''} can stand in for it`;
    throw new NotFoundError(
      'no-refcase',
      `${call.name}: the observations need a reference case, and ${cause}. Give refcase to Observations.load.`,
    );
  }
  const name = formatSubject([{ ...run.subject, code: '', message: '' }]) || 'the realization';
  call.warn({}, 'no-refcase', `there is no reference case, so history and report steps are taken from ${name}`);
  return applyReference(list, await loadReference(run, name, list, call));
}

/** Leaves out the rows that only fill a period at the ends of a resampled table. */
function trimEdges(runs: readonly OpenRun[], list: readonly Observation[], call: Call): Observation[] {
  const outside = new Set(
    list.filter((one) => one.type === 'smry' && one.isEdge && !runs.some(({ summary }) => reaches(summary, one.time))),
  );
  if (outside.size)
    call.warn({}, 'outside-span', `no run reaches ${formatList([...outside].map(describe), 3)}, so that is left out`);
  return list.filter((one) => !outside.has(one));
}

function reportGaps({ list, outcomes }: Evaluation, call: Call): void {
  for (const [{ name }, own] of outcomes) {
    const lacking = (test: (n: number) => boolean) => list.filter((_, n) => test(n));
    const say = (gaps: readonly Observation[]) =>
      `${formatCount(gaps.length)} of ${formatCount(list.length)} observations (${describe(gaps[0])}${gaps.length > 1 ? ' is the first' : ''})`;
    const unmet = own.length > 1 ? lacking((n) => !own.some((outcome) => hasValue(outcome, n))) : [];
    if (unmet.length)
      call.warn({ ensemble: name }, 'unmet-observations', `no realization has a value for ${say(unmet)}`);
    for (const outcome of own) {
      const gaps = lacking((n) => !hasValue(outcome, n));
      const cause = outcome.shortfall ? `: ${outcome.shortfall}` : '';
      if (gaps.length)
        call.warn(subjectOf(name, outcome.member), 'missing-observations', `it has no value for ${say(gaps)}${cause}`);
    }
  }
}

/** Compares every realization with the observations. `check` sees them before any value is read. */
export async function evaluate(
  scope: Scope,
  given: readonly Observation[],
  check: (list: readonly Observation[]) => void,
  call: Call,
): Promise<Evaluation> {
  requireMembers(scope, call);
  const members = scope.parts.map((part) => [part, part.members] as const);
  const [keys, isPending] = [vectorsOf(given), given.some(needsReference)];
  const runs = keys.length || isPending ? await openRuns(scope, requestFor(keys), call) : [];
  const list = trimEdges(runs, isPending ? await borrowReference(runs, given, call) : given, call);
  if (!list.length) throw call.noData(`${call.name}: there are no observations to compare with.`);
  check(list);
  checkLimit('resultBytes', 8 * list.length * countMembers(scope), 'The size in bytes of the simulated values');
  const outcomes = new Map(
    members.map(([part, own]) => [
      part,
      own.map((member): Outcome => ({ member, simulated: new Float64Array(list.length).fill(NaN), sums: new Map() })),
    ]),
  );
  await compareFiles(list, outcomes, call);
  if (keys.length) await compareSummaries(runs, list, outcomes, call);
  else call.advance(runs.length);
  reportGaps({ list, outcomes }, call);
  return { list, outcomes };
}
