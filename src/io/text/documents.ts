import { DataError, messageOf } from '../../base/errors.js';
import { normalizeText } from './decode.js';
import { checkNesting } from './messages.js';
import { isLargeInteger } from './numbers.js';

export { parseYaml } from './yaml.js';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|Infinity|-?\d[-+.\deE]*/g;

/** A token that `JSON.parse` would refuse or round, as one that it takes. */
function respell(token: string): string {
  if (token === 'NaN') return 'null';
  if (token === 'Infinity') return '1e999';
  return isLargeInteger(token) ? `"${token}"` : token;
}

/** A JSON document. Python's `NaN` becomes `null`, its `Infinity` a number, and an integer from 2^53 on, text. */
export function parseJson(text: string, path: string): unknown {
  text = normalizeText(text);
  let document: unknown;
  try {
    document = JSON.parse(/NaN|Infinity|\d{16}/.test(text) ? text.replace(STRING_OR_NUMBER, respell) : text);
  } catch (cause) {
    throw new DataError('bad-json', `not valid JSON: ${messageOf(cause).replace(/\s+/g, ' ')}`, { path, cause });
  }
  checkNesting(document, path);
  return document;
}

/** Whether a parsed value is a mapping. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The leaves of a parsed document, each under its keys and list positions joined by `separator`. */
export function flattenDocument(value: object, separator: string, lists: 'split' | 'whole'): [string, unknown][] {
  return Object.entries(value as Record<string, unknown>).flatMap(([key, item]): [string, unknown][] => {
    if (!isRecord(item) && !(lists === 'split' && Array.isArray(item))) return [[key, item]];
    const leaves = flattenDocument(item, separator, lists);
    return leaves.length ? leaves.map(([rest, leaf]) => [key + separator + rest, leaf]) : [[key, null]];
  });
}
