// The planned reads of all calls wait in one queue. Node's own pool serves it, but has only four threads, so when many
// small reads are waiting, worker threads are started that each keep one more in flight.
import { limits } from '../../base/limits.js';
import type { FileSource } from '../file-source.js';
import { freeThread, startThreads } from '../threads/pool.js';
import type { Disk } from './disk.js';
import { countGaps, keepWanted, type PlannedRead, planReads, type ByteRange } from './ranges.js';
import { readTask } from './read-task.js';

const NODE_THREADS = 4;
/**
 * The reads in flight in Node's pool: two more than it has threads, so that none idles while the main thread is busy.
 */
const NODE_LANES = NODE_THREADS + 2;
const LONGEST_READ = 2 ** 21;
/** The bytes from which a read is large: its time then shows the link's speed, and not just its latency. */
const LARGE_READ = 2 ** 18;
/** The milliseconds of processor time that a request costs both ends, however many are in flight. */
const REQUEST_COST = 0.1;
/** The system reads whole pages, so a request is worth this many bytes on any link. */
const LEAST_WORTH = 2 ** 13;
/** Small reads are handed out so many at a time. */
const BATCH = 16;
/** Threads are started when the queue would take Node's pool so many milliseconds. */
const BACKLOG = 50;

/** Some reads from one file, which one thread makes in turn. */
interface ReadBatch {
  readonly file: FileSource;
  readonly reads: readonly PlannedRead[];
  readonly into: Uint8Array;
  readonly disk: Disk;
  readonly signal: AbortSignal | undefined;
  readonly resolve: (done: Promise<void>) => void;
}

const small: ReadBatch[] = [];
const large: ReadBatch[] = [];
/** A buffer for each lane of Node's pool that is free. It grows as needed, and is dropped when all is read. */
const freeLanes = Array.from({ length: NODE_LANES }, () => ({ bytes: new Uint8Array(0) }));

async function readInNode({ file, reads, into, disk, signal }: ReadBatch, lane: { bytes: Uint8Array }): Promise<void> {
  for (const read of reads) {
    signal?.throwIfAborted();
    const hasGaps = read.kept < read.length;
    if (hasGaps && lane.bytes.length < read.length) {
      lane.bytes = new Uint8Array(read.length < LARGE_READ ? LARGE_READ : LONGEST_READ);
    }
    const target = hasGaps ? lane.bytes.subarray(0, read.length) : into.subarray(read.offset, read.offset + read.kept);
    const load = () => file.load(target, read.position);
    if (read.length < LARGE_READ) await load().then(() => disk.link.count(read.length));
    else await disk.link.measure(read.length, load);
    if (hasGaps) keepWanted(read, target, into, read.offset);
  }
}

function serve(): void {
  for (let thread = freeThread(); thread && small.length; thread = freeThread()) {
    const { file, reads, into, disk, signal, resolve } = small.shift() as ReadBatch;
    const read = async () => {
      signal?.throwIfAborted();
      const kept = await thread.run(readTask, { path: file.name, descriptor: file.descriptor, reads });
      into.set(kept, reads[0].offset);
      for (const { length } of reads) disk.link.count(length);
    };
    resolve(read().finally(serve));
  }
  while (freeLanes.length && (large.length || small.length)) {
    const batch = (large.shift() ?? small.shift()) as ReadBatch;
    const lane = freeLanes.pop() as (typeof freeLanes)[number];
    batch.resolve(
      readInNode(batch, lane).finally(() => {
        freeLanes.push(lane);
        serve();
      }),
    );
  }
  if (freeLanes.length === NODE_LANES) for (const lane of freeLanes) lane.bytes = new Uint8Array(0);
}

/** The worker threads that help on a disk: with more requests in flight, the processor would be what they wait for. */
function usefulThreads({ reads }: Disk): number {
  return Math.max(0, Math.min(limits.threads - 1, Math.ceil(reads.latency / REQUEST_COST) - NODE_THREADS));
}

/** The bytes that take as long to read as one more request does. */
function worthOfRequest(disk: Disk, ranges: readonly ByteRange[]): number {
  const milliseconds = Math.max(REQUEST_COST, disk.reads.latency / (NODE_THREADS + usefulThreads(disk)));
  return Math.max(LEAST_WORTH, milliseconds * disk.link.speedForPlan(countGaps(ranges)));
}

/** Groups reads so that each group is one large read, or some small ones. */
function toBatches(reads: readonly PlannedRead[]): PlannedRead[][] {
  const batches: PlannedRead[][] = [];
  for (const read of reads) {
    const last = batches.at(-1);
    if (last && last.length < BATCH && Math.max(last[0].length, read.length) < LARGE_READ) last.push(read);
    else batches.push([read]);
  }
  return batches;
}

/** Reads tidy ranges end to end into `into`, off the main thread. It ends only when none of its reads is in flight. */
export async function readRanges(
  file: FileSource,
  ranges: readonly ByteRange[],
  into: Uint8Array,
  disk: Disk,
  signal: AbortSignal | undefined,
): Promise<void> {
  const done = toBatches(planReads(ranges, worthOfRequest(disk, ranges), LONGEST_READ)).map(
    (reads) =>
      new Promise<void>((resolve) => {
        const queue = reads[0].length < LARGE_READ ? small : large;
        queue.push({ file, reads, into, disk, signal, resolve });
      }),
  );
  serve();
  const waiting = small.reduce((sum, { reads }) => sum + reads.length, 0);
  if ((waiting * disk.reads.latency) / NODE_THREADS > BACKLOG) void startThreads(usefulThreads(disk));
  for (const outcome of await Promise.allSettled(done)) {
    if (outcome.status === 'rejected') throw outcome.reason;
  }
}
