// How a large file is read: say which ranges are wanted, await their bytes, and decode those with a plain function.
import fs, { type Stats } from 'node:fs';
import { promisify } from 'node:util';
import pLimit from 'p-limit';
import { BufferPool } from '../base/buffer-pool.js';
import type { Call } from '../base/call.js';
import { DataError, FileError, systemCode, toFileError } from '../base/errors.js';
import { fileGuard } from '../base/file-guard.js';
import { limits } from '../base/limits.js';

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
/** What `statfs` calls ext4, xfs, btrfs, tmpfs and overlay. */
const LOCAL_TYPES = [0xef53, 0x58465342, 0x9123683e, 0x01021994, 0x794c7630];

/** Without O_NONBLOCK, opening a named pipe would wait for a writer. */
export const FOR_READING = fs.constants.O_RDONLY | fs.constants.O_NONBLOCK;

/** The open files of all calls together. `ulimit -n` can be as low as 256. */
const whenFileMayOpen = pLimit(64);
const whenThreadIsFree = pLimit(limits.threads);

/** Whether a path that exists is on a disk of this machine. Any other is taken to be behind a network. */
export function isLocalDisk(path: string): boolean {
  try {
    return LOCAL_TYPES.includes(fs.statfsSync(path).type);
  } catch {
    return false;
  }
}

/** For each device that a call has met, whether it is local. */
class LocalDevices extends Map<number, boolean> {}

export function changedFile(path: string): DataError {
  return new DataError('changed', 'the file was rewritten while it was being read', { path });
}

const isSameVersion = (a: Stats, b: Stats) => a.ino === b.ino && a.size === b.size && a.mtimeMs === b.mtimeMs;

/** Throws unless what has been opened is a plain file that may be read. */
export function checkInput(path: string, stats: Stats): void {
  fileGuard()?.admitInput(path, stats);
  if (stats.isFile()) return;
  const kind = stats.isDirectory() ? 'a folder' : 'a device or a pipe';
  throw new FileError('file-error', `it is ${kind}, not a file`, { path });
}

/** An open file's descriptor. A file server can lose it (ESTALE), and the file is then opened once more. */
class Descriptor {
  /** Lost ones stay open until `close`, since reads of them may still be in flight. */
  readonly #numbers: number[] = [];
  #reopening: Promise<void> | undefined;

  /** `check` throws if what has been opened is not the expected file. */
  constructor(
    private readonly path: string,
    private readonly check: (descriptor: number) => Promise<void>,
  ) {}

  get number(): number {
    return this.#numbers[this.#numbers.length - 1];
  }

  async open(): Promise<void> {
    await this.#open().catch((error: unknown) => this.#recover(error));
  }

  /** Makes a request, and makes it again if the descriptor was lost. */
  request<T>(start: (descriptor: number) => Promise<T>): Promise<T> {
    return start(this.number)
      .catch((error: unknown) => this.#recover(error).then(() => start(this.number)))
      .catch((error: unknown) => this.#fail(error));
  }

  close(): void {
    for (const number of this.#numbers) fs.closeSync(number);
  }

  async #open(): Promise<void> {
    this.#numbers.push(await promisify(fs.open)(this.path, FOR_READING));
    await this.check(this.number);
  }

  async #recover(error: unknown): Promise<void> {
    if (systemCode(error) !== 'ESTALE') this.#fail(error);
    this.#reopening ??= this.#open().catch((again: unknown) => this.#fail(again));
    await this.#reopening;
  }

  #fail(error: unknown): never {
    throw toFileError(error, this.path);
  }
}

/** One read in Node's pool. It gives the number of bytes, which may be fewer than `into` holds. */
function readAt(descriptor: number, into: Buffer, position: number): Promise<number> {
  return new Promise((resolve, reject) => {
    fs.read(descriptor, into, 0, into.length, position, (error, count) => (error ? reject(error) : resolve(count)));
  });
}

/** The reads that cover some ranges, and for each range the read that has it. */
function mergeRanges(ranges: readonly ByteRange[], gap: number): { reads: ByteRange[]; readOf: number[] } {
  const reads: { position: number; length: number }[] = [];
  const readOf = new Array<number>(ranges.length);
  const order = ranges.map((_, n) => n).sort((a, b) => ranges[a].position - ranges[b].position);
  for (const n of order) {
    const { position, length } = ranges[n];
    const last = reads.at(-1);
    if (last && position <= last.position + last.length + gap) {
      last.length = Math.max(last.length, position + length - last.position);
    } else reads.push({ position, length });
    readOf[n] = reads.length - 1;
  }
  return { reads, readOf };
}

/** A file while `InputFile.open` has it open. */
export class OpenFile {
  /** `size` is from the first opening: what has been appended since is not seen. */
  constructor(
    readonly path: string,
    readonly size: number,
    private readonly isLocal: boolean,
    private readonly descriptor: Descriptor,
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
    const { reads, readOf } = mergeRanges(ranges, this.isLocal ? MERGE_GAP.local : MERGE_GAP.remote);
    const starts = [0];
    for (const { position, length } of reads) {
      starts.push(starts[starts.length - 1] + Math.max(0, Math.min(length, this.size - position)));
    }
    const memory = allocate(starts[reads.length]);
    const pending: Promise<void>[] = [];
    for (const [n, { position }] of reads.entries()) {
      const length = starts[n + 1] - starts[n];
      const done = this.#mayBlock(length) ? this.#readNow(memory, starts[n], length, position) : 0;
      if (done < length) pending.push(this.#fill(memory.subarray(starts[n] + done, starts[n + 1]), position + done));
    }
    // No read may be in flight when the file is closed.
    for (const outcome of await Promise.allSettled(pending)) {
      if (outcome.status === 'rejected') throw outcome.reason;
    }
    return ranges.map(({ position, length }, n) => {
      const start = starts[readOf[n]] + position - reads[readOf[n]].position;
      return memory.subarray(start, Math.min(start + length, starts[readOf[n] + 1]));
    });
  }

  #mayBlock(length: number): boolean {
    return length <= MOST_BYTES && (limits.threads === 1 || (this.isLocal && length < BLOCKING_BYTES));
  }

  /** The number of bytes that one blocking read gives. */
  #readNow(into: Buffer, offset: number, length: number, position: number): number {
    try {
      return length && fs.readSync(this.descriptor.number, into, offset, length, position);
    } catch {
      // `#fill` meets the fault again, and deals with it.
      return 0;
    }
  }

  async #fill(into: Buffer, position: number): Promise<void> {
    whenThreadIsFree.concurrency = limits.threads;
    for (let done = 0; done < into.length;) {
      const bytesRead = await whenThreadIsFree(() => {
        this.call.options.signal?.throwIfAborted();
        const part = into.subarray(done, done + MOST_BYTES);
        return this.descriptor.request((descriptor) => readAt(descriptor, part, position + done));
      });
      if (bytesRead === 0) throw changedFile(this.path);
      done += bytesRead;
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
      const descriptor = new Descriptor(this.path, (number) => this.#check(number));
      try {
        await descriptor.open();
        const { dev, size } = this.#first as Stats;
        const devices = call.shared(LocalDevices);
        if (!devices.has(dev)) devices.set(dev, isLocalDisk(this.path));
        const isLocal = devices.get(dev) === true;
        const result = await use(new OpenFile(this.path, size, isLocal, descriptor, call));
        // It may have been written over in place meanwhile.
        await descriptor.request((number) => this.#check(number));
        return result;
      } finally {
        descriptor.close();
      }
    });
  }

  async #check(descriptor: number): Promise<void> {
    // This costs no round trip: opening has fetched the attributes.
    const stats = fs.fstatSync(descriptor);
    if (!this.#first) return this.#noteFirst(descriptor, stats);
    if (isSameVersion(stats, this.#first)) return;
    const isLonger = stats.ino === this.#first.ino && stats.size > this.#first.size;
    if (!isLonger || !this.#tail?.equals(await readTail(descriptor, this.#first.size))) throw changedFile(this.path);
  }

  async #noteFirst(descriptor: number, stats: Stats): Promise<void> {
    checkInput(this.path, stats);
    if (this.#mayGrow) this.#tail = await readTail(descriptor, stats.size);
    this.#first ??= stats;
  }
}

async function readTail(descriptor: number, size: number): Promise<Buffer> {
  const tail = Buffer.alloc(Math.min(size, TAIL_BYTES));
  await readAt(descriptor, tail, size - tail.length);
  return tail;
}

/** Opens a file that is read just once. */
export function openFile<T>(path: string, call: Call, use: (file: OpenFile) => T | Promise<T>): Promise<T> {
  return new InputFile(path).open(call, use);
}
