import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { type DiskFile, openFile } from '../../io/disk/disk-file.js';
import type { ByteRange } from '../../io/disk/ranges.js';
import { settle } from '../../io/disk/settle.js';
import { elementPlacer, isBinary, scanBinary } from './binary.js';
import { widthOf } from './elements.js';
import { formattedRange, type Marks } from './formatted.js';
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

/** `count` elements of an array, from `start`. */
export interface ArrayStretch {
  readonly header: ArrayHeader;
  readonly start: number;
  readonly count: number;
}

/** Has some stretches at hand for the index's `read`, in place of those before. */
export type FetchStretches = (stretches: readonly ArrayStretch[]) => Promise<void>;

/** Text has to be read through to find its arrays, and may be too large to fetch whole. */
async function loadFormattedLayout(source: DiskFile, call: Call): Promise<ArrayLayout> {
  const pace = async () => {
    await call.pace();
    await source.fetchOnward();
  };
  await pace();
  return loadArrayLayout(source, pace);
}

async function loadLayout(source: DiskFile, call: Call): Promise<ArrayLayout> {
  if (!(await settle(call, () => isBinary(source)))) return loadFormattedLayout(source, call);
  const headers: ArrayHeader[] = [];
  try {
    // An interrupted scan goes on from the last header that it has.
    let isDone = false;
    while (!isDone) isDone = await settle(call, () => scanBinary(source, headers).next().done === true);
    return { headers, marks: undefined, damage: undefined };
  } catch (error) {
    if (!(error instanceof DataError) || error.code === 'changed') throw error;
    return { headers, marks: undefined, damage: error };
  }
}

/** Scans a file, and lets `use` read from it while it is open. */
export function scanFile<T>(
  path: string,
  call: Call,
  use: (file: ScannedFile, index: ArrayIndex) => T | Promise<T>,
): Promise<T> {
  return openFile(path, call, async (source) => {
    const layout = await loadLayout(source, call);
    return use({ ...layout, path, stamp: source.stamp }, toArrayIndex(source, layout));
  });
}

function keyOf({ name, type, count, offset, end }: ArrayHeader): string {
  return [name, type, count, offset, end].join();
}

/** A stretch's bytes. In a binary file, which has no `marks`, they include the record markers at its ends. */
function toByteRange({ header, start, count }: ArrayStretch, marks: Marks | undefined): ByteRange {
  if (marks) return formattedRange(header, start, count, marks);
  const placeOf = elementPlacer(header);
  const position = placeOf(start) - 4;
  return { position, length: placeOf(start + count - 1) + widthOf(header.type) + 4 - position };
}

/** Opens a scanned file again. A running simulator may have added to it, but its arrays must be where they were. */
export function withArrays<T>(
  file: ScannedFile,
  call: Call,
  use: (index: ArrayIndex, fetch: FetchStretches) => T | Promise<T>,
): Promise<T> {
  return openFile(file.path, call, async (source) => {
    const fetch: FetchStretches = async (stretches) => {
      source.release();
      const wanted = stretches.filter(({ header, start, count }) => count > 0 && start + count <= header.count);
      await source.fetch(wanted.map((stretch) => toByteRange(stretch, file.marks)));
    };
    if (source.stamp === file.stamp) return use(toArrayIndex(source, file), fetch);
    const layout = await loadLayout(source, call);
    const present = new Set(layout.headers.map(keyOf));
    if (file.headers.every((header) => present.has(keyOf(header)))) return use(toArrayIndex(source, layout), fetch);
    throw new DataError('changed', 'the file was rewritten after it was opened', { path: file.path });
  });
}
