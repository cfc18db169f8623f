// JSON and YAML documents.
import { DataError, LimitError, messageOf } from '../../base/errors.js';
import { checkLimit, describeLimit, limits } from '../../base/limits.js';
import { normalizeText } from './load.js';
import { checkDepth, place } from './messages.js';
import { isHeadingOfNames } from './names.js';
import { isLargeInteger } from './numbers.js';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|Infinity|-?\d[-+.\deE]*/g;

/** Throws a `LimitError` if a parsed document is nested too deeply. An alias can make one contain itself. */
function checkNesting(value: unknown, path: string, depth = 1): void {
  if (typeof value !== 'object' || value === null) return;
  checkLimit('nesting', depth, 'its nesting', { path });
  for (const item of Object.values(value)) checkNesting(item, path, depth + 1);
}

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

function isFieldOfNames(field: string): boolean {
  return isHeadingOfNames(field) || /^(?:key|histvec|localpath|comment|version)$/.test(field);
}

/**
 * One YAML document, with `<<` merged. Dates stay text, as does an integer from 2^53 on, and a name that would lose its
 * spelling as a number, such as `well: 007`.
 */
export async function parseYaml(text: string, path: string): Promise<unknown> {
  const { Composer, isPair, isScalar, Lexer, Parser, visit } = await import('yaml');
  text = normalizeText(text);
  const parser = new Parser();
  const fault = (offset: number, cause: string) =>
    new DataError('bad-yaml', `not valid YAML at ${place(text, offset)}: ${cause}`, { path });
  // Feeding the parser here stops a document that nests too deeply before its tree is built, and a broken one before
  // an error is made for each of its tokens.
  let errors = 0;
  function* tokens() {
    for (const lexeme of new Lexer().lex(text)) {
      for (const token of parser.next(lexeme)) {
        yield token;
        if (token.type === 'error') errors++;
        if (errors > 10) return;
      }
      // Beside the open collections, the stack has the document and perhaps a scalar.
      checkDepth(parser.stack.length - 2, text, parser.offset, path);
    }
    yield* parser.end();
  }
  // The library's own check for repeated keys compares each with all before it.
  const composer = new Composer({ merge: true, logLevel: 'error', uniqueKeys: false });
  const [document, ...others] = composer.compose(tokens(), true, text.length);
  for (const { pos, message } of document.errors) throw fault(pos[0], message);
  for (const { range } of others) throw fault(range[0], 'a second document starts, and only one is read');
  visit(document, {
    Map(_, { items }) {
      const seen = new Set<string>();
      for (const { key } of items) {
        if (!isScalar(key) || typeof key.value === 'symbol') continue;
        // The keys 1.1 and 1.10 are two names, though they are one number.
        const name = `${typeof key.value} ${key.source}`;
        if (seen.has(name)) throw fault(key.range?.[0] ?? 0, 'Map keys must be unique');
        seen.add(name);
      }
    },
    Scalar(role, node, ancestors) {
      const { value, source = '' } = node;
      if (typeof value !== 'number') return;
      const key = ancestors.findLast(isPair)?.key;
      const isName = role === 'key' || (isScalar(key) && isFieldOfNames(String(key.value)));
      if ((isName && String(value) !== source) || isLargeInteger(source)) node.value = source;
    },
  });
  let value: unknown;
  try {
    value = document.toJS({ maxAliasCount: limits.aliases });
  } catch (cause) {
    if (!/alias count/i.test(messageOf(cause))) {
      throw new DataError('bad-yaml', `not valid YAML: ${messageOf(cause)}`, { path, cause });
    }
    const message = `its aliases expand more than ${limits.aliases} times. ${describeLimit('aliases')}`;
    throw new LimitError('limit', message, { path, cause });
  }
  checkNesting(value, path);
  return value;
}
