import { slackAt } from '../series/step-dates.js';
import type { Span } from '../series/time-index.js';

/** How far a run got. */
export interface Extent extends Span {
  /** For a combination, the end of the operand that ends first. Otherwise `end`. */
  readonly firstEnd: number;
  /** For a combination, the end of each operand. */
  readonly operandEnds?: readonly number[] | undefined;
  /** Set if nothing can be said of the run before some time: the first step of a restart whose history is not read. */
  readonly knownFrom?: number | undefined;
  /** Set if nothing can be said of the run after some time. */
  readonly unfinished?: { readonly end: number; readonly reason: string } | undefined;
  /** Set if only its report steps are known, and `start` is the first of them. */
  readonly reportsOnly?: boolean | undefined;
}

/** The time after which nothing is known of a run. */
export function endOf({ firstEnd, unfinished }: Extent): number {
  return Math.min(firstEnd, unfinished?.end ?? Infinity);
}

/** Whether a run was simulated at a time. */
export function reaches(run: Extent, time: number): boolean {
  const slack = slackAt(time, run.origin ?? run.start);
  return time >= (run.knownFrom ?? run.start) - slack && time <= endOf(run) + slack;
}
