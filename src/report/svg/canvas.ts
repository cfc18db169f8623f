import type * as ObservablePlot from '@observablehq/plot';
import { Markup } from '../markup.js';

export type PlotOptions = ObservablePlot.PlotOptions;

/** Observable Plot, on a document of its own. */
export interface Canvas {
  readonly Plot: typeof ObservablePlot;
  /** The axes and the marks, without an `svg` element. Users' text may be in text marks and ticks, never in attributes. */
  readonly draw: (options: PlotOptions) => Markup;
}

interface Element {
  readonly innerHTML: string;
  querySelector(selector: string): { remove(): void } | null;
}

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
      const short = verb === 'M' ? whole : x === lastX ? `V${y}` : y === lastY ? `H${x}` : whole;
      [lastX, lastY] = [x, y];
      return short;
    });
  });
}

/** Both packages take long to load, and Plot is an ES module, which the CommonJS build can only reach by `import()`. */
export async function loadCanvas(): Promise<Canvas> {
  const [Plot, { parseHTML }] = await Promise.all([import('@observablehq/plot'), import('linkedom')]);
  const { document } = parseHTML('<html></html>') as unknown as { document: never };
  return {
    Plot,
    draw(options) {
      const svg = Plot.plot({ ...options, document, figure: false }) as unknown as Element;
      // Inside a page, a style element would apply to all of it.
      svg.querySelector('style')?.remove();
      return new Markup(shortenPaths(roundCoordinates(svg.innerHTML)));
    },
  };
}
