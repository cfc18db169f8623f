import { statSync } from 'node:fs';
import { DataError, toFileError } from '../../base/errors.js';
import { withFile } from '../../io/file-source.js';
import { type ArrayLayout, loadArrayLayout, toArrayIndex } from './index.js';
import type { ArrayHeader, ArrayIndex } from './types.js';

/** Awaited between steps of long work, so that the event loop turns. */
export type Pace = () => Promise<void>;

/** A file whose arrays have been found. It holds no descriptor. */
export interface ScannedFile extends ArrayLayout {
  readonly path: string;
  /** Changes when the file is written to or replaced. */
  readonly stamp: string;
}

function stampOf(path: string): string {
  try {
    const { ino, size, mtimeMs } = statSync(path);
    return `${ino} ${size} ${mtimeMs}`;
  } catch (error) {
    throw toFileError(error, path);
  }
}

/** Scans a file, and lets `use` read from it while it is open. */
export async function scanFile<T>(
  path: string,
  pace: Pace,
  use: (file: ScannedFile, index: ArrayIndex) => T | Promise<T>,
): Promise<T> {
  const stamp = stampOf(path);
  return withFile(path, async (source) => {
    const layout = await loadArrayLayout(source, pace);
    return use({ ...layout, path, stamp }, toArrayIndex(source, layout));
  });
}

function keyOf({ name, type, count, offset, end }: ArrayHeader): string {
  return [name, type, count, offset, end].join();
}

/** Opens a scanned file again. A running simulator may have added to it, but its arrays must be where they were. */
export async function withArrays<T>(
  file: ScannedFile,
  pace: Pace,
  use: (index: ArrayIndex) => T | Promise<T>,
): Promise<T> {
  return withFile(file.path, async (source) => {
    if (stampOf(file.path) === file.stamp) return use(toArrayIndex(source, file));
    const layout = await loadArrayLayout(source, pace);
    const present = new Set(layout.headers.map(keyOf));
    if (file.headers.every((header) => present.has(keyOf(header)))) return use(toArrayIndex(source, layout));
    throw new DataError('changed', 'the file was rewritten after it was opened', { path: file.path });
  });
}
