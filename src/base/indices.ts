import { UsageError } from './errors.js';
import { describeValue, toList } from './options.js';
import { spell } from './spelling.js';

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
      `${spell(what)} must be indices, or ranges such as "0-9,15", and ${describeValue(item)} is neither.`,
    );
  });
}

export function inRanges(ranges: readonly [number, number][], index: number): boolean {
  return ranges.some(([from, to]) => index >= from && index <= to);
}
