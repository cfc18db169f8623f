// How a large file is read: say which ranges are wanted, await their bytes, and decode those with a plain function.
import fs, { type Stats } from 'node:fs';
import pLimit from 'p-limit';
import { BufferPool } from '../base/buffer-pool.js';
import type { Call } from '../base/call.js';
import { limits } from '../base/limits.js';
import {
  changedFile,
  checkInput,
  FOR_READING,
  mayBlock,
  openAsync,
  readAsync,
  retryIfLost,
  whenFileMayOpen,
} from './disk.js';

/** Some consecutive bytes of a file. */
export interface ByteRange {
  readonly position: number;
  readonly length: number;
}

/** Ranges that are closer than this are read as one. A request to a file server costs about as much as 64 kB do. */
const MERGE_GAP = { local: 4096, remote: 65_536 };
/** A local read of less than this blocks, which is many times cheaper than handing it to Node's pool. */
const BLOCKING_BYTES = 2 ** 18;
/** The most that the system reads at a time. */
const MOST_BYTES = 2 ** 30;
/** A file that has grown is taken to be the same if it still has these last bytes. */
const TAIL_BYTES = 4096;

const whenThreadIsFree = pLimit(limits.threads);

/** Calls `start` with an open file's descriptor, and with a new one if that has been lost. */
type Request = (start: (descriptor: number) => Promise<void>) => Promise<void>;

/** A range of the file, and the offset in memory at which it is put. */
interface Read {
  readonly position: number;
  readonly offset: number;
  length: number;
}

/** The reads that cover some ranges, one after another in memory, and each range's offset there. */
function mergeRanges(ranges: readonly ByteRange[], gap: number, size: number): { reads: Read[]; offsets: number[] } {
  const reads: Read[] = [];
  const offsets = new Array<number>(ranges.length);
  let read: Read = { position: -Infinity, offset: 0, length: 0 };
  for (const n of ranges.map((_, n) => n).sort((a, b) => ranges[a].position - ranges[b].position)) {
    const position = Math.min(ranges[n].position, size);
    if (position > read.position + read.length + gap) {
      read = { position, offset: read.offset + read.length, length: 0 };
      reads.push(read);
    }
    read.length = Math.max(read.length, Math.min(position + ranges[n].length, size) - read.position);
    offsets[n] = read.offset + position - read.position;
  }
  return { reads, offsets };
}

/** A file while `InputFile.open` has it open. */
export class OpenFile {
  /** `size` is from the first opening: what has been appended since is not seen. */
  constructor(
    readonly path: string,
    readonly size: number,
    private readonly isLocal: boolean,
    private readonly request: Request,
    private readonly call: Call,
  ) {}

  /** The bytes of one range, by default the whole file, in memory of their own. They stop at the end of the file. */
  async read(position = 0, length = this.size): Promise<Buffer> {
    const [bytes] = await this.readRanges([{ position, length }]);
    return bytes;
  }

  /** The bytes of each range. The ranges may come in any order, overlap or pass the end of the file. */
  readRanges(ranges: readonly ByteRange[]): Promise<Buffer[]> {
    return this.#readInto(ranges, (length) => Buffer.allocUnsafeSlow(length));
  }

  /** Reads some ranges and gives their bytes to `decode`. They lie in one `ArrayBuffer`, which later reads use again. */
  async decodeRanges<T>(ranges: readonly ByteRange[], decode: (bytes: Buffer[]) => T): Promise<T> {
    const pool = this.call.shared(BufferPool);
    const bytes = await this.#readInto(ranges, (length) => Buffer.from(pool.take(length)));
    const result = decode(bytes);
    if (bytes.length) pool.giveBack(bytes[0].buffer);
    return result;
  }

  async #readInto(ranges: readonly ByteRange[], allocate: (length: number) => Buffer): Promise<Buffer[]> {
    this.call.options.signal?.throwIfAborted();
    const { reads, offsets } = mergeRanges(ranges, this.isLocal ? MERGE_GAP.local : MERGE_GAP.remote, this.size);
    const total = reads.reduce((sum, { length }) => sum + length, 0);
    const memory = allocate(total);
    await this.request((descriptor) => this.#fill(descriptor, memory, reads));
    return ranges.map(({ length }, n) => memory.subarray(offsets[n], Math.min(offsets[n] + length, total)));
  }

  async #fill(descriptor: number, memory: Buffer, reads: readonly Read[]): Promise<void> {
    const left: Read[] = [];
    for (const read of reads) {
      const { position, offset, length } = read;
      const isBlocking = (limits.threads === 1 && length <= MOST_BYTES) || (this.isLocal && length < BLOCKING_BYTES);
      if (!isBlocking || fs.readSync(descriptor, memory, offset, length, position) < length) left.push(read);
    }
    // No read may be in flight when the file is closed.
    for (const outcome of await Promise.allSettled(left.map((read) => this.#readInPool(descriptor, memory, read)))) {
      if (outcome.status === 'rejected') throw outcome.reason;
    }
  }

  async #readInPool(descriptor: number, memory: Buffer, { position, offset, length }: Read): Promise<void> {
    whenThreadIsFree.concurrency = limits.threads;
    for (let done = 0; done < length;) {
      const count = await whenThreadIsFree(() => {
        this.call.options.signal?.throwIfAborted();
        const rest = memory.subarray(offset + done, offset + Math.min(length, done + MOST_BYTES));
        return readAsync(descriptor, rest, position + done);
      });
      if (!count) throw changedFile(this.path);
      done += count;
    }
  }
}

/**
 * A file that may be opened many times, and holds no descriptor in between. Its inode, size and time are noted at the first
 * opening, and a later one that finds others throws `changed`, so what is read is never a mix of two versions.
 */
export class InputFile {
  #first: Stats | undefined;
  #tail: Buffer | undefined;
  readonly #mayGrow: boolean;

  /** Set `mayGrow` for a file that a running simulator appends to. */
  constructor(
    readonly path: string,
    { mayGrow = false } = {},
  ) {
    this.#mayGrow = mayGrow;
  }

  /** Opens the file for the duration of `use`. Only so many are open at once, so `use` must not open another. */
  async open<T>(call: Call, use: (file: OpenFile) => T | Promise<T>): Promise<T> {
    await call.pace();
    return whenFileMayOpen(async () => {
      const { path } = this;
      // The newest is first. A lost one stays open too, since reads of it may still be in flight.
      const descriptors: number[] = [];
      const open = async () => {
        descriptors.unshift(mayBlock(path, call) ? fs.openSync(path, FOR_READING) : await openAsync(path));
        await this.#check(descriptors[0], call);
      };
      const request: Request = (start) => {
        const attempt = () => start(descriptors[0]);
        return retryIfLost(path, attempt, () => open().then(attempt));
      };
      try {
        await retryIfLost(path, open);
        const { dev, size } = this.#first as Stats;
        const result = await use(new OpenFile(path, size, mayBlock(path, call, dev), request, call));
        // It may have been written over in place meanwhile.
        await request((descriptor) => this.#check(descriptor, call));
        return result;
      } finally {
        for (const descriptor of descriptors) fs.closeSync(descriptor);
      }
    });
  }

  async #check(descriptor: number, call: Call): Promise<void> {
    // This costs no round trip: opening has fetched the attributes.
    const stats = fs.fstatSync(descriptor);
    const isLocal = mayBlock(this.path, call, stats.dev);
    const first = this.#first;
    if (!first) {
      checkInput(this.path, stats);
      if (this.#mayGrow) this.#tail = await readTail(descriptor, stats.size, isLocal);
      this.#first ??= stats;
      return;
    }
    if (stats.ino === first.ino && stats.size === first.size && stats.mtimeMs === first.mtimeMs) return;
    const isLonger = stats.ino === first.ino && stats.size > first.size;
    if (!isLonger || !this.#tail?.equals(await readTail(descriptor, first.size, isLocal))) throw changedFile(this.path);
  }
}

async function readTail(descriptor: number, size: number, isLocal: boolean): Promise<Buffer> {
  const tail = Buffer.alloc(Math.min(size, TAIL_BYTES));
  if (isLocal) fs.readSync(descriptor, tail, 0, tail.length, size - tail.length);
  else await readAsync(descriptor, tail, size - tail.length);
  return tail;
}

/** Opens a file that is read just once. */
export function openFile<T>(path: string, call: Call, use: (file: OpenFile) => T | Promise<T>): Promise<T> {
  return new InputFile(path).open(call, use);
}
