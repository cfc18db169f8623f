import type { Stats } from 'node:fs';
import type { ThreadTask } from '../threads/task.js';
import { system } from './system.js';

/**
 * The largest file that a thread reads. A larger one is left to Node's pool, since its bytes cost more than its round
 * trips.
 */
const SMALL_FILE = 2 ** 18;

/** The file's numbers that the guard against writing over inputs needs, and all its bytes. */
export interface SmallFile {
  readonly dev: number;
  readonly ino: number;
  readonly bytes: Uint8Array;
}

function loadSmallFile(path: string): SmallFile | undefined {
  const descriptor = system.openSync(path);
  try {
    const stats = system.fstatSync(descriptor);
    if (!stats.isFile() || stats.size > SMALL_FILE) return undefined;
    const bytes = new Uint8Array(stats.size);
    if (system.readSync(descriptor, bytes, 0, bytes.length, 0) < bytes.length) return undefined;
    return { dev: stats.dev, ino: stats.ino, bytes };
  } finally {
    system.closeSync(descriptor);
  }
}

/** What a thread answers to each kind of request. Stats arrive without their methods, and `null` is an absent path. */
export interface SmallAnswers {
  stat: Stats | null;
  list: string[];
  file: SmallFile;
}

export interface SmallRequest {
  readonly kind: keyof SmallAnswers;
  readonly path: string;
}

/** `undefined` leaves the request to the main thread, which then meets the fault itself and names it. */
function answer({ kind, path }: SmallRequest): unknown {
  try {
    if (kind === 'stat') return system.statSync(path) ?? null;
    return kind === 'list' ? system.listSync(path) : loadSmallFile(path);
  } catch {
    return undefined;
  }
}

/** Makes some small requests one after the other. */
export const smallTask: ThreadTask<readonly SmallRequest[], unknown[]> = {
  name: 'small',
  run: (requests) => requests.map(answer),
};
