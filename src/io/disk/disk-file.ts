import type { Call } from '../../base/call.js';
import type { ByteSource } from '../byte-source.js';
import { type FileSource, withSource } from '../file-source.js';
import { type Disk, diskOf } from './disk.js';
import { type ByteRange, tidyRanges } from './ranges.js';
import { interrupt, isSettling } from './settle.js';
import { system } from './system.js';

/** What is fetched at the least for a read that nobody has planned. */
const READ_AHEAD = 2 ** 14;
/** The most bytes that `load` copies at once from the system's cache. Asking another thread would take longer. */
const SHORT_LOAD = 2 ** 18;
/** What `fetchOnward` fetches at a time, and the least of that which it keeps ahead of the reading. */
const ONWARD = { bytes: 2 ** 22, least: 2 ** 19 };
/** So many ranges are tried to see whether a file is cached. */
const PROBES = 4;
/** A file's first reads are always timed: it may be the first that is not cached. */
const TIMED_READS = 8;

/** Ranges that have been fetched, and their bytes end to end. */
interface FetchedRanges {
  readonly ranges: readonly ByteRange[];
  readonly offsets: readonly number[];
  readonly bytes: Uint8Array;
}

/** The fetched bytes from `position`, if all of them are there. */
function findFetched({ ranges, offsets, bytes }: FetchedRanges, position: number, length: number) {
  let [low, high] = [0, ranges.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (ranges[middle].position <= position) low = middle;
    else high = middle - 1;
  }
  const within = position - ranges[low].position;
  if (within < 0 || within + length > ranges[low].length) return undefined;
  return bytes.subarray(offsets[low] + within, offsets[low] + within + length);
}

/**
 * A file that a call has open. Say with `fetch` what will be needed, and then decode it with plain synchronous reads.
 * A read that was not fetched blocks, unless it is made within `settle`.
 */
export class DiskFile implements ByteSource {
  readonly name: string;
  /** It may be lowered, to leave out what has been appended since an earlier look. */
  size: number;
  readonly #file: FileSource;
  readonly #disk: Disk;
  #fetched: FetchedRanges[] = [];
  #reads = 0;
  /** Where the last read began. */
  #lastPosition = 0;

  constructor(file: FileSource, call: Call) {
    this.name = file.name;
    this.size = file.size;
    this.#file = file;
    this.#disk = diskOf(call);
  }

  /** For a task in another thread, while the file is open. */
  get descriptor(): number {
    return this.#file.descriptor;
  }

  /** Changes when the file is written to or replaced. */
  get stamp(): string {
    return this.#file.stamp;
  }

  /** Whether the call's reads have been seen to wait for the disk. Until then, planning them gains nothing. */
  get isSlow(): boolean {
    return this.#disk.reads.isSlow;
  }

  read(into: Uint8Array, offset: number, length: number, position: number): void {
    if (length === 0) return;
    this.#lastPosition = position;
    for (let n = this.#fetched.length - 1; n >= 0; n--) {
      const bytes = findFetched(this.#fetched[n], position, length);
      if (bytes) return into.set(bytes, offset);
    }
    if (this.isSlow && isSettling() && position + length <= this.size) {
      interrupt(() => this.fetch([{ position, length: Math.max(length, READ_AHEAD) }]));
    }
    this.#reads++;
    if (this.#reads > TIMED_READS && !this.#disk.reads.isDue()) return this.#file.read(into, offset, length, position);
    const began = system.clock();
    this.#file.read(into, offset, length, position);
    this.#disk.reads.record(began, length);
  }

  async load(into: Uint8Array, position: number): Promise<void> {
    const { length } = into;
    // Where reads are likely to wait, single bytes show the round trip. A long read would add its time on the link.
    if (!this.isSlow && this.#disk.lookups.isSlow && length > READ_AHEAD) this.#probe([{ position, length }]);
    if (this.isSlow) await this.#file.load(into, position);
    else if (length <= SHORT_LOAD) this.read(into, 0, length, position);
    else await this.#file.load(into, position);
  }

  /**
   * Has some ranges at hand for `read`, until `release`. They may come in any order, overlap, or pass the end.
   * On a slow disk they are merged and read side by side. A file in the system's cache is at hand already.
   */
  async fetch(wanted: readonly ByteRange[]): Promise<void> {
    if (!this.isSlow) this.#probe(wanted);
    if (!this.isSlow) return;
    const ranges = tidyRanges(wanted, this.size);
    if (!ranges.length) return;
    const offsets = [0];
    for (const { length } of ranges) offsets.push(offsets[offsets.length - 1] + length);
    const bytes = Buffer.allocUnsafe(offsets[ranges.length]);
    for (const [n, { position }] of ranges.entries())
      await this.#file.load(bytes.subarray(offsets[n], offsets[n + 1]), position);
    this.#fetched.push({ ranges, offsets, bytes });
  }

  /** For a file that is read through: has the bytes from the last read on at hand, in place of all before. Call it often. */
  async fetchOnward(): Promise<void> {
    const position = this.#lastPosition;
    const least = Math.min(ONWARD.least, this.size - position);
    if (least <= 0 || this.#fetched.some((fetched) => findFetched(fetched, position, least))) return;
    this.release();
    await this.fetch([{ position, length: ONWARD.bytes }]);
  }

  /** Drops all that has been fetched. */
  release(): void {
    this.#fetched = [];
  }

  /** Times a byte at places that are spread over the ranges. */
  #probe(ranges: readonly ByteRange[]): void {
    const byte = new Uint8Array(1);
    for (let n = 0; n < PROBES && ranges.length && !this.isSlow; n++) {
      const place = (ranges.length * n) / PROBES;
      const { position, length } = ranges[Math.floor(place)];
      const at = position + Math.floor(length * (place % 1));
      if (at >= 0 && at < this.size) this.read(byte, 0, 1, at);
    }
  }
}

/**
 * Opens a file for the duration of `use`, without blocking on a slow disk. Only so many files are open in the process
 * and the rest wait, so `use` must not itself open another in this way or through `settle`.
 */
export function openFile<T>(path: string, call: Call, use: (file: DiskFile) => T | Promise<T>): Promise<T> {
  return withSource(path, diskOf(call), (file) => use(new DiskFile(file, call)));
}
