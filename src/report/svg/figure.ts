import type { CallOptions } from '../../base/call.js';
import { UsageError } from '../../base/errors.js';
import { shorten } from '../labels.js';
import { type Content, Markup, markup } from '../markup.js';
import { INK, MUTED, SYMBOLS } from './colours.js';
import type { BodyLayout, FigureLayout } from './layout.js';

/** The options of every plot. */
export interface FigureOptions extends CallOptions {
  /** Replaces the title. */
  title?: string | undefined;
  /** In pixels, from 240 to 10,000. By default 720. */
  width?: number | undefined;
  /** In pixels, from 100 to 10,000, of the plot below its title and legend. By default what suits it. */
  height?: number | undefined;
}

export const FIGURE_RULES = { title: 'string', width: 'number', height: 'number' } as const;

export const WIDTH = 720;

export function checkSize(call: string, { width = WIDTH, height = 100 }: FigureOptions): void {
  if (width >= 240 && height >= 100 && Math.max(width, height) <= 10_000) return;
  throw new UsageError('bad-option', `${call}: width must be from 240 to 10,000 pixels, and height from 100.`);
}

/** An entry of a legend. */
export interface LegendEntry {
  readonly label: string;
  readonly colour: string;
  readonly shape: 'area' | 'line' | 'dotted' | 'dashed' | 'thin' | 'error' | 'upright' | 'square' | 'none';
  /** The number of a symbol to draw on the shape. */
  readonly symbol?: number;
  readonly opacity?: number;
  /** Set if it starts a new row. */
  readonly breaks?: boolean;
}

export interface Figure {
  readonly title: string;
  /** Lines below the title. */
  readonly notes?: readonly string[];
  readonly legend?: readonly LegendEntry[];
  readonly width: number;
  /** Of the body. */
  readonly height: number;
  readonly body: Content;
  readonly layout?: BodyLayout;
}

/** A finished figure. */
export class Picture extends Markup {
  constructor(
    svg: Markup,
    readonly title: string,
    readonly layout: FigureLayout,
    readonly size: { readonly width: number; readonly height: number },
  ) {
    super(svg.text);
  }
}

export const DASHES = { line: 'none', thin: 'none', dotted: '2 2', dashed: '6 3' };

/** The width of a character at the size of labels, in the widest of the usual fonts. */
export const CHARACTER = 6.8;

function characterWidth(character: string): number {
  if (/[ijlft.,:;|()'r\s-]/.test(character)) return 4;
  if (/[mwMW%@]|[\u2e80-\u{10ffff}]/u.test(character)) return 11;
  return /[A-Z+−]/.test(character) ? 7.8 : 6.9;
}

/** The width of a label in that font, roughly. There is no font at hand to measure with. */
export function textWidth(text: string): number {
  return Math.round([...text].reduce((sum, character) => sum + characterWidth(character), 0));
}

const PADDING = 12;
const LINE = 16;

function drawLegendMark({ shape, colour, opacity = 1 }: LegendEntry): Content {
  if (shape === 'none') return false;
  if (shape === 'area') return markup`<rect y="-9" width="18" height="10" fill="${colour}" opacity="${opacity}"/>`;
  if (shape === 'upright') return markup`<path d="M12,-10v12" stroke="${colour}" stroke-width="2"/>`;
  if (shape === 'square') return markup`<path d="M9,-7h6v6h-6Z" fill="none" stroke="${colour}"/>`;
  if (shape === 'error') {
    return markup`<path d="M6,-10h6M9,-10v12M6,2h6" stroke="${colour}"/><circle cx="9" cy="-4" r="2.5" fill="${colour}"/>`;
  }
  const width = shape === 'dotted' || shape === 'thin' ? 1 : 2;
  return markup`<path d="M0,-4h18" stroke="${colour}" stroke-width="${width}" stroke-dasharray="${DASHES[shape]}"/>`;
}

function wrap(text: string, most: number): string[] {
  const lines: string[] = [];
  for (const word of shorten(text, 600).split(' ')) {
    if (lines.length && lines[lines.length - 1].length + word.length < most) lines[lines.length - 1] += ` ${word}`;
    else lines.push(shorten(word, most));
  }
  return lines;
}

/** A standalone SVG. It has its own white ground, so that it reads the same in a dark page. */
export function drawFigure({ title, notes = [], legend = [], width, height, body, layout }: Figure): Picture {
  const room = width - 2 * PADDING;
  const size = width < 400 ? 12 : 14;
  const shown = shorten(title, Math.floor(room / (0.72 * size)));
  let y = PADDING + 10;
  const head = [markup`<text x="${PADDING}" y="${y}" font-size="${size}" font-weight="600">${shown}</text>`];
  for (const line of notes.flatMap((note) => wrap(note, Math.floor(room / 6.1)))) {
    y += LINE;
    head.push(markup`<text x="${PADDING}" y="${y}" fill="${MUTED}">${line}</text>`);
  }
  let x = Infinity;
  for (const key of legend) {
    const label = shorten(key.label, Math.floor((room - 23) / CHARACTER));
    const length = 23 + textWidth(label);
    if (key.breaks || x + length > room) [x, y] = [0, y + LINE + 2];
    const place = `translate(${PADDING + x},${y})`;
    const symbol = key.symbol !== undefined && drawSymbols(key.symbol, key.colour, [[9, -4]]);
    head.push(
      markup`<g class="key" transform="${place}">${drawLegendMark(key)}${symbol}<text x="23">${label}</text></g>`,
    );
    x += length + 14;
  }
  const total = y + 4 + height;
  const box = markup`width="${width}" height="${total}" viewBox="0 0 ${width} ${total}"`;
  const font = markup`font-family="Helvetica, Arial, sans-serif" font-size="11" color="${INK}" fill="currentColor"`;
  const svg = markup`<svg xmlns="http://www.w3.org/2000/svg" role="img" ${box} ${font} style="max-width:100%;height:auto">
<title>${shorten(title, 300)}</title><rect width="100%" height="100%" rx="4" fill="#fff"/>${head}
<g transform="translate(0,${y + 4})" text-anchor="middle">${body}</g></svg>`;
  return new Picture(svg, title, { ...layout, top: y + 4 }, { width, height: total });
}

/** Figures of one width below each other, as one standalone SVG. */
export function stackPanels(panels: readonly Picture[]): Markup {
  if (panels.length === 1) return panels[0];
  let height = 0;
  const placed = panels.map((panel) => {
    const top = height;
    height += panel.size.height;
    return markup`<g transform="translate(0,${top})">${panel}</g>`;
  });
  const { width } = panels[0].size;
  const box = markup`width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`;
  return markup`<svg xmlns="http://www.w3.org/2000/svg" ${box} style="max-width:100%;height:auto">${placed}</svg>`;
}

/** The nth ensemble's shape at each of some places. */
export function drawSymbols(n: number, colour: string, places: readonly (readonly number[])[]): Markup {
  const shapes = places.map((place) => {
    const at = place.map((pixel) => Math.round(10 * pixel) / 10).join();
    return markup`<path transform="translate(${at})" d="${SYMBOLS[n % SYMBOLS.length]}"/>`;
  });
  return markup`<g class="symbols" fill="${colour}" stroke="#fff" stroke-width="0.8">${shapes}</g>`;
}
