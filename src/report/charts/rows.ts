// Charts with a row for each of some things, over one axis: tornadoes, correlations and ranges.
import type { PlotOptions } from '@observablehq/plot';
import { markup } from '../markup.js';
import { toPixel } from '../shared/layout.js';
import { MUTED } from '../shared/style.js';
import { type Figure, drawFigure, type Picture, textWidth } from './figure.js';
import { plot } from './plot.js';

export interface ChartRow {
  readonly label: string;
  /** A few words at the left and at the right of the plot. */
  readonly before?: string;
  readonly after: string;
  /** The key that the report's script links the label to. With `isWholeLink`, all the row leads there. */
  readonly vector?: string | undefined;
  readonly isWholeLink?: boolean;
}

/** Row n is at y = n, from the top. Unless the figure has lanes of its own, each row is one. */
export function drawRows(
  figure: Figure,
  rows: readonly ChartRow[],
  { width, height, x, marks }: Pick<PlotOptions, 'x' | 'marks'> & { width: number; height: number },
): Picture {
  const widthOf = (column: 'label' | 'before' | 'after') =>
    Math.max(...rows.map((row) => textWidth(row[column] ?? '')));
  const labelEnd = 14 + widthOf('label');
  const marginLeft = labelEnd + 8 + (widthOf('before') && widthOf('before') + 14);
  const marginRight = 24 + widthOf('after');
  const plotted = plot({
    width,
    height,
    marginLeft,
    marginRight,
    marginTop: 8,
    x: { ticks: Math.max(2, (width - marginLeft - marginRight) / 80), ...x },
    y: { domain: [rows.length - 0.5, -0.5], axis: null },
    marks,
  });
  const lanes = rows.map((_, n) => [n - 0.5, n + 0.5]);
  const texts = rows.map(({ label, before, after, vector, isWholeLink }, n) => {
    const [top, bottom] = lanes[n].map((edge) => Math.round(toPixel(plotted.y, edge)));
    const y = (top + bottom) / 2 + 4;
    const strip = (right: number, opacity: number) =>
      markup`<rect x="8" y="${top}" width="${right - 16}" height="${bottom - top}" opacity="${opacity}"/>`;
    const name = markup`<text class="label" x="${labelEnd}" y="${y}" text-anchor="end">${label}</text>`;
    return [
      n % 2 === 0 && strip(width, 0.035),
      vector ? markup`<a data-vector="${vector}">${strip(isWholeLink ? width : marginLeft, 0)}${name}</a>` : name,
      before && markup`<text x="${marginLeft - 8}" y="${y}" text-anchor="end" fill="${MUTED}">${before}</text>`,
      markup`<text x="${width - marginRight + 10}" y="${y}" text-anchor="start" fill="${MUTED}">${after}</text>`,
    ];
  });
  return drawFigure({ lanes, ...figure }, { ...plotted, svg: [plotted.svg, texts] });
}
