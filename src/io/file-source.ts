import { DataError, FileError, toFileError } from '../base/errors.js';
import { fileGuard } from '../base/file-guard.js';
import type { ByteSource } from './byte-source.js';
import type { Disk } from './disk/disk.js';
import type { ByteRange } from './disk/ranges.js';
import { askDisk } from './disk/settle.js';
import { Slots } from './disk/slots.js';
import { askSmall } from './disk/small-queue.js';
import type { SmallFile } from './disk/small-task.js';
import { system } from './disk/system.js';

/** The most that the system reads at a time. */
const MOST_BYTES = 2 ** 30;

/** The files that asynchronous calls have open, all together. `ulimit -n` can be as low as 256. */
const openFiles = new Slots(64);

/** An open file, read just as it is asked. Asynchronous calls use it through `openFile`, which plans the reads. */
export class FileSource implements ByteSource {
  readonly size: number;
  /** Changes when the file is written to or replaced. */
  readonly stamp: string;
  /** -1 once it is closed. */
  descriptor: number;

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
      this.stamp = `${stats.ino} ${stats.size} ${stats.mtimeMs}`;
      fileGuard()?.admitInput(name, stats);
      if (stats.isFile()) return;
      const kind = stats.isDirectory() ? 'a folder' : 'a device or a pipe';
      throw new FileError('file-error', `it is ${kind}, not a file`, { path: name });
    } catch (error) {
      if (descriptor === undefined) this.close();
      throw toFileError(error, name);
    }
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

function openNow(path: string, disk: Disk | undefined): FileSource {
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

/** The part of a file that `choose` picks from its size, and where that starts. `part` names the choice. */
export function loadPart(
  path: string,
  part: string,
  choose: (size: number) => ByteRange,
): { bytes: Buffer; position: number } {
  return askDisk({
    key: `${part} of ${path}`,
    isContent: true,
    now(disk) {
      const source = openNow(path, disk);
      try {
        const { position, length } = choose(source.size);
        const bytes = Buffer.allocUnsafe(length);
        const began = system.clock();
        source.read(bytes, 0, length, position);
        // Not as a read: over thousands of files on a busy machine, that stricter meter takes a lost core for a slow disk.
        disk?.lookups.record(began, length);
        return { bytes, position };
      } finally {
        source.close();
      }
    },
    later(disk) {
      const loadInNode = () =>
        withSource(path, disk, async (source) => {
          const { position, length } = choose(source.size);
          const bytes = Buffer.allocUnsafe(length);
          await source.load(bytes, position);
          return { bytes, position };
        });
      const cut = (file: SmallFile) => {
        fileGuard()?.admitInput(path, file);
        const { position, length } = choose(file.bytes.length);
        return { bytes: Buffer.from(file.bytes.buffer, file.bytes.byteOffset + position, length), position };
      };
      return askSmall({ kind: 'file', path }, disk, cut, loadInNode);
    },
  });
}

/** A whole file. `checkSize` sees its length before the memory is taken. */
export function loadBytes(path: string, checkSize?: (size: number) => void): Buffer {
  return loadPart(path, 'all', (size) => {
    checkSize?.(size);
    return { position: 0, length: size };
  }).bytes;
}
