import { formatList } from '../../base/wording.js';
import type { Convention } from '../../series/statistics.js';
import { extentOf, formatTick, plural, scaleUnit, shorten } from '../labels.js';
import type { Markup } from '../markup.js';
import type { Canvas } from '../svg/canvas.js';
import { endsOfSeries, INK, MUTED } from '../svg/colours.js';
import { CHARACTER, DASHES, drawFigure, type FigureOptions, type Key, WIDTH } from '../svg/figure.js';
import type { Band, Fan } from './fan-data.js';
import type { Point } from './observed.js';
import { describeVector } from './vector-names.js';

export interface FanStyle extends FigureOptions {
  readonly colours: ReadonlyMap<string, string>;
  /** Draw every band, not only the first and the last of a numbered series. */
  readonly all?: boolean | undefined;
  readonly convention?: Convention | undefined;
  readonly points: readonly Point[];
}

const BAND_OPACITY = 0.24;
/** More than these would hide the curves behind the caps of their error bars. */
const FEW_POINTS = 40;
const CAP = {
  draw(path: { moveTo(x: number, y: number): void; lineTo(x: number, y: number): void }) {
    path.moveTo(-3.5, 0);
    path.lineTo(3.5, 0);
  },
};

const countsOf = ({ count }: Band) => extentOf([count.filter(Boolean)]);
const hasSpread = (band: Band) => countsOf(band)[1] > 1;

function labelOf(band: Band): string {
  const [fewest, most] = countsOf(band);
  const size = `${fewest < most ? `${fewest}–` : ''}${plural(most, 'realization')}`;
  return band.name ? `${shorten(band.name, 28)} (${size})` : size;
}

function legendOf(bands: readonly Band[], { history }: Fan, { colours, convention, points }: FanStyle): Key[] {
  const colourOf = ({ name }: Band) => colours.get(name) ?? INK;
  const colour = bands.length === 1 ? colourOf(bands[0]) : MUTED;
  const ends = convention === 'oil' ? 'P90 (low) to P10 (high)' : 'P10 (low) to P90 (high)';
  const spread: Key[] = [
    { label: 'mean', colour, shape: 'line', breaks: true },
    { label: ends, colour, shape: 'area', opacity: BAND_OPACITY },
    { label: 'min, max', colour, shape: 'dotted' },
  ];
  const measured: Key[] = [];
  if (history) measured.push({ label: 'history', colour: INK, shape: 'dashed' });
  if (points.length) measured.push({ label: 'observed', colour: INK, shape: 'error' });
  return [
    ...bands.map((band): Key => ({ label: labelOf(band), colour: colourOf(band), shape: 'line' })),
    ...(bands.some(hasSpread) ? spread : []),
    ...measured,
  ];
}

/** A vector's spread over time in each ensemble. Rates are steps that hold backwards, as the simulator means them. */
export function drawFan({ Plot, draw }: Canvas, fan: Fan, style: FanStyle): Markup {
  const { key, meta, history } = fan;
  const { width = WIDTH, height = Math.round(0.46 * width), points, colours } = style;
  const names = fan.bands.map(({ name }) => name);
  const drawn = style.all ? names : endsOfSeries(names);
  const bands = fan.bands.filter(({ name }) => drawn.includes(name));
  const hidden = names.filter((name) => !drawn.includes(name));

  // A rate's first row is the end of no step, so it takes the value of the step that follows.
  const steps = (values: Float64Array) => (meta.isRate && values.length > 1 ? values.with(0, values[1]) : values);
  const [low, high] = extentOf([
    ...bands.flatMap(({ min, max }) => [steps(min), steps(max)]),
    history ? steps(history.values) : [],
    points.flatMap(({ value, error }) => [value, value - error, value + error]),
  ]);
  const { divisor, unit } = scaleUnit(Math.max(-low, high), meta.unit);
  const scaled = (values: Float64Array) => steps(values).map((value) => value / divisor);
  const over = (times: Float64Array) =>
    ({ x: Array.from(times, (time) => new Date(time)), curve: meta.isRate ? 'step-before' : 'linear' }) as const;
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
  const colourOf = ({ name }: Band) => colours.get(name) ?? INK;
  const x = ({ time }: Point) => new Date(time);
  const bar = (sign: number) => (point: Point) => (point.value + sign * point.error) / divisor;
  const marks = [
    bands.filter(hasSpread).map((band) => {
      const [y1, y2, fill] = [scaled(band.p10), scaled(band.p90), colourOf(band)];
      return [
        Plot.areaY(band.times, { ...over(band.times), y1, y2, fill, fillOpacity: BAND_OPACITY }),
        [band.min, band.max].map((values) => line(band.times, values, fill, 0.9, DASHES.dotted)),
      ];
    }),
    // A forecast repeats the history of the run that it restarts from, and would hide it if it came last.
    bands
      .toSorted((a, b) => b.times[b.times.length - 1] - a.times[a.times.length - 1])
      .map((band) => line(band.times, band.mean, colourOf(band), 2)),
    history && line(history.times, history.values, INK, 1.5, DASHES.dashed),
    Plot.ruleX(points, { x, y1: bar(-1), y2: bar(1), stroke: INK }),
    (points.length <= FEW_POINTS &&
      [-1, 1].map((sign) => Plot.dot(points, { x, y: bar(sign), symbol: CAP, stroke: INK, strokeWidth: 1 }))) ||
      null,
    Plot.dot(points, {
      x,
      y: ({ value }: Point) => value / divisor,
      r: points.length <= FEW_POINTS ? 3 : 2,
      fill: INK,
      stroke: '#fff',
      strokeWidth: 0.8,
    }),
  ];
  const [from, to] = meta.isRate || meta.isTotal || low > high ? [Math.min(0, low), Math.max(0, high)] : [low, high];
  const margin = (to - from) / 50 || Math.abs(to) / 10 || 1;
  const domain = [(from && from - margin) / divisor, (to + margin) / divisor];
  const ticks = Math.round(height / 55);
  const decimals = Math.min(10, Math.max(0, -Math.floor(Math.log10((domain[1] - domain[0]) / ticks))));
  const digits = Math.max(4, ...domain.map((end) => formatTick(Math.round(end)).length + (decimals && decimals + 1)));
  const body = draw({
    width,
    height,
    marginTop: 14,
    marginRight: 22,
    marginBottom: 36,
    marginLeft: Math.round(38 + CHARACTER * digits),
    x: { type: 'utc', label: null, ticks: Math.round(width / 90), grid: true, insetRight: points.length ? 8 : 0 },
    y: {
      type: 'linear',
      domain,
      nice: true,
      grid: true,
      ticks,
      tickFormat: formatTick,
      label: shorten(unit, 40) || null,
      labelArrow: false,
      labelAnchor: 'center',
      labelOffset: Math.round(30 + CHARACTER * digits),
    },
    marks,
  });
  const notes = hidden.length ? [`Not drawn: ${formatList(hidden, 4)}`] : [];
  const title = style.title ?? describeVector(key);
  return drawFigure({ title, notes, legend: legendOf(bands, fan, style), width, height, body });
}
