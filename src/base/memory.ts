// Node ends the process when its heap is full, and the system does when its memory is. These refuse in time.
import { totalmem } from 'node:os';
import type * as v8 from 'node:v8';
import { loadBuiltin } from './builtins.js';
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

const megabytes = (bytes: number) => `${formatCount(Math.ceil(bytes / 2 ** 20))} MB`;

/** Importing `node:v8` would slow every start, so it is loaded at its first use. */
let engine: typeof v8 | undefined;

/** Throws a `LimitError` unless Node's heap, where texts live, has room for `bytes` more. `what` needs them. */
export function checkHeapRoom(bytes: number, what: string): void {
  if (bytes < TRIFLE) return;
  engine ??= loadBuiltin('node:v8') as typeof v8;
  const heap = engine.getHeapStatistics();
  if (heap.used_heap_size + bytes <= USABLE * (heap.heap_size_limit - NURSERY)) return;
  const advice = 'Take fewer realizations or columns, or raise it with NODE_OPTIONS=--max-old-space-size=MEGABYTES.';
  throw new LimitError('limit', `${what} would fill Node's heap of ${megabytes(heap.heap_size_limit)}. ${advice}`);
}

/** Throws a `LimitError` if `bytes` are more than the machine, or the job on it, has in all. */
export function checkMachineRoom(bytes: number, what: string): void {
  if (bytes < SURELY_THERE) return;
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  if (bytes <= memory) return;
  const fault = `${what} would take over ${megabytes(bytes)}, and there are ${megabytes(memory)} of memory`;
  throw new LimitError('limit', `${fault}. Take fewer realizations.`);
}
