// Where a figure has put things, so that the report's script can mark realizations on top of it.

/** An axis: the values at its ends, and their pixels. */
export interface PixelScale {
  /** Logarithms, if `log` is set. */
  readonly domain: readonly number[];
  readonly range: readonly number[];
  readonly log?: boolean | undefined;
  /** Set if the axis is of text. The nth category stands at n, and any other text after the last. */
  readonly categories?: readonly string[] | undefined;
}

/** In the pixels of a figure's body. */
export interface BodyLayout {
  readonly x?: PixelScale | undefined;
  readonly y?: PixelScale | undefined;
  /** The top and the bottom of each row, in a figure of rows over one x axis. */
  readonly lanes?: readonly (readonly number[])[] | undefined;
  /** Set if the x axis is cut into so many equal bins. */
  readonly bins?: number | undefined;
}

export interface FigureLayout extends BodyLayout {
  /** The height of the title and the legend above the body. */
  readonly top: number;
}

const interpolate = (value: number, from: readonly number[], to: readonly number[]) =>
  to[0] + ((to[1] - to[0]) * (value - from[0])) / (from[1] - from[0]);

export function toPixel({ domain, range, log, categories }: PixelScale, value: number | string): number {
  if (categories) {
    const place = categories.indexOf(String(value));
    return interpolate(place < 0 ? categories.length : place, domain, range);
  }
  return interpolate(log ? Math.log10(Number(value)) : Number(value), domain, range);
}

/** Which of some equal bins holds a value. One on an edge is in the upper bin, however the arithmetic has rounded. */
export function findBin(value: number, ends: readonly number[], bins: number): number {
  return Math.min(bins - 1, Math.floor(interpolate(value, ends, [0, bins]) + 1e-9));
}

/** The axis for the true values, of one that was drawn with values divided by `divisor`. */
export function undivided(scale: PixelScale, divisor: number): PixelScale {
  return { ...scale, domain: scale.domain.map((end) => end * divisor) };
}

const SYMBOLS_PER_LINE = 5;

/** The rows at which the nth of some curves has its symbols. They take turns along the axis, so that none hides another. */
export function symbolRows(
  times: ArrayLike<number>,
  [from, to]: readonly number[],
  n: number,
  count: number,
): number[] {
  return Array.from({ length: SYMBOLS_PER_LINE }, (_, turn) => {
    const time = from + ((to - from) * (turn + (n + 1) / (count + 1))) / SYMBOLS_PER_LINE;
    return time < times[0] ? -1 : Array.from(times).findIndex((own) => own >= time && own <= to);
  }).filter((row) => row >= 0);
}
