import { formatTick, shorten } from '../labels.js';
import { CHARACTER } from './figure.js';

/** Ticks at round numbers for an axis of logarithms, at most about `most` of them. */
export function logTicks(low: number, high: number, most: number): number[] {
  const decades = Array.from({ length: Math.ceil(high) - Math.floor(low) + 1 }, (_, n) => Math.floor(low) + n);
  const choices = [[1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9], [1, 2, 3, 5], [1, 3], [1]].map((factors) =>
    decades
      .flatMap((decade) => factors.map((factor) => decade + Math.log10(factor)))
      .filter((tick) => tick >= low && tick <= high),
  );
  const ticks = choices.find(({ length }) => length <= most) ?? choices[3];
  if (ticks.length < 2) return [low, high].map((end) => Math.log10(Number((10 ** end).toPrecision(4))));
  return ticks.filter((_, n) => n % Math.ceil(ticks.length / most) === 0);
}

/** A domain with some room at each end, as a share of its length. That of a single value gets a length. */
export function padDomain(low: number, high: number, share: number): [number, number] {
  const margin = (high - low) * share || Math.abs(high) / 10 || 1;
  return [low - margin, high + margin];
}

/** The options of a y axis of values, with the left margin that its labels need. */
export function valueAxis(domain: readonly number[], height: number, unit: string) {
  const ticks = Math.max(2, Math.round(height / 55));
  const decimals = Math.min(10, Math.max(0, -Math.floor(Math.log10(Math.abs(domain[1] - domain[0]) / ticks))));
  const digits = Math.max(4, ...domain.map((end) => formatTick(Math.round(end)).length + (decimals && decimals + 1)));
  const y = {
    domain,
    nice: true,
    grid: true,
    ticks,
    label: shorten(unit, 40) || null,
    labelArrow: false,
    labelAnchor: 'center',
    labelOffset: Math.round(30 + CHARACTER * digits),
  } as const;
  return { y, marginLeft: Math.round(38 + CHARACTER * digits) };
}
