// How a large file is read: say which ranges are wanted, await their bytes, and decode those with a plain function.
import fs, { type Stats } from 'node:fs';
import pLimit from 'p-limit';
import { BufferPool } from '../base/buffer-pool.js';
import type { Call } from '../base/call.js';
import { limits } from '../base/limits.js';
import * as disk from './disk.js';

/** Some consecutive bytes of a file. */
export interface ByteRange {
  readonly position: number;
  readonly length: number;
}

/** Ranges that are closer than this are read as one. A request to a file server costs about as much as 64 kB do. */
const MERGE_GAP = { local: 4096, remote: 65_536 };
/** A local read of less than this blocks, which is many times cheaper than handing it to Node's pool. */
const BLOCKING_BYTES = 2 ** 18;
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
    // Not `fillSync`: a view of `memory` for each of many small reads is slow. One that falls short is done again below.
    const left = reads.filter(({ position, offset, length }) => {
      const isBlocking = limits.threads === 1 || (this.isLocal && length < BLOCKING_BYTES);
      return (
        !isBlocking || fs.readSync(descriptor, memory, offset, Math.min(length, disk.MOST_BYTES), position) < length
      );
    });
    const readInPool = ({ position, offset, length }: Read) => {
      this.call.options.signal?.throwIfAborted();
      return disk.fillAsync(memory.subarray(offset, offset + length), descriptor, position, this.path);
    };
    whenThreadIsFree.concurrency = limits.threads;
    const started = left.map((read) => whenThreadIsFree(readInPool, read));
    // No read may be in flight when the file is closed.
    for (const outcome of await Promise.allSettled(started)) if (outcome.status === 'rejected') throw outcome.reason;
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
    return disk.whenFileMayOpen(async () => {
      const { path } = this;
      // The newest is first. A lost one stays open too, since reads of it may still be in flight.
      const descriptors: number[] = [];
      const open = async () => {
        descriptors.unshift(
          disk.mayBlock(path, call) ? fs.openSync(path, disk.FOR_READING) : await disk.openAsync(path),
        );
        await this.#check(descriptors[0], call);
      };
      const request: Request = (start) => {
        const attempt = () => start(descriptors[0]);
        return disk.retryIfLost(path, attempt, () => open().then(attempt));
      };
      try {
        await disk.retryIfLost(path, open);
        const { dev, size } = this.#first as Stats;
        const result = await use(new OpenFile(path, size, disk.mayBlock(path, call, dev), request, call));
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
    const { size, ino } = this.#first ?? stats;
    const fill = disk.mayBlock(this.path, call, stats.dev) ? disk.fillSync : disk.fillAsync;
    const readTail = () =>
      fill(Buffer.alloc(Math.min(size, TAIL_BYTES)), descriptor, Math.max(0, size - TAIL_BYTES), this.path);
    if (!this.#first) {
      disk.checkInput(this.path, stats);
      if (this.#mayGrow) this.#tail = await readTail();
      this.#first ??= stats;
    } else if (!disk.isUnchanged(this.#first, stats)) {
      const hasGrown = stats.ino === ino && stats.size > size && this.#tail?.equals(await readTail());
      if (!hasGrown) throw disk.changedFile(this.path);
    }
  }
}

/** Opens a file that is read just once. */
export function openFile<T>(path: string, call: Call, use: (file: OpenFile) => T | Promise<T>): Promise<T> {
  return new InputFile(path).open(call, use);
}
