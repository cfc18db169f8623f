import { formatTime } from '../../base/dates.js';
import { formatList } from '../../base/wording.js';
import { extentOf, formatTick, plural, shorten } from '../labels.js';
import { markup } from '../markup.js';
import type { Canvas } from '../svg/canvas.js';
import { BLUE, endsOfSeries, INK } from '../svg/colours.js';
import { drawFigure, type FigureOptions, type Key, type Picture, WIDTH } from '../svg/figure.js';
import { padDomain, valueAxis } from '../svg/ticks.js';
import type { WellProfiles } from './rft-data.js';

export interface ProfileStyle extends FigureOptions {
  readonly colours: ReadonlyMap<string, string>;
  /** Draw every ensemble, and not just the first and the last of a numbered series. */
  readonly all?: boolean | undefined;
}

/** Up to so many lines are drawn with a dot at each connection. */
const FEW_PROFILES = 30;

/** A property against depth, with a line for each realization and the observed points with their errors. */
export function drawWellProfiles(canvas: Canvas, data: WellProfiles, style: ProfileStyle): Picture {
  const { Plot } = canvas;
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
  const across = padDomain(...extentOf([...profiles.map(({ values }) => values), lows, highs]), 0.05);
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
  const axes = canvas.draw({
    width,
    height,
    marginLeft,
    marginTop: 14,
    marginRight: 26,
    marginBottom: 44,
    x: {
      type: 'linear',
      domain: across,
      grid: true,
      label: null,
      ticks: Math.max(2, width / 110),
      tickFormat: formatTick,
    },
    y: { ...y, reverse: true },
    marks: [
      lines,
      Plot.ruleY(depths, { x1: lows, x2: highs, stroke: INK, marker: 'tick' }),
      Plot.dot(observed, { x: 'value', y: 'tvd', fill: INK, stroke: '#fff', strokeWidth: 0.8, r: 3.5 }),
    ],
  });

  const caption = shorten(`${property}${unit && ` (${unit})`}`, 40);
  const body = [axes, markup`<text x="${(marginLeft + width - 26) / 2}" y="${height - 8}">${caption}</text>`];
  const legend = shown.map((name): Key => {
    const count = plural(profiles.filter(({ ensemble }) => ensemble === name).length, 'realization');
    return { label: name ? `${shorten(name, 28)} (${count})` : count, colour: colourOf(name), shape: 'line' };
  });
  if (observed.length) legend.push({ label: 'observed ± error', colour: INK, shape: 'line', symbol: 0 });
  const hidden = [...names.filter((name) => !shown.includes(name)), ...otherDates.map(formatTime)];
  const notes = hidden.length ? [`Not drawn: ${formatList(hidden, 6)}`] : [];
  const title = style.title ?? `${property} in ${well} at ${formatTime(date)}`;
  return drawFigure({ title, notes, legend, width, height, body, layout: { x: axes.x, y: axes.y } });
}
