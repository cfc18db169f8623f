import { UsageError } from './errors.js';

/**
 * The longest pattern, in characters: far more than any name needs, and far less than a regular expression can hold.
 */
const LONGEST = 1024;
/** Stands for a star while a pattern is translated. No escaped text has it. */
const STAR = '[^]*';

/** Whether a name holds `*`, `?` or a `[...]` class. */
export function hasWildcard(pattern: string): boolean {
  return /[*?]|^[^[]*\[.+\]/.test(pattern);
}

/** The text that every name which matches a wildcard starts with. */
export function literalStart(pattern: string): string {
  return pattern.split(/[*?[]/, 1)[0];
}

/** A shell-style wildcard as a regular expression that matches whole names. All else is literal. */
export function wildcardToRegExp(pattern: string): RegExp {
  if (pattern.length > LONGEST) {
    throw new UsageError(
      'bad-option',
      `A pattern may have ${LONGEST} characters, and "${pattern.slice(0, 40)}…" has more.`,
    );
  }
  const source = pattern.replace(/\*+|\?|\[[^\]]{1,1024}\]|[.+^${}()|[\]\\]/g, (token) => {
    if (token.startsWith('*')) return STAR;
    if (token === '?') return '.';
    if (token.length === 1) return `\\${token}`;
    const members = token.slice(1, -1);
    const negated = members.length > 1 && members.startsWith('!');
    const listed = (negated ? members.slice(1) : members)
      .replace(/(.)-(.)/gs, (range, from: string, to: string) => (from <= to ? range : ''))
      .replace(/[\\^[]/g, '\\$&');
    return `[${negated ? '^' : ''}${listed}]`;
  });
  // The first place where the text between two stars fits is as good as any. A lookahead is never tried again, so this
  // keeps the time from growing with a power of the number of stars.
  const [head, ...rest] = source.split(STAR);
  const tails = rest.map((text, n) => (n + 1 < rest.length ? `(?=(.*?${text}))(?:\\${n + 1})` : `.*${text}`));
  return new RegExp(`^${head}${tails.join('')}$`, 's');
}

const toRuns = (text: string) => text.split(/(\d+)/);

function compareRuns(left: readonly string[], right: readonly string[]): number {
  for (let n = 0; n < Math.min(left.length, right.length); n++) {
    if (left[n] === right[n]) continue;
    return (n % 2 === 1 && Number(left[n]) - Number(right[n])) || (left[n] < right[n] ? -1 : 1);
  }
  return left.length - right.length;
}

/** Orders names with their digits read as numbers: `iter-2` before `iter-10`. Independent of the locale. */
export function compareNatural(a: string, b: string): number {
  return compareRuns(toRuns(a), toRuns(b));
}

/** A copy in the order of `compareNatural`. Each text is split once, so this is the faster way for a long list. */
export function sortNatural(texts: readonly string[]): string[] {
  const split = texts.map((text) => ({ text, runs: toRuns(text) }));
  return split.sort((a, b) => compareRuns(a.runs, b.runs)).map(({ text }) => text);
}

/** What the names of a numbered series have in common. */
export const stemOf = (name: string): string => name.replace(/(?<!\d)\d+$/, '0');

/** The key that a vector's history would have. Only its `isHistorical` tells whether it is that: FPRH is not. */
export const historyKey = (key: string) => key.replace(/^[^:]+/, '$&H');
