// What a chart of a vector over time holds. Plot draws it as SVG, uPlot draws it in the explorer, and it is their CSV.
import { DAY } from '../../base/dates.js';
import { Measurer, parseStatistic } from '../../series/statistics.js';
import { extentOf, labelEnsemble } from './labels.js';
import { domainOf } from './layout.js';
import {
  areaMark,
  describeBand,
  INK,
  type LegendEntry,
  lineMark,
  MUTED,
  type PlacedSymbol,
  symbolMark,
} from './style.js';

/** `error` is one standard deviation, or 0 if there is none. */
export type ObservedPoint = Readonly<Record<'time' | 'value' | 'error', number>>;

export interface FanVector {
  readonly key: string;
  readonly unit: string;
  readonly isRate: boolean;
  readonly isTotal: boolean;
  /** Whether each value holds backwards to the date before, as a rate does. */
  readonly isStepped: boolean;
  /** Set if all curves have the same dates, so that one may begin before its run does. */
  readonly sharesDates?: boolean;
  readonly observed: readonly ObservedPoint[];
}

export interface FanCurve {
  readonly times: readonly number[];
  /** NaN in a gap. */
  readonly values: Float32Array | Float64Array;
}

/** `p10` is the low value. */
export const FAN_STATISTICS = ['mean', 'p10', 'p90', 'min', 'max', 'count'] as const;

/** One ensemble's statistics. */
export interface Band extends Readonly<Record<(typeof FAN_STATISTICS)[number], Float64Array>> {
  readonly name: string;
  readonly colour: string;
  readonly times: readonly number[];
}

/** One realization, up to its own last step. */
export interface RunLine extends FanCurve {
  readonly ensemble: string;
  readonly realization: number;
  readonly colour: string;
}

export interface Fan {
  readonly vector: FanVector;
  readonly bands: readonly Band[];
  readonly lines: readonly RunLine[];
  readonly history?: FanCurve | undefined;
}

/** A line, or with `lower` the area down to those values. */
export interface Stroke extends FanCurve {
  readonly lower?: FanCurve['values'] | undefined;
  readonly colour: string;
  readonly width: number;
  readonly opacity?: number;
  readonly dashes?: number[];
}

const BAND_OPACITY = 0.24;
/** From this many ensembles on, the bands are paler, and each mean has a symbol as well as a colour. */
const CROWD = 3;
const CROWD_OPACITY = 0.15;
const SYMBOLS_PER_LINE = 5;
/** More than these would hide the curves behind the caps of their error bars. */
export const FEW_POINTS = 40;

/** The statistics of some runs' values at the same times. */
export function toBand(name: string, colour: string, times: Band['times'], rows: readonly FanCurve['values'][]): Band {
  const measurer = new Measurer(FAN_STATISTICS.map((statistic) => parseStatistic(statistic)));
  const results = FAN_STATISTICS.map(() => new Float64Array(times.length));
  for (const date of times.keys()) {
    const values = rows.map((row) => row[date]);
    measurer.take(values, 0, 1, values.length);
    for (const [n, result] of results.entries()) result[date] = measurer.result(n);
  }
  const [mean, p10, p90, min, max, count] = results;
  return { name, colour, times, mean, p10, p90, min, max, count };
}

const hasSpread = ({ count }: Band) => count.some((runs) => runs > 1);

/** A rate's value at the start of the run is the end of no step, so it is drawn with the value that follows. */
export function toDrawn(values: FanCurve['values'], { isRate, sharesDates }: FanVector): FanCurve['values'] {
  const hasStarted = !sharesDates || Number.isFinite(values[0]);
  return isRate && hasStarted && Number.isFinite(values[1]) ? values.with(0, values[1]) : values;
}

/** All the curves, from the back to the front. The single lines get `lineStyle`. */
export function strokesOf(fan: Fan, lineStyle: Pick<Stroke, 'width' | 'opacity'>): Stroke[] {
  const { vector, bands, lines, history } = fan;
  const opacity = bands.length >= CROWD ? CROWD_OPACITY : BAND_OPACITY;
  const strokes: Stroke[] = [];
  for (const { times, colour, p10, p90, min, max } of bands.filter(hasSpread)) {
    strokes.push({ times, values: p90, lower: toDrawn(p10, vector), colour, width: 0, opacity });
    for (const values of [min, max]) strokes.push({ times, values, colour, width: 1, dashes: [2, 2] });
  }
  for (const line of lines) strokes.push({ ...line, ...lineStyle });
  // A forecast repeats the history of the run that it restarts from, and would hide it if it came last.
  const endOf = ({ times, count }: Band) => times[count.findLastIndex(Boolean)];
  for (const { times, mean, colour } of bands.toSorted((a, b) => endOf(b) - endOf(a))) {
    strokes.push({ times, values: mean, colour, width: 2 });
  }
  if (history) strokes.push({ ...history, colour: INK, width: 1.5, dashes: [6, 3] });
  return strokes.map((stroke) => ({ ...stroke, values: toDrawn(stroke.values, vector) }));
}

/** The symbols on a crowd's means. They take turns along the axis, so that none hides another. */
export function symbolsOf({ bands }: Fan, [from, to]: readonly number[]): PlacedSymbol[] {
  if (bands.length < CROWD) return [];
  return bands.flatMap(({ times, mean, colour }, n) =>
    [...Array(SYMBOLS_PER_LINE).keys()].flatMap((turn) => {
      const time = from + ((to - from) * (turn + (n + 1) / (bands.length + 1))) / SYMBOLS_PER_LINE;
      const row = time < times[0] ? -1 : times.findIndex((own) => own >= time && own <= to);
      return Number.isFinite(mean[row]) ? { x: times[row], y: mean[row], mark: symbolMark(n), colour } : [];
    }),
  );
}

export function legendOf({ vector, bands, history }: Fan, isOilConvention: boolean): LegendEntry[] {
  const entries = bands.map(({ name, count, colour }, n): LegendEntry => {
    const marks = bands.length >= CROWD ? [lineMark(2), symbolMark(n)] : [lineMark(2)];
    return { label: labelEnsemble(name, count.filter(Boolean)), colour, marks };
  });
  if (bands.some(hasSpread)) {
    const colour = bands.length === 1 ? bands[0].colour : MUTED;
    entries.push(
      { label: 'mean', colour, marks: [lineMark(2)], breaks: true },
      { label: describeBand(isOilConvention), colour, marks: [areaMark(BAND_OPACITY)] },
      { label: 'min, max', colour, marks: [lineMark(1, '2 2')] },
    );
  }
  if (history) entries.push({ label: 'history', colour: INK, marks: [lineMark(1.5, '6 3')] });
  if (vector.observed.length)
    entries.push({ label: 'observed', colour: INK, marks: [{ d: 'M-3,-6h6M0,-6v12M-3,6h6' }, symbolMark(0)] });
  return entries;
}

/** From the first to the last of some dates and the measurements. */
export function timeSpan(dates: readonly number[], { observed }: FanVector): [number, number] {
  const [from, to] = extentOf([dates, observed.map(({ time }) => time)]);
  return from < to ? [from, to] : [from - DAY, to + DAY];
}

/**
 * The first date that a view draws, and the one after its last. A line leads to the dates just outside the view, and a
 * rate holds backwards from the date that follows it.
 */
export function datesInView(times: readonly number[], [from, to]: readonly number[], isRate: boolean) {
  const before = times.findLastIndex((time) => time <= from);
  const first = isRate && times[before] < from ? before + 1 : Math.max(0, before);
  return [first, times.findIndex((time) => time >= to) + 1 || times.length] as const;
}

/** A domain for the values that are drawn between two times. */
export function valueSpan({ vector, bands, lines, history }: Fan, span: readonly number[], hasZero: boolean) {
  const extremes = bands.flatMap(({ times, min, max }) => [min, max].map((values) => ({ times, values })));
  const lists: Iterable<number>[] = [...extremes, ...lines, ...(history ? [history] : [])].map(({ times, values }) =>
    toDrawn(values, vector).subarray(...datesInView(times, span, vector.isRate)),
  );
  for (const { time, value, error } of vector.observed) {
    if (time >= span[0] && time <= span[1]) lists.push([value - error, value + error]);
  }
  if (hasZero) lists.push([0]);
  const [bottom, top] = domainOf(lists, 0.03);
  // An axis of values that start at 0 starts there too.
  return [extentOf(lists)[0] && bottom, top] as const;
}
