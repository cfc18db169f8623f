import { compareNatural } from '../../base/names.js';
import { extentOf, plural } from '../labels.js';
import { findBin } from '../svg/layout.js';
import type { Group } from '../../analysis/samples.js';

/** Bins that all the ensembles share, on an axis that is linear in `edges`. */
export interface Bins {
  readonly edges: readonly number[];
  /** By group, and then by bin. */
  readonly counts: readonly (readonly number[])[];
  /** Set if the bins are categories. */
  readonly labels?: readonly string[];
  /** The categories that have a bin of their own. */
  readonly kept?: readonly string[];
}

function tally<T>(groups: readonly Group<T>[], bins: number, binOf: (value: T) => number): number[][] {
  return groups.map(({ values }) => {
    const counts = new Array<number>(bins).fill(0);
    for (const value of values) counts[binOf(value)]++;
    return counts;
  });
}

/** The commonest categories in the order of their names, and one bin for the rest. */
export function binTexts(groups: readonly Group<string>[], most: number): Bins {
  const totals = new Map<string, number>();
  for (const { values } of groups) for (const value of values) totals.set(value, (totals.get(value) ?? 0) + 1);
  const kept = [...totals]
    .sort((a, b) => b[1] - a[1])
    .slice(0, totals.size > most ? most - 1 : most)
    .map(([value]) => value)
    .sort(compareNatural);
  const labels = kept.length < totals.size ? [...kept, plural(totals.size - kept.length, 'other')] : kept;
  const counts = tally(groups, labels.length, (value) => (kept.includes(value) ? kept.indexOf(value) : kept.length));
  return { edges: Array.from({ length: labels.length + 1 }, (_, n) => n - 0.5), counts, labels, kept };
}

/** Equal bins. Whole numbers in a short range get a bin each, since others would hold one or two of them by turns. */
export function binNumbers(groups: readonly Group<number>[]): Bins {
  let [low, high] = extentOf(groups.map(({ values }) => values));
  const largest = Math.max(...groups.map(({ values }) => values.length));
  let bins = Math.min(24, Math.max(10, Math.round(1.5 * Math.sqrt(largest))));
  if (high - low <= 30 && groups.every(({ values }) => values.every(Number.isInteger))) {
    // A single value gets an empty bin at each side, so that the axis has more than one tick.
    const margin = low === high ? 1.5 : 0.5;
    [low, high, bins] = [low - margin, high + margin, high - low + 2 * margin];
  } else if (low === high) [low, high, bins] = [low - Math.abs(low) / 10, high + Math.abs(high) / 10, 9];
  const binOf = (value: number) => findBin(value, [low, high], bins);
  const edges = Array.from({ length: bins + 1 }, (_, n) => low + ((high - low) * n) / bins);
  return { edges, counts: tally(groups, bins, binOf) };
}
