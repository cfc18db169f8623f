import { FileSource } from '../../io/file-source.js';
import { type SentError, type ThreadTask, toSentError } from '../../io/threads/task.js';
import { type StepRanges, type Walk, Walker } from './unsmry-binary.js';

/** An open file, and the shared buffer for its steps. Without a `layout`, the whole file is in that already. */
interface WalkOrder {
  readonly path: string;
  readonly descriptor: number;
  /** Its size when the case was opened. */
  readonly size: number;
  readonly width: number;
  readonly layout: StepRanges | undefined;
  readonly buffer: ArrayBufferLike;
}

/** Turns the words from `first` up to `end` into the machine's byte order. */
export function swapWords(buffer: ArrayBufferLike, first: number, end: number): void {
  Buffer.from(buffer, 4 * first, 4 * (end - first)).swap32();
}

/** Takes all the steps of a binary summary file. */
export const walkTask: ThreadTask<WalkOrder, Omit<Walk, 'damage'> & { damage: SentError | undefined }> = {
  name: 'walk',
  run({ path, descriptor, size, width, layout, buffer }) {
    const file = new FileSource(path, descriptor);
    const source = { name: path, size, read: file.read.bind(file), load: file.load.bind(file) };
    const walker = new Walker(source, width, buffer, layout);
    while (!walker.done) walker.advance();
    swapWords(buffer, 0, walker.used);
    const walk = walker.finish();
    return { ...walk, damage: walk.damage && toSentError(walk.damage) };
  },
};
