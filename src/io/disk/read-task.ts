import { FileSource } from '../file-source.js';
import type { ThreadTask } from '../threads/task.js';
import { keepWanted, type PlannedRead } from './ranges.js';

interface ReadOrder {
  readonly path: string;
  /** Threads share the process's descriptors. */
  readonly descriptor: number;
  readonly reads: readonly PlannedRead[];
}

/** Makes some reads one after the other, and gives their wanted bytes end to end. */
export const readTask: ThreadTask<ReadOrder, Uint8Array> = {
  name: 'read',
  run({ path, descriptor, reads }) {
    const file = new FileSource(path, descriptor);
    const kept = new Uint8Array(reads.reduce((sum, read) => sum + read.kept, 0));
    const bytes = Buffer.allocUnsafe(Math.max(...reads.map(({ length }) => length)));
    for (const read of reads) {
      file.read(bytes, 0, read.length, read.position);
      keepWanted(read, bytes, kept, read.offset - reads[0].offset);
    }
    return kept;
  },
  moves: (kept) => [kept.buffer as ArrayBuffer],
};
