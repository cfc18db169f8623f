// Node's pool keeps four requests in flight. A call that makes thousands of stats, listings and reads of small files
// also hands batches of them to worker threads, which each keep one more in flight.
import { limits } from '../../base/limits.js';
import { freeThread, startThreads } from '../threads/pool.js';
import type { Disk } from './disk.js';
import { type SmallAnswers, type SmallRequest, smallTask } from './small-task.js';

/** Threads are used once a call's requests have waited so many milliseconds between them. */
const WORTH_THREADS = 150;
/** A disk that answers in fewer milliseconds than this is not what the call waits for. */
const LEAST_LATENCY = 0.2;
const NODE_LANES = 8;
const BATCH = 8;
/** The most threads for small requests. Each takes 12 MB, and the main thread cannot parse what more would bring. */
const MOST_THREADS = 5;

interface WaitingRequest {
  readonly request: SmallRequest;
  /** Ends it with a thread's answer, or without one through Node's pool. It never rejects. */
  end(answer?: unknown): Promise<void>;
}

const waiting: WaitingRequest[] = [];
let inNode = 0;
let isServiceDue = false;

function serve(): void {
  isServiceDue = false;
  for (let thread = freeThread(); thread && waiting.length; thread = freeThread()) {
    const batch = waiting.splice(0, Math.min(BATCH, Math.ceil(waiting.length / 4)));
    const requests = batch.map(({ request }) => request);
    const endAll = (answers: unknown[]) => {
      for (const [n, one] of batch.entries()) void one.end(answers[n]);
      serveSoon();
    };
    thread.run(smallTask, requests).then(endAll, () => endAll([]));
  }
  for (const one of waiting.splice(0, NODE_LANES - inNode)) {
    inNode++;
    void one.end().then(() => {
      inNode--;
      serveSoon();
    });
  }
}

/** Waits for the event loop to turn, so that the requests made until then can share a batch. */
function serveSoon(): void {
  if (isServiceDue || !waiting.length) return;
  isServiceDue = true;
  setImmediate(serve);
}

/** Makes a request off the main thread: in a worker thread, whose answer goes through `convert`, or by `askNode`. */
export function askSmall<Kind extends keyof SmallAnswers, T>(
  request: { kind: Kind; path: string },
  disk: Disk,
  convert: (answer: SmallAnswers[Kind]) => T,
  askNode: () => Promise<T>,
): Promise<T> {
  const { latency } = disk.lookups;
  disk.smallRequests++;
  if (limits.threads === 1 || latency < LEAST_LATENCY || disk.smallRequests * Math.min(latency, 1) < WORTH_THREADS) {
    return askNode();
  }
  void startThreads(Math.min(MOST_THREADS, Math.floor((disk.smallRequests * latency) / (WORTH_THREADS / 2))));
  return new Promise((resolve, reject) => {
    const finish = async (answer: unknown) =>
      answer === undefined ? askNode() : convert(answer as SmallAnswers[Kind]);
    waiting.push({ request, end: (answer) => finish(answer).then(resolve, reject) });
    serveSoon();
  });
}
