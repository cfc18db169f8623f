import { vi } from 'vitest';
import { setLimits } from '../../src/base/limits.js';
import { hiring } from '../../src/io/threads/crew.js';
import { PoolThread, startThreads } from '../../src/io/threads/pool.js';

/** Runs `work` with so many threads, however small it is. `tasks` are the names of those that worker threads did. */
export async function inThreads<T>(threads: number, work: () => Promise<T>): Promise<{ result: T; tasks: string[] }> {
  const [limits, rules] = [setLimits({ threads }), { ...hiring }];
  const run = vi.spyOn(PoolThread.prototype, 'run');
  // Idle threads do not keep the process alive.
  const alive = setInterval(() => undefined, 1000);
  try {
    Object.assign(hiring, { millisecondsEach: 1e-12, cores: () => threads });
    await startThreads(threads - 1);
    const result = await work();
    return { result, tasks: run.mock.calls.map(([task]) => task.name) };
  } finally {
    clearInterval(alive);
    run.mockRestore();
    Object.assign(hiring, rules);
    setLimits(limits);
  }
}
