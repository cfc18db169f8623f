// Reads the small files of a runpath. The rest of this folder only decodes what has been read.
import type { Call } from '../../base/call.js';
import { FmuError, NotFoundError } from '../../base/errors.js';
import { mayBlock } from '../../io/disk.js';
import { listFolder, listFolderAsync, pathIn, statPath, statPathAsync } from '../../io/folder.js';
import { loadLog, loadLogAsync, type LogPart } from '../../io/text/load.js';

/** What is wanted of a path in the runpath: a folder's names, or a file's time, its text, or one end of that. */
export type Wanted = readonly [what: 'names' | 'time' | LogPart, name: string];

/** Chooses what to read next, from what has been read so far. */
export type FileChoice = (files: RunpathFiles) => Wanted[];

type FileContent = string[] | number | string | undefined;

function read(what: Wanted[0], path: string): FileContent {
  if (what === 'names') return listFolder(path);
  if (what === 'time') return statPath(path)?.mtimeMs;
  return loadLog(path, what);
}

async function readAsync(what: Wanted[0], path: string, call: Call): Promise<FileContent> {
  if (what === 'names') return listFolderAsync(path, call);
  if (what === 'time') return (await statPathAsync(path, call))?.mtimeMs;
  return loadLogAsync(path, call, what);
}

/** What has been read in a runpath. Whatever is missing or unreadable has no content. */
export class RunpathFiles {
  readonly #contents = new Map<string, FileContent>();
  readonly #faults = new Map<string, FmuError>();

  private constructor(readonly runpath: string) {}

  /** Lists a runpath, and then reads what each choice asks for. */
  static load(runpath: string, choices: readonly FileChoice[]): RunpathFiles {
    return new RunpathFiles(runpath).#read([() => [['names', '.']], ...choices]);
  }

  /** As `load`, with the files of each choice read at once. `listing` gives the runpath's names. */
  static async loadAsync(
    runpath: string,
    choices: readonly FileChoice[],
    call: Call,
    listing = listFolderAsync(runpath, call),
  ): Promise<RunpathFiles> {
    const files = new RunpathFiles(runpath);
    const keep = ([what, name]: Wanted, reading: Promise<FileContent>) =>
      reading.then(
        (content) => files.#contents.set(`${what} ${name}`, content),
        (error: unknown) => files.#keepFault(name, error),
      );
    await keep(['names', '.'], listing);
    if (mayBlock(runpath, call)) return files.#read(choices);
    for (const choose of choices) {
      await Promise.all(
        choose(files).map(([what, name]) => keep([what, name], readAsync(what, files.pathOf(name), call))),
      );
    }
    return files;
  }

  #read(choices: readonly FileChoice[]): this {
    for (const choose of choices) {
      for (const [what, name] of choose(this)) {
        try {
          this.#contents.set(`${what} ${name}`, read(what, this.pathOf(name)));
        } catch (error) {
          this.#keepFault(name, error);
        }
      }
    }
    return this;
  }

  #keepFault(name: string, error: unknown): void {
    if (!(error instanceof FmuError)) throw error;
    if (!(error instanceof NotFoundError)) this.#faults.set(name, error);
  }

  pathOf(name: string): string {
    return pathIn(this.runpath, name);
  }

  names(folder = '.'): readonly string[] {
    return (this.#contents.get(`names ${folder}`) as string[] | undefined) ?? [];
  }

  /** Whether the runpath itself holds a name. */
  has(name: string): boolean {
    return this.names().includes(name);
  }

  /** When a file was last written. */
  time(name: string): number | undefined {
    return this.#contents.get(`time ${name}`) as number | undefined;
  }

  text(name: string, part: LogPart = 'text'): string | undefined {
    return this.#contents.get(`${part} ${name}`) as string | undefined;
  }

  /** Why something that is there could not be read. The runpath itself is `.`. */
  fault(name: string): FmuError | undefined {
    return this.#faults.get(name);
  }
}

/** Asks for the same of several files in the runpath itself, as far as they are there. */
export function wantPresent(files: RunpathFiles, what: Wanted[0], names: readonly string[]): Wanted[] {
  return names.filter((name) => files.has(name)).map((name) => [what, name]);
}
