import { closeSync, constants, fstatSync, openSync, read, readSync } from 'node:fs';
import { DataError, FileError, toFileError } from '../base/errors.js';
import type { ByteSource } from './byte-source.js';

/**
 * An open file. Small reads are synchronous, since a trip through the thread pool costs twenty times
 * the read itself; callers keep the event loop turning with `Call.pace`.
 */
export class FileSource implements ByteSource {
  readonly size: number;
  #descriptor: number;

  constructor(readonly name: string) {
    try {
      // Without O_NONBLOCK, opening a named pipe would wait for a writer.
      this.#descriptor = openSync(name, constants.O_RDONLY | constants.O_NONBLOCK);
      const stats = fstatSync(this.#descriptor);
      this.size = stats.size;
      if (stats.isFile()) return;
      this.close();
      throw new FileError(
        'file-error',
        `it is ${stats.isDirectory() ? 'a folder' : 'a device or a pipe'}, not a file`,
        { path: name },
      );
    } catch (error) {
      throw toFileError(error, name);
    }
  }

  read(into: Uint8Array, offset: number, length: number, position: number): void {
    try {
      for (let done = 0; done < length;) {
        done += this.#advanced(
          readSync(this.#descriptor, into, offset + done, Math.min(length - done, 2 ** 30), position + done),
        );
      }
    } catch (error) {
      throw toFileError(error, this.name);
    }
  }

  async load(into: Uint8Array, position: number): Promise<void> {
    try {
      for (let done = 0; done < into.length;) {
        const count = await new Promise<number>((resolve, reject) => {
          read(this.#descriptor, into, done, Math.min(into.length - done, 2 ** 30), position + done, (error, bytes) => {
            if (error) reject(error);
            else resolve(bytes);
          });
        });
        done += this.#advanced(count);
      }
    } catch (error) {
      throw toFileError(error, this.name);
    }
  }

  close(): void {
    if (this.#descriptor >= 0) closeSync(this.#descriptor);
    this.#descriptor = -1;
  }

  #advanced(count: number): number {
    if (count > 0) return count;
    throw new DataError('changed', 'the file shrank while it was being read', { path: this.name });
  }
}

/** Opens a file for the duration of `use`. */
export async function withFile<T>(path: string, use: (source: ByteSource) => T | Promise<T>): Promise<T> {
  const source = new FileSource(path);
  try {
    return await use(source);
  } finally {
    source.close();
  }
}

/** A whole file. `checkSize` sees its length before the memory is taken. */
export function loadBytes(path: string, checkSize?: (size: number) => void): Buffer {
  const source = new FileSource(path);
  try {
    checkSize?.(source.size);
    const bytes = Buffer.allocUnsafe(source.size);
    source.read(bytes, 0, source.size, 0);
    return bytes;
  } finally {
    source.close();
  }
}
