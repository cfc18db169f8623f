import { type Call, CallError, type Subject } from '../../base/call.js';
import { type FmuError, UsageError } from '../../base/errors.js';
import { formatCount, formatList } from '../../base/wording.js';
import type { Part } from '../../model/scope.js';
import type { OpenRun } from '../../query/summary/open.js';
import { matchKeys } from '../../query/summary/vectors.js';
import { subjectOf } from '../../realization/member.js';
import { describe, type Observation } from '../observations/model.js';
import { hasValue, type Outcome, type Outcomes } from './outcome.js';
import { vectorsOf } from './vectors.js';

/** Why some observations cannot be compared at all. Each cause is a diagnostic, and an error only if nothing is left. */
export class Obstacles {
  #first: FmuError | undefined;

  constructor(readonly call: Call) {}

  /** `message` is that of the diagnostic. An error that is not about the data is thrown on. */
  add(error: FmuError, subject: Subject = {}, message = error.message): void {
    if (error instanceof UsageError || error instanceof CallError) throw error;
    this.#first ??= error;
    this.call.warn({ ...subject, path: error.path }, error.code, message);
  }

  /** For a call that has nothing left to answer with. */
  throwFirst(): void {
    if (this.#first) throw this.#first;
  }
}

/**
 * The places in `list` of the observations that no realization of an ensemble can answer. If all its runs were cut
 * short, the dates that they did not reach are not among them: a sum over the early dates would pass for a good match.
 */
function findUnanswered(list: readonly Observation[], own: readonly Outcome[], runs: readonly OpenRun[]): Set<number> {
  const isCutShort = runs.length > 0 && runs.every(({ summary }) => summary.unfinished);
  const unanswered = new Set<number>();
  list.forEach((one, n) => {
    if (own.some((outcome) => hasValue(outcome, n))) return;
    const keys = vectorsOf([one]);
    const couldFollow = isCutShort && keys.length > 0 && keys.every((key) => matchKeys(runs, key).length);
    if (!couldFollow) unanswered.add(n);
  });
  return unanswered;
}

/** By ensemble, what a misfit leaves out. One that can answer nothing leaves out nothing, and so has no misfit. */
export function findLeftOut(
  list: readonly Observation[],
  outcomes: Outcomes,
  runs: readonly OpenRun[],
): Map<Part, ReadonlySet<number>> {
  const leftOut = new Map<Part, ReadonlySet<number>>();
  for (const [part, own] of outcomes) {
    const ownRuns = runs.filter((run) => run.part === part);
    const unanswered = findUnanswered(list, own, ownRuns);
    leftOut.set(part, unanswered.size < list.length ? unanswered : new Set());
  }
  return leftOut;
}

/** Observations by their names and keys. The points of one declaration are named once. */
function nameAll(list: readonly Observation[]): string {
  const labels = new Map<string, string>();
  for (const one of list) {
    const id = one.name ?? describe(one);
    if (!labels.has(id)) labels.set(id, one.name === undefined ? id : `${id} of ${describe(one)}`);
  }
  return formatList([...labels.values()], 20);
}

/** Names what each ensemble leaves out, and what else each realization lacks. */
export function reportGaps(
  list: readonly Observation[],
  outcomes: Outcomes,
  leftOut: ReadonlyMap<Part, ReadonlySet<number>>,
  call: Call,
): void {
  const share = ({ length }: readonly Observation[]) =>
    `${formatCount(length)} of ${formatCount(list.length)} observations`;
  const withFirst = (gaps: readonly Observation[]) =>
    `${share(gaps)} (${describe(gaps[0])}${gaps.length > 1 ? ' is the first' : ''})`;
  for (const [part, own] of outcomes) {
    const ensemble = part.name;
    const out = leftOut.get(part) ?? new Set();
    const unmet = list.filter((_, n) => !out.has(n) && !own.some((outcome) => hasValue(outcome, n)));
    if (out.size) {
      const gaps = list.filter((_, n) => out.has(n));
      const message = `no realization has a value for ${share(gaps)}, which the misfit leaves out: ${nameAll(gaps)}`;
      call.warn({ ensemble }, 'unmet-observations', message);
    }
    if (unmet.length && own.length > 1)
      call.warn({ ensemble }, 'unmet-observations', `no realization has a value for ${withFirst(unmet)}`);
    for (const outcome of own) {
      // A lone realization cannot tell a gap of its own from a fault of the observation, so it names both.
      const gaps = list.filter((_, n) => !hasValue(outcome, n) && (own.length === 1 || !out.has(n)));
      if (!gaps.length) continue;
      const cause = outcome.shortfall ? `: ${outcome.shortfall}` : '';
      const subject = subjectOf(ensemble, outcome.member);
      call.warn(subject, 'missing-observations', `it has no value for ${withFirst(gaps)}${cause}`);
    }
  }
}
