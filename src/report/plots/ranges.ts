import { type Group, statisticOf } from '../../analysis/samples.js';
import type { Convention } from '../../series/statistics.js';
import { extentOf, scaleUnit, shorten } from '../labels.js';
import { type Content, markup } from '../markup.js';
import type { Plotter } from '../svg/plotter.js';
import { BLUE, describeBand, INK, MUTED } from '../svg/colours.js';
import { drawFigure, drawSymbols, type LegendEntry, type Picture, textWidth } from '../svg/figure.js';
import { type PixelScale, toPixel, undivided } from '../svg/layout.js';
import { padDomain } from '../svg/ticks.js';

/** One thing's values in each ensemble. */
export interface RangeRow {
  readonly label: string;
  /** A few words at its right. */
  readonly remark: string;
  readonly groups: readonly Group<number>[];
  /** What the values are set against. */
  readonly reference?: number;
  /** The key that the report's script links its label to. */
  readonly vector?: string;
}

export interface RangeStyle {
  readonly title: string;
  readonly notes: readonly string[];
  readonly unit: string;
  readonly width: number;
  readonly colours: ReadonlyMap<string, string>;
  readonly convention: Convention | undefined;
  /** What the rows' references are, for the legend. */
  readonly reference?: string;
  /** Set to shade an error of this size to each side of 0. */
  readonly tolerance?: number;
}

const LANE = 11;
const GAP = 10;
const TOP = 8;
const BOTTOM = 42;
const BAR_OPACITY = 0.4;

function drawRange({ values }: Group<number>, x: PixelScale, middle: number, colour: string, symbol: number): Content {
  const pixelOf = (statistic: 'min' | 'p10' | 'mean' | 'p90' | 'max') =>
    Math.round(10 * toPixel(x, statisticOf(statistic, values))) / 10;
  return (
    values.length > 0 && [
      markup`<path class="range" stroke="${colour}" d="M${pixelOf('min')},${middle}H${pixelOf('max')}"/>`,
      markup`<path stroke="${colour}" stroke-width="8" opacity="${BAR_OPACITY}" d="M${pixelOf('p10')},${middle}H${pixelOf('p90')}"/>`,
      drawSymbols(symbol, colour, [[pixelOf('mean'), middle]]),
    ]
  );
}

function legendOf(rows: readonly RangeRow[], names: readonly string[], style: RangeStyle): LegendEntry[] {
  const keys = names.map((name, symbol): LegendEntry => {
    return { label: shorten(name, 28) || 'simulated', colour: style.colours.get(name) ?? BLUE, shape: 'none', symbol };
  });
  if (rows.some(({ groups }) => groups.some(({ values }) => values.length > 1))) {
    keys.push(
      { label: 'mean', colour: MUTED, shape: 'none', symbol: 0, breaks: names.length > 1 },
      { label: describeBand(style.convention === 'oil'), colour: MUTED, shape: 'area', opacity: BAR_OPACITY },
      { label: 'min to max', colour: MUTED, shape: 'thin' },
    );
  }
  if (style.reference) keys.push({ label: style.reference, colour: INK, shape: 'upright' });
  if (style.tolerance) keys.push({ label: '± error', colour: INK, shape: 'area', opacity: 0.1 });
  return keys;
}

/** Rows of ranges over one axis. The layout has a lane for each group of each row, in order. */
export function drawRanges(plotter: Plotter, rows: readonly RangeRow[], style: RangeStyle): Picture {
  const { width, colours, tolerance = 0 } = style;
  const names = [...new Set(rows.flatMap(({ groups }) => groups.map(({ name }) => name)))];
  const rowHeight = LANE * names.length + GAP;
  const height = TOP + rowHeight * rows.length + BOTTOM;
  const labels = rows.map(({ label }) => shorten(label, Math.floor(width / 22)));
  const marginLeft = 22 + Math.max(...labels.map(textWidth));
  const marginRight = 26 + Math.max(...rows.map(({ remark }) => textWidth(remark)));
  const room = width - marginLeft - marginRight;
  const [low, high] = extentOf([
    ...rows.flatMap(({ groups, reference = 0 }) => [[reference], ...groups.map(({ values }) => values)]),
    [-tolerance, tolerance],
  ]);
  const { divisor, unit } = scaleUnit(Math.max(-low, high), style.unit);
  const [from, to] = padDomain(low / divisor, high / divisor, 0.03);
  const axis = plotter.draw({
    width,
    height,
    marginLeft,
    marginRight,
    marginTop: TOP,
    marginBottom: BOTTOM,
    x: { domain: [from, to], grid: true, ticks: Math.max(2, room / 80) },
  });
  const x = undivided(axis.x, divisor);
  const pixelOf = (value: number) => Math.round(10 * toPixel(x, value)) / 10;

  const isLone = rows.every(({ groups }) => groups.flatMap(({ values }) => values).length === 1);
  const lanes: number[][] = [];
  const drawn = rows.map(({ remark, groups, reference, vector }, n) => {
    const top = TOP + n * rowHeight;
    const ranges = groups.map((group) => {
      const place = names.indexOf(group.name);
      const laneTop = top + GAP / 2 + place * LANE;
      lanes.push([laneTop, laneTop + LANE]);
      return drawRange(group, x, laneTop + LANE / 2, colours.get(group.name) ?? BLUE, place);
    });
    const baseline = top + rowHeight / 2 + 4;
    const label = markup`<text class="label" x="${marginLeft - 8}" y="${baseline}" text-anchor="end">${labels[n]}</text>`;
    // Where there are no realizations to choose between, the whole row is the link.
    const target = markup`<rect x="8" y="${top}" width="${(isLone ? width : marginLeft) - 16}" height="${rowHeight}" opacity="0"/>`;
    return [
      n % 2 === 0 && markup`<rect x="8" y="${top}" width="${width - 16}" height="${rowHeight}" opacity="0.035"/>`,
      ranges,
      vector === undefined ? label : markup`<a data-vector="${vector}">${target}${label}</a>`,
      reference !== undefined &&
        markup`<path class="reference" stroke="${INK}" stroke-width="2" d="M${pixelOf(reference)},${top + 2}v${rowHeight - 4}"/>`,
      markup`<text class="remark" x="${width - marginRight + 10}" y="${baseline}" text-anchor="start" fill="${MUTED}">${remark}</text>`,
    ];
  });
  const shade = markup`M${pixelOf(-tolerance)},${TOP}H${pixelOf(tolerance)}V${height - BOTTOM}H${pixelOf(-tolerance)}Z`;
  const body = [
    tolerance > 0 && markup`<path d="${shade}" opacity="0.1"/>`,
    axis.svg,
    drawn,
    markup`<text x="${marginLeft + room / 2}" y="${height - 8}" fill="${MUTED}">${shorten(unit, 50)}</text>`,
  ];
  const { title, notes } = style;
  return drawFigure({ title, notes, legend: legendOf(rows, names, style), width, height, body, layout: { x, lanes } });
}
