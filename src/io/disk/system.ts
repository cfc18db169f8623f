import * as fs from 'node:fs';
import { promisify } from 'node:util';

// Without O_NONBLOCK, opening a named pipe would wait for a writer.
const FOR_READING = fs.constants.O_RDONLY | fs.constants.O_NONBLOCK;

const [open, read] = [promisify(fs.open), promisify(fs.read)];

/** Every request that reading makes of the operating system, and the clock that times them. Tests put a fake here. */
export const system = {
  clock: () => performance.now(),
  /** The blocks that the process has read from a disk and not from the cache, where the system counts them. */
  blocksRead: () => process.resourceUsage().fsRead,
  listSync: (path: string) => fs.readdirSync(path),
  list: (path: string) => fs.promises.readdir(path),
  statSync: (path: string) => fs.statSync(path, { throwIfNoEntry: false }),
  stat: (path: string): Promise<fs.Stats | undefined> => fs.promises.stat(path),
  lstatSync: (path: string) => fs.lstatSync(path, { throwIfNoEntry: false }),
  lstat: (path: string): Promise<fs.Stats | undefined> => fs.promises.lstat(path),
  realpathSync: (path: string) => fs.realpathSync.native(path),
  realpath: (path: string) => fs.promises.realpath(path),
  openSync: (path: string) => fs.openSync(path, FOR_READING),
  open: (path: string) => open(path, FOR_READING),
  readSync: (descriptor: number, into: Uint8Array, offset: number, length: number, position: number) =>
    fs.readSync(descriptor, into, offset, length, position),
  read: async (descriptor: number, into: Uint8Array, offset: number, length: number, position: number) =>
    (await read(descriptor, into, offset, length, position)).bytesRead,
  // These two cost no round trip: opening has fetched the attributes, and a reader has nothing to flush.
  fstatSync: (descriptor: number) => fs.fstatSync(descriptor),
  closeSync: (descriptor: number) => fs.closeSync(descriptor),
};
