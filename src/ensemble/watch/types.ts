import type { StrictOptions } from '../../base/call.js';

/** The options of `watch`. Times are in milliseconds. */
export interface WatchOptions extends StrictOptions {
  /** The pause between looks at the files. By default 2,000. */
  interval?: number | undefined;
  /** A run that has written nothing for this long has stalled, and is not waited for. By default ten minutes. */
  stallAfter?: number | undefined;
  /** How long to go on after all have ended, in case another iteration or a resubmission follows. By default 0. */
  linger?: number | undefined;
  /** Aborts the watch, which then throws the signal's reason. */
  signal?: AbortSignal | undefined;
}

/** Something that `watch` has seen, with how the realization stands after it. */
export interface WatchEvent {
  /**
   * `state`: it is seen for the first time, or its state or its step has changed. `ready`: it has succeeded, and its
   * results can be read. `stalled`: it has not ended, but shows no sign of life.
   */
  readonly type: 'state' | 'ready' | 'stalled';
  /** When it was seen. */
  readonly time: Date;
  /** The ensemble's name, if it has one. */
  readonly ensemble: string | null;
  /** The realization's index, if it has one. */
  readonly realization: number | null;
  /** As `STATE` in `getStatus`. */
  readonly state: 'waiting' | 'running' | 'success' | 'failure';
  /** The name of the running or failed step. */
  readonly step: string | null;
  /** That step's position, from 0. */
  readonly stepIndex: number | null;
  /** The number of steps in the forward model, if that is known. */
  readonly stepCount: number | null;
  /** The share of the steps that are done, from 0 to 1, if that is known. */
  readonly progress: number | null;
  /** Why it failed or counts as stalled, or that it waits in a runpath that holds an earlier run. */
  readonly reason: string | null;
  /** The last lines of the failed step's stderr. */
  readonly stderr: string | null;
}
