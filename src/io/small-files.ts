// Files that are read with one request, and those that a getter reads, which cannot wait.
import fs, { type Stats } from 'node:fs';
import type { Call } from '../base/call.js';
import { systemCode, toFileError } from '../base/errors.js';
import * as disk from './disk.js';
import type { ByteRange } from './input-file.js';

export type ReadRange = (range: ByteRange) => Buffer;

/** Opens a file for the duration of `use`, and blocks. If the file server has lost it (ESTALE), that is tried once more. */
export function openFileSync<T>(path: string, use: (read: ReadRange, stats: Stats) => T, isRetry = false): T {
  let descriptor = -1;
  try {
    descriptor = fs.openSync(path, disk.FOR_READING);
    const stats = fs.fstatSync(descriptor);
    disk.checkInput(path, stats);
    return use(
      ({ position, length }) => disk.fillSync(Buffer.allocUnsafeSlow(length), descriptor, position, path),
      stats,
    );
  } catch (error) {
    if (systemCode(error) === 'ESTALE' && !isRetry) return openFileSync(path, use, true);
    throw toFileError(error, path);
  } finally {
    if (descriptor >= 0) fs.closeSync(descriptor);
  }
}

/** Says which bytes of a file are wanted. It sees the size before the memory is taken, and may refuse it. */
export type RangeChooser = (size: number, path: string) => ByteRange;

/** Some or all of a file. */
export function loadPart(path: string, choose: RangeChooser): Buffer {
  return openFileSync(path, (read, { size }) => read(choose(size, path)));
}

async function loadRemotePart(path: string, choose: RangeChooser): Promise<Buffer> {
  const descriptor = await disk.openAsync(path);
  try {
    // This costs no round trip: opening has fetched the attributes.
    const stats = fs.fstatSync(descriptor);
    disk.checkInput(path, stats);
    const { position, length } = choose(stats.size, path);
    return await disk.fillAsync(Buffer.allocUnsafe(length), descriptor, position, path);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** `loadPart`, which blocks only on a local disk. */
export async function loadPartAsync(path: string, call: Call, choose: RangeChooser): Promise<Buffer> {
  if (disk.mayBlock(path, call)) return loadPart(path, choose);
  return disk.retryIfLost(path, () => disk.whenFileMayOpen(loadRemotePart, path, choose));
}
