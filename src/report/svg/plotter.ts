import type * as ObservablePlot from '@observablehq/plot';
import { formatTick } from '../labels.js';
import { Markup } from '../markup.js';
import type { PixelScale } from './layout.js';

export type PlotOptions = ObservablePlot.PlotOptions;

/** Axes and marks, with the scales that they were drawn to. */
interface Plotted {
  readonly svg: Markup;
  readonly x: PixelScale;
  readonly y: PixelScale;
}

/** Observable Plot, on a document of its own. */
export interface Plotter {
  readonly Plot: typeof ObservablePlot;
  /** The axes and the marks, without an `svg` element. Users' text may be in text marks and ticks, never in attributes. */
  readonly draw: (options: PlotOptions) => Plotted;
}

interface Element {
  readonly innerHTML: string;
  querySelector(selector: string): { remove(): void; childElementCount: number } | null;
  scale(name: AxisName): { domain: unknown[]; range: number[] } | undefined;
}

type AxisName = 'x' | 'y';

const MOST_REDRAWS = 6;
/** An axis is like this unless its options say otherwise. */
const AXIS = { type: 'linear', label: null, tickFormat: formatTick } as const;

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

function scaleOf(svg: Element, name: AxisName): PixelScale {
  const { domain = [], range = [] } = svg.scale(name) ?? {};
  return { domain: domain.map(Number), range };
}

/** Plot takes a number of ticks as a wish, and may give one or none. This asks for more on an axis where it did. */
function askForMoreTicks(svg: Element, options: PlotOptions): PlotOptions | undefined {
  for (const name of ['x', 'y'] as const) {
    const ticks = options[name]?.ticks;
    const drawn = svg.querySelector(`[aria-label="${name}-axis tick label"]`)?.childElementCount ?? 0;
    if (typeof ticks === 'number' && drawn < 2) return { ...options, [name]: { ...options[name], ticks: ticks + 1 } };
  }
  return undefined;
}

/** Both packages take long to load, and Plot is an ES module, which the CommonJS build can only reach by `import()`. */
export async function loadPlotter(): Promise<Plotter> {
  const [Plot, { parseHTML }] = await Promise.all([import('@observablehq/plot'), import('linkedom')]);
  const { document } = parseHTML('<html></html>') as unknown as { document: never };
  function draw(options: PlotOptions, redraws = 0): Plotted {
    const svg = Plot.plot({ ...options, document, figure: false }) as unknown as Element;
    const denser = redraws < MOST_REDRAWS && askForMoreTicks(svg, options);
    if (denser) return draw(denser, redraws + 1);
    // Inside a page, a style element would apply to all of it.
    svg.querySelector('style')?.remove();
    return {
      svg: new Markup(shortenPaths(roundCoordinates(svg.innerHTML))),
      x: scaleOf(svg, 'x'),
      y: scaleOf(svg, 'y'),
    };
  }
  return { Plot, draw: ({ x, y, ...rest }) => draw({ ...rest, x: { ...AXIS, ...x }, y: y && { ...AXIS, ...y } }) };
}
