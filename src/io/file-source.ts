import type { Stats } from 'node:fs';
import { DataError, FileError, toFileError } from '../base/errors.js';
import { fileGuard } from '../base/file-guard.js';
import type { ByteSource } from './byte-source.js';
import type { Disk } from './disk/disk.js';
import { Slots } from './disk/slots.js';
import { system } from './disk/system.js';

/** The most that the system reads at a time. */
const MOST_BYTES = 2 ** 30;

/** The files that asynchronous calls have open, all together. `ulimit -n` can be as low as 256. */
const openFiles = new Slots(64);

/** An open file, read just as it is asked. Asynchronous calls use it through `openFile`, which plans the reads. */
export class FileSource implements ByteSource {
  readonly size: number;
  /** -1 once it is closed. */
  descriptor: number;
  readonly stats: Stats;

  /** Opens the file, unless it is given a descriptor. If this fails, a given one is still the caller's to close. */
  constructor(
    readonly name: string,
    descriptor?: number,
  ) {
    this.descriptor = -1;
    try {
      this.descriptor = descriptor ?? system.openSync(name);
      const stats = system.fstatSync(this.descriptor);
      this.size = stats.size;
      this.stats = stats;
      fileGuard()?.admitInput(name, stats);
      if (stats.isFile()) return;
      const kind = stats.isDirectory() ? 'a folder' : 'a device or a pipe';
      throw new FileError('file-error', `it is ${kind}, not a file`, { path: name });
    } catch (error) {
      if (descriptor === undefined) this.close();
      throw toFileError(error, name);
    }
  }

  /** Changes when the file is written to or replaced. */
  get stamp(): string {
    const { ino, size, mtimeMs } = this.stats;
    return `${ino} ${size} ${mtimeMs}`;
  }

  read(into: Uint8Array, offset: number, length: number, position: number): void {
    try {
      for (let done = 0; done < length;) {
        const wanted = Math.min(length - done, MOST_BYTES);
        done += this.#advanced(system.readSync(this.descriptor, into, offset + done, wanted, position + done));
      }
    } catch (error) {
      throw toFileError(error, this.name);
    }
  }

  async load(into: Uint8Array, position: number): Promise<void> {
    try {
      for (let done = 0; done < into.length;) {
        const wanted = Math.min(into.length - done, MOST_BYTES);
        done += this.#advanced(await system.read(this.descriptor, into, done, wanted, position + done));
      }
    } catch (error) {
      throw toFileError(error, this.name);
    }
  }

  close(): void {
    if (this.descriptor >= 0) system.closeSync(this.descriptor);
    this.descriptor = -1;
  }

  #advanced(count: number): number {
    if (count > 0) return count;
    throw new DataError('changed', 'the file shrank while it was being read', { path: this.name });
  }
}

/** Opens a file, blocking, and tells the disk's meter how long that took. */
export function openNow(path: string, disk: Disk | undefined): FileSource {
  const began = system.clock();
  try {
    return new FileSource(path);
  } finally {
    disk?.lookups.record(began);
  }
}

async function openLater(path: string): Promise<FileSource> {
  let descriptor: number | undefined;
  try {
    descriptor = await system.open(path);
    return new FileSource(path, descriptor);
  } catch (error) {
    if (descriptor !== undefined) system.closeSync(descriptor);
    throw toFileError(error, path);
  }
}

/** Opens a file for the duration of `use`, when its turn comes, and off the main thread if the disk is slow. */
export function withSource<T>(path: string, disk: Disk, use: (source: FileSource) => T | Promise<T>): Promise<T> {
  return openFiles.during(async () => {
    const source = disk.lookups.isSlow ? await openLater(path) : openNow(path, disk);
    try {
      return await use(source);
    } finally {
      source.close();
    }
  });
}
