// Files that are read whole, or at one end. These block, unless they are called within `settle`.
import { missingFile, NotFoundError } from '../base/errors.js';
import { fileGuard } from '../base/file-guard.js';
import type { Call } from '../base/call.js';
import { type Disk, diskOf } from './disk/disk.js';
import type { ByteRange } from './disk/ranges.js';
import { askDisk, diskAtHand, type DiskQuestion, type FetchedFiles, fetchedFile, isSettling } from './disk/settle.js';
import { askSmall } from './disk/small-queue.js';
import { SMALL_FILE, type SmallAnswers, type SmallFile, toPathFacts } from './disk/small-task.js';
import { system } from './disk/system.js';
import { openNow, withSource } from './file-source.js';
import { noteFacts } from './folder.js';

/** Some bytes of a file, and where they start. */
interface FilePart {
  readonly bytes: Buffer;
  readonly position: number;
}

/** Which bytes of a file are wanted. */
export interface PartChoice {
  /** Equal for choices of the same bytes. */
  readonly name: string;
  /** Set if the bytes are done with before any other file is read, so that they need no memory of their own. */
  readonly isFleeting: boolean;
  /** Sees the file's size before the memory is taken, and may refuse it. */
  choose(size: number, path: string): ByteRange;
}

/** Holds fleeting bytes. */
let lentBytes: Buffer | undefined;

function takeBytes(length: number, { isFleeting }: PartChoice): Buffer {
  if (!isFleeting || length > SMALL_FILE || isSettling()) return Buffer.allocUnsafe(length);
  lentBytes ??= Buffer.allocUnsafeSlow(SMALL_FILE);
  return lentBytes.subarray(0, length);
}

async function fetchInNode(path: string, disk: Disk): Promise<SmallAnswers['file']> {
  try {
    return await withSource(path, disk, async (source) => {
      if (source.size > SMALL_FILE) return false;
      const { dev, ino, mtimeMs } = source.stats;
      const bytes = Buffer.allocUnsafe(source.size);
      await source.load(bytes, 0);
      return { dev, ino, mtimeMs, bytes };
    });
  } catch (error) {
    return error instanceof NotFoundError ? null : false;
  }
}

function noteFile(disk: Disk, path: string, file: SmallFile | null): void {
  noteFacts(disk, path, file && { kind: 'file', size: file.bytes.length, mtimeMs: file.mtimeMs });
}

/**
 * Reads the files that the work of a `settle` will want, so that it runs once and not again for each. They need not exist.
 * A file that is large or cannot be read is left out: the work then asks for it, and meets the fault itself.
 */
export async function fetchFiles(paths: readonly string[], disk: Disk): Promise<FetchedFiles> {
  const files = await askSmall('file', paths, disk, (path) => fetchInNode(path, disk));
  const fetched = new Map<string, SmallFile | null>();
  files.forEach((file, n) => {
    if (file === false) return;
    fetched.set(paths[n], file);
    noteFile(disk, paths[n], file);
  });
  return fetched;
}

function cutPart(path: string, file: SmallFile | null, choice: PartChoice): FilePart {
  if (!file) throw missingFile(path);
  fileGuard()?.admitInput(path, file);
  const { position, length } = choice.choose(file.bytes.length, path);
  return { bytes: Buffer.from(file.bytes.buffer, file.bytes.byteOffset + position, length), position };
}

function loadPartNow(path: string, choice: PartChoice, disk: Disk | undefined): FilePart {
  const source = openNow(path, disk);
  try {
    const { position, length } = choice.choose(source.size, path);
    const bytes = takeBytes(length, choice);
    const began = system.clock();
    source.read(bytes, 0, length, position);
    // Not as a read: over thousands of files on a busy machine, that stricter meter takes a lost core for a slow disk.
    disk?.lookups.record(began, length);
    if (disk) noteFacts(disk, path, toPathFacts(source.stats));
    return { bytes, position };
  } finally {
    source.close();
  }
}

function loadPartInNode(path: string, choice: PartChoice, disk: Disk): Promise<FilePart> {
  return withSource(path, disk, async (source) => {
    const { position, length } = choice.choose(source.size, path);
    const bytes = Buffer.allocUnsafe(length);
    await source.load(bytes, position);
    noteFacts(disk, path, toPathFacts(source.stats));
    return { bytes, position };
  });
}

async function loadPartLater(path: string, choice: PartChoice, disk: Disk): Promise<FilePart> {
  const [answer] = await askSmall('file', [path], disk, () => loadPartInNode(path, choice, disk));
  if (answer === false) return loadPartInNode(path, choice, disk);
  if (answer && 'position' in answer) return answer;
  noteFile(disk, path, answer);
  return cutPart(path, answer, choice);
}

function settlePart(path: string, choice: PartChoice): FilePart {
  const fetched = fetchedFile(path);
  if (fetched !== undefined) return cutPart(path, fetched, choice);
  const question: DiskQuestion<FilePart> = {
    kind: choice.name,
    isContent: true,
    now: (_, disk) => loadPartNow(path, choice, disk),
    later: (_, disk) => loadPartLater(path, choice, disk),
  };
  return askDisk(question, path);
}

/** Some or all of a file. */
export function loadPart(path: string, choice: PartChoice): FilePart {
  return isSettling() ? settlePart(path, choice) : loadPartNow(path, choice, diskAtHand());
}

/** `loadPart`, which blocks only on a local disk. */
export function loadPartAsync(path: string, call: Call, choice: PartChoice): Promise<FilePart> {
  return loadPartInNode(path, choice, diskOf(call));
}

function wholeFile(checkSize?: (size: number) => void): PartChoice {
  const choose = (size: number) => {
    checkSize?.(size);
    return { position: 0, length: size };
  };
  return { name: 'all', isFleeting: false, choose };
}

/** A whole file. `checkSize` sees its length before the memory is taken. */
export function loadBytes(path: string, checkSize?: (size: number) => void): Buffer {
  return loadPart(path, wholeFile(checkSize)).bytes;
}

/** `loadBytes`, which blocks only on a local disk. */
export async function loadBytesAsync(path: string, call: Call, checkSize?: (size: number) => void): Promise<Buffer> {
  return (await loadPartAsync(path, call, wholeFile(checkSize))).bytes;
}
