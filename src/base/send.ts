import { fstatSync, writeFileSync } from 'node:fs';
import { toFileError } from './errors.js';

/** Anything that takes bytes as Node's streams do, such as `process.stdout` or an HTTP response. */
export interface ByteWriter {
  /** Calls `done` when the bytes have been taken. */
  write(bytes: Uint8Array, done: (error?: Error | null) => void): unknown;
}

/** Writes to a stream, and waits until it has taken all the bytes. `signal` also ends the wait for a reader that is stuck. */
export async function send(target: ByteWriter, bytes: Uint8Array, signal?: AbortSignal): Promise<void> {
  signal?.throwIfAborted();
  const isStdout = target === process.stdout;
  let stop = () => {};
  try {
    // Where stdout is a file, Node's stream takes a write that a full disk has cut short for a success.
    if (isStdout && fstatSync(1).isFile()) return writeFileSync(1, bytes);
    await new Promise<void>((resolve, reject) => {
      stop = resolve;
      signal?.addEventListener('abort', stop);
      target.write(bytes, (error) => (error ? reject(error) : resolve()));
    });
  } catch (error) {
    throw toFileError(error, isStdout ? 'stdout' : 'the stream');
  } finally {
    signal?.removeEventListener('abort', stop);
  }
  signal?.throwIfAborted();
}
