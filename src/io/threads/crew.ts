import { availableParallelism } from 'node:os';
import type { Call } from '../../base/call.js';
import { limits } from '../../base/limits.js';
import { nextTurn } from '../../base/turns.js';
import { freeThread, type PoolThread, startThreads } from './pool.js';
import type { ThreadTask } from './task.js';

/** When threads pay. Tests change it, to run small jobs in threads. */
export const hiring = {
  /** A thread takes about 30 ms to start, and is worth that for so many milliseconds of work. */
  millisecondsEach: 60,
  cores: availableParallelism,
};

/** Shared memory that jobs have given back. The garbage collector does not count its size, so it would pile up unused. */
let spare: WeakRef<SharedArrayBuffer>[] = [];

function takeSpare(bytes: number): SharedArrayBuffer | undefined {
  const buffers = spare.flatMap((reference) => reference.deref() ?? []);
  const found = buffers.find(({ byteLength }) => byteLength >= bytes && byteLength <= 2 * bytes);
  spare = buffers.filter((buffer) => buffer !== found).map((buffer) => new WeakRef(buffer));
  return found;
}

/** The threads that share one job's computing with the main thread. A small job has none. */
export class Crew {
  /** The number of worker threads. */
  readonly size: number;

  /** `milliseconds` is a rough guess of the work that will be given as tasks. */
  constructor(milliseconds: number) {
    const worthwhile = Math.floor(milliseconds / hiring.millisecondsEach);
    this.size = Math.max(0, Math.min(worthwhile, hiring.cores(), limits.threads) - 1);
    if (this.size) void startThreads(this.size);
  }

  /** How many tasks to have in progress, to keep every thread busy. */
  get lanes(): number {
    return 2 * this.size + 1;
  }

  /** Memory that tasks read and write in place. Some libraries refuse shared memory, so users must never be given it. */
  allocate(bytes: number): ArrayBufferLike {
    return this.size ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
  }

  /** As `allocate`, but it may be larger and hold anything. For a job that is done again and again. */
  borrow(bytes: number): ArrayBufferLike {
    return (this.size ? takeSpare(bytes) : undefined) ?? this.allocate(bytes);
  }

  /** Lets later jobs borrow a buffer that nothing uses any more. */
  giveBack(buffer: ArrayBufferLike): void {
    if (buffer instanceof SharedArrayBuffer) spare.push(new WeakRef(buffer));
  }

  /** Whether so many milliseconds of work are worth a message to a thread. */
  isWorthSending(milliseconds: number): boolean {
    return this.size > 0 && milliseconds > hiring.millisecondsEach / 500;
  }

  /**
   * A thread that has room for a task, as `freeThread` finds it. If there is none, the main thread should do the work.
   * Give it the task before awaiting anything else: an idle thread can end whenever the event loop turns.
   */
  async findThread(depth?: number): Promise<PoolThread | undefined> {
    // The replies that are waiting come first: they lead to more tasks, and to the work that only the main thread can do.
    if (this.size && !freeThread(this.size, depth)) await nextTurn();
    return freeThread(this.size, depth);
  }

  /** Runs a task in a thread that is free, or else in the main thread. A task should thus take less than 30 ms. */
  async run<Input, Output>(task: ThreadTask<Input, Output>, input: Input, call: Pick<Call, 'pace'>): Promise<Output> {
    const thread = await this.findThread();
    if (thread) return thread.run(task, input);
    await call.pace();
    return task.run(input);
  }
}
