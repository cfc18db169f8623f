import { extentOf, formatTick, shorten } from '../labels.js';
import { type Markup, markup } from '../markup.js';
import type { Plotter } from '../svg/plotter.js';
import { CHARACTER, drawFigure, type FigureOptions, type LegendEntry, WIDTH } from '../svg/figure.js';
import { logTicks } from '../svg/ticks.js';

/** The active cells of one layer in one ensemble. */
export interface Layer {
  readonly name: string;
  /** Four for each cell: the corners of its top face, in order around it. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly values: Float64Array;
  /** Set for a surface: `x` and `y` are then its own four corners, and `values` has rows of this length. */
  readonly columns?: number | undefined;
}

export interface MapStyle extends FigureOptions {
  readonly title: string;
  readonly notes: readonly string[];
  readonly log: boolean;
}

/** The number of colours in a map. Cells of one colour are one path, which keeps a large layer small. */
const LEVELS = 64;
const NO_VALUE = '#c9ced6';
const BAR_HEIGHT = 54;
const MARGIN = { top: 24, right: 26, bottom: 26 };

interface Colouring {
  /** Of the values, or of their logarithms. */
  readonly domain: [number, number];
  readonly palette: readonly string[];
  readonly colourOf: (value: number) => string;
}

/** Values of both signs, such as differences, get two hues that meet at 0. */
function toColouring({ Plot }: Plotter, layers: readonly Layer[], log: boolean): Colouring {
  const place = log ? Math.log10 : (value: number) => value;
  let [low, high] = extentOf(layers.map(({ values }) => values.map(place)));
  const diverges = !log && low < 0 && high > 0;
  if (diverges) [low, high] = [Math.min(low, -high), Math.max(high, -low)];
  if (low === high) [low, high] = [low - (Math.abs(low) / 10 || 1), high + (Math.abs(high) / 10 || 1)];
  const scale = Plot.scale({
    color: { type: 'linear', domain: [0, LEVELS - 1], scheme: diverges ? 'BuRd' : 'viridis' },
  });
  const palette = Array.from({ length: LEVELS }, (_, level) => String(scale.apply(level)));
  const levelOf = (value: number) => Math.min(LEVELS - 1, Math.floor((LEVELS * (place(value) - low)) / (high - low)));
  return {
    domain: [low, high],
    palette,
    colourOf: (value) => (Number.isFinite(place(value)) ? palette[levelOf(value)] : NO_VALUE),
  };
}

function drawCells(layer: Layer, { colourOf }: Colouring, toPixel: (x: number, y: number) => number[]): Markup[] {
  const paths = new Map<string, string>();
  layer.values.forEach((value, cell) => {
    const corners = [0, 1, 2, 3].flatMap((n) => toPixel(layer.x[4 * cell + n], layer.y[4 * cell + n]));
    if (!corners.every(Number.isFinite)) return;
    const colour = colourOf(value);
    paths.set(colour, `${paths.get(colour) ?? ''}M${corners.map((pixel) => Math.round(10 * pixel) / 10).join(' ')}Z`);
  });
  // The stroke closes the hairlines that smoothing leaves between neighbours.
  return [...paths].map(([colour, path]) => markup`<path fill="${colour}" stroke="${colour}" d="${path}"/>`);
}

/** A surface's nodes, as lines along its rows: a run of one colour is one stroke. One transform turns and scales them. */
function drawNodes(
  layer: Layer,
  columns: number,
  { colourOf }: Colouring,
  toPixel: (x: number, y: number) => number[],
): Markup {
  const rows = layer.values.length / columns;
  const paths = new Map<string, string>();
  for (let row = 0; row < rows; row++) {
    const colours = Array.from(layer.values.subarray(row * columns, (row + 1) * columns), colourOf);
    let from = 0;
    for (const [column, colour] of colours.entries()) {
      if (colours[column + 1] === colour) continue;
      paths.set(colour, `${paths.get(colour) ?? ''}M${from} ${row}.5h${column + 1 - from}`);
      from = column + 1;
    }
  }
  const [origin, alongI, , alongJ] = [0, 1, 2, 3].map((n) => toPixel(layer.x[n], layer.y[n]));
  const stepTo = (corner: number[], count: number) => corner.map((pixel, axis) => (pixel - origin[axis]) / count);
  const matrix = [...stepTo(alongI, columns), ...stepTo(alongJ, rows), ...origin].map((term) => term.toPrecision(6));
  const lines = [...paths].map(([colour, path]) => markup`<path stroke="${colour}" d="${path}"/>`);
  // Without smoothing, no hairlines show between the rows.
  return markup`<g transform="matrix(${matrix.join()})" stroke-width="1.02" shape-rendering="crispEdges">${lines}</g>`;
}

function drawBar({ Plot, draw }: Plotter, { domain, palette }: Colouring, log: boolean, width: number): Markup {
  const length = Math.min(420, width - 80);
  const edge = (level: number) => domain[0] + ((domain[1] - domain[0]) * level) / LEVELS;
  const most = Math.floor(length / 70);
  const [x1, x2] = [palette.map((_, level) => edge(level)), palette.map(() => domain[1])];
  return draw({
    width,
    height: BAR_HEIGHT,
    marginLeft: (width - length) / 2,
    marginRight: (width - length) / 2,
    marginTop: 10,
    marginBottom: 30,
    color: { type: 'identity' },
    x: {
      domain,
      ticks: log ? logTicks(...domain, most + 1) : most,
      tickFormat: (tick: number) => formatTick(log ? 10 ** tick : tick),
    },
    marks: [Plot.rect(palette, { x1, x2, fill: palette })],
  }).svg;
}

/** Layers seen from above, side by side, at one scale in both directions and with one colour bar. */
export function drawMap(plotter: Plotter, layers: readonly Layer[], style: MapStyle): Markup {
  const { title, notes, log, width = WIDTH } = style;
  const colouring = toColouring(plotter, layers, log);
  const [west, east] = extentOf(layers.map(({ x }) => x));
  const [south, north] = extentOf(layers.map(({ y }) => y));
  const across = width < 600 ? 1 : Math.min(2, layers.length);
  const down = Math.ceil(layers.length / across);
  const left = Math.round(20 + CHARACTER * Math.max(4, ...[south, north].map((y) => formatTick(Math.round(y)).length)));
  const room = width / across - left - MARGIN.right;
  const tallest = style.height ? Math.max(20, (style.height - BAR_HEIGHT) / down - MARGIN.top - MARGIN.bottom) : 520;
  const scale = Math.min(room / (east - west || 1), tallest / (north - south || 1));
  const [wide, tall] = [scale * (east - west), scale * (north - south)];
  const height = Math.ceil(tall + MARGIN.top + MARGIN.bottom);
  const axes = plotter.draw({
    width: left + wide + MARGIN.right,
    height: MARGIN.top + tall + MARGIN.bottom,
    marginLeft: left,
    marginRight: MARGIN.right,
    marginTop: MARGIN.top,
    marginBottom: MARGIN.bottom,
    x: { domain: [west, east], ticks: Math.max(1, Math.floor(wide / 100)) },
    y: { domain: [south, north], ticks: Math.max(1, Math.floor(tall / 70)) },
    marks: [plotter.Plot.frame({ strokeOpacity: 0.3 })],
  });
  const toPixel = (x: number, y: number) => [left + scale * (x - west), MARGIN.top + scale * (north - y)];
  const panels = layers.map((layer, n) => {
    const place = [((n % across) * width) / across + (room - wide) / 2, Math.floor(n / across) * height].map(
      Math.round,
    );
    const name =
      layers.length > 1 &&
      markup`<text x="${Math.round(left + wide / 2)}" y="17" font-weight="600">${shorten(layer.name, 30)}</text>`;
    const shapes = layer.columns
      ? drawNodes(layer, layer.columns, colouring, toPixel)
      : drawCells(layer, colouring, toPixel);
    const cells = markup`<g class="cells" stroke-width="0.5" stroke-linejoin="round">${shapes}</g>`;
    return markup`<g transform="translate(${place.join()})">${name}${cells}${axes.svg}</g>`;
  });
  const hasGaps = layers.some(({ values }) => values.some((value) => colouring.colourOf(value) === NO_VALUE));
  const legend: LegendEntry[] = hasGaps
    ? [{ label: log ? 'no positive value' : 'no value', colour: NO_VALUE, shape: 'area' }]
    : [];
  const body = [
    panels,
    markup`<g transform="translate(0,${down * height})">${drawBar(plotter, colouring, log, width)}</g>`,
  ];
  return drawFigure({ title, notes, legend, width, height: down * height + BAR_HEIGHT, body });
}
