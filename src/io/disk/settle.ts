// Code that looks through folders and small files is written once, synchronously. `settle` runs it without blocking:
// where it needs an answer from a slow disk it is interrupted, the answer is awaited, and it is run again from the top.
import type { Call } from '../../base/call.js';
import { isTurnDue, nextTurn } from '../../base/turns.js';
import { ByRequest, type Disk, type DiskAnswer, diskOf, toAnswer } from './disk.js';
import { system } from './system.js';

/** A kind of request about a path, in its blocking and its asynchronous form. */
export interface DiskQuestion<T> {
  /** Equal for requests that have the same answer at the same path. */
  readonly kind: string;
  /** Set for a file's contents. They are kept while one `settle` or `keepingContents` lasts, and all else for the whole call. */
  readonly isContent?: boolean;
  now(path: string, disk?: Disk): T;
  later(path: string, disk: Disk): Promise<T>;
}

/** Files that have been read ahead, by their paths. `null` is one that does not exist. */
export type FetchedFiles = ReadonlyMap<string, null>;

/** Starts something that the next run of a `settle` must wait for. */
type WaitStarter = () => Promise<unknown>;

/** One `settle` in progress. */
interface Settling {
  readonly disk: Disk;
  readonly fetched: FetchedFiles | undefined;
  readonly contents: ByRequest<DiskAnswer>;
  /** What the present run has asked for and not got. If there is any, the run's outcome is void. */
  readonly wanted: WaitStarter[];
  /** The milliseconds for which the present run has blocked on a fast disk. */
  blocked: number;
}

/** Set only while the synchronous work of a `settle` runs, so no other code can see it. */
let current: Settling | undefined;
/** Set likewise during `runOnFastDisk`. */
let fastDisk: Disk | undefined;

/** Even a fast disk takes long over thousands of requests, so a run pauses after so many milliseconds of them. */
const MOST_BLOCKED = 20;
/** So many requests are started before the event loop may turn. */
const STARTED_TOGETHER = 64;

const INTERRUPTION = new Error('The work waits for the disk, and will be run again.');
/** `mapTogether` lets this one through: its other items would only be paused too. */
const PAUSE = new Error('The work lets the event loop turn, and will be run again.');

/** Whether the code that runs is the work of a `settle`. */
export function isSettling(): boolean {
  return current !== undefined;
}

/** The disk of the `runOnFastDisk` whose work is running. */
export function diskAtHand(): Disk | undefined {
  return fastDisk;
}

/** Ends the present run of a `settle`. `start` is then called, and the next run waits for what it gives. */
export function interrupt(start: WaitStarter): never {
  current?.wanted.push(start);
  throw INTERRUPTION;
}

function pause(settling: Settling): never {
  settling.wanted.push(() => Promise.resolve());
  throw PAUSE;
}

function answerNow<T>(question: DiskQuestion<T>, path: string, disk: Disk): DiskAnswer {
  const began = system.clock();
  try {
    return { value: question.now(path, disk) };
  } catch (error) {
    return { error };
  } finally {
    const waited = question.isContent ? 0 : disk.lookups.record(began);
    if (current) current.blocked += waited;
  }
}

async function answerLater<T>(
  question: DiskQuestion<T>,
  path: string,
  disk: Disk,
  answers: Map<string, DiskAnswer>,
): Promise<void> {
  if (answers.has(path)) return;
  const inFlight = disk.inFlight.of(question.kind);
  const request = inFlight.get(path) ?? toAnswer(question.later(path, disk));
  inFlight.set(path, request);
  answers.set(path, await request);
  inFlight.delete(path);
}

/** Where the files that a `settle` reads are kept. A fast disk is simply read again. */
function contentsOf({ disk, contents }: Settling): ByRequest<DiskAnswer> {
  return disk.contents && disk.isSlow ? disk.contents : contents;
}

/** The answer to a request. Outside `settle` it simply blocks. Answers are shared, so they must not be changed. */
export function askDisk<T>(question: DiskQuestion<T>, path: string): T {
  const disk = current?.disk ?? fastDisk;
  const kept = question.isContent ? current && contentsOf(current) : disk?.answers;
  if (!disk || !kept) return question.now(path, disk);
  const answers = kept.of(question.kind);
  let answer = answers.get(path);
  if (!answer) {
    const isSlow = question.isContent ? disk.isSlow : disk.lookups.isSlow;
    if (current && isSlow) interrupt(() => answerLater(question, path, disk, answers));
    if (current && current.blocked > MOST_BLOCKED) pause(current);
    answer = answerNow(question, path, disk);
    answers.set(path, answer);
  }
  if ('error' in answer) throw answer.error;
  return answer.value as T;
}

/** `items.map(work)`. Within `settle`, the requests of all the items go to the disk together. */
export function mapTogether<Item, Result>(items: readonly Item[], work: (item: Item) => Result): Result[] {
  const results: Result[] = [];
  for (const item of items) {
    try {
      results.push(work(item));
    } catch (error) {
      if (error !== INTERRUPTION) throw error;
    }
  }
  if (results.length < items.length) throw INTERRUPTION;
  return results;
}

/** `items.filter(test)`, with the requests of all the items together. */
export function filterTogether<Item>(items: readonly Item[], test: (item: Item) => boolean): Item[] {
  const passes = mapTogether(items, test);
  return items.filter((_, n) => passes[n]);
}

function runOnce<T>(settling: Settling, work: () => T): DiskAnswer {
  const outer = current;
  current = settling;
  try {
    return { value: work() };
  } catch (error) {
    return { error };
  } finally {
    current = outer;
  }
}

/** Starts what a run has asked for, which can be thousands of requests, and waits until all have ended. */
async function awaitWanted(wanted: readonly WaitStarter[]): Promise<void> {
  const waits: Promise<DiskAnswer>[] = [];
  for (const start of wanted) {
    waits.push(toAnswer(start()));
    if (waits.length % STARTED_TOGETHER === 0 && isTurnDue()) await nextTurn();
  }
  for (const outcome of await Promise.all(waits)) {
    if ('error' in outcome) throw outcome.error;
  }
}

/**
 * Runs a short piece of work that is fit for `settle` once, blocking, on a disk that has been fast so far. That costs less.
 * Its requests are still timed, so ask `isSlow` again before the next piece.
 */
export function runOnFastDisk<T>(disk: Disk, work: () => T): T {
  fastDisk = disk;
  try {
    return work();
  } finally {
    fastDisk = undefined;
  }
}

/**
 * Runs synchronous `work` that uses `listFolder`, `statPath`, `loadBytes` or whatever is built on them, without
 * blocking on a slow disk and without asking it anything twice. The work may be run several times, so it must change
 * nothing outside itself, and give its diagnostics to `own`. `fetched` comes from `fetchFiles`.
 */
export async function settle<T>(call: Call, work: (own: Call) => T, fetched?: FetchedFiles): Promise<T> {
  const settling: Settling = { disk: diskOf(call), fetched, contents: new ByRequest(), wanted: [], blocked: 0 };
  for (;;) {
    await call.pace();
    const own = call.branch();
    settling.blocked = 0;
    const outcome = runOnce(settling, () => work(own));
    if (!settling.wanted.length) {
      call.inherit(own);
      if ('error' in outcome) throw outcome.error;
      return outcome.value as T;
    }
    await awaitWanted(settling.wanted.splice(0));
  }
}
