// Gets a binary summary file's steps to its walker: from a slow disk in batches, and else in whichever thread is free.
import type { DataError } from '../../base/errors.js';
import type { DiskFile } from '../../io/disk/disk-file.js';
import type { ByteRange } from '../../io/disk/ranges.js';
import { fromSentError } from '../../io/threads/task.js';
import type { ReadCost, StepValues } from './step-source.js';
import {
  COUNTER,
  dataWords,
  GAP,
  LEAD,
  leastStride,
  mostBinarySteps,
  type StepRanges,
  type StepReads,
  type Walk,
  Walker,
} from './unsmry-binary.js';
import { swapWords, walkTask } from './walk-task.js';
import type { Workspace } from './workspace.js';

/** The steps of one data file, before they have times. `damage` says why they stop early. */
export interface Scan extends Omit<StepValues, 'times'> {
  readonly reports: Uint8Array;
  readonly damage: DataError | undefined;
}

/** The largest file that is read in one piece. */
const WHOLE_BYTES = 2 ** 25;
/** The most steps that are fetched together from a slow disk. Each adds to the doubt of where the next one is. */
const FETCHED_STEPS = 64;
/** The most words that are taken between turns of the event loop. */
const PIECE_WORDS = 2 ** 20;
/** From the system's cache: the milliseconds of a read, and the bytes that come in one. */
const CACHED = { read: 0.002, speed: 1.5e6 };

function isReadWhole(size: number, width: number, { words }: StepReads): boolean {
  const isDense = dataWords(width) < GAP / 2 || words > dataWords(width) / 2;
  return isDense && size <= WHOLE_BYTES;
}

/** What `scanBinarySteps` takes for a file of some size. */
export function costOfScan(size: number, width: number, reads: StepReads): ReadCost {
  if (isReadWhole(size, width, reads)) return { bytes: size, milliseconds: size / CACHED.speed };
  const steps = mostBinarySteps(size, width) + 1;
  const bytes = 4 * steps * (LEAD + reads.words);
  return { bytes, milliseconds: steps * reads.ranges.length * CACHED.read + bytes / CACHED.speed, isStepwise: true };
}

/** The bytes that some steps from the word `position` on may need, wherever among them the reports begin. */
function rangesAhead(position: number, steps: number, width: number, { ranges }: StepRanges): ByteRange[] {
  const ahead: ByteRange[] = [];
  for (let step = 0; step < steps; step++) {
    const earliest = position + step * leastStride(width);
    const doubt = step * COUNTER + LEAD;
    for (const { from, length } of ranges)
      ahead.push({ position: 4 * (earliest + from), length: 4 * (doubt + length) });
  }
  return ahead;
}

/** Fetches the next steps together, and takes them for as long as they are where they were expected. */
async function walkFetched(walker: Walker, file: DiskFile, reads: StepRanges): Promise<void> {
  const { position, width } = walker;
  const steps = Math.min(FETCHED_STEPS, Math.ceil(PIECE_WORDS / reads.words));
  file.release();
  await file.fetch(rangesAhead(position, steps, width, reads));
  for (let step = 0; step < steps && !walker.done; step++) {
    const late = walker.position - (position + step * leastStride(width));
    if (late < 0 || late > step * COUNTER) return;
    walker.advance();
  }
}

/** Takes the steps that are at hand, in the buffer or in the system's cache, for a short while. */
function walkAtHand(walker: Walker, file: DiskFile): void {
  const { layout } = walker;
  const steps = layout ? Math.min(1024, Math.ceil(PIECE_WORDS / layout.words)) : 1024;
  for (let step = 0; step < steps && !walker.done && !(layout && file.isSlow); step++) walker.advance();
}

/** What `walkTask` does, in the main thread and letting the event loop turn. */
async function walkPaced(walker: Walker, file: DiskFile, buffer: ArrayBufferLike, workspace: Workspace): Promise<Walk> {
  const { layout } = walker;
  while (!walker.done) {
    await workspace.pace();
    if (layout && file.isSlow) await walkFetched(walker, file, layout);
    else walkAtHand(walker, file);
  }
  for (let first = 0; first < walker.used; first += PIECE_WORDS) {
    swapWords(buffer, first, Math.min(walker.used, first + PIECE_WORDS));
    await workspace.pace();
  }
  return walker.finish();
}

/** Reads some columns at every whole step of a binary UNSMRY or Snnnn file, and little else unless they are most of it. */
export async function scanBinarySteps(
  file: DiskFile,
  width: number,
  reads: StepReads,
  workspace: Workspace,
): Promise<Scan> {
  const { name: path, size, descriptor } = file;
  const layout = isReadWhole(size, width, reads) ? undefined : reads;
  const buffer = workspace.take(costOfScan(size, width, reads).bytes);
  if (!layout) await file.load(new Uint8Array(buffer, 0, size), 0);
  const thread = layout && file.isSlow ? undefined : await workspace.findReader();
  let walk: Walk;
  if (thread) {
    const ranges = layout && { ranges: layout.ranges, words: layout.words };
    const { damage, ...steps } = await thread.run(walkTask, { path, descriptor, size, width, layout: ranges, buffer });
    walk = { ...steps, damage: damage && (fromSentError(damage) as DataError) };
  } else walk = await walkPaced(new Walker(file, width, buffer, layout), file, buffer, workspace);
  const { used, stepOffsets, reports, damage } = walk;
  const values = new Float32Array(buffer, 0, used);
  return { values, stepOffsets, columnOffsets: layout ? reads.offsets : reads.places, reports, damage };
}
