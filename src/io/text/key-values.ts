import { delimiterOf, type TextOptions } from './options.js';
import { isBlank } from './sheet.js';

function startsComment(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  return code === 35 || (code === 45 && text.charCodeAt(at + 1) === 45);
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

/** Where `text[from, to)` ends without its trailing blanks and its comment, which starts a word. */
export function endOfValue(text: string, from: number, to: number): number {
  let end = from;
  for (let at = from; at < to; at++) {
    if (isBlank(text.charCodeAt(at))) continue;
    if ((at === from || at > end) && startsComment(text, at)) break;
    end = at + 1;
  }
  return end;
}

/** Appends the bounds of the value in `text[from, to)`: all of it, less blanks, quotes and a comment. */
export function pushValue(bounds: number[], text: string, from: number, to: number): void {
  while (from < to && isBlank(text.charCodeAt(from))) from++;
  const first = from < to ? text.charCodeAt(from) : 0;
  if (first === 34 || first === 39) {
    const close = text.indexOf(text[from], from + 1);
    if (close > 0 && close < to && endOfValue(text, close + 1, to) === close + 1) {
      bounds.push(from + 1, close);
      return;
    }
  }
  bounds.push(from, endOfValue(text, from, to));
}

/** Keys may hold these characters, so one is the delimiter only if every line is written with it. */
const DELIMITED: [string, RegExp][] = [
  ['=', /^[^\s=]+(=|\s+=(\s|$))/],
  [';', /^[^\s;]*\s*;/],
  [',', /^[^\s,]*,\s*([^\s,]+|".*")?$/],
];

function findDelimiter(text: string): string {
  const found = DELIMITED.find(([delimiter, form]) => {
    let all = text.includes(delimiter);
    if (all) forEachLine(text, (from, to) => (all &&= form.test(text.slice(from, to).trimEnd())));
    return all;
  });
  return found?.[0] ?? ' ';
}

/** For each `KEY value` line, four numbers: where its key starts and ends, and where its value does. */
export function parseKeyValues(text: string, options: TextOptions): number[] {
  const delimiter = delimiterOf(options) ?? findDelimiter(text);
  const bounds: number[] = [];
  forEachLine(text, (from, to) => {
    let end = from;
    if (delimiter !== ' ') {
      while (end < to && text[end] !== delimiter) end++;
      if (end === from && !text.slice(from, to).replaceAll(delimiter, '').trim()) return;
      pushValue(bounds, text, from, end++);
    } else if (text.charCodeAt(from) === 34 && (end = text.indexOf('"', from + 1)) > 0 && end < to) {
      bounds.push(from + 1, end++);
    } else {
      for (end = from; end < to && !isBlank(text.charCodeAt(end));) end++;
      bounds.push(from, end);
    }
    pushValue(bounds, text, Math.min(end, to), to);
  });
  return bounds;
}
