// The runs in a chart as lines and dots in pixels, which is all that marking, hovering and the keys need to know.
import { formatTime } from '../../base/dates.js';
import { toDrawn } from '../shared/fan.js';
import { ROUNDED_DIGITS } from '../shared/page-data.js';
import { formatNumber } from '../shared/labels.js';
import type { ExploredFan } from './curves.js';
import { toKnownDigits } from './tables.js';

/** A line, or with one point a dot. `y` is NaN in a gap. */
export interface RunShape {
  readonly ensemble: string;
  readonly realization: number;
  readonly colour: string;
  readonly x: readonly number[];
  readonly y: readonly number[];
  /** Whether each value holds backwards, as a rate does. */
  readonly isStepped?: boolean;
  /** For a dot in a row of a chart: the row's top and bottom. */
  readonly lane?: readonly number[];
  /** For a dot in a histogram: the left and the right of its bar. */
  readonly bin?: readonly number[] | undefined;
  /** Its value at a point, in words. */
  readonly describe: (point: number) => string;
}

export interface ShapePoint {
  readonly shape: RunShape;
  readonly point: number;
}

/** The lines of a vector. */
export function vectorShapes(fan: ExploredFan, toPixel: (value: number, axis: 'x' | 'y') => number): RunShape[] {
  const { vector, times, lines, isRounded } = fan;
  const x = times.map((time) => toPixel(time, 'x'));
  const format = (value: number) =>
    isRounded
      ? `≈ ${formatNumber(Number(value.toPrecision(ROUNDED_DIGITS)), ROUNDED_DIGITS)}`
      : formatNumber(toKnownDigits(value, false), 9);
  return lines.map((line) => ({
    ...line,
    x,
    y: Array.from(toDrawn(line.values, vector), (value) => toPixel(value, 'y')),
    isStepped: vector.isStepped,
    describe: (date) =>
      `${format(line.values[date])} ${vector.unit} on ${formatTime(times[date]).replace('T', ' ').slice(0, 19)}`,
  }));
}

/** SVG path data. A point without neighbours is a line of no length, which a round cap shows as a dot. */
export function toPathData({ x, y, isStepped }: RunShape): string {
  let path = '';
  for (let n = 0; n < x.length; n++) {
    if (!Number.isFinite(y[n])) continue;
    const [left, top] = [x[n].toFixed(1), y[n].toFixed(1)];
    if (!Number.isFinite(y[n - 1])) path += `M${left},${top}h0`;
    else path += isStepped ? `V${top}H${left}` : `L${left},${top}`;
  }
  return path;
}

/** How far a place is from the piece of a shape that ends at point `n`, and which point that piece stands for there. */
function measurePiece(
  { x, y, isStepped, lane, bin }: RunShape,
  n: number,
  left: number,
  top: number,
): [number, number] {
  if (lane && (top < lane[0] || top > lane[1])) return [Infinity, n];
  // The dots of a bar are within reach from all of it, however wide it is.
  if (bin && left >= bin[0] && left <= bin[1]) return [Math.abs(left - x[n]) / (bin[1] - bin[0]), n];
  if (lane) return [Math.abs(left - x[n]), n];
  const start = Number.isFinite(y[n - 1]) ? n - 1 : n;
  const fromY = isStepped ? y[n] : y[start];
  const across = x[n] - x[start];
  const down = y[n] - fromY;
  const along = ((left - x[start]) * across + (top - fromY) * down) / (across ** 2 + down ** 2 || 1);
  const share = Math.min(1, Math.max(0, along));
  const distance = Math.sqrt((x[start] + share * across - left) ** 2 + (fromY + share * down - top) ** 2);
  return [distance, isStepped || share > 0.5 ? n : start];
}

/** The point whose shape passes nearest to a place, if any is within `reach`. */
export function findNearest(
  shapes: readonly RunShape[],
  left: number,
  top: number,
  reach: number,
): ShapePoint | undefined {
  let nearest: ShapePoint | undefined;
  let least = reach;
  for (const shape of shapes) {
    for (let n = 0; n < shape.x.length; n++) {
      if (!Number.isFinite(shape.y[n])) continue;
      const [distance, point] = measurePiece(shape, n, left, top);
      if (distance >= least) continue;
      least = distance;
      nearest = { shape, point };
    }
  }
  return nearest;
}

/** The item that is `move` places from the current one, or the one at that end. */
function stepIn<T>(items: readonly T[], move: number, isCurrent: (item: T) => boolean = () => true): T {
  return items[Math.min(items.length - 1, Math.max(0, items.findIndex(isCurrent) + move))];
}

/** The highest value first. It is at the top, or among things at one height at the right. */
function highestFirst(a: ShapePoint, b: ShapePoint): number {
  return a.shape.y[a.point] - b.shape.y[b.point] || b.shape.x[b.point] - a.shape.x[a.point];
}

const ALONG: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };
const ACROSS: Record<string, number> = { ArrowUp: -1, ArrowDown: 1, PageUp: -Infinity, PageDown: Infinity };

/** Where the keys start: the last point that half of the lines reach, since a few may be forecasts. */
function findStart(points: readonly (readonly ShapePoint[])[]): ShapePoint | undefined {
  const ends = points.flatMap((own) => own.at(-1) ?? []).sort((a, b) => a.point - b.point);
  return ends.at(ends.length >> 1);
}

/**
 * Where a key leads, or `undefined` if it is not one that moves. Left and right go along a line, and up and down to
 * the next line. Dots are taken in order, row by row and from the left. Page Up and Page Down give the highest
 * and the lowest, of the lines at that date or of the dots in that row.
 */
export function moveByKey(
  shapes: readonly RunShape[],
  current: ShapePoint | undefined,
  key: string,
  isInView: (at: ShapePoint) => boolean,
): ShapePoint | undefined {
  const move = ALONG[key] ?? ACROSS[key];
  if (!move) return undefined;
  const pointsOf = (shape: RunShape) => shape.x.map((_, point) => ({ shape, point })).filter(isInView);
  if (shapes.every(({ x }) => x.length === 1)) {
    const dots = shapes
      .toSorted((a, b) => (a.lane?.[0] ?? 0) - (b.lane?.[0] ?? 0) || a.x[0] - b.x[0])
      .flatMap(pointsOf);
    if (key.startsWith('Page')) {
      const row = dots.filter(({ shape }) => shape.lane === (current ?? dots[0]).shape.lane);
      return stepIn(row.sort(highestFirst), move);
    }
    return stepIn(dots, move, ({ shape }) => shape === current?.shape);
  }
  const from = current ?? findStart(shapes.map(pointsOf));
  if (!from || (!current && key.startsWith('Arrow'))) return from;
  if (key in ALONG) {
    return stepIn(pointsOf(from.shape), move, ({ point }) => point === from.point);
  }
  const lines = shapes
    .map((shape) => ({ shape, point: from.point }))
    .filter(isInView)
    .sort(highestFirst);
  return stepIn(lines, move, ({ shape }) => shape === from.shape);
}
