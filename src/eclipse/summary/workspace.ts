import type { Call } from '../../base/call.js';
import { Crew } from '../../io/threads/crew.js';
import type { PoolThread } from '../../io/threads/pool.js';

/** What a buffer holds: a file's bytes, the joined steps of a run's files or of a chain's runs, or resampled values. */
type BufferUse = 'file' | 'files' | 'chain' | 'resampled';

/** What reading run after run needs: the call, its threads, and buffers that are used again for each. */
export class Workspace {
  readonly #buffers = new Map<BufferUse, ArrayBufferLike>();

  /** With `isDivided`, the crew's threads do all the reading, and the main thread all the resampling. */
  constructor(
    readonly call: Call,
    readonly crew = new Crew(0),
    readonly isDivided = false,
  ) {}

  /** The thread that is to read a file's steps, unless the main thread is. */
  findReader(): Promise<PoolThread | undefined> {
    return this.crew.findThread(this.isDivided ? Infinity : undefined);
  }

  pace(): Promise<void> {
    return this.call.pace();
  }

  /** At least `bytes` bytes, holding whatever was there. The crew's threads can reach them. */
  take(bytes: number, use: BufferUse = 'file'): ArrayBufferLike {
    let buffer = this.#buffers.get(use);
    if (!buffer || buffer.byteLength < bytes) {
      // The files of an ensemble differ a little in size.
      buffer = this.crew.borrow(8 * Math.ceil((1.05 * bytes) / 8));
      this.#buffers.set(use, buffer);
    }
    return buffer;
  }

  /** Gives up the buffers. Nothing that lies in them may be used afterwards. */
  clear(): void {
    for (const buffer of this.#buffers.values()) this.crew.giveBack(buffer);
    this.#buffers.clear();
  }
}
