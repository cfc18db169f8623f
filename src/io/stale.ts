// Tells the files that an earlier run has left from those of the latest, by their times. A plain copy of a case has its
// files' times in any order, so a small difference between two files proves nothing.
import { basename } from 'node:path';
import type { Call } from '../base/call.js';
import { NotFoundError } from '../base/errors.js';
import { statPathAsync } from './folder.js';

/** That ERT has prepared a used runpath for a new run. Times are milliseconds since 1970. */
export interface Rerun {
  /** When it did so. Every file of a plain copy is later than this. */
  readonly preparedAt: number;
  /** No older file is a result of the new run. A run that has succeeded may have kept old files on purpose, and has no such limit. */
  readonly resultsFrom: number;
}

/** The longest that copying one runpath is taken to last, and one folder of step files. */
const COPYING_A_RUNPATH = 600_000;
const COPYING_STEP_FILES = 30_000;

/** When a file was written. One that is missing has no time, and its reader says so. */
export async function loadTime(path: string, call: Call): Promise<number> {
  return (await statPathAsync(path, call))?.mtimeMs ?? NaN;
}

function staleFile(path: string, newer: string): NotFoundError {
  return new NotFoundError('stale-file', `it is from an earlier run, being older than ${newer}`, { path });
}

/** Throws if a result is older than the preparation of a run that has not succeeded. */
export async function checkResult(path: string, rerun: Rerun | undefined, call: Call): Promise<void> {
  if (rerun && (await loadTime(path, call)) < rerun.resultsFrom)
    throw staleFile(path, 'the preparation of a run that has not succeeded');
}

/** Whether two files' times are too far apart for one copy, or have ERT's preparation between them. */
function isOfEarlierRun(time: number, later: number, rerun: Rerun | undefined): boolean {
  return later - time > COPYING_A_RUNPATH || (!!rerun && time < rerun.preparedAt && rerun.preparedAt <= later);
}

/** Throws if a file that is made from a simulation is from before the simulation that wrote `header`. */
export async function checkDerived(path: string, header: string, rerun: Rerun | undefined, call: Call): Promise<void> {
  if (isOfEarlierRun(await loadTime(path, call), await loadTime(header, call), rerun))
    throw staleFile(path, basename(header));
}

/** How many of a case's step files, given by their times in step order, come before the rest of an earlier, longer run. */
export function countOwnSteps(times: readonly number[], rerun: Rerun | undefined): number {
  const falls = [...times.keys()].filter((n) => times[n] < times[n - 1]);
  const certain = falls.find((n) => isOfEarlierRun(times[n], times[n - 1], rerun));
  if (certain !== undefined) return certain;
  // Two runs in quick succession: each wrote its files in order, and the first had ended when the second began.
  const isTwoRuns = falls.length === 1 && times[0] - times[times.length - 1] > COPYING_STEP_FILES;
  return isTwoRuns ? falls[0] : times.length;
}
