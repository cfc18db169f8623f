import { areaY, dot, line, ruleX, ruleY, text } from '@observablehq/plot';
import { Observations } from '../../analysis/observations/observations.js';
import type { DateLike } from '../../base/dates.js';
import { UsageError } from '../../base/errors.js';
import { checkValue, type Indices, inRanges, parseIndices } from '../../base/options.js';
import { formatList, formatRanges } from '../../base/wording.js';
import type { Results } from '../../ensemble/results.js';
import { isCombined } from '../../model/state.js';
import { type Convention, CONVENTIONS } from '../../series/statistics.js';
import { inWindow, parseTimeOptions } from '../../series/time-index.js';
import {
  type Band,
  type Fan,
  FEW_POINTS,
  legendOf,
  type RunLine,
  type Stroke,
  strokesOf,
  symbolsOf,
  timeSpan,
  valueSpan,
} from '../shared/fan.js';
import { describeVector, formatTimeTick } from '../shared/labels.js';
import { INK, lineMark, MUTED } from '../shared/style.js';
import { chart, type ChartOptions } from './chart.js';
import { type Drawing, endsOfSeries, isDifference, noteDifferences } from './ensembles.js';
import { loadFans, pointsOf, resolveObservations } from './fan-data.js';
import { drawFigure, type Picture } from './figure.js';
import { leftAxis, plot, WIDTH } from './plot.js';

/** The options of `fanChart`. */
export interface FanChartOptions extends ChartOptions {
  /** Observations, or the path of their file. Those of the vector are drawn with their error bars. */
  observations?: Observations | string | undefined;
  /** Draw the history vector, such as `FOPRH`, where there is one. Default `true`. */
  history?: boolean | undefined;
  /** Realizations to draw as single lines on the fan: `true` for all, or indices such as `'0-3,7'`. */
  realizations?: boolean | Indices | undefined;
  /** Whether the legend calls the low value P10 (`statistical`, the default) or P90 (`oil`). */
  convention?: Convention | undefined;
  /** The first date. */
  startDate?: DateLike | undefined;
  /** The last date. */
  endDate?: DateLike | undefined;
}

const RULES = {
  observations: 'any',
  history: 'boolean',
  realizations: 'any',
  convention: CONVENTIONS,
  startDate: 'any',
  endDate: 'any',
} as const;

/** Up to this many single lines end in their realization's number. */
const FEW_LINES = 16;

/** The bands that are drawn. */
export function chooseBands({ drawsAll }: Drawing, { bands }: Fan): Band[] {
  const ends = endsOfSeries(bands.map(({ name }) => name));
  return bands.filter(({ name }) => drawsAll || ends.includes(name));
}

function markStroke({ times, values, lower, colour, width, opacity, dashes }: Stroke, isStepped: boolean) {
  const along = { x: times, curve: isStepped ? 'step-before' : 'linear', opacity } as const;
  if (lower) return areaY(times, { ...along, y1: lower, y2: values, fill: colour });
  const style = { stroke: colour, strokeWidth: width, strokeDasharray: dashes?.join(' '), strokeLinecap: 'butt' };
  return line(times, { ...along, ...style, y: values, marker: values.filter(Number.isFinite).length === 1 && 'dot' });
}

function markObserved({ vector: { observed } }: Fan) {
  const [y1, y2] = [-1, 1].map((side) => observed.map(({ value, error }) => value + side * error));
  const isFew = observed.length <= FEW_POINTS;
  return [
    ruleX(observed, { x: 'time', y1, y2, marker: isFew && 'tick' }),
    dot(observed, { x: 'time', y: 'value', r: isFew ? 3 : 2, fill: INK, stroke: '#fff', strokeWidth: 0.8 }),
  ];
}

/** Each line's number at its end. One that is within `[across, down]` of another, in the axes' units, is moved down. */
function numberLines(lines: readonly RunLine[], across: number, down: number) {
  const ends = lines
    .map(({ times, values, realization, colour }) => {
      const last = values.findLastIndex(Number.isFinite);
      return { x: times[last], y: values[last], number: String(realization), colour };
    })
    .sort((a, b) => b.y - a.y);
  ends.forEach((end, n) => {
    const above = ends.slice(0, n).findLast(({ x }) => Math.abs(x - end.x) < across);
    if (above) end.y = Math.min(end.y, above.y - down);
  });
  const style = { className: 'numbers', fontSize: 9, textAnchor: 'start', dx: 3 } as const;
  return text(ends, { x: 'x', y: 'y', text: 'number', fill: 'colour', ...style });
}

/** A vector's spread over time in each ensemble. Rates are steps that hold backwards, as the simulator means them. */
export function drawFan(drawing: Drawing, whole: Fan, options: FanChartOptions): Picture {
  const { width = WIDTH, height = Math.round(0.46 * width) } = options;
  const fan = { ...whole, bands: chooseBands(drawing, whole) };
  const { vector, bands, lines, history } = fan;
  const isChange = drawing.state.ensembles.every(isDifference);
  const span = timeSpan([...bands.flatMap(({ times }) => times), ...(history?.times ?? [])], vector);
  const [low, high] = valueSpan(fan, span, vector.isRate || vector.isTotal || isChange);
  const isFew = lines.length <= FEW_LINES;
  const plotted = plot({
    width,
    height,
    marginRight: 36,
    marginBottom: 36,
    ...leftAxis([low, high], vector.unit, height),
    x: {
      type: 'utc',
      domain: span,
      ticks: Math.max(2, width / 120),
      tickFormat: (time: number, _: number, ticks: number[] = []) => formatTimeTick(time, ticks),
      grid: true,
      insetRight: vector.observed.length ? 8 : 0,
    },
    marks: [
      isChange ? ruleY([0], { stroke: MUTED }) : null,
      strokesOf(fan, { width: isFew ? 0.8 : 0.3 }).map((stroke) => markStroke(stroke, vector.isStepped)),
      markObserved(fan),
      isFew ? numberLines(lines, ((span[1] - span[0]) * 24) / width, ((high - low) * 10) / (height - 50)) : null,
    ],
  });

  const legend = legendOf(fan, options.convention === 'oil');
  const indices = new Set(lines.map(({ realization }) => realization));
  const label = `${indices.size > 1 ? 'realizations' : 'realization'} ${formatRanges(indices, 4)}`;
  if (indices.size) legend.push({ label, colour: bands.length > 1 ? MUTED : bands[0].colour, marks: [lineMark(1)] });
  const notes = noteDifferences(drawing.state.ensembles);
  const hidden = whole.bands.filter((band) => !bands.includes(band)).map(({ name }) => name);
  if (hidden.length) notes.push(`Not drawn: ${formatList(hidden, 4)}`);
  const { title = `${isChange ? 'Difference in ' : ''}${describeVector(vector.key)}` } = options;
  return drawFigure({ title, notes, legend, symbols: symbolsOf(fan, span) }, plotted);
}

/** The lines of some realizations, in the ensembles that are drawn. */
function chooseLines(drawing: Drawing, fan: Fan, realizations: boolean | Indices = false): RunLine[] {
  const shown = chooseBands(drawing, fan).map(({ name }) => name);
  const lines = fan.lines.filter(({ ensemble }) => shown.includes(ensemble));
  if (typeof realizations === 'boolean') return realizations ? lines : [];
  const ranges = parseIndices('fanChart: realizations', realizations);
  for (const range of ranges) {
    if (lines.some(({ realization }) => inRanges([range], realization))) continue;
    const indices = [...new Set(range)].join('-');
    drawing.call.warn({}, 'no-match', `there is no line of ${fan.vector.key} for realization ${indices}`);
  }
  return lines.filter(({ realization }) => inRanges(ranges, realization));
}

/** The measurements between the chart's dates, under any of a vector's `keys`. */
async function loadObserved(drawing: Drawing, keys: readonly string[], options: FanChartOptions) {
  const { state, call } = drawing;
  const { list: given } = await Observations.fromOption(options.observations, call);
  const own = given.filter(({ key }) => keys.includes(key));
  if (given.length && !own.length) call.warn({}, 'not-observed', `none of the observations is of ${keys[0]}`);
  if (own.length && state.ensembles.every(isCombined)) {
    call.note({}, 'not-observed', 'observations are not drawn with a difference, a sum or a multiple of ensembles');
    return [];
  }
  const window = parseTimeOptions(options, 'raw');
  const resolved = await resolveObservations(drawing, own);
  return keys.flatMap((key) => pointsOf(state, resolved, key)).filter(({ time }) => inWindow(window, time));
}

/**
 * A summary vector over time, as SVG text: its mean, P10 to P90 band, minimum and maximum, with its history and
 * observations. Of a set's numbered ensembles the first and the last are drawn, prior against posterior,
 * unless `ensembles` names others. A difference has no history or observations.
 *
 * @example
 * await writePage('pressure.svg', await fanChart(set, 'FPR', { realizations: '3,7', observations: obs }));
 */
export function fanChart(source: Results, vector: string, options: FanChartOptions = {}): Promise<string> {
  return chart('fanChart', source, options, RULES, async (drawing) => {
    checkValue('fanChart: the vector', vector, 'string');
    const fans = await loadFans(drawing, [vector], options);
    const [fan] = fans;
    const keys = fans.map((own) => own.vector.key);
    if (keys.length > 1)
      throw new UsageError('ambiguous-key', `fanChart draws one vector, and ${vector} matches ${formatList(keys)}.`);
    if (!fan.bands.length) throw drawing.call.noData(`fanChart: ${vector} has no values.`);
    const observed = await loadObserved(drawing, [...new Set([...keys, vector])], options);
    const lines = chooseLines(drawing, fan, options.realizations);
    const history = options.history === false ? undefined : fan.history;
    return drawFan(drawing, { vector: { ...fan.vector, observed }, bands: fan.bands, lines, history }, options);
  });
}
