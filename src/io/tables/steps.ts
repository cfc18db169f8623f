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
