// The script of a worker thread.
import { parentPort, workerData } from 'node:worker_threads';
import { limits } from './base/limits.js';
import { type TaskOrder, type TaskReply, type ThreadTask, toSentError } from './io/threads/task.js';

/** Every kind of task, by its name. A thread loads only those that it is given. */
const TASKS: Record<string, () => Promise<ThreadTask<never, unknown>>> = {
  read: async () => (await import('./io/disk/read-task.js')).readTask,
  geometry: async () => (await import('./eclipse/grid/geometry-task.js')).geometryTask,
  cellStatistics: async () => (await import('./results/grid/cell-samples.js')).cellStatisticsTask,
  walk: async () => (await import('./eclipse/summary/walk-task.js')).walkTask,
  resample: async () => (await import('./results/summary/run/resample-task.js')).resampleTask,
  statistics: async () => (await import('./results/summary/statistics-task.js')).statisticsTask,
};

function reply(message: TaskReply, moved?: ArrayBuffer[]): void {
  parentPort?.postMessage(message, moved);
}

async function perform(order: TaskOrder): Promise<void> {
  const { id, name, input } = order;
  let task: ThreadTask<never, unknown>;
  let output: unknown;
  try {
    try {
      task = await TASKS[name]();
      Object.assign(limits, order.limits);
      output = await task.run(input as never);
    } finally {
      // Counted before the reply, so that the main thread then sees room for another task.
      Atomics.add(workerData as Int32Array, 0, 1);
    }
    reply({ id, output }, task.moves?.(output));
  } catch (error) {
    reply({ id, failure: toSentError(error) });
  }
}

parentPort?.on('message', (order: TaskOrder) => void perform(order));
reply('ready');
