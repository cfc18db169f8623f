// The words of ERT's main config, and what is substituted in them.

/** One instruction of ERT's main config, before anything is substituted. */
export interface ConfigWords {
  readonly keyword: string;
  /** Without their quotes. */
  readonly words: readonly string[];
  /** Counted from 1. */
  readonly line: number;
}

/** Blanks. A backslash at the end of a line is one, if it starts a word. */
const BLANKS = /(?:[^\S\n]|\\\n)+/y;
const BARE_WORD = /[^\s"]+/y;

function matchAt(pattern: RegExp, text: string, at: number): string {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0] ?? '';
}

function endOfLine(text: string, at: number): number {
  const end = text.indexOf('\n', at);
  return end < 0 ? text.length : end;
}

/** Where the quote that opens at `at` is closed on its line, or -1. A backslash hides the next character, and stays. */
function findClosingQuote(text: string, at: number): number {
  for (let next = at + 1; next < text.length && text[next] !== '\n'; next++) {
    if (text[next] === text[at]) return next;
    if (text[next] === '\\' && text[next + 1] !== '\n') next++;
  }
  return -1;
}

/** The word that starts at `at`, and where it ends. A single quote inside a word is a letter like any other. */
function wordAt(text: string, at: number): { word: string; end: number } {
  const closing = text[at] === '"' || text[at] === "'" ? findClosingQuote(text, at) : -1;
  if (closing >= 0) return { word: text.slice(at + 1, closing), end: closing + 1 };
  const word = matchAt(BARE_WORD, text, at) || text[at];
  return { word, end: at + word.length };
}

/** Splits a main config as ERT does. `--` starts a comment only where a word could start: `top--amp.txt` is a name. */
export function* parseConfigWords(text: string): Generator<ConfigWords> {
  let line = 1;
  for (let at = 0; at < text.length; at++, line++) {
    const firstLine = line;
    const words: string[] = [];
    while (at < text.length && text[at] !== '\n') {
      const blanks = matchAt(BLANKS, text, at);
      if (blanks) {
        at += blanks.length;
        line += blanks.split('\n').length - 1;
      } else if (text.startsWith('--', at)) {
        at = endOfLine(text, at);
      } else {
        const { word, end } = wordAt(text, at);
        words.push(word);
        at = end;
      }
    }
    if (words.length) yield { keyword: words[0], words: words.slice(1), line: firstLine };
  }
}

/** Longer than any path. It stops definitions that use themselves from growing without end. */
const LONGEST = 8192;
/** How often a word is gone through for keys that an earlier substitution has formed. */
const ROUNDS = 10;

function replace(text: string, key: string, value: string): string {
  if (!key || !text.includes(key)) return text;
  const pieces = text.split(key);
  const length = text.length + (pieces.length - 1) * (value.length - key.length);
  return length > LONGEST ? text : pieces.join(value);
}

/** Replaces each `$NAME` that is set. As in ERT, nothing need end the name: `$USER_2` is `$USER` and `_2`. */
export function expandVariables(word: string): string {
  return word.replace(/\$(\w{1,256})/g, (whole, name: string) => {
    for (let length = name.length; length > 0; length--) {
      const variable = name.slice(0, length);
      if (Object.hasOwn(process.env, variable)) return `${process.env[variable]}${name.slice(length)}`;
    }
    return whole;
  });
}

/** Replaces the keys in angle brackets, also those that their values hold. Unknown ones stay. */
export function expandBracketed(word: string, defined: ReadonlyMap<string, string>): string {
  let text = word;
  for (let round = 0; round < ROUNDS; round++) {
    const before = text;
    for (const key of new Set(text.match(/<[^<>]+>/g))) text = replace(text, key, defined.get(key) ?? key);
    if (text === before) break;
  }
  return text;
}

/** Replaces the keys of `DEFINE` in their order. A key is any text, and counts inside a word too. */
export function expandDefined(word: string, defined: ReadonlyMap<string, string>): string {
  let text = word;
  for (const [key, value] of defined) text = replace(text, key, value);
  return expandBracketed(text, defined);
}
