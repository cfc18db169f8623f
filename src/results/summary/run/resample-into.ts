// Shares the resampling of one run between the threads.
import { strided } from '../../../base/strided.js';
import type { Workspace } from '../../../eclipse/summary/step-source.js';
import type { PoolThread } from '../../../io/threads/pool.js';
import type { Floats } from '../../../series/resample.js';
import { ColumnCopier } from './column-copier.js';
import { resampleColumns, type ResampleOrder, resampleTask, RESAMPLING_SPEED, rowCountOf } from './resample-task.js';

/** The values that are resampled in one task. */
const TASK_VALUES = 2 ** 19;

/** The shared memory that all the arrays lie in, if they do, and if an int32 can tell each place in it. */
function sharedMemoryOf(arrays: readonly Floats[]): SharedArrayBuffer | undefined {
  const { buffer, BYTES_PER_ELEMENT: bytes } = arrays[0];
  if (buffer.byteLength / bytes >= 2 ** 31) return undefined;
  return buffer instanceof SharedArrayBuffer && arrays.every((array) => array.buffer === buffer) ? buffer : undefined;
}

/** A thread reaches only shared memory, so what it makes for other arrays is copied to them. */
async function resampleInThread(
  order: ResampleOrder,
  arrays: readonly Floats[],
  at: number,
  thread: PoolThread,
  workspace: Workspace,
): Promise<void> {
  const count = rowCountOf(order);
  const bytes = arrays[0].BYTES_PER_ELEMENT;
  const own = sharedMemoryOf(arrays);
  const memory = own ?? workspace.take(bytes * count * arrays.length, 'resampled');
  const length = Math.floor(memory.byteLength / bytes);
  const out = bytes === 4 ? new Float32Array(memory, 0, length) : new Float64Array(memory, 0, length);
  const starts = own
    ? new Int32Array(arrays.map((array) => array.byteOffset / bytes + at))
    : strided(arrays.length, count);
  await thread.run(resampleTask, { ...order, out, starts });
  if (own) return;
  await workspace.pace();
  workspace.call.shared(ColumnCopier).copy(out, count, arrays, at);
}

/** Resamples each column into its array, from the row `at`. Each task goes to a thread that is free, or is done here. */
export async function resampleInto(
  order: ResampleOrder,
  arrays: readonly Floats[],
  at: number,
  workspace: Workspace,
): Promise<void> {
  const { crew, isDivided } = workspace;
  const count = rowCountOf(order);
  const width = Math.ceil(TASK_VALUES / count);
  const canSend = !isDivided && order.values.buffer instanceof SharedArrayBuffer;
  for (let first = 0; first < arrays.length; first += width) {
    const some = arrays.slice(first, first + width);
    const task = { ...order, columns: order.columns.slice(first, first + width) };
    const isWorthIt = canSend && crew.isWorthSending((count * some.length) / RESAMPLING_SPEED);
    const thread = isWorthIt ? await crew.findThread() : undefined;
    if (thread) await resampleInThread(task, some, at, thread, workspace);
    else {
      await workspace.pace();
      resampleColumns(task, some, new Int32Array(some.length).fill(at));
    }
  }
}
