import { type Markup, markup } from '../markup.js';
import type { Picture } from './figure.js';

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
