import type { Call } from '../../base/call.js';
import { isTurnDue } from '../../base/turns.js';

/** Work that yields wherever the event loop may turn, so that it serves synchronous and asynchronous callers alike. */
export type Pausable<T> = Generator<void, T>;

export function runAtOnce<T>(steps: Pausable<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

export async function runPaced<T>(steps: Pausable<T>, call: Call): Promise<T> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    // Even an `await` with nothing to wait for costs more than most steps.
    if (isTurnDue() || call.options.signal?.aborted) await call.pace();
  }
}

/** The cells or words that are looked at between two chances for the event loop to turn. */
const STRETCH = 4096;

/** Gives `work` the numbers below `count`, a stretch at a time, until it returns false. Tells whether it never did. */
export function* inStretches(count: number, work: (from: number, to: number) => unknown): Pausable<boolean> {
  for (let from = 0; from < count; from += STRETCH) {
    if (work(from, Math.min(count, from + STRETCH)) === false) return false;
    // Key-value files have a row each, and a pause would cost more than that.
    if (count > 1) yield;
  }
  return true;
}
