import { setTimeout } from 'node:timers/promises';
import { Call } from '../../base/call.js';
import { FmuError, NotFoundError } from '../../base/errors.js';
import type { Finder } from '../open/ensembles.js';

/** Milliseconds between looks for a first runpath. */
const PAUSE = 250;

/** Waits, or throws the signal's reason. */
export async function sleep(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  try {
    await setTimeout(Math.min(milliseconds, 2 ** 31 - 1), undefined, { signal });
  } finally {
    signal?.throwIfAborted();
  }
}

/** Whether an error may only mean that ERT has not yet made the runpaths, or is writing its list of them. */
export function isTooEarly(error: unknown): error is FmuError {
  return error instanceof NotFoundError || (error instanceof FmuError && error.code === 'empty-file');
}

/** Tries until what is looked for exists. `onWait` hears the first reason why it does not. */
export async function whenFound<T>(
  look: () => T | Promise<T>,
  signal: AbortSignal | undefined,
  onWait?: (reason: string) => void,
): Promise<T> {
  for (let tries = 0, foundBefore = true; ; tries++) {
    try {
      const found = await look();
      // A tree that is being made can pass for another layout, so a late find is repeated.
      if (foundBefore) return found;
      foundBefore = true;
    } catch (error) {
      if (!isTooEarly(error)) throw error;
      if (!tries) onWait?.(error.message);
      foundBefore = false;
    }
    await sleep(PAUSE, signal);
  }
}

/** Returns when a finder finds a realization. */
export function awaitRunpaths(find: Finder, { name, options }: Call): Promise<void> {
  const look = async () => {
    const call = new Call(name);
    if (![...(await find(call)).values()].some(({ length }) => length)) throw call.noData('There is no runpath.');
  };
  return whenFound(look, options.signal);
}
