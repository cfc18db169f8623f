import type { Call } from '../../base/call.js';
import { sideBySide } from '../../base/side-by-side.js';
import { formatCount } from '../../base/wording.js';
import type { Part } from '../../model/scope.js';
import { loadWhyUnfinished, subjectOf } from '../../realization/member.js';
import type { OpenRun } from '../../results/summary/open.js';
import type { Observation } from '../observations/model.js';
import { hasValue, isFinished, type Outcomes } from './outcome.js';
import { nameAll } from './unanswered.js';

/** Sets `unfinished` in the outcomes, by the runs' summaries where those were opened, and by their status. */
export async function markUnfinished(outcomes: Outcomes, runs: readonly OpenRun[], call: Call): Promise<void> {
  for (const [part, own] of outcomes) {
    const summaries = new Map(runs.filter((run) => run.part === part).map(({ member, summary }) => [member, summary]));
    await sideBySide(own, call, async (outcome, branch) => {
      const { member, simulated, causes } = outcome;
      const summary = summaries.get(member);
      const loadStatus = () => loadWhyUnfinished(member, branch);
      outcome.unfinished =
        summary?.unfinished?.reason ?? (await branch.attempt(subjectOf(part.name, member), loadStatus));
      const hasResults = summary !== undefined || causes.size > 0 || simulated.some(Number.isFinite);
      if (!hasResults) outcome.unfinished ??= 'it has no results';
    });
  }
}

/**
 * What each ensemble leaves out when it is ranked on the observations that all its finished realizations have. Where
 * that would leave nothing, it leaves out no more than it did.
 */
export function keepCommon(
  list: readonly Observation[],
  outcomes: Outcomes,
  leftOut: ReadonlyMap<Part, ReadonlySet<number>>,
  call: Call,
): Map<Part, ReadonlySet<number>> {
  const wider = new Map(leftOut);
  for (const [part, own] of outcomes) {
    const ensemble = part.name;
    const finished = own.filter(isFinished);
    const answered = [...list.keys()].filter((n) => !leftOut.get(part)?.has(n));
    const patchy = answered.filter((n) => !finished.every((outcome) => hasValue(outcome, n)));
    if (!patchy.length) continue;
    if (patchy.length === answered.length) {
      call.warn({ ensemble }, 'unmet-observations', 'the finished realizations have no observation in common');
      continue;
    }
    wider.set(part, new Set([...(leftOut.get(part) ?? []), ...patchy]));
    const kept = `${formatCount(answered.length - patchy.length)} of ${formatCount(list.length)} observations`;
    const gaps = patchy.map((n) => list[n]);
    const message = `the misfit is over the ${kept} that every finished realization has. Left out: ${nameAll(gaps, 5)}`;
    call.note({ ensemble }, 'common-observations', message);
  }
  return wider;
}
