// Node ends the process when its heap is full, and the system does when its memory is. These refuse in time.
import fs from 'node:fs';
import { totalmem } from 'node:os';
import { join } from 'node:path';
import { getHeapStatistics } from 'node:v8';
import { LimitError } from './errors.js';
import { formatCount } from './wording.js';

/** The bytes below which a request for memory is not checked. */
const TRIFLE = 2 ** 22;
/** Asking what the machine has takes several reads of its own, and any has this much. */
const SURELY_THERE = 2 ** 28;
/** The share of the heap that can be filled. The collector needs the rest. */
const USABLE = 0.85;
/** The heap's limit includes this much for new objects, which lasting ones cannot use. */
const NURSERY = 48 * 2 ** 20;

/** The most entries to keep in one `Map`. It throws at 2^24, and a smaller one needs less room to grow. */
export const MOST_MAP_ENTRIES = 2 ** 22;

const megabytes = (bytes: number) => `${formatCount(Math.ceil(bytes / 2 ** 20))} MB`;

/** Throws a `LimitError` unless Node's heap, where texts live, has room for `bytes` more. `what` needs them. */
export function checkHeapRoom(bytes: number, what: string): void {
  if (bytes < TRIFLE) return;
  const heap = getHeapStatistics();
  if (heap.used_heap_size + bytes <= USABLE * (heap.heap_size_limit - NURSERY)) return;
  const advice = 'Take fewer realizations or columns, or raise it with NODE_OPTIONS=--max-old-space-size=MEGABYTES.';
  throw new LimitError('limit', `${what} would fill Node's heap of ${megabytes(heap.heap_size_limit)}. ${advice}`);
}

/** A system file's text, or none where the system does not have it. */
function readSystemFile(path: string): string {
  try {
    return fs.readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** The memory limits of the process's cgroup and those above it. Slurm limits the job's, and runs each task further down. */
function cgroupLimits(): number[] {
  const memberships = readSystemFile('/proc/self/cgroup').matchAll(/^\d+:(|(?:[\w,]*,)?memory(?:,[\w,]*)?):(\/.*)$/gm);
  return [...memberships].flatMap(([, controllers, path]) => {
    // Version 1 names its controllers, and version 2 does not.
    const [root, file] = controllers
      ? ['/sys/fs/cgroup/memory', 'memory.limit_in_bytes']
      : ['/sys/fs/cgroup', 'memory.max'];
    const names = path.split('/');
    return names.map((_, n) => Number(readSystemFile(join(root, ...names.slice(0, n + 1), file))) || Infinity);
  });
}

/** Throws a `LimitError` if `bytes` are more than the machine, or the job on it, has in all. */
export function checkMachineRoom(bytes: number, what: string): void {
  if (bytes < SURELY_THERE) return;
  const memory = Math.min(totalmem(), ...cgroupLimits());
  if (bytes <= memory) return;
  const fault = `${what} would take over ${megabytes(bytes)}, and there are ${megabytes(memory)} of memory`;
  throw new LimitError('limit', `${fault}. Take fewer realizations.`);
}
