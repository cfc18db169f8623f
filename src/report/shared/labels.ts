import { DAY } from '../../base/dates.js';
import { formatCount } from '../../base/wording.js';
import type { Measure } from '../../series/statistics.js';

/** A number for the eye: rounded, with thousands separators, and with an exponent only if it is tiny or huge. */
export function formatNumber(value: number, digits = 3): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? '–' : String(value);
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  if (size && (size < 1e-4 || size >= 1e10)) return rounded.toExponential().replace('+', '').replace(/^-/, '−');
  const [whole, decimals] = String(size >= 10 ** digits ? Math.round(Math.abs(value)) : size).split('.');
  // Four digits may be a year.
  const grouped = whole.length > 4 ? formatCount(Number(whole)) : whole;
  return `${rounded < 0 ? '−' : ''}${grouped}${decimals ? `.${decimals}` : ''}`;
}

/** A tick of an axis, which is round but for the error of its arithmetic. */
export const formatTick = (value: number): string => formatNumber(value, 12);

/** A tick among the `ticks` of an axis of time, as exact as they need. Each has its year. */
export function formatTimeTick(time: number, ticks: readonly number[]): string {
  const [, day, month, year, clock] = new Date(time).toUTCString().split(' ');
  const dates = ticks.map((tick) => new Date(tick));
  if (ticks.some((tick) => tick % DAY)) return `${clock.replace(/:00$/, '')}\n${Number(day)} ${month} ${year}`;
  if (dates.some((date) => date.getUTCDate() > 1)) return `${Number(day)} ${month}\n${year}`;
  return dates.some((date) => date.getUTCMonth()) ? `${month}\n${year}` : year;
}

export function formatDuration(seconds: number): string {
  if (Number.isNaN(seconds)) return '–';
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  const [large, small, amount] = whole < 3600 ? ['min', 's', whole] : ['h', 'min', Math.round(whole / 60)];
  return `${Math.floor(amount / 60)} ${large} ${String(amount % 60).padStart(2, '0')} ${small}`;
}

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** How many realizations something rests on, where that may differ from place to place: `6–7 realizations`. */
export function countRealizations(counts: Iterable<number>): string {
  const [fewest, most] = extentOf([counts]);
  return `${fewest < most ? `${fewest}–` : ''}${plural(most, 'realization')}`;
}

/** An ensemble in a legend. */
export function labelEnsemble(name: string, counts: Iterable<number>): string {
  return name ? `${shorten(name, 60)} (${countRealizations(counts)})` : countRealizations(counts);
}

/** Drops a terminal's colour codes, and marks what XML forbids or what would reverse the text after it. */
export function toVisible(text: string): string {
  return text
    .replace(/\p{Cc}\[[\d;]*m/gu, (code) => (code.startsWith('\x1b') ? '' : code))
    .replace(/\r\n?/g, '\n')
    .replace(/(?![\t\n])[\p{Cc}\p{Cs}\p{Bidi_Control}\ufffe\uffff]/gu, '\ufffd');
}

/** One line of at most `most` characters. The middle goes, since names often differ only in their ends. */
export function shorten(text: string, most: number): string {
  const characters = [...toVisible(text).replace(/\s+/g, ' ')];
  if (characters.length <= most) return characters.join('');
  const head = Math.ceil(most / 2);
  return `${characters.slice(0, head).join('')}…${characters.slice(characters.length - (most - head - 1)).join('')}`;
}

/** The divisor that keeps some numbers short, and the unit with it. Never `M`, which is a thousand in field units. */
export function scaleUnit(values: readonly number[], unit: string): { divisor: number; unit: string } {
  const [, largest] = extentOf([values.map(Math.abs)]);
  if (largest >= 2e9) return { divisor: 1e9, unit: `10⁹ ${unit}`.trim() };
  if (largest >= 1e6) return { divisor: 1e6, unit: `10⁶ ${unit}`.trim() };
  return { divisor: 1, unit: unit.trim() };
}

/** The least and the greatest finite value. With none, the least is the greater. */
export function extentOf(lists: Iterable<Iterable<number>>): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (const list of lists) {
    for (const value of list) {
      if (!Number.isFinite(value)) continue;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
  }
  return [low, high];
}

/** A statistic in words. A percentile says which end it is, since the two conventions differ. */
export function describeMeasure({ name, kind, fraction }: Measure): string {
  const side = fraction < 0.5 ? 'low' : 'high';
  const end = kind === 'quantile' && fraction !== 0.5 ? ` (the ${side} end)` : '';
  return `${name}${end} over the realizations`;
}

const PHASES: Record<string, string> = { O: 'oil', W: 'water', G: 'gas', L: 'liquid', V: 'reservoir volume' };
const FLOWS: Record<string, string> = {
  PR: 'production rate',
  PT: 'production total',
  IR: 'injection rate',
  IT: 'injection total',
  IP: 'in place',
};
const OTHERS: Record<string, string> = {
  PR: 'pressure',
  WCT: 'water cut',
  GOR: 'gas–oil ratio',
  BHP: 'bottom-hole pressure',
  THP: 'tubing-head pressure',
};

/** A key with its meaning, where it is one of the common ones: `FOPT, oil production total`. */
export function describeVector(key: string): string {
  const quantity = /^[FGWR]([A-Z]{2,3})(:|$)/.exec(key)?.[1] ?? '';
  const [phase, flow] = [PHASES[quantity.charAt(0)], FLOWS[quantity.slice(1)]];
  const meaning = OTHERS[quantity] ?? (phase && flow && `${phase} ${flow}`);
  return meaning ? `${key}, ${meaning}` : key;
}
