import { UsageError } from './errors.js';
import { formatOption } from './command-names.js';
import { suggest } from './wording.js';

/** What an option takes: a `typeof` name, `strings` (one or a list), `any` (checked by its user), or a list of choices. */
export type OptionRule =
  'boolean' | 'number' | 'string' | 'function' | 'object' | 'strings' | 'any' | readonly string[];

/** A rule for each option in `T`, but those that every call has. */
export type OptionRules<T> = { readonly [K in Exclude<keyof T, 'strict' | 'signal' | 'onProgress'>]-?: OptionRule };

/** A value as an error message shows it. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return `"${value}"`;
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** Throws a `UsageError` unless `value` meets `rule`. `what` names the argument. */
export function checkValue(what: string, value: unknown, rule: OptionRule): void {
  let expected: string | undefined;
  if (typeof rule !== 'string') {
    if (!rule.includes(value as string)) expected = `one of ${rule.join(', ')}`;
  } else if (rule === 'strings') {
    if (![value].flat().every((item) => typeof item === 'string')) expected = 'a string or a list of strings';
  } else if (rule !== 'any' && (typeof value !== rule || value === null || Number.isNaN(value))) {
    expected = rule === 'object' ? 'an object' : `a ${rule}`;
  }
  if (expected) throw new UsageError('bad-option', `${what} must be ${expected}, not ${describeValue(value)}.`);
}

/** Throws a `UsageError` for an option that `call` does not have, or one with a value of the wrong type. */
export function checkOptions(call: string, options: unknown, rules: Readonly<Record<string, OptionRule>>): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new UsageError('bad-option', `${call} takes its options as an object, not ${describeValue(options)}.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      throw new UsageError('unknown-option', `${call} has no option "${name}".${suggest(name, Object.keys(rules))}`);
    }
    if (value !== undefined) checkValue(`${call}: ${formatOption(name)}`, value, rules[name]);
  }
}

/** One value or a list of them, as a list. `undefined` gives an empty one. */
export function toList<T>(value: T | readonly T[] | undefined): T[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? [...(value as readonly T[])] : [value as T];
}

/** A list of realization indices, or ranges such as `'0-9,15'`. */
export type Indices = number | readonly number[] | string;

function itemsOf(given: Indices): unknown[] {
  if (typeof given === 'string') return given.split(',');
  return ArrayBuffer.isView(given) ? Array.from(given as unknown as ArrayLike<number>) : toList(given);
}

/** Ranges of indices, both ends included. */
export function parseIndices(what: string, given: Indices): [number, number][] {
  const items = itemsOf(given);
  return items.map((item) => {
    const match =
      typeof item === 'string' || typeof item === 'number'
        ? /^\s*(\d{1,9})\s*(?:-\s*(\d{1,9})\s*)?$/.exec(String(item))
        : null;
    const [from, to] = [Number(match?.[1]), Number(match?.[2] ?? match?.[1])];
    if (from <= to) return [from, to];
    throw new UsageError(
      'bad-option',
      `${formatOption(what)} must be indices, or ranges such as "0-9,15", and ${describeValue(item)} is neither.`,
    );
  });
}

export function inRanges(ranges: readonly [number, number][], index: number): boolean {
  return ranges.some(([from, to]) => index >= from && index <= to);
}
