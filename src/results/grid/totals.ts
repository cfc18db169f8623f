// Sums and weighted means of cells, which regions and maps both are.
import type { Call } from '../../base/call.js';
import type { Numbers } from '../../eclipse/grid/sections.js';
import type { Expression } from '../../table/expression/tree.js';
import type { Formula } from './formulas.js';
import type { RegionOptions } from './options.js';
import type { ReportTime } from './plan.js';
import { badOption, parseOption } from './request.js';
import { hasNaN, type SlabReader } from './slab-reader.js';

/** The condition and the weight, to go first in a request. Each is a constant where it is not needed. */
export function selectionExpressions({ where, weight }: RegionOptions, hasMeans: boolean, call: Call): Expression[] {
  if (weight !== undefined && !hasMeans) throw badOption(call, 'a weight is for means, and none is asked for');
  return [parseOption('where', where ?? '1', call), parseOption('weight', weight ?? (hasMeans ? 'PORV' : '1'), call)];
}

/** The sum of a formula, or with a weight its mean. */
export interface CellQuantity {
  readonly formula: Formula;
  readonly weight: Formula | undefined;
}

/** A sum, or with a weight a mean. That of no cells is NaN. */
export function toResult(sum: number, weight: number | undefined): number {
  if (weight === undefined) return sum;
  return weight ? sum / weight : NaN;
}

/** What each of some bins has gathered of one quantity. A bin is a region, or a node of a map. */
export class Totals {
  readonly sums: Float64Array;
  /** Only for a mean. */
  readonly weights: Float64Array | undefined;

  constructor(bins: number, { weight }: CellQuantity) {
    this.sums = new Float64Array(bins);
    this.weights = weight ? new Float64Array(bins) : undefined;
  }

  result(bin: number): number {
    return toResult(this.sums[bin], this.weights?.[bin]);
  }
}

/**
 * Which of a slab's active cells go into which bins: the `lengths[n]` cells from `starts[n]` into `bins[n]`. A cell may
 * go into several.
 */
export interface Placement {
  readonly starts: Int32Array;
  readonly lengths: Int32Array;
  readonly bins: Int32Array;
}

/** These two skip missing values, and return whether there were any. */
function addSums({ starts, lengths, bins }: Placement, values: Numbers, sums: Float64Array): boolean {
  let isMissing = false;
  for (let n = 0; n < bins.length; n++) {
    let sum = 0;
    for (let cell = starts[n], end = cell + lengths[n]; cell < end; cell++) {
      const value = values[cell];
      if (value === value) sum += value;
      else isMissing = true;
    }
    sums[bins[n]] += sum;
  }
  return isMissing;
}

function addWeighted(placement: Placement, values: Numbers, by: Numbers, sums: Float64Array, weights: Float64Array) {
  const { starts, lengths, bins } = placement;
  let isMissing = false;
  for (let n = 0; n < bins.length; n++) {
    let sum = 0;
    let weight = 0;
    for (let cell = starts[n], end = cell + lengths[n]; cell < end; cell++) {
      const product = values[cell] * by[cell];
      if (product === product) {
        sum += product;
        weight += by[cell];
      } else isMissing = true;
    }
    sums[bins[n]] += sum;
    weights[bins[n]] += weight;
  }
  return isMissing;
}

/** A condition's value in each cell of the reader's slab, or undefined if there is none to meet. */
export async function loadTests(
  where: Formula,
  reader: SlabReader,
  moment: ReportTime,
  call: Call,
): Promise<Numbers | undefined> {
  const { root } = where.expression;
  if (root.kind === 'constant' && root.value) return undefined;
  const tests = await reader.evaluate(where, moment, call);
  if (hasNaN(tests)) reader.findDamage(where, call);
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

/** Adds a quantity's values in the reader's slab to the bins of a placement. An expression's missing values are skipped. */
export async function loadAdder(
  { formula, weight }: CellQuantity,
  reader: SlabReader,
  moment: ReportTime,
  call: Call,
): Promise<(totals: Totals, placement: Placement) => void> {
  const values = await reader.evaluate(formula, moment, call);
  const by = weight && (await reader.evaluate(weight, moment, call));
  return ({ sums, weights }, placement) => {
    if (weight && by && weights) {
      if (!addWeighted(placement, values, by, sums, weights)) return;
      for (const used of [formula, weight]) reader.findDamage(used, call);
    } else if (addSums(placement, values, sums) && reader.findDamage(formula, call)) {
      // Without a value that the file should have had, the sum is not known.
      const { starts, lengths, bins } = placement;
      for (const [n, start] of starts.entries())
        if (hasNaN(values.subarray(start, start + lengths[n]))) sums[bins[n]] = NaN;
    }
  };
}
