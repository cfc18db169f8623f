// Files that are read with one request: whole, or at one end.
import fs from 'node:fs';
import type { Call } from '../base/call.js';
import { systemCode, toFileError } from '../base/errors.js';
import {
  changedFile,
  checkInput,
  FOR_READING,
  mayBlock,
  openAsync,
  readAsync,
  retryIfLost,
  whenFileMayOpen,
} from './disk.js';
import type { ByteRange } from './input-file.js';

/** Some bytes of a file, and where they start. */
export interface FilePart {
  readonly bytes: Buffer;
  readonly position: number;
}

/** Says which bytes of a file are wanted. It sees the size before the memory is taken, and may refuse it. */
export type RangeChooser = (size: number, path: string) => ByteRange;

function allocatePart(descriptor: number, path: string, choose: RangeChooser): FilePart {
  // This costs no round trip: opening has fetched the attributes.
  const stats = fs.fstatSync(descriptor);
  checkInput(path, stats);
  const { position, length } = choose(stats.size, path);
  return { bytes: Buffer.allocUnsafe(length), position };
}

/** Some or all of a file. A network file that has been replaced (ESTALE) is opened once more. */
export function loadPart(path: string, choose: RangeChooser, isRetry = false): FilePart {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(path, FOR_READING);
    const { bytes, position } = allocatePart(descriptor, path, choose);
    for (let done = 0, count; done < bytes.length; done += count) {
      count = fs.readSync(descriptor, bytes, done, bytes.length - done, position + done);
      if (!count) throw changedFile(path);
    }
    return { bytes, position };
  } catch (error) {
    if (systemCode(error) === 'ESTALE' && !isRetry) return loadPart(path, choose, true);
    throw toFileError(error, path);
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

async function loadRemotePart(path: string, choose: RangeChooser): Promise<FilePart> {
  const descriptor = await openAsync(path);
  try {
    const { bytes, position } = allocatePart(descriptor, path, choose);
    for (let done = 0, count; done < bytes.length; done += count) {
      count = await readAsync(descriptor, bytes.subarray(done), position + done);
      if (!count) throw changedFile(path);
    }
    return { bytes, position };
  } finally {
    fs.closeSync(descriptor);
  }
}

/** `loadPart`, which blocks only on a local disk. */
export async function loadPartAsync(path: string, call: Call, choose: RangeChooser): Promise<FilePart> {
  if (mayBlock(path, call)) return loadPart(path, choose);
  return retryIfLost(path, () => whenFileMayOpen(loadRemotePart, path, choose));
}
