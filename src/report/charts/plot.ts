// Observable Plot, on a document of its own.
import { plot as plotElement, type PlotOptions } from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { type Content, Markup } from '../markup.js';
import { formatTick, scaleUnit, shorten } from '../shared/labels.js';
import type { PixelScale } from '../shared/layout.js';

/** Axes and marks without an `svg` element, and the scales that they were drawn to. */
export interface Plotted {
  readonly svg: Content;
  readonly width: number;
  readonly height: number;
  readonly x: PixelScale;
  readonly y: PixelScale;
}

interface Element {
  readonly innerHTML: string;
  querySelector(selector: string): { remove(): void } | null;
  querySelectorAll(selector: string): { textContent: string }[];
  scale(name: string): { type: string; domain: unknown[]; range: number[] } | undefined;
}

export const WIDTH = 720;
/** The width of a character at the size of labels, in the widest of the usual fonts. */
export const CHARACTER = 6.8;

const MOST_REDRAWS = 6;
const MARGINS = { marginTop: 14, marginRight: 26, marginBottom: 42 };
/** An axis is like this unless its options say otherwise. */
const AXIS = { type: 'linear', label: null, labelAnchor: 'center', labelArrow: false, tickFormat: formatTick } as const;

const { document } = parseHTML('<html></html>') as unknown as { document: never };

/** Tenths of a pixel are enough, and a third of the size. */
function roundCoordinates(svg: string): string {
  return svg.replace(/<[^<>]+>/g, (tag) =>
    tag.replace(/ (?:d|transform|c?[xy][12]?|width|height)="[^"]*"/g, (attribute) =>
      attribute.replace(/(?<!\d)\d+\.\d{3,}(e-\d+)?/g, (number) => String(Math.round(10 * Number(number)) / 10)),
    ),
  );
}

/** Level and upright lines need one coordinate each, which halves a curve of steps. */
function shortenPaths(svg: string): string {
  return svg.replace(/(?<=<path [^>]*\bd=")[ML\d.,Z-]+(?=")/g, (path) => {
    let [lastX, lastY] = ['', ''];
    return path.replace(/([ML])([\d.-]+),([\d.-]+)/g, (whole, verb: string, x: string, y: string) => {
      let short = whole;
      if (verb === 'L' && x === lastX) short = `V${y}`;
      else if (verb === 'L' && y === lastY) short = `H${x}`;
      [lastX, lastY] = [x, y];
      return short;
    });
  });
}

function scaleOf(svg: Element, name: string): PixelScale {
  const { type, domain = [], range = [] } = svg.scale(name) ?? {};
  return { domain: domain.map(Number), range, isLog: type === 'log' || type === 'symlog' };
}

/** Plot takes a number of ticks as a wish, and may give one or none. Then it is asked for more. */
function plotWithTicks(options: PlotOptions, redraws: number): Element {
  const svg = plotElement({ ...options, document, figure: false }) as unknown as Element;
  for (const name of ['x', 'y'] as const) {
    const ticks = options[name]?.ticks;
    const labels = svg.querySelectorAll(`[aria-label="${name}-axis tick label"] text`);
    if (typeof ticks === 'number' && redraws && labels.filter(({ textContent }) => textContent).length < 2)
      return plotWithTicks({ ...options, [name]: { ...options[name], ticks: ticks + 1 } }, redraws - 1);
  }
  return svg;
}

/** Users' text may be in text marks, ticks and labels, never in attributes. */
export function plot({ x, y, ...options }: PlotOptions & { width: number; height: number }): Plotted {
  const axes = { x: { ...AXIS, labelOffset: 35, ...x }, y: y && { ...AXIS, ...y } };
  const element = plotWithTicks({ ...MARGINS, ...options, ...axes }, MOST_REDRAWS);
  // Inside a page, a style element would apply to all of it.
  element.querySelector('style')?.remove();
  const svg = new Markup(shortenPaths(roundCoordinates(element.innerHTML)));
  return { svg, width: options.width, height: options.height, x: scaleOf(element, 'x'), y: scaleOf(element, 'y') };
}

/** An axis between two powers of ten. Within a decade `log` labels few ticks, and `symlog` is the same with even ones. */
export function logAxis([from, to]: readonly number[]) {
  return {
    type: to - from < 1 ? 'symlog' : 'log',
    constant: 10 ** (from - 9),
    domain: [10 ** from, 10 ** to],
  } as const;
}

/** An axis of values in a unit, which takes the power of ten of large ones. */
export function valueAxis(domain: readonly number[], unit: string) {
  const { divisor, unit: label } = scaleUnit(domain, unit);
  return { domain, grid: true, label: shorten(label, 50), tickFormat: (tick: number) => formatTick(tick / divisor) };
}

/** Such an axis at the left, with the margin that its ticks need. */
export function leftAxis(domain: readonly number[], unit: string, height: number) {
  const [low, high] = domain.map((end) => end / scaleUnit(domain, unit).divisor);
  const ticks = Math.max(2, Math.round(height / 55));
  const decimals = Math.min(10, Math.max(0, -Math.floor(Math.log10((high - low) / ticks))));
  const digits = Math.max(...[low, high].map((end) => formatTick(Math.round(end)).length + (decimals && decimals + 1)));
  const marginLeft = Math.round(38 + CHARACTER * Math.max(4, digits));
  return { y: { ...valueAxis(domain, unit), nice: true, ticks, labelOffset: marginLeft - 8 }, marginLeft };
}
