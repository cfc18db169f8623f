import { type Samples, statisticOf } from '../../analysis/samples.js';
import { extentOf, formatTick, scaleUnit, shorten } from '../labels.js';
import { markup } from '../markup.js';
import type { Plotter } from '../svg/plotter.js';
import { BLUE, INK, MUTED } from '../svg/colours.js';
import { CHARACTER, drawFigure, type FigureOptions, type Picture, WIDTH } from '../svg/figure.js';
import { toPixel, undivided } from '../svg/layout.js';
import { logTicks } from '../svg/ticks.js';
import { binNumbers, binTexts } from './bins.js';

export interface HistogramStyle extends FigureOptions {
  readonly colours: ReadonlyMap<string, string>;
  readonly unit?: string | undefined;
  readonly notes?: readonly string[];
}

/** A row for each ensemble, over one axis. Heights are shares of each ensemble, on one scale. */
export function drawHistogram({ Plot, draw }: Plotter, samples: Samples, style: HistogramStyle): Picture {
  const { groups, kind } = samples;
  const { width = WIDTH, colours } = style;
  const isSmall = width < 400;
  const { height = 44 + Math.max(isSmall ? 70 : 160, groups.length * (isSmall ? 30 : 70)) } = style;
  const names = groups.map(({ name }) => shorten(name, isSmall ? 9 : 20));
  const marginLeft = Math.round(18 + CHARACTER * Math.max(5, ...names.map(({ length }) => length)));
  const room = width - marginLeft - 24;

  const numbers = samples.kind === 'text' ? [] : samples.groups;
  const [low, high] = extentOf(numbers.map(({ values }) => values));
  const { divisor, unit } = scaleUnit(kind === 'linear' ? Math.max(-low, high) : 0, style.unit ?? '');
  const place = kind === 'log' ? Math.log10 : (value: number) => value / divisor;
  const placed = numbers.map((group) => ({ ...group, values: group.values.map(place) }));
  const { edges, counts, labels, kept } =
    samples.kind === 'text' ? binTexts(samples.groups, Math.max(3, Math.floor(room / 55))) : binNumbers(placed);
  const domain = [edges[0], edges[edges.length - 1]];
  const shares = counts.map((own, n) => own.map((count) => count / (groups[n].values.length || 1)));
  const tallest = Math.max(...shares.flat());

  // Row n stands on y = -n, and is one unit high.
  const gap = (edges[1] - edges[0]) * (labels ? 0.15 : 0.04);
  const topOf = (n: number, bin: number) => ((labels ? 0.55 : 0.86) * shares[n][bin]) / tallest - n;
  // An ensemble's bars are one outline, which is far smaller than a rectangle for each.
  const bars = shares.map((own, n) => {
    const filled = [...own.keys()].filter((bin) => own[bin]);
    const x = filled.flatMap((bin) => [edges[bin] + gap, edges[bin] + gap, edges[bin + 1] - gap, edges[bin + 1] - gap]);
    const y = filled.flatMap((bin) => [-n, topOf(n, bin), topOf(n, bin), -n]);
    return Plot.line(x, { x, y, fill: colours.get(groups[n].name) ?? BLUE, fillOpacity: 0.75, stroke: 'none' });
  });
  const rows = groups.map((_, n) => -n);
  const means = placed.map(({ values }) => statisticOf('mean', values));
  const totals = labels
    ? counts.flatMap((own, n) => own.flatMap((count, bin) => (count ? [[bin, topOf(n, bin), count]] : [])))
    : [];
  const most = Math.max(2, Math.floor(room / (high - low < Math.abs(high) / 50 ? 80 : 55)));
  const isWhole = edges[1] - edges[0] === 1 && edges.length <= most + 1 && Number.isInteger(edges[0] + 0.5);
  let ticks: number | number[] = labels || isWhole ? edges.slice(1).map((edge) => edge - 0.5) : most;
  if (kind === 'log') ticks = logTicks(domain[0], domain[1], most + 1);
  const tickFormat = (tick: number) =>
    labels
      ? shorten(labels[tick], Math.max(3, Math.floor(room / labels.length / CHARACTER)))
      : formatTick(kind === 'log' ? 10 ** tick : tick);
  const plot = draw({
    width,
    height,
    marginLeft,
    marginRight: 24,
    marginTop: 6,
    marginBottom: 38,
    x: { domain, ticks, tickFormat },
    y: { domain: [1 - groups.length, 1], axis: null },
    marks: [
      bars,
      Plot.ruleY(rows, { strokeOpacity: 0.35 }),
      Plot.ruleX(means, { y1: rows, y2: rows.map((row) => row + 0.92), stroke: INK, strokeWidth: 1.3 }),
      Plot.text(totals, { text: (total: number[]) => String(total[2]), dy: -6, fontSize: 9 }),
      [names, groups.map(({ values }) => `n = ${values.length}`)].map((text, line) =>
        Plot.text(rows, {
          y: rows,
          text,
          frameAnchor: 'left',
          textAnchor: 'end',
          dx: -6,
          dy: line ? -5 : -17,
          ...(line && { fill: MUTED, fontSize: 9 }),
        }),
      ),
    ],
  });
  const caption = [unit, kind === 'log' && 'log scale', !labels && `line: ${kind === 'log' ? 'geometric ' : ''}mean`];
  const text = caption.filter(Boolean).join('  ·  ');
  const body = markup`${plot.svg}<text x="${marginLeft + room / 2}" y="${height - 6}" font-size="10" fill="${MUTED}">${text}</text>`;
  const x = { ...undivided(plot.x, divisor), log: kind === 'log', categories: kept };
  const lanes = rows.map((row) => [row + 1, row].map((edge) => toPixel(plot.y, edge)));
  const { title = samples.name, notes } = style;
  return drawFigure({ title, notes, width, height, body, layout: { x, lanes, bins: edges.length - 1 } });
}
