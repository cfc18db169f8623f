import { isDateText } from './dates.js';
import { fitsAmongNumbers } from './numbers.js';
import { delimiterOf, type TextOptions } from './options.js';
import { isBlank } from './raw-cells.js';

const HASH = 35;
const DASH = 45;

function startsComment(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  return code === HASH || (code === DASH && text.charCodeAt(at + 1) === DASH);
}

/** Calls `visit` with the bounds of each line that is neither empty nor a comment, less its leading blanks. */
export function forEachLine(text: string, visit: (from: number, to: number) => void): void {
  for (let from = 0, to; from < text.length; from = to + 1) {
    to = text.indexOf('\n', from);
    if (to < 0) to = text.length;
    while (from < to && isBlank(text.charCodeAt(from))) from++;
    if (from < to && !startsComment(text, from)) visit(from, to);
  }
}

/** Whether the rest of a line, which starts with `#` or `--`, is a comment on the value before it. */
type CommentTest = (value: string, rest: string) => boolean;

/** Where `text[from, to)` ends without its trailing blanks and its comment, which starts a word. */
function endOfValue(text: string, from: number, to: number, isComment?: CommentTest): number {
  let end = from;
  for (let at = from; at < to; at++) {
    if (isBlank(text.charCodeAt(at))) continue;
    const isMarked = (at === from || at > end) && startsComment(text, at);
    if (isMarked && (!isComment || isComment(text.slice(from, end), text.slice(at, to)))) break;
    end = at + 1;
  }
  return end;
}

/** Only a number or a date is known to be over when a mark follows. ERT writes text as it is, and no comments. */
const followsNumber: CommentTest = (value) => value !== '' && (fitsAmongNumbers(value) || isDateText(value));

/** After text, a mark that stands alone starts a comment too. `slot #1`, `slot # 1` and `#FF0000` are values. */
const followsNumberOrStandsAlone: CommentTest = (value, rest) =>
  followsNumber(value, rest) || (/^(?:#+|--+)(?:\s|$)/.test(rest) && !/^#\s*\d+\s*$/.test(rest));

/** Appends the bounds of the value in `text[from, to)`: all of it, less blanks, quotes and a comment. */
export function pushValue(bounds: number[], text: string, from: number, to: number, isErts = false): void {
  while (from < to && isBlank(text.charCodeAt(from))) from++;
  if (from < to && (text[from] === '"' || text[from] === "'")) {
    const close = text.indexOf(text[from], from + 1);
    if (close > 0 && close < to && endOfValue(text, close + 1, to) === close + 1) {
      bounds.push(from + 1, close);
      return;
    }
  }
  bounds.push(from, endOfValue(text, from, to, isErts ? followsNumber : followsNumberOrStandsAlone));
}

/** Keys may hold these characters, so one is the delimiter only if every line is written with it. */
const DELIMITED: [string, RegExp][] = [
  ['=', /^[^\s=]+(=|\s+=(\s|$))/],
  [';', /^[^\s;]*\s*;/],
  [',', /^[^\s,]*,\s*([^\s,]+|".*")?$/],
];

function findDelimiter(text: string): string {
  const found = DELIMITED.find(([delimiter, form]) => {
    if (!text.includes(delimiter)) return false;
    let fitsAll = true;
    forEachLine(text, (from, to) => {
      fitsAll &&= form.test(text.slice(from, to).trimEnd());
    });
    return fitsAll;
  });
  return found?.[0] ?? ' ';
}

/** Appends the bounds of a line's first word, or of what it has in quotes. Returns where the rest starts. */
function pushFirstWord(bounds: number[], text: string, from: number, to: number): number {
  const close = text[from] === '"' ? text.indexOf('"', from + 1) : -1;
  if (close > 0 && close < to) {
    bounds.push(from + 1, close);
    return close + 1;
  }
  let end = from;
  while (end < to && !isBlank(text.charCodeAt(end))) end++;
  bounds.push(from, end);
  return end;
}

/**
 * `bounds` has four numbers for each `KEY value` line: where its key starts and ends, and where its value does. `isErts` says
 * that ERT wrote the file.
 */
export function parseKeyValues(
  text: string,
  options: TextOptions,
  isErts = false,
): { delimiter: string; bounds: number[] } {
  const delimiter = delimiterOf(options) ?? findDelimiter(text);
  const bounds: number[] = [];
  forEachLine(text, (from, to) => {
    if (delimiter === ' ') {
      pushValue(bounds, text, pushFirstWord(bounds, text, from, to), to, isErts);
      return;
    }
    let end = from;
    while (end < to && text[end] !== delimiter) end++;
    if (end === from && !text.slice(from, to).replaceAll(delimiter, '').trim()) return;
    pushValue(bounds, text, from, end);
    pushValue(bounds, text, Math.min(end + 1, to), to);
  });
  return { delimiter, bounds };
}

/** Where each value starts and ends. Values stand on lines of their own, or with blanks between them. */
export function findValues(text: string, options: TextOptions): number[] {
  const delimiter = delimiterOf(options)?.charCodeAt(0);
  const separates = (code: number) => isBlank(code) || code === delimiter;
  const bounds: number[] = [];
  forEachLine(text, (at, to) => {
    for (const end = endOfValue(text, at, to); at < end; at++) {
      const from = at;
      while (at < end && !separates(text.charCodeAt(at))) at++;
      if (at > from) bounds.push(from, at);
    }
  });
  return bounds;
}
