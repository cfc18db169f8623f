import { type Markup, markup } from '../markup.js';

/** Shapes around the origin, which tell ensembles apart where colour cannot, as on paper. */
const SYMBOLS = [
  'M-3.6,0a3.6,3.6 0 1,0 7.2,0a3.6,3.6 0 1,0 -7.2,0',
  'M-3.3,-3.3h6.6v6.6h-6.6Z',
  'M0,-4.8L4.5,3.4h-9Z',
  'M0,-4.8L4.4,0L0,4.8L-4.4,0Z',
  'M0,4.8L4.5,-3.4h-9Z',
];

/** The nth ensemble's shape at each of some places. */
export function drawSymbols(n: number, colour: string, places: readonly (readonly number[])[]): Markup {
  const shapes = places.map((place) => {
    const at = place.map((pixel) => Math.round(10 * pixel) / 10).join();
    return markup`<path transform="translate(${at})" d="${SYMBOLS[n % SYMBOLS.length]}"/>`;
  });
  return markup`<g class="symbols" fill="${colour}" stroke="#fff" stroke-width="0.8">${shapes}</g>`;
}
