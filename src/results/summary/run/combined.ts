import { type Call, CallError } from '../../../base/call.js';
import { Catalog, zeroTest } from '../../../eclipse/summary/catalog.js';
import type { Steps } from '../../../eclipse/summary/step-source.js';
import type { Extent } from '../../../model/extent.js';
import { uniqueTimes } from '../../../series/time-index.js';
import type { Selection, Summary } from './summary.js';

/** The steps of several summaries, each time once. A time is a report step if it is one in any of them. */
export async function mergeSteps(summaries: readonly Summary[], call: Call): Promise<Steps> {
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

const joined = new WeakMap<Catalog, WeakMap<Catalog, Catalog>>();

/** The vectors that both have, and those that are known to be 0 in the one that lacks them. */
function joinCatalogs(left: Catalog, right: Catalog): Catalog {
  if (left === right) return left;
  const byRight = joined.get(left) ?? new WeakMap<Catalog, Catalog>();
  let both = byRight.get(right);
  if (!both) {
    const [isZeroLeft, isZeroRight] = [zeroTest(left), zeroTest(right)];
    const keys = [
      ...left.keys.filter((key) => right.columnOf(key) >= 0 || isZeroRight(key, left.meta(key))),
      ...right.keys.filter((key) => left.columnOf(key) < 0 && isZeroLeft(key, right.meta(key))),
    ];
    const metaOf = (key: string) => (left.columnOf(key) < 0 ? right : left).meta(key);
    both = new Catalog(keys, (column) => metaOf(keys[column]), [left, right]);
    joined.set(left, byRight.set(right, both));
  }
  return both;
}

/** The keys that some patterns match in an operand, and that their combination lacks. */
export function oneSidedKeys(
  { catalog }: Summary,
  operands: readonly Summary[],
  patterns: readonly string[],
): string[] {
  const others = operands.filter((operand) => operand.catalog !== catalog);
  const matches = others.flatMap((operand) => patterns.flatMap((pattern) => operand.catalog.match(pattern)));
  return [...new Set(matches.filter((key) => catalog.columnOf(key) < 0))];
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

/** A weighted sum of summaries, over the vectors that are known in them all. Each is resampled first, in float64. */
export function combineSummaries(summaries: readonly Summary[], factors: readonly number[]): Summary {
  const catalog = summaries.map((summary) => summary.catalog).reduce(joinCatalogs);
  return {
    ...combineExtents(summaries),
    operandEnds: summaries.flatMap(({ operandEnds, end }) => operandEnds ?? end),
    path: summaries[0].path,
    catalog,
    calculations: summaries.flatMap(({ calculations }) => calculations ?? []),
    steps: (call) => mergeSteps(summaries, call),
    async sample(selection, sampling, { arrays, at }, call) {
      checkUnits(selection, catalog, summaries);
      const { times, steps } = sampling;
      const rows = times.length;
      const [sum, term] = [new Float64Array(rows * arrays.length), new Float64Array(rows * arrays.length)];
      const sink = { arrays: arrays.map((_, n) => term.subarray(n * rows, (n + 1) * rows)), at: 0 };
      for (const [n, summary] of summaries.entries()) {
        const own = steps && (await summary.steps(call)).times;
        const hasSteps = own && steps.every((step, row) => own[step] === times[row]);
        await summary.sample(selection, hasSteps ? sampling : { ...sampling, steps: undefined }, sink, call);
        for (const place of selection.locate(summary.catalog).missing) sink.arrays[place].fill(0);
        for (let cell = 0; cell < sum.length; cell++) sum[cell] += factors[n] * term[cell];
      }
      arrays.forEach((array, n) => array.set(sum.subarray(n * rows, (n + 1) * rows), at));
    },
  };
}
