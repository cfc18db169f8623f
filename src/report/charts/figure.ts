// A plot as a standalone SVG, with its title, its notes and its legend.
import { type Markup, markup } from '../markup.js';
import { shorten } from '../shared/labels.js';
import { type FigureLayout, toPixel } from '../shared/layout.js';
import { INK, type LegendEntry, type Mark, MUTED, type PlacedSymbol } from '../shared/style.js';
import { CHARACTER, type Plotted } from './plot.js';

/** What a figure has beside its plot. */
export interface Figure extends Omit<FigureLayout, 'top' | 'x' | 'y'> {
  readonly title: string;
  /** Lines below the title. */
  readonly notes?: readonly string[] | undefined;
  readonly legend?: readonly LegendEntry[];
  readonly symbols?: readonly PlacedSymbol[];
}

/** A finished figure. */
export interface Picture {
  readonly svg: Markup;
  readonly title: string;
  readonly width: number;
  readonly height: number;
  readonly layout: FigureLayout;
}

const PADDING = 12;
const LINE = 16;

function characterWidth(character: string): number {
  if (/[ijlft.,:;|()'r\s-]/.test(character)) return 4;
  if (/[mwMW%@]|[\u2e80-\u{10ffff}]/u.test(character)) return 11;
  return /[A-Z+−]/.test(character) ? 7.8 : 6.9;
}

/** The width of a label, roughly. There is no font at hand to measure with. */
export function textWidth(text: string): number {
  return Math.round([...text].reduce((sum, character) => sum + characterWidth(character), 0));
}

function wrap(text: string, most: number): string[] {
  const lines: string[] = [];
  for (const word of shorten(text, 600).split(' ')) {
    if (lines.length && lines[lines.length - 1].length + word.length < most) lines[lines.length - 1] += ` ${word}`;
    else lines.push(shorten(word, most));
  }
  return lines;
}

function drawMark(mark: Mark, colour: string, place: readonly number[]): Markup {
  const transform = `translate(${place.map((pixel) => Math.round(10 * pixel) / 10).join()})`;
  const attributes = Object.entries({ transform, fill: colour, stroke: colour, ...mark });
  return markup`<path${attributes.map(([name, value]) => markup` ${name}="${value}"`)}/>`;
}

function openSvg(width: number, height: number): Markup {
  const box = markup`width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`;
  return markup`<svg xmlns="http://www.w3.org/2000/svg" role="img" ${box} style="max-width:100%;height:auto" font-family="Helvetica, Arial, sans-serif" font-size="11" color="${INK}" fill="currentColor">`;
}

/** It has its own white ground, so that it reads the same in a dark page. */
export function drawFigure(figure: Figure, { svg: body, width, height: bodyHeight, x, y }: Plotted): Picture {
  const { title, notes = [], legend = [], symbols = [], lanes, bins, categories } = figure;
  const room = width - 2 * PADDING;
  const size = width < 400 ? 12 : 14;
  const shown = shorten(title, Math.floor(room / (0.72 * size)));
  let baseline = PADDING + 10;
  const head = [markup`<text x="${PADDING}" y="${baseline}" font-size="${size}" font-weight="600">${shown}</text>`];
  for (const line of notes.flatMap((note) => wrap(note, Math.floor(room / 6.1)))) {
    baseline += LINE;
    head.push(markup`<text x="${PADDING}" y="${baseline}" fill="${MUTED}">${line}</text>`);
  }
  let left = Infinity;
  for (const { label, colour, marks, breaks } of legend) {
    const text = shorten(label, Math.floor((room - 23) / CHARACTER));
    const length = 23 + textWidth(text);
    if (breaks || left + length > width - PADDING) [left, baseline] = [PADDING, baseline + LINE + 2];
    const drawn = marks.map((mark) => drawMark(mark, colour, [left + 9, baseline - 4]));
    head.push(markup`<g class="key">${drawn}<text x="${left + 23}" y="${baseline}">${text}</text></g>`);
    left += length + 14;
  }
  const top = baseline + 4;
  const height = top + bodyHeight;
  const placed = symbols.map((one) => drawMark(one.mark, one.colour, [toPixel(x, one.x), toPixel(y, one.y)]));
  const svg = markup`${openSvg(width, height)}
<title>${shorten(title, 300)}</title><rect width="100%" height="100%" rx="4" fill="#fff"/>${head}
<g transform="translate(0,${top})" text-anchor="middle">${body}<g class="symbols">${placed}</g></g></svg>`;
  return { svg, title, width, height, layout: { top, x, y, lanes, bins, categories } };
}

/** Figures of one width below each other, as one standalone SVG. */
export function stackPanels(panels: readonly Picture[]): Markup {
  if (panels.length === 1) return panels[0].svg;
  let height = 0;
  const placed = panels.map((panel) => {
    const top = height;
    height += panel.height;
    return markup`<g transform="translate(0,${top})">${panel.svg}</g>`;
  });
  return markup`${openSvg(panels[0].width, height)}${placed}</svg>`;
}
