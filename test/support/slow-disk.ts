import { system } from '../../src/io/disk/system.js';

export interface Request {
  kind: 'list' | 'stat' | 'lstat' | 'realpath' | 'open' | 'read';
  path: string;
  /** Whether the main thread waited for it. */
  blocking: boolean;
  position: number;
  length: number;
}

export interface Traffic {
  requests: Request[];
  mostInFlight: number;
  mostOpen: number;
  stillOpen: number;
}

const KINDS = ['list', 'stat', 'lstat', 'realpath', 'open', 'read'] as const;
type Operation = (...args: unknown[]) => unknown;

/**
 * Runs `work` on the real files, behind a fake clock by which each request takes `latency` milliseconds and the link
 * carries `speed` bytes in one. Nothing really waits. The requests of worker threads are not seen.
 */
export async function onFakeDisk<T>(
  { latency, speed = 1e6 }: { latency: number; speed?: number },
  work: () => Promise<T>,
): Promise<Traffic & { result: T }> {
  const real = { ...system };
  const [operations, fake] = [real, system] as unknown as Record<string, Operation>[];
  const traffic: Traffic = { requests: [], mostInFlight: 0, mostOpen: 0, stillOpen: 0 };
  const paths = new Map<unknown, string>();
  let [time, inFlight] = [0, 0];
  const log = (kind: Request['kind'], blocking: boolean, [target, , , length = 0, position = 0]: unknown[]) => {
    const path = paths.get(target) ?? String(target);
    traffic.requests.push({ kind, path, blocking, position: Number(position), length: Number(length) });
    return Number(length) / speed;
  };
  const noteOpen = (kind: string, path: unknown, result: unknown) => {
    if (kind === 'open') paths.set(result, String(path));
    traffic.mostOpen = Math.max(traffic.mostOpen, paths.size);
    return result;
  };
  for (const kind of KINDS) {
    fake[`${kind}Sync`] = (...args) => {
      time += latency + log(kind, true, args);
      return noteOpen(kind, args[0], operations[`${kind}Sync`](...args));
    };
    fake[kind] = async (...args) => {
      const transfer = log(kind, false, args);
      traffic.mostInFlight = Math.max(traffic.mostInFlight, ++inFlight);
      try {
        return noteOpen(kind, args[0], await operations[kind](...args));
      } finally {
        time += transfer;
        inFlight--;
      }
    };
  }
  system.clock = () => time;
  system.blocksRead = () => 0;
  system.closeSync = (descriptor) => {
    paths.delete(descriptor);
    real.closeSync(descriptor);
  };
  try {
    const result = await work();
    return { ...traffic, stillOpen: paths.size, result };
  } finally {
    Object.assign(system, real);
  }
}
