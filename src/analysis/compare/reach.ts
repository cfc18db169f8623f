import type { Extent } from '../../model/extent.js';
import { slackAt } from '../../series/step-dates.js';

/** The time after which nothing is known of a run. */
export function endOf({ firstEnd, unfinished }: Extent): number {
  return Math.min(firstEnd, unfinished?.end ?? Infinity);
}

/** Whether a run was simulated at a time. */
export function reaches(run: Extent, time: number): boolean {
  const slack = slackAt(time, run.origin ?? run.start);
  return time >= (run.knownFrom ?? run.start) - slack && time <= endOf(run) + slack;
}
