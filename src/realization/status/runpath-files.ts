// Reads the small files of a runpath. The rest of this folder only decodes what has been read.
import type { Call } from '../../base/call.js';
import { FmuError, NotFoundError } from '../../base/errors.js';
import { listFolder, listFolderAsync, mayBlock, pathIn, statPath, statPathAsync } from '../../io/folder.js';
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
    const files = new RunpathFiles(runpath);
    for (const choose of [listRunpath, ...choices]) {
      for (const [what, name] of choose(files)) {
        try {
          files.#contents.set(`${what} ${name}`, read(what, files.pathOf(name)));
        } catch (error) {
          files.#keepFault(name, error);
        }
      }
    }
    return files;
  }

  /** As `load`, with the files of each choice read at once. */
  static async loadAsync(runpath: string, choices: readonly FileChoice[], call: Call): Promise<RunpathFiles> {
    if (mayBlock(runpath, call)) return RunpathFiles.load(runpath, choices);
    const files = new RunpathFiles(runpath);
    const readOne = ([what, name]: Wanted) =>
      readAsync(what, files.pathOf(name), call).then(
        (content) => files.#contents.set(`${what} ${name}`, content),
        (error: unknown) => files.#keepFault(name, error),
      );
    for (const choose of [listRunpath, ...choices]) await Promise.all(choose(files).map(readOne));
    return files;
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

const listRunpath: FileChoice = () => [['names', '.']];

/** Asks for the same of several files in the runpath itself, as far as they are there. */
export function wantPresent(files: RunpathFiles, what: Wanted[0], names: readonly string[]): Wanted[] {
  return names.filter((name) => files.has(name)).map((name) => [what, name]);
}
