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
