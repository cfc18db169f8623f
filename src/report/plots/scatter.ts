import type { Samples } from '../../analysis/samples.js';
import { spearman } from '../../analysis/sensitivity/coefficients.js';
import { extentOf, formatTick, plural, scaleUnit, shorten } from '../labels.js';
import { markup } from '../markup.js';
import type { Plotter } from '../svg/plotter.js';
import { BLUE, MUTED } from '../svg/colours.js';
import {
  CHARACTER,
  drawFigure,
  drawSymbols,
  type FigureOptions,
  type LegendEntry,
  type Picture,
  WIDTH,
} from '../svg/figure.js';
import { toPixel, undivided } from '../svg/layout.js';
import { logTicks, padDomain, valueAxis } from '../svg/ticks.js';
import { binTexts } from './bins.js';
import type { LabelledResponse } from './response.js';

export interface ScatterStyle extends FigureOptions {
  readonly colours: ReadonlyMap<string, string>;
}

export interface ScatterDot {
  readonly ensemble: string;
  readonly realization: number;
  readonly x: number | string;
  readonly y: number;
}

/** Up to this many dots have their realization's number beside them. */
const FEW_DOTS = 40;

/** A dot for each realization that has both the parameter and the response. */
export function pairUp(parameter: Samples, response: LabelledResponse): ScatterDot[] {
  return response.groups.flatMap(({ name, realizations, values }) => {
    const own = [...parameter.groups].find((group) => group.name === name);
    const xs = new Map(own?.realizations.map((realization, n) => [realization, own.values[n]]));
    return realizations.flatMap((realization, n) => {
      const x = xs.get(realization);
      return x === undefined ? [] : { ensemble: name, realization, x, y: values[n] };
    });
  });
}

function describeDots(dots: readonly ScatterDot[]): string {
  const [x, y] = [dots.map((dot) => Number(dot.x)), dots.map((dot) => dot.y)];
  const rho = dots.length > 2 && typeof dots[0].x === 'number' ? spearman(x, y) : NaN;
  const correlation = Number.isNaN(rho) ? '' : `, rank correlation ${rho.toFixed(2).replace('-', '−')}`;
  return `${shorten(dots[0].ensemble, 28)} (${plural(dots.length, 'realization')}${correlation})`;
}

function parameterAxis(parameter: Samples, dots: readonly ScatterDot[], most: number) {
  if (parameter.kind === 'text') {
    const { labels = [], kept } = binTexts(parameter.groups, Math.max(3, most));
    const tickFormat = (tick: number) => shorten(labels[tick], Math.floor((80 * most) / labels.length / CHARACTER));
    return { axis: { domain: [-0.5, labels.length - 0.5], ticks: [...labels.keys()], tickFormat }, categories: kept };
  }
  const log = parameter.kind === 'log';
  const values = dots.map(({ x }) => (log ? Math.log10(Number(x)) : Number(x)));
  const domain = padDomain(...extentOf([values]), 0.06);
  const tickFormat = (tick: number) => formatTick(log ? 10 ** tick : tick);
  return { axis: { domain, ticks: log ? logTicks(...domain, most + 1) : most, tickFormat }, log };
}

/** A response against a parameter, with a dot for each realization. */
export function drawScatter(
  plotter: Plotter,
  parameter: Samples,
  response: LabelledResponse,
  style: ScatterStyle,
): Picture {
  const { width = WIDTH, height = Math.round(0.5 * width), colours } = style;
  const dots = pairUp(parameter, response);
  const [low, high] = extentOf([dots.map(({ y }) => y)]);
  const { divisor, unit } = scaleUnit(Math.max(-low, high), response.unit);
  const { axis, ...kind } = parameterAxis(parameter, dots, Math.max(2, Math.floor((width - 100) / 80)));
  const { y: yAxis, marginLeft } = valueAxis(padDomain(low / divisor, high / divisor, 0.05), height, unit);
  const axes = plotter.draw({
    width,
    height,
    marginLeft,
    marginTop: 14,
    marginRight: 26,
    marginBottom: 44,
    x: { grid: true, ...axis },
    y: yAxis,
  });
  const x = { ...axes.x, ...kind };
  const y = undivided(axes.y, divisor);
  const placeOf = (dot: ScatterDot) => [toPixel(x, dot.x), toPixel(y, dot.y)];
  const ensembles = response.groups
    .map(({ name }) => dots.filter(({ ensemble }) => ensemble === name))
    .filter((own) => own.length);
  const colourOf = (own: readonly ScatterDot[]) => colours.get(own[0].ensemble) ?? BLUE;
  const numbers = (dots.length <= FEW_DOTS ? dots : []).map((dot) => {
    const [left, top] = placeOf(dot).map(Math.round);
    return markup`<text x="${left + 6}" y="${top - 4}">${dot.realization}</text>`;
  });
  const caption = `${shorten(parameter.name, Math.floor(width / 10))}${kind.log ? '  ·  log scale' : ''}`;
  const body = [
    axes.svg,
    ensembles.map((own, n) => drawSymbols(n, colourOf(own), own.map(placeOf))),
    markup`<g font-size="9" text-anchor="start" fill="${MUTED}">${numbers}</g>`,
    markup`<text x="${(marginLeft + width - 26) / 2}" y="${height - 8}">${caption}</text>`,
  ];
  const legend = ensembles.map((own, symbol): LegendEntry => ({
    label: describeDots(own),
    colour: colourOf(own),
    shape: 'none',
    symbol,
  }));
  const title = style.title ?? `${response.label} against ${parameter.name}`;
  return drawFigure({ title, notes: response.notes, legend, width, height, body, layout: { x, y } });
}
