import { DAY } from '../../base/dates.js';
import { formatList, formatRanges } from '../../base/wording.js';
import type { Curve } from '../../results/summary/history.js';
import type { Convention } from '../../series/statistics.js';
import { describeVector, extentOf, labelEnsemble, scaleUnit } from '../labels.js';
import { type Markup, markup } from '../markup.js';
import type { Plotter } from '../svg/plotter.js';
import { BAND_OPACITY, CROWD, CROWD_OPACITY, describeBand, endsOfSeries, INK, MUTED } from '../svg/colours.js';
import {
  DASHES,
  drawFigure,
  drawSymbols,
  type FigureOptions,
  type LegendEntry,
  type Picture,
  WIDTH,
} from '../svg/figure.js';
import { type PixelScale, symbolRows, toPixel, undivided } from '../svg/layout.js';
import { padDomain, valueAxis } from '../svg/ticks.js';
import { timeTicks } from '../svg/time-ticks.js';
import { type Band, type Fan, isStepped } from './fan-data.js';
import type { Point } from './observed.js';

/** One realization's curve. */
export interface SingleLine extends Curve {
  readonly ensemble: string;
  readonly realization: number;
}

export interface FanStyle extends FigureOptions {
  readonly colours: ReadonlyMap<string, string>;
  /** Draw every band, not only the first and the last of a numbered series. */
  readonly all?: boolean | undefined;
  readonly convention?: Convention | undefined;
  readonly points: readonly Point[];
  readonly lines?: readonly SingleLine[] | undefined;
}

/** Up to this many single lines end in their realization's number. */
const FEW_LINES = 16;
const NUMBER_HEIGHT = 9;
/** More than these would hide the curves behind the caps of their error bars. */
const FEW_POINTS = 40;
const CAP = {
  draw(path: { moveTo(x: number, y: number): void; lineTo(x: number, y: number): void }) {
    path.moveTo(-3.5, 0);
    path.lineTo(3.5, 0);
  },
};

const hasSpread = (band: Band) => band.count.some((count) => count > 1);

/** The bands that are drawn. */
export function chooseBands({ bands }: Fan, all: boolean | undefined): Band[] {
  const ends = endsOfSeries(bands.map(({ name }) => name));
  return bands.filter(({ name }) => all || ends.includes(name));
}

function legendOf(bands: readonly Band[], { history }: Fan, style: FanStyle): LegendEntry[] {
  const { colours, convention, points, lines = [] } = style;
  const colourOf = ({ name }: Band) => colours.get(name) ?? INK;
  const colour = bands.length === 1 ? colourOf(bands[0]) : MUTED;
  const keys = bands.map((band, n): LegendEntry => {
    return {
      label: labelEnsemble(band.name, band.count.filter(Boolean)),
      colour: colourOf(band),
      shape: 'line',
      ...(bands.length >= CROWD && { symbol: n }),
    };
  });
  if (bands.some(hasSpread)) {
    const ends = describeBand(convention === 'oil');
    keys.push(
      { label: 'mean', colour, shape: 'line', breaks: true },
      { label: ends, colour, shape: 'area', opacity: BAND_OPACITY },
      { label: 'min, max', colour, shape: 'dotted' },
    );
  }
  const indices = new Set(lines.map(({ realization }) => realization));
  const noun = indices.size > 1 ? 'realizations' : 'realization';
  if (indices.size) keys.push({ label: `${noun} ${formatRanges(indices, 4)}`, colour, shape: 'thin' });
  if (history) keys.push({ label: 'history', colour: INK, shape: 'dashed' });
  if (points.length) keys.push({ label: 'observed', colour: INK, shape: 'error' });
  return keys;
}

function markPoints({ Plot }: Plotter, points: readonly Point[], divisor: number) {
  const x = ({ time }: Point) => time;
  const bar = (sign: number) => (point: Point) => (point.value + sign * point.error) / divisor;
  const isFew = points.length <= FEW_POINTS;
  const caps = [-1, 1].map((sign) => Plot.dot(points, { x, y: bar(sign), symbol: CAP, stroke: INK, strokeWidth: 1 }));
  const y = ({ value }: Point) => value / divisor;
  return [
    Plot.ruleX(points, { x, y1: bar(-1), y2: bar(1), stroke: INK }),
    isFew ? caps : [],
    Plot.dot(points, { x, y, r: isFew ? 3 : 2, fill: INK, stroke: '#fff', strokeWidth: 0.8 }),
  ];
}

function symbolPlaces({ times, mean }: Band, n: number, count: number, x: PixelScale, y: PixelScale): number[][] {
  return symbolRows(times, x.domain, n, count)
    .filter((row) => Number.isFinite(mean[row]))
    .map((row) => [toPixel(x, times[row]), toPixel(y, mean[row])]);
}

/** Each line's number at its end. Those that would overlap are moved down. */
function numberLines(lines: readonly SingleLine[], style: FanStyle, x: PixelScale, y: PixelScale): Markup {
  const ends = lines
    .map((line) => {
      const last = line.values.findLastIndex(Number.isFinite);
      return { line, left: toPixel(x, line.times[last]) + 3, top: toPixel(y, line.values[last]) + 3 };
    })
    .sort((a, b) => a.top - b.top);
  ends.forEach((end, n) => {
    const above = ends.slice(0, n).findLast(({ left }) => Math.abs(left - end.left) < 20);
    if (above) end.top = Math.max(end.top, above.top + NUMBER_HEIGHT);
  });
  const texts = ends.map(({ line, left, top }) => {
    const colour = style.colours.get(line.ensemble) ?? INK;
    return markup`<text x="${Math.round(left)}" y="${Math.round(top)}" fill="${colour}">${line.realization}</text>`;
  });
  return markup`<g class="numbers" font-size="9" text-anchor="start">${texts}</g>`;
}

/** A vector's spread over time in each ensemble. Rates are steps that hold backwards, as the simulator means them. */
export function drawFan(plotter: Plotter, fan: Fan, style: FanStyle): Picture {
  const { Plot } = plotter;
  const { key, meta, history, isDifference } = fan;
  const { width = WIDTH, height = Math.round(0.46 * width), points, colours, lines = [] } = style;
  const bands = chooseBands(fan, style.all);
  const hidden = fan.bands.filter((band) => !bands.includes(band)).map(({ name }) => name);
  const isCrowded = bands.length >= CROWD;

  // A rate's first row is the end of no step, so it takes the value of the step that follows.
  const steps = (values: Float64Array) => (meta.isRate && values.length > 1 ? values.with(0, values[1]) : values);
  const [low, high] = extentOf([
    ...bands.flatMap(({ min, max }) => [steps(min), steps(max)]),
    history ? steps(history.values) : [],
    points.flatMap(({ value, error }) => [value, value - error, value + error]),
    meta.isRate || meta.isTotal || isDifference || !bands.length ? [0] : [],
  ]);
  const { divisor, unit } = scaleUnit(Math.max(-low, high), meta.unit);
  const scaled = (values: Float64Array) => steps(values).map((value) => value / divisor);
  const minima = bands.map(({ min }) => min);
  const curve = isStepped(meta, minima) ? 'step-before' : 'linear';
  const over = (x: Float64Array) => ({ x, curve }) as const;
  const line = (times: Float64Array, values: Float64Array, stroke: string, strokeWidth: number, dashes?: string) =>
    Plot.line(times, {
      ...over(times),
      y: scaled(values),
      stroke,
      strokeWidth,
      strokeDasharray: dashes,
      strokeLinecap: 'butt',
      marker: times.length === 1 ? 'dot' : undefined,
    });
  const colourOf = (name: string) => colours.get(name) ?? INK;
  const fillOpacity = isCrowded ? CROWD_OPACITY : BAND_OPACITY;
  const marks = [
    isDifference ? Plot.ruleY([0], { stroke: MUTED }) : null,
    bands
      .filter(hasSpread)
      .map(({ name, times, p10, p90, min, max }) => [
        Plot.areaY(times, { ...over(times), y1: scaled(p10), y2: scaled(p90), fill: colourOf(name), fillOpacity }),
        [min, max].map((values) => line(times, values, colourOf(name), 0.9, DASHES.dotted)),
      ]),
    lines.map(({ ensemble, times, values }) =>
      line(times, values, colourOf(ensemble), lines.length <= FEW_LINES ? 0.8 : 0.3),
    ),
    // A forecast repeats the history of the run that it restarts from, and would hide it if it came last.
    bands
      .toSorted((a, b) => b.times[b.times.length - 1] - a.times[a.times.length - 1])
      .map((band) => line(band.times, band.mean, colourOf(band.name), 2)),
    history && line(history.times, history.values, INK, 1.5, DASHES.dashed),
    markPoints(plotter, points, divisor),
  ];

  const [first, last] = extentOf([
    ...bands.map(({ times }) => times),
    history?.times ?? [],
    points.map(({ time }) => time),
  ]);
  const span = first < last ? [first, last] : [first - DAY, last + DAY];
  const { times, labels } = timeTicks(span[0], span[1], (width - 90) / 75);
  const [bottom, top] = padDomain(low, high, 0.02);
  const { y: yAxis, marginLeft } = valueAxis([(low && bottom) / divisor, top / divisor], height, unit);
  const plot = plotter.draw({
    width,
    height,
    marginTop: 14,
    marginRight: 30,
    marginBottom: 36,
    marginLeft,
    x: {
      domain: span,
      ticks: times,
      tickFormat: (time: number) => labels[times.indexOf(time)],
      grid: true,
      insetRight: points.length ? 8 : 0,
    },
    y: yAxis,
    marks,
  });
  const x = plot.x;
  const y = undivided(plot.y, divisor);
  const body = [
    plot.svg,
    isCrowded && bands.map((band, n) => drawSymbols(n, colourOf(band.name), symbolPlaces(band, n, bands.length, x, y))),
    lines.length > 0 && lines.length <= FEW_LINES && numberLines(lines, style, x, y),
  ];
  const notes = [...fan.notes, ...(hidden.length ? [`Not drawn: ${formatList(hidden, 4)}`] : [])];
  const title = style.title ?? `${isDifference ? 'Difference in ' : ''}${describeVector(key)}`;
  return drawFigure({ title, notes, legend: legendOf(bands, fan, style), width, height, body, layout: { x, y } });
}
