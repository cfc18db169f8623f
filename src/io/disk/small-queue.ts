// Node's pool keeps four requests in flight. A call that makes thousands of stats, listings and reads of small files
// also hands batches of them to worker threads, which each keep one more in flight.
import { limits } from '../../base/limits.js';
import { freeThread, lacksThreads, type PoolThread, startThreads } from '../threads/pool.js';
import type { Disk } from './disk.js';
import { type SmallAnswers, type SmallRequest, smallTask } from './small-task.js';

/** Threads are used once a call's requests have waited so many milliseconds between them. */
const WORTH_THREADS = 150;
/** A disk that answers in fewer milliseconds than this is not what the call waits for. */
const LEAST_LATENCY = 0.2;
/** Each step of a request in Node's pool waits for the main thread, so it is given many more than it has threads. */
const NODE_LANES = 16;
/** The most requests in a thread's batch. */
const BATCH = 32;
/** The most threads for small requests. Each takes 12 MB. */
const MOST_THREADS = 7;

/** Requests that one lane makes in turn. A system looks up one name at a time in a folder, so a runpath's go together. */
interface WaitingGroup {
  readonly requests: readonly SmallRequest[];
  /** Ends it with a thread's answers, or without them through Node's pool. It never rejects. */
  end(answers?: unknown[]): Promise<void>;
}

const waiting: WaitingGroup[] = [];
let inNode = 0;
let isServiceDue = false;

function serveInThread(thread: PoolThread): void {
  // The batches shrink towards the end, so that all threads end together.
  const groups = waiting.splice(0, Math.ceil(Math.min(BATCH / waiting[0].requests.length, waiting.length / 8)));
  const endAll = (answers: unknown[]) => {
    for (const group of groups) void group.end(answers.splice(0, group.requests.length));
    serveSoon();
  };
  const requests = groups.flatMap((group) => group.requests);
  thread.run(smallTask, requests).then(
    ({ answers }) => endAll(answers),
    () => endAll([]),
  );
}

async function serveInNode(): Promise<void> {
  inNode++;
  for (let group = waiting.shift(); group; group = waiting.shift()) {
    await group.end();
    // A thread may have become ready meanwhile.
    serveSoon();
  }
  inNode--;
}

function serve(): void {
  isServiceDue = false;
  for (let thread = freeThread(); thread && waiting.length; thread = freeThread()) serveInThread(thread);
  while (inNode < NODE_LANES && waiting.length) void serveInNode();
}

/** Waits for the event loop to turn, so that the requests made until then can share a batch. */
function serveSoon(): void {
  if (isServiceDue || !waiting.length) return;
  isServiceDue = true;
  setImmediate(serve);
}

/** Counts some more requests, and starts the threads that the call's requests are worth. False if that is none. */
function hireThreads(disk: Disk, requests: number): boolean {
  const { latency } = disk.lookups;
  disk.smallRequests += requests;
  if (limits.threads === 1 || latency < LEAST_LATENCY || disk.smallRequests * Math.min(latency, 1) < WORTH_THREADS) {
    return false;
  }
  const wanted = Math.min(MOST_THREADS, Math.floor((disk.smallRequests * latency) / (WORTH_THREADS / 2)));
  if (lacksThreads(wanted)) void startThreads(wanted);
  return true;
}

/** Makes requests of one kind off the main thread. An answer is a worker thread's, or else that of `askNode`. */
export function askSmall<Kind extends keyof SmallAnswers, T>(
  kind: Kind,
  paths: readonly string[],
  disk: Disk,
  askNode: (path: string) => Promise<T>,
): Promise<(SmallAnswers[Kind] | T)[]> {
  if (!hireThreads(disk, paths.length)) return Promise.all(paths.map(askNode));
  const complete = async (answers: unknown[] = []) => {
    for (let n = 0; n < paths.length; n++) if (answers[n] === undefined) answers[n] = await askNode(paths[n]);
    return answers as (SmallAnswers[Kind] | T)[];
  };
  return new Promise((resolve, reject) => {
    const requests = paths.map((path) => ({ kind, path }));
    waiting.push({ requests, end: (answers) => complete(answers).then(resolve, reject) });
    serveSoon();
  });
}
