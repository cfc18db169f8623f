import { text } from '@observablehq/plot';
import { loadParameters, type Samples } from '../../analysis/samples.js';
import { spearman } from '../../analysis/sensitivity/coefficients.js';
import type { ResponseSource } from '../../analysis/sensitivity/response.js';
import { groupsOf } from '../../base/group.js';
import { checkValue } from '../../base/options.js';
import type { Results } from '../../ensemble/results.js';
import { plural, shorten } from '../shared/labels.js';
import { domainOf, placeOfText } from '../shared/layout.js';
import { MUTED, symbolMark } from '../shared/style.js';
import { chart, type FigureOptions } from './chart.js';
import type { Drawing } from './ensembles.js';
import { drawFigure, type Picture } from './figure.js';
import { type HistogramOptions, sampleParameter, textAxis } from './histogram.js';
import { leftAxis, logAxis, plot, WIDTH } from './plot.js';
import { type LabelledResponse, loadResponses, titleOf } from './response.js';

interface Dot {
  readonly ensemble: string;
  readonly realization: number;
  readonly x: number;
  readonly y: number;
}

/** Up to this many dots have their realization's number beside them. */
const FEW_DOTS = 40;

/** A dot for each realization that has both the parameter and the response. Text stands at its place in `categories`. */
export function pairUp(parameter: Samples, response: LabelledResponse, categories: readonly string[] = []): Dot[] {
  return response.groups.flatMap(({ name, realizations, values }) => {
    const own = [...parameter.groups].find((group) => group.name === name);
    const xs = new Map(own?.realizations.map((realization, n) => [realization, own.values[n]]));
    return realizations.flatMap((realization, n) => {
      const x = xs.get(realization);
      if (x === undefined) return [];
      return { ensemble: name, realization, x: typeof x === 'string' ? placeOfText(categories, x) : x, y: values[n] };
    });
  });
}

function describeDots(dots: readonly Dot[], isNumeric: boolean): string {
  const [x, y] = [dots.map((dot) => dot.x), dots.map((dot) => dot.y)];
  const rho = dots.length > 2 && isNumeric ? spearman(x, y) : NaN;
  const correlation = Number.isNaN(rho) ? '' : `, rank correlation ${rho.toFixed(2).replace('-', '−')}`;
  return `${shorten(dots[0].ensemble, 28)} (${plural(dots.length, 'realization')}${correlation})`;
}

/** A response against a parameter, with a dot for each realization. */
export function drawScatter(
  drawing: Drawing,
  parameter: Samples,
  response: LabelledResponse,
  options: FigureOptions,
): Picture {
  const { width = WIDTH, height = Math.round(0.5 * width) } = options;
  const isLog = parameter.kind === 'log';
  const texts = parameter.kind === 'text' ? textAxis(parameter.groups, 0.7 * (width - 100)) : undefined;
  const dots = pairUp(parameter, response, texts?.categories);
  const [xs, ys] = [dots.map(({ x }) => x), dots.map(({ y }) => y)];
  const domain = domainOf([isLog ? xs.map(Math.log10) : xs], 0.06);
  const axis = texts?.axis ?? (isLog ? logAxis(domain) : { domain });
  const label = `${shorten(parameter.name, Math.floor(width / 10))}${isLog ? '  ·  log scale' : ''}`;
  const numbers = dots.length <= FEW_DOTS ? dots.map(({ realization }) => String(realization)) : [];
  const plotted = plot({
    width,
    height,
    ...leftAxis(domainOf([ys], 0.05), response.unit, height),
    x: { grid: true, label, ticks: Math.max(2, (width - 100) / 80), ...axis },
    marks: [text(numbers, { x: xs, y: ys, dx: 6, dy: -7, textAnchor: 'start', fontSize: 9, fill: MUTED })],
  });
  const ensembles = groupsOf(dots, ({ ensemble }) => ensemble);
  const legend = ensembles.map((own, n) => {
    return { label: describeDots(own, !texts), colour: drawing.colourOf(own[0].ensemble), marks: [symbolMark(n)] };
  });
  const symbols = ensembles.flatMap((own, n) =>
    own.map((dot) => ({ ...dot, colour: legend[n].colour, mark: symbolMark(n) })),
  );
  const title = titleOf(response, options) ?? `${response.label} against ${parameter.name}`;
  return drawFigure({ title, notes: response.notes, legend, symbols }, plotted);
}

/**
 * A response against a parameter, as SVG text, with a dot for each realization and each ensemble's rank correlation.
 * @example
 * await scatterChart(set, 'FOPT', 'ROCK:PERM_MEAN');
 */
export function scatterChart(
  source: Results,
  response: ResponseSource,
  parameter: string,
  options: HistogramOptions = {},
): Promise<string> {
  return chart('scatterChart', source, options, { log: 'boolean' }, async (drawing) => {
    const { state, call } = drawing;
    checkValue('scatterChart: the parameter', parameter, 'string');
    const samples = sampleParameter(await loadParameters(state, call), parameter, options.log, call);
    const responses = await loadResponses(state, response, call);
    const paired = responses.filter((own) => pairUp(samples, own).length);
    if (!paired.length)
      throw call.noData(`scatterChart: no realization has both ${parameter} and ${responses[0].label}.`);
    return paired.map((own) => drawScatter(drawing, samples, own, options));
  });
}
