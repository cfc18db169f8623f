import { frame, rect, scale as plotScale } from '@observablehq/plot';
import { groupByKey } from '../../base/group.js';
import { type Content, type Markup, markup } from '../markup.js';
import { extentOf, formatTick, shorten } from '../shared/labels.js';
import { domainOf, findBin, toPixel } from '../shared/layout.js';
import { areaMark } from '../shared/style.js';
import type { FigureOptions } from './chart.js';
import { drawFigure, type Picture } from './figure.js';
import { CHARACTER, logAxis, plot, WIDTH } from './plot.js';

/** The active cells of one layer in one ensemble. */
export interface MapLayer {
  readonly name: string;
  /** Four for each cell: the corners of its top face, in order around it. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly values: Float64Array;
  /** Set for a surface: `x` and `y` are then its own four corners, and `values` has rows of this length. */
  readonly columns?: number | undefined;
}

/** Where a point of the map is drawn. */
type Projection = (x: number, y: number) => number[];
type Colouring = (value: number) => string;

/** The number of colours in a map. Cells of one colour are one path, which keeps a large layer small. */
const LEVELS = 64;
const NO_VALUE = '#c9ced6';
const BAR_HEIGHT = 54;
const MARGINS = { marginTop: 24, marginRight: 26, marginBottom: 26 };

/** The colours, and the bar that explains them. Values of both signs, such as differences, get two hues that meet at 0. */
function toColouring(layers: readonly MapLayer[], log: boolean, width: number): { colourOf: Colouring; bar: Content } {
  const place = log ? Math.log10 : (value: number) => value;
  const [low, high] = extentOf(layers.map(({ values }) => values.map(place)));
  const diverges = !log && low < 0 && high > 0;
  const ends = diverges ? [low, high, -low, -high] : [low, high];
  const [from, to] = low < high ? extentOf([ends]) : domainOf([ends], 0);
  const scale = plotScale({
    color: { domain: [0, LEVELS - 1], type: 'linear', scheme: diverges ? 'BuRd' : 'viridis' },
  });
  const palette = Array.from({ length: LEVELS }, (_, level) => String(scale.apply(level)));
  const colourOf = (value: number) =>
    Number.isFinite(place(value)) ? palette[findBin(place(value), [from, to], LEVELS)] : NO_VALUE;

  const places = Array.from({ length: LEVELS + 1 }, (_, level) => from + ((to - from) * level) / LEVELS);
  const edges = log ? places.map((power) => 10 ** power) : places;
  const length = Math.min(420, width - 80);
  const { svg } = plot({
    width,
    height: BAR_HEIGHT,
    marginLeft: (width - length) / 2,
    marginRight: (width - length) / 2,
    marginTop: 10,
    marginBottom: 30,
    x: { ...(log ? logAxis([from, to]) : { domain: [from, to] }), ticks: Math.floor(length / 70) },
    marks: [rect(palette, { x1: edges, x2: edges[LEVELS], fill: palette })],
  });
  return { colourOf, bar: svg };
}

function drawCells({ x, y, values }: MapLayer, colourOf: Colouring, project: Projection): Markup[] {
  const outline = (cell: number) => {
    const corners = [0, 1, 2, 3].flatMap((n) => project(x[4 * cell + n], y[4 * cell + n]));
    return corners.every(Number.isFinite) && `M${corners.map((pixel) => Math.round(10 * pixel) / 10).join(' ')}Z`;
  };
  // The stroke closes the hairlines that smoothing leaves between neighbours.
  return [...groupByKey(values.keys(), (cell) => colourOf(values[cell]))].map(
    ([colour, cells]) =>
      markup`<path fill="${colour}" stroke="${colour}" d="${cells.map(outline).filter(Boolean).join('')}"/>`,
  );
}

/** A surface's nodes, as lines along its rows: a run of one colour is one stroke. One transform turns and scales them. */
function drawNodes(layer: MapLayer, columns: number, colourOf: Colouring, project: Projection): Markup {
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
  const [origin, alongI, , alongJ] = [0, 1, 2, 3].map((n) => project(layer.x[n], layer.y[n]));
  const stepTo = (corner: number[], count: number) => corner.map((pixel, axis) => (pixel - origin[axis]) / count);
  const matrix = [...stepTo(alongI, columns), ...stepTo(alongJ, rows), ...origin].map((term) => term.toPrecision(6));
  const lines = [...paths].map(([colour, path]) => markup`<path stroke="${colour}" d="${path}"/>`);
  // Without smoothing, no hairlines show between the rows.
  return markup`<g transform="matrix(${matrix.join()})" stroke-width="1.02" shape-rendering="crispEdges">${lines}</g>`;
}

/** Round coordinates that are at least `least` apart. A map with room for none of them gets its middle. */
function chooseTicks(from: number, to: number, least: number): number[] {
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const first = Math.ceil(from / step);
  const ticks = Array.from({ length: Math.floor(to / step) - first + 1 }, (_, n) => (first + n) * step);
  return ticks.length ? ticks : [Math.round((from + to) / 2)];
}

/** Layers seen from above, side by side, at one scale in both directions and with one colour bar. */
export function drawMap(
  layers: readonly MapLayer[],
  about: readonly (string | false | undefined)[],
  options: FigureOptions & { title: string; log: boolean },
): Picture {
  const { title, log, width = WIDTH } = options;
  const { colourOf, bar } = toColouring(layers, log, width);
  const [west, east] = extentOf(layers.map(({ x }) => x));
  const [south, north] = extentOf(layers.map(({ y }) => y));
  const across = width < 600 ? 1 : Math.min(2, layers.length);
  const down = Math.ceil(layers.length / across);
  const left = Math.round(20 + CHARACTER * Math.max(4, ...[south, north].map((y) => formatTick(Math.round(y)).length)));
  const room = width / across - left - MARGINS.marginRight;
  const margins = MARGINS.marginTop + MARGINS.marginBottom;
  const tallest = options.height ? Math.max(20, (options.height - BAR_HEIGHT) / down - margins) : 520;
  const scale = Math.min(room / (east - west || 1), tallest / (north - south || 1));
  const [wide, tall] = [scale * (east - west), scale * (north - south)];
  const height = Math.ceil(tall + margins);
  const axes = plot({
    width: left + wide + MARGINS.marginRight,
    height: tall + margins,
    marginLeft: left,
    ...MARGINS,
    x: { domain: [west, east], ticks: chooseTicks(west, east, 70 / scale) },
    y: { domain: [south, north], ticks: chooseTicks(south, north, 45 / scale) },
    marks: [frame({ strokeOpacity: 0.3 })],
  });
  const project: Projection = (x, y) => [toPixel(axes.x, x), toPixel(axes.y, y)];
  const panels = layers.map((layer, n) => {
    const place = [Math.round(((n % across) * width) / across + (room - wide) / 2), Math.floor(n / across) * height];
    const name = markup`<text x="${Math.round(left + wide / 2)}" y="17" font-weight="600">${shorten(layer.name, 30)}</text>`;
    const shapes = layer.columns
      ? drawNodes(layer, layer.columns, colourOf, project)
      : drawCells(layer, colourOf, project);
    const cells = markup`<g class="cells" stroke-width="0.5" stroke-linejoin="round">${shapes}</g>`;
    return markup`<g transform="translate(${place.join()})">${layers.length > 1 && name}${cells}${axes.svg}</g>`;
  });
  const hasGaps = layers.some(({ values }) => values.some((value) => colourOf(value) === NO_VALUE));
  const legend = hasGaps
    ? [{ label: log ? 'no positive value' : 'no value', colour: NO_VALUE, marks: [areaMark(1)] }]
    : [];
  const notes = [[...about, log && 'log scale'].filter(Boolean).join(' · ')];
  const svg = [panels, markup`<g transform="translate(0,${down * height})">${bar}</g>`];
  return drawFigure({ title, notes, legend }, { ...axes, svg, width, height: down * height + BAR_HEIGHT });
}
