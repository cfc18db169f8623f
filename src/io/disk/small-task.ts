import type { Stats } from 'node:fs';
import type { ThreadTask } from '../threads/task.js';
import { system } from './system.js';

/** The largest file that counts as small. The bytes of a larger one cost more than its round trips. */
export const SMALL_FILE = 2 ** 18;

const SHARED_BYTES = 2 ** 16;

/** What is at a path. Node's own `Stats` is many times larger to keep, and to send between threads. */
export interface PathFacts {
  readonly kind: 'file' | 'folder' | 'other';
  readonly size: number;
  readonly mtimeMs: number;
}

export function toPathFacts(stats: Stats | undefined): PathFacts | null {
  if (!stats) return null;
  const { size, mtimeMs } = stats;
  if (stats.isFile()) return { kind: 'file', size, mtimeMs };
  return { kind: stats.isDirectory() ? 'folder' : 'other', size, mtimeMs };
}

/** All the bytes of a file, its time, and the numbers that the guard against writing over inputs needs. */
export interface SmallFile extends Pick<Stats, 'dev' | 'ino' | 'mtimeMs'> {
  readonly bytes: Uint8Array;
}

/** The answer to each kind of request. `null` is an absent path, and `false` a file that is large or cannot be read. */
export interface SmallAnswers {
  stat: PathFacts | null;
  list: string[];
  file: SmallFile | null | false;
}

export interface SmallRequest {
  readonly kind: keyof SmallAnswers;
  readonly path: string;
}

/** The memory for one batch's files. They share buffers, since each buffer is slow to make and to send. */
class BatchMemory {
  readonly buffers: ArrayBuffer[] = [];
  #free = new Uint8Array(0);

  take(size: number): Uint8Array {
    if (size >= this.#free.length) {
      this.#free = new Uint8Array(Math.max(size, SHARED_BYTES));
      this.buffers.push(this.#free.buffer);
    }
    const bytes = this.#free.subarray(0, size);
    this.#free = this.#free.subarray(size);
    return bytes;
  }
}

function loadSmallFile(path: string, memory: BatchMemory): SmallAnswers['file'] {
  let descriptor: number | undefined;
  try {
    descriptor = system.openSync(path);
    const stats = system.fstatSync(descriptor);
    if (!stats.isFile() || stats.size > SMALL_FILE) return false;
    const { dev, ino, mtimeMs, size } = stats;
    const bytes = memory.take(size);
    return system.readSync(descriptor, bytes, 0, size, 0) === size && { dev, ino, mtimeMs, bytes };
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOENT' ? null : false;
  } finally {
    if (descriptor !== undefined) system.closeSync(descriptor);
  }
}

/** `undefined` leaves the request to the main thread, which then meets the fault itself and names it. */
function answer({ kind, path }: SmallRequest, memory: BatchMemory): unknown {
  try {
    if (kind === 'stat') return toPathFacts(system.statSync(path));
    return kind === 'list' ? system.listSync(path) : loadSmallFile(path, memory);
  } catch {
    return undefined;
  }
}

/** Makes some small requests one after the other. */
export const smallTask: ThreadTask<readonly SmallRequest[], { answers: unknown[]; buffers: ArrayBuffer[] }> = {
  name: 'small',
  run(requests) {
    const memory = new BatchMemory();
    return { answers: requests.map((request) => answer(request, memory)), buffers: memory.buffers };
  },
  moves: ({ buffers }) => buffers,
};
