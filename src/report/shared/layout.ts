// Where a figure has put things, so that the report's script can mark realizations on top of it.
import { extentOf } from './labels.js';

/** An axis: the values at its ends, and their pixels. */
export interface PixelScale {
  readonly domain: readonly number[];
  readonly range: readonly number[];
  readonly isLog: boolean;
}

export interface FigureLayout {
  /** The height of the title and the legend. The axes' pixels count from below them. */
  readonly top: number;
  readonly x: PixelScale;
  readonly y: PixelScale;
  /** The y values at the top and the bottom of each row, in a figure of rows over one x axis. */
  readonly lanes?: readonly (readonly number[])[] | undefined;
  /** Set if the x axis is cut into so many equal bins. */
  readonly bins?: number | undefined;
  /** Set if the x axis is of text. */
  readonly categories?: readonly string[] | undefined;
}

const interpolate = (value: number, from: readonly number[], to: readonly number[]) =>
  to[0] + ((to[1] - to[0]) * (value - from[0])) / (from[1] - from[0]);

export function toPixel({ domain, range, isLog }: PixelScale, value: number): number {
  return isLog ? interpolate(Math.log(value), domain.map(Math.log), range) : interpolate(value, domain, range);
}

/** On an axis of text, the nth category stands at n, and any other text after the last. */
export function placeOfText(categories: readonly string[], text: string): number {
  return categories.includes(text) ? categories.indexOf(text) : categories.length;
}

/** Which of some equal bins holds a value. One on an edge is in the upper bin, however the arithmetic has rounded. */
export function findBin(value: number, ends: readonly number[], bins: number): number {
  return Math.min(bins - 1, Math.floor(interpolate(value, ends, [0, bins]) + 1e-9));
}

/** A domain for some values, with room at each end as a share of its length. That of a single value gets a length. */
export function domainOf(lists: Iterable<Iterable<number>>, share: number): [number, number] {
  const [low, high] = extentOf(lists);
  if (low > high) return [0, 1];
  const margin = (high - low) * share || Math.abs(high) / 10 || 1;
  return [low - margin, high + margin];
}
