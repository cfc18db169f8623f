import { DataError, LimitError, messageOf } from '../../base/errors.js';
import { checkLimit, limits } from '../../base/limits.js';
import { normalizeText } from './decode.js';
import { isLargeInteger } from './numbers.js';

/** Whether a parsed value is a mapping. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function place(text: string, offset: number): string {
  const lines = text.slice(0, offset).split('\n');
  return `line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
}

function checkDepth(depth: number, text: string, offset: number, path: string): void {
  if (depth > limits.nesting) checkLimit('nesting', depth, `the nesting at ${place(text, offset)}`, { path });
}

/** Checks the nesting, and tells whether the text may hold numbers that `JSON.parse` refuses or rounds. */
function surveyJson(text: string, path: string): boolean {
  let [depth, digits, odd] = [0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    digits = code >= 48 && code <= 57 ? digits + 1 : code === 46 ? -Infinity : 0;
    if (code === 34) {
      while (++at < text.length && text.charCodeAt(at) !== 34) if (text.charCodeAt(at) === 92) at++;
    } else if (code === 91 || code === 123) checkDepth(++depth, text, at, path);
    else if (code === 93 || code === 125) depth--;
    else if (code === 78 || code === 73 || digits > 15) odd = true;
  }
  return odd;
}

// eslint-disable-next-line no-control-regex
const STRING = /"[^"\\\x00-\x1f]*(?:\\(?:["\\/bfnrt]|u[\da-fA-F]{4})[^"\\\x00-\x1f]*)*"/.source;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|NaN|-?Infinity/.source;

function respell(token: string): string {
  if (token.startsWith('"')) return token;
  return isLargeInteger(token) ? `"${token}"` : token.replace('NaN', 'null').replace('Infinity', '1e999');
}

/** Where JSON first goes wrong, and what should stand there. Node's own message often has no position. */
function findJsonFault(text: string): [offset: number, expected: string] {
  let at = 0;
  const take = (form: RegExp): string | undefined => {
    while (at < text.length && ' \t\n'.includes(text[at])) at++;
    form.lastIndex = at;
    const token = form.exec(text)?.[0];
    at += token?.length ?? 0;
    return token;
  };
  const [key, value] = [new RegExp(STRING, 'y'), new RegExp(`${STRING}|${NUMBER}|true|false|null|[[{]`, 'y')];
  const closers: string[] = [];
  const close = () => take(closers.at(-1) === '}' ? /\}/y : /\]/y) && closers.pop();
  for (;;) {
    if (closers.at(-1) === '}') {
      if (!take(key)) return [at, 'a name in double quotes'];
      if (!take(/:/y)) return [at, 'a colon'];
    }
    const token = take(value);
    if (!token) return [at, 'a value'];
    if (token === '{' || token === '[') {
      closers.push(token === '{' ? '}' : ']');
      if (!close()) continue;
    }
    while (closers.length && close());
    if (!take(closers.length ? /,/y : /(?!)/y))
      return [at, closers.length ? `a comma or ${closers.at(-1)}` : 'the end'];
  }
}

/** A JSON document. Python's `NaN` becomes `null`, its `Infinity` a number, and an integer that float64 would round, text. */
export function parseJson(text: string, path: string): unknown {
  text = normalizeText(text);
  const odd = surveyJson(text, path);
  try {
    return JSON.parse(odd ? text.replace(new RegExp(`${STRING}|${NUMBER}`, 'g'), respell) : text);
  } catch (cause) {
    const [at, expected] = findJsonFault(text);
    const found = at < text.length ? `found ${text.slice(at, at + 20).split('\n')[0]}` : 'the file ends';
    const message = `not valid JSON at ${place(text, at)}: expected ${expected}, but ${found}`;
    throw new DataError('bad-json', message, { path, cause });
  }
}

/** The depth of a parsed value, counted to just over the limit: an alias can make a value contain itself. */
function depthOf(value: unknown): number {
  let depth = 0;
  for (let level = [value]; depth <= limits.nesting; depth++) {
    const nested = new Set(level.filter((item) => typeof item === 'object' && item !== null));
    if (!nested.size) break;
    level = [...nested].flatMap((item) => Object.values(item) as unknown[]);
  }
  return depth;
}

/** One YAML document, with `<<` merged. Dates stay text, as does an integer that float64 would round. */
export async function parseYaml(text: string, path: string): Promise<unknown> {
  const { parseDocument, visit } = await import('yaml');
  text = normalizeText(text);
  const document = parseDocument(text, { merge: true, prettyErrors: false, logLevel: 'error' });
  for (const { code, pos, message } of document.errors) {
    if (code === 'RESOURCE_EXHAUSTION') checkDepth(Infinity, text, pos[0], path);
    const cause = code === 'MULTIPLE_DOCS' ? 'a second document starts, and only one is read' : message;
    throw new DataError('bad-yaml', `not valid YAML at ${place(text, pos[0])}: ${cause}`, { path });
  }
  visit(document, {
    Collection(_, node, parents) {
      checkDepth(parents.filter((parent) => 'items' in parent).length + 1, text, node.range?.[0] ?? 0, path);
    },
    Scalar(_, node) {
      if (typeof node.value === 'number' && isLargeInteger(node.source ?? '')) node.value = node.source;
    },
  });
  let value: unknown;
  try {
    value = document.toJS({ maxAliasCount: limits.aliases });
  } catch (cause) {
    if (!/alias count/i.test(messageOf(cause))) {
      throw new DataError('bad-yaml', `not valid YAML: ${messageOf(cause)}`, { path, cause });
    }
    const message = `its aliases expand more than ${limits.aliases} times. The limit is "aliases" in setLimits.`;
    throw new LimitError('limit', message, { path, cause });
  }
  checkLimit('nesting', depthOf(value), 'the nesting through its aliases', { path });
  return value;
}

/** The leaves of a parsed document, each under its keys and list positions joined by `separator`. */
export function flattenDocument(value: object, separator: string, lists: 'split' | 'whole'): [string, unknown][] {
  return Object.entries(value as Record<string, unknown>).flatMap(([key, item]): [string, unknown][] => {
    if (!isRecord(item) && !(lists === 'split' && Array.isArray(item))) return [[key, item]];
    const leaves = flattenDocument(item, separator, lists);
    return leaves.length ? leaves.map(([rest, leaf]) => [key + separator + rest, leaf]) : [[key, null]];
  });
}
