import { DataError } from '../base/errors.js';
import type { JsonFields } from './fields.js';
import { betaQuantile, normalCdf } from './special.js';

/** Turns the standard-normal draw that ERT stores into the parameter's value. */
export type Transform = (draw: number) => number;

const between = (from: number, to: number, share: number) => from + share * (to - from);

/** Each distribution's arguments in the order of a priors file, and its transform, which takes them after the draw. */
const DISTRIBUTIONS: Record<string, [names: string, transform: (draw: number, ...args: number[]) => number]> = {
  raw: ['', (z) => z],
  const: ['value', (_, value) => value],
  normal: ['mean std', (z, mean, std) => mean + std * z],
  lognormal: ['mean std', (z, mean, std) => Math.exp(mean + std * z)],
  // Draws outside the range are moved to its ends, not drawn again.
  truncated_normal: ['mean std min max', (z, mean, std, min, max) => Math.max(min, Math.min(max, mean + std * z))],
  uniform: ['min max', (z, min, max) => between(min, max, normalCdf(z))],
  logunif: ['min max', (z, min, max) => Math.exp(between(Math.log(min), Math.log(max), normalCdf(z)))],
  dunif: [
    'steps min max',
    (z, steps, min, max) => between(min, max, Math.min(1, Math.floor(steps * normalCdf(z)) / (steps - 1))),
  ],
  errf: ['min max skewness width', (z, min, max, skew, width) => between(min, max, normalCdf((z + skew) / width))],
  // Unlike in dunif, a probability on the border of two steps belongs to the lower.
  derrf: [
    'steps min max skewness width',
    (z, steps, min, max, skew, width) =>
      between(min, max, Math.max(0, Math.ceil(steps * normalCdf((z + skew) / width)) - 1) / Math.max(1, steps - 1)),
  ],
  triangular: [
    'min mode max',
    (z, min, mode, max) => {
      const [p, peak] = [normalCdf(z), (mode - min) / (max - min)];
      return between(min, max, p < peak ? Math.sqrt(p * peak) : 1 - Math.sqrt((1 - p) * (1 - peak)));
    },
  ],
  pert: [
    'min mode max scale',
    (z, min, mode, max, scale) => {
      const peak = (mode - min) / (max - min);
      return between(min, max, betaQuantile(normalCdf(z), 1 + scale * peak, 1 + scale * (1 - peak)));
    },
  ],
};

function argumentsOf(name: string): string[] {
  return Object.hasOwn(DISTRIBUTIONS, name) ? DISTRIBUTIONS[name][0].split(' ').filter(Boolean) : [];
}

/** A distribution as a priors file gives it, with its arguments named. One too many keeps its place as its name. */
export function nameArguments(keyword: string, values: readonly unknown[]): Record<string, unknown> {
  const name = keyword.toLowerCase();
  const names = argumentsOf(name);
  return { name, ...Object.fromEntries(values.map((value, n) => [names.at(n) ?? `argument_${n + 1}`, value])) };
}

/** The transform of a prior's `distribution`. One that is not known in full is a `DataError`, never a guess. */
export function toTransform(distribution: JsonFields): Transform {
  const name = distribution.text('name');
  const unknown = (what: string) =>
    new DataError('unknown-distribution', `${what} is not known`, { path: distribution.path });
  if (!Object.hasOwn(DISTRIBUTIONS, name)) throw unknown(`the distribution ${name}`);
  const [, transform] = DISTRIBUTIONS[name];
  const names = argumentsOf(name);
  const extra = Object.keys(distribution.values).find((field) => field !== 'name' && !names.includes(field));
  if (extra) throw unknown(`the argument ${extra} of the distribution ${name}`);
  const args = names.map((field) => distribution.number(field));
  return (draw) => (Number.isNaN(draw) ? NaN : transform(draw, ...args));
}
