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

/** Whether a stretch ends among the `count` numbers from `first`. After each short file, a pause would cost too much. */
export function endsStretch(first: number, count: number): boolean {
  return (first % STRETCH) + count >= STRETCH;
}

/**
 * Gives `work` the numbers below `count`, a stretch at a time, until it returns false. Tells whether it never did.
 * Where they are one file's rows, `before` counts those of the earlier files.
 */
export function* inStretches(
  count: number,
  work: (from: number, to: number) => unknown,
  before = 0,
): Pausable<boolean> {
  for (let from = 0; from < count; from += STRETCH) {
    const to = Math.min(count, from + STRETCH);
    if (work(from, to) === false) return false;
    if (endsStretch(before + from, to - from)) yield;
  }
  return true;
}
