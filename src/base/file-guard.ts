import fs from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { UsageError } from './errors.js';

/** What tells one file from another, whichever name or link leads to it. */
interface FileNumbers {
  readonly dev: number;
  readonly ino: number;
}

const keyOf = ({ dev, ino }: FileNumbers) => `${dev} ${ino}`;

function attempt<T>(lookUp: () => T): T | undefined {
  try {
    return lookUp();
  } catch {
    return undefined;
  }
}

/** Where a path leads once its links are followed, also if nothing is there yet. */
function finalPlace(path: string, links = 0): string {
  const real = attempt(() => fs.realpathSync.native(path));
  if (real !== undefined || dirname(path) === path) return real ?? path;
  const folder = finalPlace(dirname(path), links);
  const link = links < 40 ? attempt(() => fs.readlinkSync(path)) : undefined;
  if (link === undefined) return join(folder, basename(path));
  return finalPlace(isAbsolute(link) ? link : `${folder}/${link}`, links + 1);
}

function isSameFile(a: string, b: string): boolean {
  const [left, right] = [a, b].map((path) => attempt(() => fs.statSync(path, { bigint: true })));
  if (left && right) return left.dev === right.dev && left.ino === right.ino;
  return finalPlace(a) === finalPlace(b);
}

function refuse(output: string, other: string, role: string): UsageError {
  const cause = output === other ? `it is also ${role}` : `it is the same file as ${other}, ${role}`;
  return new UsageError('same-file', `${cause}, so it is not written. Choose another name`, { path: output });
}

const AN_INPUT = 'an input of this command';
const AN_OUTPUT = 'another output of this command';

/** Keeps a command from writing over a file that it reads, or over another that it writes. */
export class FileGuard {
  readonly #inputs = new Map<string, string>();
  /** The outputs that are named in advance and exist, so that reading one can stop the command before its work. */
  readonly #replaced = new Map<string, string>();
  /** The name under which each place has been written. A command that watches writes under one name many times. */
  readonly #written = new Map<string, string>();
  readonly #renewed = new Set<string>();
  #last: string | undefined;

  /** `output` is the file or folder of the result. `last` is a file that is written after all else. */
  constructor(output: string | undefined, last: string | undefined) {
    this.#last = last;
    if (output !== undefined && last !== undefined) {
      if (isSameFile(output, last)) throw refuse(last, output, AN_OUTPUT);
      if (finalPlace(last).startsWith(finalPlace(output) + sep)) {
        const cause = `it lies in ${output}, ${AN_OUTPUT}. Choose another folder`;
        throw new UsageError('same-file', cause, { path: last });
      }
    }
    for (const path of [output, last]) {
      const stats = path === undefined ? undefined : attempt(() => fs.statSync(path));
      if (path !== undefined && stats?.isFile()) this.#replaced.set(keyOf(stats), path);
    }
  }

  /** Hears of an earlier output that is read only to see whether it may be replaced. That makes it no input. */
  admitRenewal(path: string): void {
    this.#renewed.add(path);
  }

  /** Hears of a file that has been opened for reading. */
  admitInput(path: string, numbers: FileNumbers): void {
    if (this.#renewed.has(path)) return;
    const key = keyOf(numbers);
    this.#inputs.set(key, path);
    const output = this.#replaced.get(key);
    if (output !== undefined && isSameFile(output, path)) throw refuse(output, path, AN_INPUT);
  }

  /** Throws unless `path` may be written. */
  admitOutput(path: string): void {
    const stats = attempt(() => fs.statSync(path));
    const input = stats && this.#inputs.get(keyOf(stats));
    // Equal numbers are only a hint: those of a deleted file are used again, and large ones are rounded.
    if (input !== undefined && isSameFile(path, input)) throw refuse(path, input, AN_INPUT);
    if (this.#last !== undefined && isSameFile(path, this.#last)) throw refuse(path, this.#last, AN_OUTPUT);
    const place = finalPlace(path);
    const earlier = this.#written.get(place) ?? path;
    if (earlier !== path) throw refuse(path, earlier, AN_OUTPUT);
    this.#written.set(place, path);
  }

  /** Lets the last file be written. */
  releaseLast(): void {
    this.#last = undefined;
  }
}

let current: FileGuard | undefined;

/** Makes every read and write of this process pass a guard. Only commands do: a script may well rewrite what it read. */
export function setFileGuard(guard: FileGuard | undefined): void {
  current = guard;
}

/** The guard of the command that is running, if one is. */
export function fileGuard(): FileGuard | undefined {
  return current;
}
