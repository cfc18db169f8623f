import { type Call, CallError, type Subject } from '../../base/call.js';
import { type FmuError, UsageError } from '../../base/errors.js';
import { formatCount, formatList } from '../../base/wording.js';
import type { Part } from '../../model/scope.js';
import type { OpenRun } from '../../results/summary/open.js';
import { matchKeys } from '../../results/summary/vectors.js';
import { subjectOf } from '../../realization/member.js';
import { describe, type Observation } from '../observations/model.js';
import { causeOf, hasValue, isFinished, type Outcome, type Outcomes } from './outcome.js';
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
    const isRftToCome = one.type === 'rft' && !own.some(isFinished) && own.some(({ causes }) => causes.has(n));
    if (!couldFollow && !isRftToCome) unanswered.add(n);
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
export function nameAll(list: readonly Observation[], most = 20): string {
  const labels = new Map<string, string>();
  for (const one of list) {
    const id = one.name ?? describe(one);
    if (!labels.has(id)) labels.set(id, one.name === undefined ? id : `${id} of ${describe(one)}`);
  }
  return formatList([...labels.values()], most);
}

/** What a misfit adds to the report of gaps. */
interface RankingGaps {
  /** By ensemble, the observations that no realization is asked for. */
  readonly excused?: ReadonlyMap<Part, ReadonlySet<number>>;
  /** For a finished realization that lacks what others have. */
  readonly advice?: string | undefined;
}

/** Names what each ensemble leaves out, and what else each realization lacks. */
export function reportGaps(
  list: readonly Observation[],
  outcomes: Outcomes,
  leftOut: ReadonlyMap<Part, ReadonlySet<number>>,
  call: Call,
  { excused = leftOut, advice }: RankingGaps = {},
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
      const explained = [...out].find((n) => own[0].causes.has(n));
      const example =
        explained === undefined ? '' : `. For ${describe(list[explained])}, ${own[0].causes.get(explained)}`;
      call.warn({ ensemble }, 'unmet-observations', message + example);
    }
    if (unmet.length && own.length > 1)
      call.warn({ ensemble }, 'unmet-observations', `no realization has a value for ${withFirst(unmet)}`);
    for (const outcome of own) {
      // A lone realization cannot tell a gap of its own from a fault of the observation, so it names both.
      const places = [...list.keys()].filter(
        (n) => !hasValue(outcome, n) && (own.length === 1 || !excused.get(part)?.has(n)),
      );
      if (!places.length) continue;
      const lack = `it has no value for ${withFirst(places.map((n) => list[n]))}`;
      const cause = causeOf(outcome, places[0]);
      const remedy = advice && own.length > 1 && isFinished(outcome) ? `; ${advice}` : '';
      call.warn(
        subjectOf(ensemble, outcome.member),
        'missing-observations',
        `${lack}${cause ? `: ${cause}` : ''}${remedy}`,
      );
    }
  }
}
