import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { DataError } from '../../base/errors.js';
import { followLinks, statPath } from '../folder.js';
import { loadText } from '../text/load.js';
import { quote } from '../text/messages.js';
import { parsePlainNumber } from '../text/numbers.js';
import type { TextOptions } from '../text/options.js';

/** One instruction of ERT's main config, with the environment and the definitions before it substituted. */
export interface Instruction {
  readonly keyword: string;
  /** Without their quotes. */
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
  if (!stats?.isFile()) return false;
  return /\.ert$/i.test(path) || (stats.size <= LARGEST && isErtConfigText(loadText(path)));
}

/** The value of an argument such as `RESULT_FILE:rft_%d.txt`. */
export function namedArgument({ args }: Instruction, name: string): string | undefined {
  const at = args.findIndex((arg) => arg.startsWith(`${name}:`));
  // A blank or a quote after the colon puts the value in the next word.
  return at < 0 ? undefined : args[at].slice(name.length + 1) || args.at(at + 1);
}

/** Longer than any path. It bounds a quoted word, and stops definitions that use themselves from growing without end. */
const LONGEST = 8192;

/** A backslash hides the next character, and stays. */
const quoted = (mark: string) => String.raw`${mark}((?:\\.|[^${mark}\\\n]){0,${LONGEST}})${mark}`;

/**
 * The end of a line, which a backslash continues; a comment; a word in either kind of quotes; or a bare word. So `--` and
 * `'` are letters inside a word: `top--amp.txt` is a name. A quote that is not closed on its line is a letter too.
 */
const TOKEN = new RegExp(String.raw`\\?\n|--[^\n]*|${quoted('"')}|${quoted("'")}|([^\s"]+|")`, 'g');

/** Splits a main config as ERT does, into instructions in which nothing is substituted yet. */
function* parseInstructions(text: string, path: string): Generator<Instruction> {
  let words: string[] = [];
  let [firstLine, line] = [1, 1];
  for (const [token, inDouble, inSingle, bare] of `${text}\n\n`.matchAll(TOKEN)) {
    const word = inDouble ?? inSingle ?? bare;
    if (word !== undefined) words.push(word);
    if (token.endsWith('\n')) line++;
    if (token !== '\n') continue;
    if (words.length > 1) yield { keyword: words[0], args: words.slice(1), path, line: firstLine };
    [words, firstLine] = [[], line];
  }
}

/** How often a word is gone through for keys that an earlier substitution has formed. */
const ROUNDS = 10;

function replace(text: string, key: string, value: string): string {
  if (!key || !text.includes(key)) return text;
  const pieces = text.split(key);
  const length = text.length + (pieces.length - 1) * (value.length - key.length);
  return length > LONGEST ? text : pieces.join(value);
}

/** Replaces each `$NAME` that is set. As in ERT, nothing need end the name: `$USER_2` is `$USER` and `_2`. */
function expandVariables(word: string): string {
  return word.replace(/\$(\w{1,256})/g, (whole, name: string) => {
    for (let length = name.length; length > 0; length--) {
      const variable = name.slice(0, length);
      if (Object.hasOwn(process.env, variable)) return `${process.env[variable]}${name.slice(length)}`;
    }
    return whole;
  });
}

/** Replaces the keys in angle brackets, also those that their values hold. Unknown ones stay. */
function expandBracketed(word: string, defined: ReadonlyMap<string, string>): string {
  let text = word;
  for (let round = 0; round < ROUNDS; round++) {
    const before = text;
    for (const key of new Set(text.match(/<[^<>]+>/g))) text = replace(text, key, defined.get(key) ?? key);
    if (text === before) break;
  }
  return text;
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
    for (const instruction of parseInstructions(loadText(path, options), path)) {
      const { keyword, args } = instruction;
      if (keyword === 'DEFINE') this.#defined.set(args[0], this.#expand(args.slice(1).join(' ')));
      else if (keyword === 'INCLUDE') this.#read(realPlace(pathFrom(path, this.#expand(args[0]))), options, within);
      else this.#instructions.push({ ...instruction, args: args.map((word) => this.#expand(word)) });
    }
  }

  /** Substitutes the environment, and the keys of `DEFINE` in their order. A key is any text, and counts inside a word too. */
  #expand(word: string): string {
    let text = expandVariables(word);
    for (const [key, value] of this.#defined) text = replace(text, key, value);
    return expandBracketed(text, this.#defined);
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
