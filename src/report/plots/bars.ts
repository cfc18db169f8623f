import { formatCell } from '../../table/cells.js';
import { getColumn, type Table } from '../../table/column.js';
import { countRealizations, extentOf, formatNumber, scaleUnit, shorten } from '../labels.js';
import { markup } from '../markup.js';
import type { Plotter, PlotOptions } from '../svg/plotter.js';
import { BLUE, MUTED, ORANGE } from '../svg/colours.js';
import { drawFigure, type FigureOptions, type LegendEntry, type Picture, textWidth, WIDTH } from '../svg/figure.js';
import { toPixel, undivided } from '../svg/layout.js';
import { type LabelledResponse, titleOf } from './response.js';

export interface BarStyle extends FigureOptions {
  /** In one ensemble. */
  readonly response: LabelledResponse;
  /** The number of bars. */
  readonly top: number;
}

interface Rows {
  /** Columns of text before the bars, each aligned right, and the one after them. */
  readonly before: readonly (readonly string[])[];
  readonly after: readonly string[];
  readonly reach: number;
  /** What the values were divided by. */
  readonly divisor?: number;
  readonly caption: string;
  /** Remarks for below the title, after the ensemble's name. */
  readonly about: readonly (string | false)[];
  readonly legend: readonly LegendEntry[];
  readonly marks: NonNullable<PlotOptions['marks']>;
}

const HALF_BAR = 0.36;

const numbersOf = (table: Table, name: string, top: number) => [
  ...(getColumn(table, name).values as Float64Array).slice(0, top),
];
const textsOf = (table: Table, name: string, top: number) =>
  Array.from({ length: Math.min(top, table.numRows) }, (_, row) => formatCell(getColumn(table, name), row));
const signed = (value: number, text: string) => (value > 0 ? `+${text}` : text);

/** Bars with row n at y = n from the top. */
function barsOf({ Plot }: Plotter, x1: number | readonly number[], x2: readonly number[], fill: string) {
  const [y1, y2] = [-HALF_BAR, HALF_BAR].map((offset) => x2.map((_, n) => n + offset));
  return Plot.rect(x2, { x1, x2, y1, y2, fill, fillOpacity: 0.85 });
}

function drawRows({ Plot, draw }: Plotter, rows: Rows, style: BarStyle): Picture {
  const { before, after, reach, divisor = 1, caption, marks, about, legend } = rows;
  const { response, width = WIDTH, height = 50 + 22 * after.length } = style;
  const widthOf = (texts: readonly string[]) => 14 + Math.max(...texts.map(textWidth));
  const widths = before.map(widthOf);
  const sum = (some: number[]) => some.reduce((total, one) => total + one, 0);
  const [marginLeft, marginRight] = [8 + sum(widths), 8 + widthOf(after)];
  const room = width - marginLeft - marginRight;
  const y = (_: unknown, n: number) => n;
  const plot = draw({
    width,
    height,
    marginLeft,
    marginRight,
    marginTop: 8,
    marginBottom: 42,
    x: { domain: [-reach, reach], nice: true, grid: true, ticks: Math.max(2, room / 80) },
    y: { domain: [after.length - 0.5, -0.5], axis: null },
    marks: [
      marks,
      Plot.ruleX([0]),
      before.map((text, n) =>
        Plot.text(text, {
          y,
          text,
          frameAnchor: 'left',
          textAnchor: 'end',
          dx: -8 - sum(widths.slice(n + 1)),
          ...(n && { fill: MUTED }),
        }),
      ),
      Plot.text(after, { y, text: after, frameAnchor: 'right', textAnchor: 'start', dx: 8, fill: MUTED }),
    ],
  });
  const body = markup`${plot.svg}<text x="${marginLeft + room / 2}" y="${height - 8}" fill="${MUTED}">${caption}</text>`;
  const lanes = after.map((_, n) => [n - 0.5, n + 0.5].map((edge) => toPixel(plot.y, edge)));
  const title = titleOf(response, style) ?? response.label;
  const notes = [[response.groups[0].name, ...about].filter(Boolean).join(' · '), ...response.notes];
  return drawFigure({ title, notes, legend, width, height, body, layout: { x: undivided(plot.x, divisor), lanes } });
}

/** The result of `tornado`, in the response's unit or in percent. */
export function drawTornado(plotter: Plotter, table: Table, style: BarStyle & { inPercent: boolean }): Picture {
  const { response, top, inPercent, width = WIDTH } = style;
  const deltas = ['LOW', 'HIGH'].map((name) => numbersOf(table, name, top));
  const [least, most] = extentOf([...deltas, [0]]);
  const { divisor, unit } = inPercent ? { divisor: 1, unit: '%' } : scaleUnit(Math.max(-least, most), response.unit);
  const [low, high] = deltas.map((values) => values.map((value) => value / divisor));
  const describe = (column: string, values: number[]) =>
    textsOf(table, column, top).map((name, n) => {
      const delta = Number.isNaN(values[n]) ? 'no value' : signed(values[n], formatNumber(values[n]));
      return name === null ? '' : `${shorten(name, Math.floor(width / 65))}: ${delta}`;
    });
  // Where both cases are on one side, the longer bar starts at the end of the shorter, which it would else hide.
  const lowStarts = high.map((value) => Math.min(0, value) || 0);
  const highStarts = low.map((value) => Math.max(0, value) || 0);
  const [reference] = numbersOf(table, 'REFERENCE', 1);
  const rows: Rows = {
    before: [
      textsOf(table, 'SENSNAME', top).map((name) => shorten(name ?? '', Math.floor(width / 32))),
      describe('LOW_CASE', low),
    ],
    after: describe('HIGH_CASE', high),
    reach: Math.max(-least, most) / divisor || 1,
    divisor,
    caption: `change from the reference${unit && ` (${shorten(unit, 20)})`}`,
    marks: [barsOf(plotter, lowStarts, low, BLUE), barsOf(plotter, highStarts, high, ORANGE)],
    about: [
      `reference ${formatNumber(reference, 4)} ${response.unit}`.trim(),
      table.numRows > top && `the ${top} largest of ${table.numRows}`,
    ],
    legend: [
      { label: 'lower result', colour: BLUE, shape: 'area' },
      { label: 'higher result', colour: ORANGE, shape: 'area' },
    ],
  };
  return drawRows(plotter, rows, style);
}

/**
 * The rank correlation that the strongest of some unrelated parameters exceeds about 1 time in 20. A level for one
 * parameter would be passed by ten in 200. It is Fisher's transform, with Fieller's variance and Bonferroni's bound.
 */
export function chanceLevel(realizations: number, parameters: number): number {
  // Hastings' approximation of the normal quantile, good to 0.003.
  const t = Math.sqrt(-2 * Math.log(0.025 / parameters));
  const z = t - (2.30753 + 0.27061 * t) / (1 + 0.99229 * t + 0.04481 * t * t);
  return Math.tanh(z * Math.sqrt(1.06 / Math.max(0, realizations - 3)));
}

/** The result of `correlate`, by Spearman's coefficient, which is the same on a log scale. */
export function drawCorrelations(plotter: Plotter, table: Table, style: BarStyle): Picture {
  const { top, width = WIDTH } = style;
  const [values, counts] = ['SPEARMAN', 'COUNT'].map((name) => numbersOf(table, name, top));
  const chance = counts.map((count) => chanceLevel(count, table.numRows));
  const x1 = chance.map((level) => -level);
  const [y1, y2] = [-0.5, 0.5].map((offset) => values.map((_, n) => n + offset));
  const rows: Rows = {
    before: [textsOf(table, 'PARAMETER', top).map((name) => shorten(name ?? '', Math.floor(width / 20)))],
    after: values.map((value) => (Number.isNaN(value) ? '–' : signed(value, value.toFixed(2).replace('-', '−')))),
    reach: 1,
    caption: 'Spearman rank correlation',
    marks: [
      plotter.Plot.rect(chance, {
        x1,
        x2: chance,
        y1,
        y2,
        fill: MUTED,
        fillOpacity: 0.14,
        shapeRendering: 'crispEdges',
      }),
      barsOf(plotter, 0, values, BLUE),
    ],
    about: [countRealizations(counts), table.numRows > top && `the ${top} strongest of ${table.numRows} parameters`],
    legend: [{ label: 'could be chance', colour: MUTED, shape: 'area', opacity: 0.2 }],
  };
  return drawRows(plotter, rows, style);
}
