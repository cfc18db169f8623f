import type { Extent } from '../../realization/summary/summary.js';
import { countUpTo } from '../../series/time-index.js';

/** How far a step may lie from the date that it stands for: ERT's one second, and the spacing of a float32 TIME. */
export function slackAt(time: number, start: number): number {
  return 1000 + Math.abs(time - start) * 2 ** -23;
}

/** The time after which nothing is known of a run. */
export function endOf({ firstEnd, unfinished }: Extent): number {
  return Math.min(firstEnd, unfinished?.end ?? Infinity);
}

/** Whether a run was simulated at a time. */
export function reaches(run: Extent, time: number): boolean {
  const slack = slackAt(time, run.start);
  return time >= run.start - slack && time <= endOf(run) + slack;
}

/** The index of the one of ascending `steps` that stands for `time`, or -1. */
export function stepAt(steps: ArrayLike<number>, time: number, start: number): number {
  const next = countUpTo(steps, time);
  const nearest = next === steps.length || time - steps[next - 1] <= steps[next] - time ? next - 1 : next;
  return Math.abs(steps[nearest] - time) <= slackAt(time, start) ? nearest : -1;
}
