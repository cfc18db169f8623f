// The worker threads of the process. They are started for a large job, serve all calls, and end when they have idled.
import type * as WorkerThreads from 'node:worker_threads';
import { loadBuiltin } from '../../base/builtins.js';
import { limits } from '../../base/limits.js';
import { isTurnDue, nextTurn } from '../../base/turns.js';
import { fromSentError, type TaskOrder, type TaskReply, type ThreadTask } from './task.js';

/** Where the threads' script is, from the built file. Each build defines it. */
declare const WORKER_SCRIPT: string;

/** The most tasks that a thread holds. It has the next at hand, so that it does not wait for the main thread. */
const DEPTH = 2;
const IDLE_MILLISECONDS = 2000;
/**
 * The script needs none of the process's flags, and some, such as --input-type, would stop it. It prints nothing, and
 * piping its output to the process's would take milliseconds.
 */
const WORKER_OPTIONS = { execArgv: [], stdout: true, stderr: true };

type Worker = WorkerThreads.Worker;

const threads: PoolThread[] = [];
/** Set if a thread could not start, as where a bundler has left its script behind. The main thread then does all. */
let cannotStart = false;

/** One worker thread. It keeps the process alive only while it has a task. */
export class PoolThread {
  isReady = false;
  /** Resolves when it is ready, or has failed to start. */
  readonly started: Promise<void>;
  readonly #worker: Worker;
  readonly #tasks = new Map<number, { resolve(output: unknown): void; reject(error: unknown): void }>();
  /** The thread counts here the tasks that it has ended. Its replies can wait long for a busy main thread. */
  readonly #ended = new Int32Array(new SharedArrayBuffer(4));
  #lastId = 0;
  #idleTimer: NodeJS.Timeout | undefined;

  constructor(start: (ended: Int32Array) => Worker) {
    const worker = start(this.#ended);
    this.#worker = worker;
    this.started = new Promise((resolve) => {
      worker.once('message', () => resolve());
      worker.once('exit', () => resolve());
    });
    worker.on('message', (reply: TaskReply) => this.#receive(reply));
    worker.on('error', (error) => this.#end(error));
    worker.on('exit', () => this.#end(new Error('A worker thread ended in the middle of its work.')));
    worker.unref();
  }

  /** The tasks that it has yet to end. */
  get load(): number {
    return this.#lastId - Atomics.load(this.#ended, 0);
  }

  run<Input, Output>(task: ThreadTask<Input, Output>, input: Input): Promise<Output> {
    return new Promise((resolve, reject) => {
      const order: TaskOrder = { id: this.#lastId + 1, name: task.name, input, limits };
      this.#worker.postMessage(order);
      this.#lastId = order.id;
      this.#tasks.set(order.id, { resolve, reject });
      clearTimeout(this.#idleTimer);
      this.#worker.ref();
    });
  }

  #receive(reply: TaskReply): void {
    if (reply === 'ready') this.isReady = true;
    else {
      const task = this.#tasks.get(reply.id);
      this.#tasks.delete(reply.id);
      if ('failure' in reply) task?.reject(fromSentError(reply.failure));
      else task?.resolve(reply.output);
    }
    if (this.#tasks.size) return;
    this.#worker.unref();
    this.#idleTimer = setTimeout(() => this.#retire(), IDLE_MILLISECONDS).unref();
  }

  #leavePool(): void {
    if (threads.includes(this)) threads.splice(threads.indexOf(this), 1);
  }

  #retire(): void {
    this.#leavePool();
    void this.#worker.terminate();
  }

  #end(error: unknown): void {
    this.#leavePool();
    if (!this.isReady) cannotStart = true;
    for (const task of this.#tasks.values()) task.reject(error);
    this.#tasks.clear();
  }
}

/** Whether `startThreads(count)` would start any. */
export function lacksThreads(count: number): boolean {
  return !cannotStart && threads.length < Math.min(count, limits.threads - 1);
}

async function addThreads(count: number): Promise<void> {
  if (!lacksThreads(count)) return;
  try {
    const { Worker } = loadBuiltin('node:worker_threads') as typeof WorkerThreads;
    const start = (workerData: Int32Array) =>
      new Worker(new URL(WORKER_SCRIPT, import.meta.url), { ...WORKER_OPTIONS, workerData });
    while (lacksThreads(count)) {
      // Each start holds the main thread, and for longer while the others are starting.
      if (threads.length && isTurnDue()) await nextTurn();
      else threads.push(new PoolThread(start));
    }
  } catch {
    cannotStart = true;
  }
}

/** Starts threads until there are `count`, or as many as the limit allows. Work need not wait for them to be ready. */
export async function startThreads(count: number): Promise<void> {
  await addThreads(count);
  await Promise.all(threads.map(({ started }) => started));
}

/** Gives a long task to a thread at once, even to one that is still starting. It rejects if there can be no thread. */
export async function runInThread<Input, Output>(task: ThreadTask<Input, Output>, input: Input): Promise<Output> {
  await addThreads(1);
  const thread = freeThread() ?? threads.at(0);
  if (!thread) throw new Error('No worker thread could be started.');
  return thread.run(task, input);
}

/** The least busy of the first `count` threads, if it is ready and has fewer than `depth` tasks. */
export function freeThread(count = Infinity, depth = DEPTH): PoolThread | undefined {
  let best: PoolThread | undefined;
  for (const thread of threads.slice(0, Math.min(count, limits.threads - 1))) {
    if (thread.isReady && thread.load < (best?.load ?? depth)) best = thread;
  }
  return best;
}
