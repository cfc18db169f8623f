import { DataError, FileError, FmuError, LimitError, NotFoundError, UsageError } from '../../base/errors.js';
import type { Limits } from '../../base/limits.js';

/**
 * Work that any thread can do. Its input and output are plain data, and are copied between threads, except for what
 * lies in shared memory. A typed array takes its whole buffer along. Each task is listed in `src/worker.ts`.
 */
export interface ThreadTask<Input, Output> {
  readonly name: string;
  run(input: Input): Output | Promise<Output>;
  /**
   * The buffers of an output that are moved to the main thread, not copied. Move only large ones: at a thread's first
   * move, V8 throws away all the code that it has compiled for typed arrays.
   */
  moves?(output: Output): ArrayBuffer[];
}

/** What the main thread sends. */
export interface TaskOrder {
  readonly id: number;
  readonly name: string;
  readonly input: unknown;
  readonly limits: Limits;
}

/** An error on its way between threads. Copying one loses its class and its fields. */
export interface SentError {
  readonly error: unknown;
  readonly typed?: Pick<FmuError, 'name' | 'code' | 'path' | 'message'>;
}

/** What a worker thread sends: that it has started, and then how each task ended. */
export type TaskReply = 'ready' | { id: number; output: unknown } | { id: number; failure: SentError };

export function toSentError(error: unknown): SentError {
  if (!(error instanceof FmuError)) return { error };
  const { name, code, path, message } = error;
  return { error, typed: { name, code, path, message } };
}

export function fromSentError({ error, typed }: SentError): unknown {
  if (!typed) return error;
  const classes: Record<string, typeof FmuError> = { DataError, FileError, LimitError, NotFoundError, UsageError };
  const Class = classes[typed.name] ?? FmuError;
  return Object.assign(new Class(typed.code, typed.message), { path: typed.path });
}
