import type { Stats } from 'node:fs';
import { fs } from '../../base/builtins.js';

// Without O_NONBLOCK, opening a named pipe would wait for a writer.
const FOR_READING = fs.constants.O_RDONLY | fs.constants.O_NONBLOCK;

/** The number that an operation gives to its callback. */
function numberFrom(start: (end: (error: Error | null, result: number) => void) => void): Promise<number> {
  return new Promise((resolve, reject) => start((error, result) => (error ? reject(error) : resolve(result))));
}

/** Every request that reading makes of the operating system, and the clock that times them. Tests put a fake here. */
export const system = {
  clock: () => performance.now(),
  /** The blocks that the process has read from a disk and not from the cache, where the system counts them. */
  blocksRead: () => process.resourceUsage().fsRead,
  listSync: (path: string) => fs.readdirSync(path),
  list: (path: string) => fs.promises.readdir(path),
  statSync: (path: string) => fs.statSync(path, { throwIfNoEntry: false }),
  stat: (path: string): Promise<Stats | undefined> => fs.promises.stat(path),
  lstatSync: (path: string) => fs.lstatSync(path, { throwIfNoEntry: false }),
  lstat: (path: string): Promise<Stats | undefined> => fs.promises.lstat(path),
  realpathSync: (path: string) => fs.realpathSync.native(path),
  realpath: (path: string) => fs.promises.realpath(path),
  openSync: (path: string) => fs.openSync(path, FOR_READING),
  open: (path: string) => numberFrom((end) => fs.open(path, FOR_READING, end)),
  readSync: (descriptor: number, into: Uint8Array, offset: number, length: number, position: number) =>
    fs.readSync(descriptor, into, offset, length, position),
  read: (descriptor: number, into: Uint8Array, offset: number, length: number, position: number) =>
    numberFrom((end) => fs.read(descriptor, into, offset, length, position, end)),
  // These two cost no round trip: opening has fetched the attributes, and a reader has nothing to flush.
  fstatSync: (descriptor: number) => fs.fstatSync(descriptor),
  closeSync: (descriptor: number) => fs.closeSync(descriptor),
};
