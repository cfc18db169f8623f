// Files of `KEY value` lines, of one value, and of values with blanks between them.
import { isDateText } from './dates.js';
import { fitsAmongNumbers } from './numbers.js';
import { delimiterOf, type TextOptions } from './options.js';
import { indexOrEnd, isBlank } from './raw-cells.js';

const startsComment = (text: string, at: number) => text[at] === '#' || (text[at] === '-' && text[at + 1] === '-');

/** The bounds of each line that is neither empty nor a comment, less its leading blanks. */
export function findLines(text: string): [from: number, to: number][] {
  const lines: [number, number][] = [];
  for (let from = 0, to; from < text.length; from = to + 1) {
    to = indexOrEnd(text, '\n', from);
    while (from < to && isBlank(text.charCodeAt(from))) from++;
    if (from < to && !startsComment(text, from)) lines.push([from, to]);
  }
  return lines;
}

/**
 * Whether `rest`, which starts with `#` or `--`, is a comment. A number or a date is known to be over. After text, the mark must
 * stand alone: `slot #1`, `slot # 1` and `#FF0000` are values. ERT writes text as it is, and no comments.
 */
function isComment(value: string, rest: string, isErts: boolean): boolean {
  if (value && (fitsAmongNumbers(value) || isDateText(value))) return true;
  return !isErts && /^(?:#+|--+)(?:\s|$)/.test(rest) && !/^#\s*\d+\s*$/.test(rest);
}

/** The bounds of the value in `text[from, to)`: all of it, less blanks, quotes and a comment. An empty one has 0 and 0. */
export function findValue(text: string, from: number, to: number, isErts = false): [from: number, to: number] {
  while (from < to && isBlank(text.charCodeAt(from))) from++;
  const isQuote = text[from] === '"' || text[from] === "'";
  const quoted = isQuote && /^(?:"[^"]*"|'[^']*')(?=\s*(?:#|--|$))/.exec(text.slice(from, to));
  if (quoted) return quoted[0].length > 2 ? [from + 1, from + quoted[0].length - 1] : [0, 0];
  let end = from;
  for (let at = from; at < to; at++) {
    if (isBlank(text.charCodeAt(at))) continue;
    const isMarked = (at === from || at > end) && startsComment(text, at);
    if (isMarked && isComment(text.slice(from, end), text.slice(at, to), isErts)) break;
    end = at + 1;
  }
  return end > from ? [from, end] : [0, 0];
}

/** Keys may hold these characters, so one is the delimiter only if every line is written with it. */
const DELIMITED: [string, RegExp][] = [
  ['=', /^[^\s=]+(=|\s+=(\s|$))/],
  [';', /^[^\s;]*\s*;/],
  [',', /^[^\s,]*,\s*([^\s,]+|".*")?$/],
];

function findDelimiter(text: string, lines: readonly [number, number][]): string {
  const fitsAll = (form: RegExp) => lines.every((line) => form.test(text.slice(...line).trimEnd()));
  return DELIMITED.find(([delimiter, form]) => text.includes(delimiter) && fitsAll(form))?.[0] ?? ' ';
}

/** A line's first word, or what it has in quotes. */
const KEY = /"[^"\n]*"|[^ \t\u00a0\n]+/y;

/** The key of each `KEY value` line, and where its value starts and ends. `isErts` says that ERT wrote the file. */
export function parseKeyValues(text: string, options: TextOptions, isErts: boolean) {
  const lines = findLines(text);
  const delimiter = delimiterOf(options) ?? findDelimiter(text, lines);
  const keys: string[] = [];
  const bounds: number[] = [];
  for (const [from, to] of lines) {
    if (delimiter === ' ') {
      KEY.lastIndex = from;
      KEY.test(text);
      const key = text.slice(from, KEY.lastIndex);
      const value = findValue(text, KEY.lastIndex, to, isErts);
      keys.push(key[0] === '"' && key.endsWith('"') ? key.slice(1, -1) : key);
      bounds.push(value[0], value[1]);
    } else if (text.slice(from, to).replaceAll(delimiter, '').trim()) {
      const end = from + text.slice(from, to).split(delimiter, 1)[0].length;
      keys.push(text.slice(...findValue(text, from, end)));
      bounds.push(...findValue(text, end + 1, to));
    }
  }
  return { delimiter, keys, bounds };
}

/** Where each value starts and ends. Values stand on lines of their own, or with blanks between them. */
export function findValues(text: string, options: TextOptions): number[] {
  const delimiter = delimiterOf(options)?.charCodeAt(0);
  const separates = (code: number) => isBlank(code) || code === delimiter;
  const bounds: number[] = [];
  for (const [start, to] of findLines(text)) {
    for (let at = start; at < to && !startsComment(text, at); at++) {
      const from = at;
      while (at < to && !separates(text.charCodeAt(at))) at++;
      if (at > from) bounds.push(from, at);
    }
  }
  return bounds;
}
