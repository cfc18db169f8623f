// Sums and weighted means of cells, which regions and maps both are.
import type { Call } from '../../base/call.js';
import type { Numbers } from '../../eclipse/grid/sections.js';
import type { Expression } from '../../table/expression/tree.js';
import type { Formula } from './formulas.js';
import type { RegionOptions } from './options.js';
import type { Moment } from './plan.js';
import { badOption, parseOption } from './request.js';
import type { SlabReader } from './slab-reader.js';

/** The condition and the weight, to go first in a request. Each is a constant where it is not needed. */
export function selectionExpressions({ where, weight }: RegionOptions, hasMeans: boolean, call: Call): Expression[] {
  if (weight !== undefined && !hasMeans) throw badOption(call, 'a weight is for means, and none is asked for');
  return [parseOption('where', where ?? '1', call), parseOption('weight', weight ?? (hasMeans ? 'PORV' : '1'), call)];
}

/** The sum of a formula, or with a weight its mean. */
export interface Quantity {
  readonly formula: Formula;
  readonly weight: Formula | undefined;
}

/** What each of some bins has gathered of one quantity. A bin is a region, or a node of a map. */
export class Totals {
  readonly sums: Float64Array;
  /** Only for a mean. */
  readonly weights: Float64Array | undefined;

  constructor(bins: number, { weight }: Quantity) {
    this.sums = new Float64Array(bins);
    this.weights = weight ? new Float64Array(bins) : undefined;
  }

  /** Adds one bin of other totals to the first of these. */
  takeIn({ sums, weights }: Totals, bin: number): void {
    this.sums[0] += sums[bin];
    if (this.weights && weights) this.weights[0] += weights[bin];
  }

  /** A mean of no cells is NaN. */
  result(bin: number): number {
    if (!this.weights) return this.sums[bin];
    return this.weights[bin] ? this.sums[bin] / this.weights[bin] : NaN;
  }
}

/** Which of a slab's active cells go into which bins: `cells[n]` into `bins[n]`. A cell may go into several. */
export interface Placement {
  readonly cells: Int32Array;
  readonly bins: Int32Array;
}

/** These two skip missing values, and return whether there were any. */
function addSums({ cells, bins }: Placement, values: Numbers, sums: Float64Array): boolean {
  let skipped = false;
  for (let n = 0; n < cells.length; n++) {
    const value = values[cells[n]];
    if (value === value) sums[bins[n]] += value;
    else skipped = true;
  }
  return skipped;
}

function addWeighted(placement: Placement, values: Numbers, by: Numbers, sums: Float64Array, weights: Float64Array) {
  const { cells, bins } = placement;
  let skipped = false;
  for (let n = 0; n < cells.length; n++) {
    const product = values[cells[n]] * by[cells[n]];
    if (product === product) {
      sums[bins[n]] += product;
      weights[bins[n]] += by[cells[n]];
    } else skipped = true;
  }
  return skipped;
}

/** Keeps the cells of a placement that meet a condition in the reader's slab. */
export async function loadSelector(
  where: Formula,
  reader: SlabReader,
  moment: Moment,
  call: Call,
): Promise<(all: Placement) => Placement> {
  const { root } = where.expression;
  if (root.kind === 'constant' && root.value) return (all) => all;
  const tests = await reader.evaluate(where, moment, call);
  if (tests.some(Number.isNaN)) reader.findDamage(where, call);
  return (all) => {
    const [cells, bins] = [new Int32Array(all.cells.length), new Int32Array(all.cells.length)];
    let count = 0;
    for (let n = 0; n < cells.length; n++) {
      if (!tests[all.cells[n]]) continue;
      cells[count] = all.cells[n];
      bins[count++] = all.bins[n];
    }
    return { cells: cells.subarray(0, count), bins: bins.subarray(0, count) };
  };
}

/** Adds a quantity's values in the reader's slab to the bins of a placement. An expression's missing values are skipped. */
export async function loadAdder(
  { formula, weight }: Quantity,
  reader: SlabReader,
  moment: Moment,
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
      for (const [n, cell] of placement.cells.entries()) if (Number.isNaN(values[cell])) sums[placement.bins[n]] = NaN;
    }
  };
}
