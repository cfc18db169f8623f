// Sums and weighted means of cells, which regions and maps both are.
import { badOption, type Call } from '../../base/call.js';
import type { Numbers } from '../../eclipse/grid/sections.js';
import type { Expression } from '../../table/expression/tree.js';
import { type Formula, parseOption } from './formulas.js';
import type { RegionOptions } from './options.js';
import type { ReportTime } from './plan.js';
import { hasNaN, type SlabReader } from './slab-reader.js';

/** The condition and the weight, to go first in a request. Each is a constant where it is not needed. */
export function selectionExpressions({ where, weight }: RegionOptions, hasMeans: boolean, call: Call): Expression[] {
  if (weight !== undefined && !hasMeans) throw badOption(call, 'a weight is for means, and none is asked for');
  return [parseOption('where', where ?? '1', call), parseOption('weight', weight ?? (hasMeans ? 'PORV' : '1'), call)];
}

/** The sum of a formula, or with a weight its mean. */
export interface CellSum {
  readonly formula: Formula;
  readonly weight: Formula | undefined;
}

/** The mean of no cells is NaN. */
export function toResult({ weight }: CellSum, sum = 0, weights = 0): number {
  if (!weight) return sum;
  return weights ? sum / weights : NaN;
}

/** What each of some bins has gathered. A bin is a region, or a node of a map. */
export interface Totals {
  readonly sums: Float64Array;
  readonly weights: Float64Array;
}

export function newTotals(bins: number): Totals {
  return { sums: new Float64Array(bins), weights: new Float64Array(bins) };
}

/** Which of a slab's active cells go where: the `lengths[n]` cells from `starts[n]` into `bins[n]`. A cell may go into several. */
export interface Placement {
  readonly starts: Int32Array;
  readonly lengths: Int32Array;
  readonly bins: Int32Array;
}

/** Skips missing values, and returns whether there were any. */
function addToBins({ starts, lengths, bins }: Placement, values: Numbers, by: Numbers | undefined, totals: Totals) {
  let isMissing = false;
  for (let n = 0; n < bins.length; n++) {
    let sum = 0;
    let weights = 0;
    for (let cell = starts[n], end = cell + lengths[n]; cell < end; cell++) {
      const weight = by ? by[cell] : 1;
      const product = values[cell] * weight;
      if (product === product) {
        sum += product;
        weights += weight;
      } else isMissing = true;
    }
    totals.sums[bins[n]] += sum;
    if (by) totals.weights[bins[n]] += weights;
  }
  return isMissing;
}

/** A condition's value in each cell of the reader's slab, or undefined if there is none to meet. */
export async function loadTests(where: Formula, reader: SlabReader, moment: ReportTime): Promise<Numbers | undefined> {
  const { root } = where.expression;
  if (root.kind === 'constant' && root.value) return undefined;
  const tests = await reader.evaluate(where, moment);
  if (hasNaN(tests)) reader.findDamage(where);
  return tests;
}

/** The part of a placement whose cells pass their tests, in its memory. Cells that go together must have one outcome. */
export function keepPassing(placement: Placement, tests: Numbers | undefined): Placement {
  if (!tests) return placement;
  const { starts, lengths, bins } = placement;
  let count = 0;
  for (let n = 0; n < bins.length; n++) {
    if (!tests[starts[n]]) continue;
    starts[count] = starts[n];
    lengths[count] = lengths[n];
    bins[count++] = bins[n];
  }
  return { starts: starts.subarray(0, count), lengths: lengths.subarray(0, count), bins: bins.subarray(0, count) };
}

/** Gives a function that adds the values in the reader's slab to their bins. An expression's missing values are skipped. */
export async function loadAdder({ formula, weight }: CellSum, reader: SlabReader, moment: ReportTime) {
  const values = await reader.evaluate(formula, moment);
  const by = weight && (await reader.evaluate(weight, moment));
  return (totals: Totals, placement: Placement): Totals => {
    if (!addToBins(placement, values, by, totals)) return totals;
    const isDamaged = reader.findDamage(formula);
    if (weight) reader.findDamage(weight);
    else if (isDamaged) {
      // Without a value that the file should have had, the sum is not known.
      const { starts, lengths, bins } = placement;
      for (const [n, start] of starts.entries())
        if (hasNaN(values.subarray(start, start + lengths[n]))) totals.sums[bins[n]] = NaN;
    }
    return totals;
  };
}
