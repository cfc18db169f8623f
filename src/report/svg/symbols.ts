import { type Markup, markup } from '../markup.js';
import { SYMBOLS } from './colours.js';

/** The nth ensemble's shape at each of some places. */
export function drawSymbols(n: number, colour: string, places: readonly (readonly number[])[]): Markup {
  const shapes = places.map((place) => {
    const at = place.map((pixel) => Math.round(10 * pixel) / 10).join();
    return markup`<path transform="translate(${at})" d="${SYMBOLS[n % SYMBOLS.length]}"/>`;
  });
  return markup`<g class="symbols" fill="${colour}" stroke="#fff" stroke-width="0.8">${shapes}</g>`;
}
