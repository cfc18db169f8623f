import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { DataError } from '../../base/errors.js';
import { followLinks, statPath } from '../folder.js';
import { loadText } from '../text/load.js';
import { quote } from '../text/messages.js';
import { parsePlainNumber } from '../text/numbers.js';
import type { TextOptions } from '../text/options.js';
import { expandBracketed, expandDefined, expandVariables, parseConfigWords } from './config-syntax.js';

/** One instruction of ERT's main config, with the environment and the definitions before it substituted. */
export interface Instruction {
  readonly keyword: string;
  readonly args: readonly string[];
  /** The file that it stands in, which may be an included one. */
  readonly path: string;
  /** Counted from 1. */
  readonly line: number;
}

/** A path that a file gives, from the folder of that file. */
export function pathFrom(file: string, given: string): string {
  return isAbsolute(given) ? given : join(dirname(file), given);
}

/** Where a file really is, which is where ERT takes its relative paths from. Without links, the path stays as given. */
function realPlace(path: string): string {
  const real = followLinks(path);
  return real === resolve(path) ? path : real;
}

/** The files that are being read, with one more. A file that includes itself is an error. */
export function including(chain: readonly string[], path: string): string[] {
  const real = followLinks(path);
  if (chain.includes(real)) throw new DataError('include-cycle', 'it includes itself', { path });
  return [...chain, real];
}

/** Far more than any config holds. It keeps a large file of another kind from being read whole. */
const LARGEST = 2 ** 24;

/** Whether a text is ERT's main config, which can have any name. */
export function isErtConfigText(text: string): boolean {
  return /^[ \t]*(?:OBS_CONFIG|NUM_REALI[SZ]ATIONS|RUNPATH)[ \t]+[^\s=]/m.test(text);
}

/** Whether a path is ERT's main config. */
export function isErtConfig(path: string): boolean {
  const stats = statPath(path);
  if (stats?.kind !== 'file') return false;
  return /\.ert$/i.test(path) || (stats.size <= LARGEST && isErtConfigText(loadText(path)));
}

/** The value of an argument such as `RESULT_FILE:rft_%d.txt`. */
export function namedArgument({ args }: Instruction, name: string): string | undefined {
  const at = args.findIndex((arg) => arg.startsWith(`${name}:`));
  // A blank or a quote after the colon puts the value in the next word.
  return at < 0 ? undefined : args[at].slice(name.length + 1) || args.at(at + 1);
}

/** ERT's main config, with its `INCLUDE`s in place. Where a keyword that takes one value is repeated, the last counts. */
export class ErtConfig {
  readonly #instructions: Instruction[] = [];
  readonly #defined: Map<string, string>;
  /** The file, with links followed. */
  readonly path: string;

  /**
   * Reads the file. An `INCLUDE` that is missing is an error, since it could set anything. `<DATE>`, which was the day
   * of the run, is not substituted.
   */
  constructor(path: string, options: TextOptions = {}) {
    this.path = realPlace(path);
    const [folder, name] = [dirname(resolve(this.path)), basename(this.path)];
    this.#defined = new Map([
      ['<CONFIG_PATH>', folder],
      ['<CONFIG_FILE_BASE>', name.split('.')[0]],
      ['<CWD>', folder],
      ['<CONFIG_FILE>', name],
    ]);
    this.#read(this.path, options, []);
  }

  #read(path: string, options: TextOptions, chain: readonly string[]): void {
    const within = including(chain, path);
    const expand = (word: string) => expandDefined(expandVariables(word), this.#defined);
    for (const { keyword, words, line } of parseConfigWords(loadText(path, options))) {
      if (!words.length) continue;
      if (keyword === 'DEFINE') this.#defined.set(words[0], expand(words.slice(1).join(' ')));
      else if (keyword === 'INCLUDE') this.#read(realPlace(pathFrom(path, expand(words[0]))), options, within);
      else this.#instructions.push({ keyword, args: words.map(expand), path, line });
    }
  }

  /** Every use of a keyword, in order. */
  all(keyword: string): Instruction[] {
    return this.#instructions.filter((instruction) => instruction.keyword === keyword);
  }

  /** The first argument of a keyword. */
  text(keyword: string): string | undefined {
    return this.all(keyword).at(-1)?.args[0];
  }

  /** The file or folder that a keyword names, from the folder of the file that it stands in. */
  file(keyword: string): string | undefined {
    const instruction = this.all(keyword).at(-1);
    return instruction && pathFrom(instruction.path, instruction.args[0]);
  }

  /** The number that a keyword gives. Anything else is an error that names the line. */
  number(keyword: string): number | undefined {
    const instruction = this.all(keyword).at(-1);
    if (!instruction) return undefined;
    const { args, path, line } = instruction;
    const value = parsePlainNumber(args[0]);
    if (!Number.isNaN(value)) return value;
    throw new DataError('not-a-number', `line ${line}: ${keyword} needs a number, not ${quote(args[0])}`, { path });
  }

  /**
   * Substitutes as ERT does when it makes a runpath: with every `DEFINE` and `DATA_KW`, wherever it stands. `<IENS>` and
   * `<ITER>` stay.
   */
  expandForRun(text: string): string {
    const dataKeys = this.all('DATA_KW').map(({ args }) => [args[0], args.slice(1).join(' ')] as const);
    return expandBracketed(text, new Map([...this.#defined, ...dataKeys]));
  }
}
