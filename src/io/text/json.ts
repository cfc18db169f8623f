import { DataError } from '../../base/errors.js';
import { limits } from '../../base/limits.js';
import { normalizeText } from './decode.js';
import { checkDepth, place } from './messages.js';
import { isLargeInteger } from './numbers.js';

/** Where the string that opens at `open` closes, or the end of the text. */
function endOfString(text: string, open: number): number {
  for (let at = text.indexOf('"', open + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let before = at - 1;
    while (text[before] === '\\') before--;
    if ((at - before) % 2) return at;
  }
  return text.length;
}

const ODD_NUMBER = /NaN|Infinity|-?\d[-+.\deE]*/y;

function respell(token: string): string {
  if (token === 'NaN') return 'null';
  if (token === 'Infinity') return '1e999';
  return isLargeInteger(token) ? `"${token}"` : token;
}

/** A string, punctuation, or digits that are too few to be rounded. No two of these start alike, so a match never goes back far. */
const PLAIN_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[^"[\]{}NI\d]|\d{1,15}(?!\d)/.source;
const PLAIN_DEPTH = 6;
/** A regular expression needs memory for each token that it has passed. */
const LONGEST_PLAIN = 2 ** 17;

const tokensToDepth = (depth: number): string =>
  depth ? `(?:${PLAIN_TOKEN}|[[{]${tokensToDepth(depth - 1)}[\\]}])*` : `(?:${PLAIN_TOKEN})*`;
const PLAIN_JSON = new RegExp(`^${tokensToDepth(PLAIN_DEPTH)}$`);

/** Whether a text is sure to need no preparing. Finding that out is several times faster than preparing it. */
function isPlainJson(text: string): boolean {
  return text.length <= LONGEST_PLAIN && limits.nesting >= PLAIN_DEPTH && PLAIN_JSON.test(text);
}

/** Checks the nesting, and respells the numbers that `JSON.parse` would refuse or round. */
function prepareJson(text: string, path: string): string {
  let depth = 0;
  let copied = 0;
  let prepared = '';
  for (let at = 0; at < text.length; at++) {
    const mark = text[at];
    if (mark === '"') at = endOfString(text, at);
    else if (mark === '[' || mark === '{') {
      depth++;
      checkDepth(depth, text, at, path);
    } else if (mark === ']' || mark === '}') depth--;
    else if (mark === '-' || (mark >= '0' && mark <= '9') || mark === 'N' || mark === 'I') {
      ODD_NUMBER.lastIndex = at;
      const token = ODD_NUMBER.exec(text)?.[0] ?? text[at];
      const spelled = respell(token);
      if (spelled !== token) {
        prepared += text.slice(copied, at) + spelled;
        copied = at + token.length;
      }
      at += token.length - 1;
    }
  }
  return prepared + text.slice(copied);
}

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|NaN|-?Infinity/.source;

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Where JSON first goes wrong, and what should stand there. Node's own message often has no position. */
function findJsonFault(text: string): [offset: number, expected: string] {
  let at = 0;
  const skipBlanks = () => {
    while (at < text.length && ' \t\n'.includes(text[at])) at++;
  };
  const take = (form: RegExp): string | undefined => {
    skipBlanks();
    form.lastIndex = at;
    const token = form.exec(text)?.[0];
    at += token?.length ?? 0;
    return token;
  };
  const takeString = () => {
    if (take(/(?=")/y) === undefined || !isJson(text.slice(at, endOfString(text, at) + 1))) return undefined;
    at = endOfString(text, at) + 1;
    return 'string';
  };
  const value = new RegExp(`${NUMBER}|true|false|null|[[{]`, 'y');
  const closers: string[] = [];
  const close = () => {
    const isClosed = take(closers.at(-1) === '}' ? /\}/y : /\]/y) !== undefined;
    if (isClosed) closers.pop();
    return isClosed;
  };
  for (;;) {
    if (closers.at(-1) === '}') {
      if (!takeString()) return [at, 'a name in double quotes'];
      if (!take(/:/y)) return [at, 'a colon'];
    }
    const token = takeString() ?? take(value);
    if (!token) return [at, 'a value'];
    if (token === '{' || token === '[') {
      closers.push(token === '{' ? '}' : ']');
      if (!close()) continue;
    }
    let closed = true;
    while (closers.length && closed) closed = close();
    if (!closers.length) {
      skipBlanks();
      return [at, 'the end'];
    }
    if (!take(/,/y)) return [at, `a comma or ${closers.at(-1)}`];
  }
}

/** A JSON document. Python's `NaN` becomes `null`, its `Infinity` a number, and an integer from 2^53 on, text. */
export function parseJson(text: string, path: string): unknown {
  text = normalizeText(text);
  const prepared = isPlainJson(text) ? text : prepareJson(text, path);
  try {
    return JSON.parse(prepared);
  } catch (cause) {
    const [at, expected] = findJsonFault(text);
    const found = at < text.length ? `found ${text.slice(at, at + 20).split('\n')[0]}` : 'the file ends';
    const message = `not valid JSON at ${place(text, at)}: expected ${expected}, but ${found}`;
    throw new DataError('bad-json', message, { path, cause });
  }
}
