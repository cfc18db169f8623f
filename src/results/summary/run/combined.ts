// The summary of a combination: a weighted sum of its operands' summaries.
import { type Call, CallError } from '../../../base/call.js';
import { Catalog, zeroTest } from '../../../eclipse/summary/catalog.js';
import type { Steps } from '../../../eclipse/summary/step-source.js';
import type { Extent } from '../../../model/dataset.js';
import type { Term } from '../../../model/state.js';
import { uniqueTimes } from '../../../series/step-dates.js';
import { newSink, type Selection, type Summary } from './summary.js';

/** The steps of several summaries, each time once. A time is a report step if it is one in any of them. */
async function mergeSteps(summaries: readonly Summary[], call: Call): Promise<Steps> {
  const all: Steps[] = [];
  for (const summary of summaries) all.push(await summary.steps(call));
  const [first] = all;
  const same = ({ times }: Steps) =>
    times.length === first.times.length && times.every((time, n) => time === first.times[n]);
  if (all.every(same)) return first;
  const times = uniqueTimes(all.map((steps) => steps.times));
  const reported = new Set(all.flatMap((steps) => [...steps.times].filter((_, n) => steps.reports?.[n] ?? true)));
  return { times, reports: Uint8Array.from(times, (time) => Number(reported.has(time))) };
}

/** The extent of a result that needs all of several runs. */
export function combineExtents(extents: readonly Extent[]): Extent {
  const late = extents.flatMap(({ knownFrom }) => knownFrom ?? []);
  const gaps = extents.flatMap((extent) => extent.gaps ?? []);
  return {
    gaps: gaps.length ? gaps : undefined,
    origin: Math.min(...extents.map(({ origin, start }) => origin ?? start)),
    knownFrom: late.length ? Math.max(...late) : undefined,
    start: Math.min(...extents.map(({ start }) => start)),
    end: Math.max(...extents.map(({ end }) => end)),
    firstEnd: Math.min(...extents.map(({ firstEnd }) => firstEnd)),
    unfinished: extents.flatMap(({ unfinished }) => unfinished ?? []).sort((a, b) => a.end - b.end)[0],
    reportsOnly: extents.some(({ reportsOnly }) => reportsOnly) || undefined,
  };
}

/** All but the values of a summary that is made of others. */
export function madeOf(summaries: readonly Summary[], catalog: Catalog): Omit<Summary, 'sample'> {
  return {
    ...combineExtents(summaries),
    path: summaries[0].path,
    catalog,
    calculations: summaries.flatMap(({ calculations }) => calculations ?? []),
    nonlinear: summaries.flatMap(({ nonlinear }) => nonlinear ?? []),
    steps: (call) => mergeSteps(summaries, call),
  };
}

/** The vectors that both have, and those that are known to be 0 in the one that lacks them. */
export function joinCatalogs(left: Catalog, right: Catalog): Catalog {
  if (left === right) return left;
  const [isZeroLeft, isZeroRight] = [zeroTest(left), zeroTest(right)];
  const keys = [
    ...left.keys.filter((key) => right.columnOf(key) >= 0 || isZeroRight(key, left.meta(key))),
    ...right.keys.filter((key) => left.columnOf(key) < 0 && isZeroLeft(key, right.meta(key))),
  ];
  const metaOf = (key: string) => (left.columnOf(key) < 0 ? right : left).meta(key);
  return new Catalog(keys, (column) => metaOf(keys[column]), [left, right]);
}

function checkUnits(selection: Selection, catalog: Catalog, summaries: readonly Summary[]): void {
  for (const place of selection.locate(catalog).places) {
    const { key } = selection.vectors[place];
    const having = summaries.filter((summary) => summary.catalog.columnOf(key) >= 0);
    const units = new Set(having.map((summary) => summary.catalog.meta(key).unit).filter(Boolean));
    if (units.size > 1)
      throw new CallError('unit-mismatch', `${key} cannot be combined: it is in ${[...units].join(' and in ')}.`);
  }
}

/** A weighted sum of summaries, over the vectors of `catalog`. Each is resampled first, in float64. */
export function sumOfSummaries(summaries: readonly Summary[], terms: readonly Term[], catalog: Catalog): Summary {
  return {
    ...madeOf(summaries, catalog),
    operandEnds: summaries.flatMap(({ operandEnds, end }) => operandEnds ?? end),
    async sample(selection, sampling, { arrays, at }, call) {
      checkUnits(selection, catalog, summaries);
      const { times, steps } = sampling;
      const [sums, term] = [0, 1].map(() => newSink(Float64Array, arrays.length, times.length));
      for (const [n, summary] of summaries.entries()) {
        const own = steps && (await summary.steps(call)).times;
        const hasSteps = own && steps.every((step, row) => own[step] === times[row]);
        await summary.sample(selection, hasSteps ? sampling : { ...sampling, steps: undefined }, term, call);
        for (const place of selection.locate(summary.catalog).places) {
          const [sum, values] = [sums.arrays[place], term.arrays[place]];
          for (let row = 0; row < sum.length; row++) sum[row] += terms[n].factor * values[row];
        }
      }
      arrays.forEach((array, place) => array.set(sums.arrays[place], at));
    },
  };
}
