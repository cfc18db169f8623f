import fs from 'node:fs';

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

const NAMES = { list: 'readdir', stat: 'stat', lstat: 'lstat', realpath: 'realpath', open: 'open', read: 'read' };
const [EXT4, NFS] = [0xef53, 0x6969];

/**
 * Runs `work` on the real files, and logs its requests. With a `latency` of 0.1 milliseconds or more, the disk says that it
 * is behind a network. Nothing really waits.
 */
export async function onFakeDisk<T>(
  { latency }: { latency: number },
  work: () => Promise<T>,
): Promise<Traffic & { result: T }> {
  const traffic: Traffic = { requests: [], mostInFlight: 0, mostOpen: 0, stillOpen: 0 };
  const paths = new Map<unknown, string>();
  const undo: (() => void)[] = [];
  let inFlight = 0;
  // The copied symbols tell `promisify` what a function gives.
  const replace = (owner, name: string, make) => {
    const real = owner[name];
    owner[name] = Object.defineProperties(make(real), Object.getOwnPropertyDescriptors(real));
    undo.push(() => (owner[name] = real));
  };
  const log = (kind, blocking: boolean, [target, , , length = 0, position = 0]: unknown[]) => {
    const path = paths.get(target) ?? String(target);
    // Node's loader looks up, and from Node 24 reads, the packages that are imported meanwhile.
    if ((blocking || kind === 'realpath') && path.includes('node_modules')) return;
    traffic.requests.push({ kind, path, blocking, position: Number(position), length: Number(length) });
    if (!blocking) traffic.mostInFlight = Math.max(traffic.mostInFlight, ++inFlight);
  };
  const noteOpen = (kind: string, path: unknown, result: unknown) => {
    if (kind === 'open' && result !== undefined) paths.set(result, String(path));
    traffic.mostOpen = Math.max(traffic.mostOpen, paths.size);
    return result;
  };
  for (const [kind, name] of Object.entries(NAMES)) {
    replace(fs, `${name}Sync`, (real) => (...args) => {
      log(kind, true, args);
      return noteOpen(kind, args[0], real(...args));
    });
    if (kind === 'open' || kind === 'read') {
      replace(fs, name, (real) => (...args) => {
        const end = args.pop();
        log(kind, false, args);
        real(...args, (error, result, ...rest) => {
          inFlight--;
          end(error, noteOpen(kind, args[0], result), ...rest);
        });
      });
    } else {
      replace(fs.promises, name, (real) => (...args) => {
        log(kind, false, args);
        return real(...args).finally(() => inFlight--);
      });
    }
  }
  replace(fs, 'closeSync', (real) => (descriptor) => {
    paths.delete(descriptor);
    real(descriptor);
  });
  replace(fs, 'statfsSync', () => () => ({ type: latency >= 0.1 ? NFS : EXT4 }));
  try {
    const result = await work();
    return { ...traffic, stillOpen: paths.size, result };
  } finally {
    for (const step of undo) step();
  }
}
