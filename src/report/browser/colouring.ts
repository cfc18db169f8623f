// Lines coloured by a parameter, or by any other quantity.
import { compareNatural } from '../../base/names.js';
import { extentOf, formatNumber, shorten } from '../shared/labels.js';
import type { RunQuantity } from '../shared/page-data.js';
import type { ExploredFan } from './curves.js';
import { element, swatch } from './dom.js';

/** From dark blue to orange, and lighter all the way. It has no yellow, which marks the selection. */
const RAMP = [
  [13, 8, 135],
  [106, 0, 168],
  [177, 42, 144],
  [225, 100, 98],
  [252, 166, 54],
];
/** For text. None of them is an ensemble's colour. */
const CATEGORIES = ['#6a00a8', '#66a61e', '#e7298a', '#5c3a1e', '#00b8c4', '#a50f15', '#b39ddb', '#10403b'];
const NO_VALUE = '#b9c1cb';

function rampAt(share: number): string {
  const place = share * (RAMP.length - 1);
  const n = Math.min(RAMP.length - 2, Math.floor(place));
  const channels = RAMP[n].map((from, channel) => Math.round(from + (place - n) * (RAMP[n + 1][channel] - from)));
  return `rgb(${channels.join()})`;
}

/** The fan with its lines in the colours of a quantity, which span the values of those lines, and the key to them. */
export function colourLines(fan: ExploredFan, quantity?: RunQuantity): { fan: ExploredFan; key?: HTMLElement } {
  if (!quantity) return { fan };
  const { name, values, isLog } = quantity;
  const legend = element('span', { className: 'colours' }, element('b', {}, shorten(name, 60)));
  const present = fan.lines.map(({ run }) => values[run]).filter((value) => value !== null);
  const key = (colour: string, text: string) => element('span', { className: 'chip' }, swatch(colour), text);
  let colourOf: (value: number | string) => string;
  if (present.some((value) => typeof value === 'string')) {
    const texts = [...new Set(present.map(String))].sort(compareNatural);
    colourOf = (value) => CATEGORIES[texts.indexOf(String(value))] ?? NO_VALUE;
    legend.append(...texts.slice(0, CATEGORIES.length).map((text) => key(colourOf(text), shorten(text, 24))));
    if (texts.length > CATEGORIES.length) legend.append(key(NO_VALUE, 'others'));
  } else {
    const place = isLog ? Math.log10 : Number;
    const [low, high] = extentOf([present.map(Number)]);
    colourOf = (value) => rampAt(high > low ? (place(Number(value)) - place(low)) / (place(high) - place(low)) : 0.5);
    const bar = swatch(`linear-gradient(to right,${RAMP.map((channels) => `rgb(${channels.join()})`).join()})`, 'ramp');
    if (present.length)
      legend.append(element('span', {}, formatNumber(low, 4), bar, formatNumber(high, 4), isLog && ' (log scale)'));
  }
  if (present.length < fan.lines.length) legend.append(key(NO_VALUE, 'no value'));
  const lines = fan.lines.map((line) => {
    const value = values[line.run];
    return { ...line, colour: value === null ? NO_VALUE : colourOf(value) };
  });
  return { fan: { ...fan, lines }, key: legend };
}
