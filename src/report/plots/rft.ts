import { formatTime } from '../../base/dates.js';
import { formatList } from '../../base/wording.js';
import { extentOf, formatNumber, labelEnsemble, shorten } from '../labels.js';
import { type Markup, markup } from '../markup.js';
import type { Plotter } from '../svg/plotter.js';
import { BLUE, endsOfSeries, INK } from '../svg/colours.js';
import { drawFigure, type FigureOptions, type LegendEntry, type Picture, WIDTH } from '../svg/figure.js';
import { type PixelScale, toPixel } from '../svg/layout.js';
import { padDomain, valueAxis } from '../svg/ticks.js';
import type { ComparedPoint, WellProfiles } from './rft-data.js';

export interface ProfileStyle extends FigureOptions {
  readonly colours: ReadonlyMap<string, string>;
  /** Draw every ensemble, and not just the first and the last of a numbered series. */
  readonly all?: boolean | undefined;
}

/** Up to so many lines are drawn with a dot at each connection. */
const FEW_PROFILES = 30;

/** Up to so many observations have their value and error written out. */
const FEW_POINTS = 12;

/** An open square for each value of an ensemble that was compared, at the depth of its observation. */
function markCompared(
  points: readonly ComparedPoint[],
  name: string,
  colour: string,
  x: PixelScale,
  y: PixelScale,
): Markup {
  const corner = (scale: PixelScale, value: number) => (toPixel(scale, value) - 3).toFixed(1);
  const squares = points.flatMap(({ simulated, tvd }) =>
    simulated
      .filter(({ ensemble }) => ensemble === name)
      .map(({ value }) => `M${corner(x, value)},${corner(y, tvd)}h6v6h-6Z`),
  );
  return markup`<path class="compared" d="${squares}" fill="none" stroke="${colour}"/>`;
}

/** Above its point, and towards the middle of the chart. */
function labelPoint({ value, error, tvd }: ComparedPoint, x: PixelScale, y: PixelScale): Markup {
  const [left, top] = [Math.round(toPixel(x, value)), Math.round(toPixel(y, tvd)) - 7];
  const anchor = 2 * left < x.range[0] + x.range[1] ? 'start' : 'end';
  const text = `${formatNumber(value, 4)}${error > 0 ? ` ± ${formatNumber(error, 2)}` : ''}`;
  return markup`<text class="observed" x="${left}" y="${top}" text-anchor="${anchor}" stroke="#fff" stroke-width="3" paint-order="stroke">${text}</text>`;
}

/** A property against depth, with a line for each realization and the observed points with their errors. */
export function drawWellProfiles(plotter: Plotter, data: WellProfiles, style: ProfileStyle): Picture {
  const { Plot } = plotter;
  const { well, date, otherDates, property, unit, depthUnit, observed } = data;
  const { width = WIDTH, height = Math.round(0.6 * width), colours } = style;
  const names = [...new Set(data.profiles.map(({ ensemble }) => ensemble))];
  const shown = style.all ? names : endsOfSeries(names);
  const profiles = data.profiles.filter(({ ensemble }) => shown.includes(ensemble));
  const colourOf = (name: string) => colours.get(name) ?? BLUE;
  const isFew = profiles.length <= FEW_PROFILES;

  const errorOf = ({ error }: { error: number }) => (error > 0 ? error : 0);
  const lows = observed.map((one) => one.value - errorOf(one));
  const highs = observed.map((one) => one.value + errorOf(one));
  const depths = observed.map(({ tvd }) => tvd);
  const compared = observed.flatMap(({ simulated }) => simulated.filter(({ ensemble }) => shown.includes(ensemble)));
  const extent = extentOf([...profiles.map(({ values }) => values), lows, highs, compared.map(({ value }) => value)]);
  const across = padDomain(...extent, 0.05);
  const down = padDomain(...extentOf([...profiles.map((one) => one.depths), depths]), 0.05);
  const { y, marginLeft } = valueAxis(down, height, `Depth${depthUnit && ` (${depthUnit})`}`);
  const lines = profiles.map(({ ensemble, values, depths: own }) => {
    const place = { x: values, y: own };
    const colour = colourOf(ensemble);
    return [
      Plot.line(values, { ...place, stroke: colour, strokeWidth: isFew ? 1.2 : 0.7, strokeOpacity: isFew ? 0.8 : 0.4 }),
      isFew || values.length === 1 ? Plot.dot(values, { ...place, fill: colour, r: 2 }) : null,
    ];
  });
  const axes = plotter.draw({
    width,
    height,
    marginLeft,
    marginTop: 14,
    marginRight: 26,
    marginBottom: 44,
    x: { domain: across, grid: true, ticks: Math.max(2, width / 110) },
    y: { ...y, reverse: true },
    marks: [
      lines,
      Plot.ruleY(depths, { x1: lows, x2: highs, stroke: INK, marker: 'tick' }),
      Plot.dot(observed, { x: 'value', y: 'tvd', fill: INK, stroke: '#fff', strokeWidth: 0.8, r: 3.5 }),
    ],
  });

  const caption = shorten(`${property}${unit && ` (${unit})`}`, 40);
  const body = [
    axes.svg,
    compared.length > 0 && shown.map((name) => markCompared(observed, name, colourOf(name), axes.x, axes.y)),
    observed.length <= FEW_POINTS && observed.map((point) => labelPoint(point, axes.x, axes.y)),
    markup`<text x="${(marginLeft + width - 26) / 2}" y="${height - 8}">${caption}</text>`,
  ];
  const legend = shown.map((name): LegendEntry => {
    const { length } = profiles.filter(({ ensemble }) => ensemble === name);
    return { label: labelEnsemble(name, [length]), colour: colourOf(name), shape: 'line' };
  });
  if (observed.length) legend.push({ label: 'observed ± error', colour: INK, shape: 'line', symbol: 0 });
  if (compared.length) legend.push({ label: 'compared with it', colour: legend[0].colour, shape: 'square' });
  const hidden = [...names.filter((name) => !shown.includes(name)), ...otherDates.map(formatTime)];
  const notes = hidden.length ? [`Not drawn: ${formatList(hidden, 6)}`] : [];
  const title = style.title ?? `${property} in ${well} at ${formatTime(date)}`;
  return drawFigure({ title, notes, legend, width, height, body, layout: { x: axes.x, y: axes.y } });
}
