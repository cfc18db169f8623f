// Files that are read whole, or at one end. These block, unless they are called within `settle`.
import { missingFile, NotFoundError } from '../base/errors.js';
import { fileGuard } from '../base/file-guard.js';
import type { Disk } from './disk/disk.js';
import type { ByteRange } from './disk/ranges.js';
import { askDisk, type FetchedFiles, fetchedFile } from './disk/settle.js';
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

/** Picks a part of a file from its size. */
type PartChooser = (size: number) => ByteRange;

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
    noteFacts(disk, paths[n], file && { kind: 'file', size: file.bytes.length, mtimeMs: file.mtimeMs });
  });
  return fetched;
}

function cutPart(path: string, file: SmallFile | null, choose: PartChooser): FilePart {
  if (!file) throw missingFile(path);
  fileGuard()?.admitInput(path, file);
  const { position, length } = choose(file.bytes.length);
  return { bytes: Buffer.from(file.bytes.buffer, file.bytes.byteOffset + position, length), position };
}

function loadPartNow(path: string, choose: PartChooser, disk: Disk | undefined): FilePart {
  const source = openNow(path, disk);
  try {
    const { position, length } = choose(source.size);
    const bytes = Buffer.allocUnsafe(length);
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

async function loadPartLater(path: string, choose: PartChooser, disk: Disk): Promise<FilePart> {
  const loadInNode = () =>
    withSource(path, disk, async (source) => {
      const { position, length } = choose(source.size);
      const bytes = Buffer.allocUnsafe(length);
      await source.load(bytes, position);
      return { bytes, position };
    });
  const [answer] = await askSmall('file', [path], disk, loadInNode);
  if (answer === false) return loadInNode();
  return answer && 'position' in answer ? answer : cutPart(path, answer, choose);
}

/** The part of a file that `choose` picks. `part` names the choice. */
export function loadPart(path: string, part: string, choose: PartChooser): FilePart {
  const fetched = fetchedFile(path);
  if (fetched !== undefined) return cutPart(path, fetched, choose);
  return askDisk({
    key: `${part} of ${path}`,
    isContent: true,
    now: (disk) => loadPartNow(path, choose, disk),
    later: (disk) => loadPartLater(path, choose, disk),
  });
}

/** A whole file. `checkSize` sees its length before the memory is taken. */
export function loadBytes(path: string, checkSize?: (size: number) => void): Buffer {
  return loadPart(path, 'all', (size) => {
    checkSize?.(size);
    return { position: 0, length: size };
  }).bytes;
}
