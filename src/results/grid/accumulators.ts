import type { Call } from '../../base/call.js';
import { everyCell, type Numbers } from '../../eclipse/grid/sections.js';
import type { Floats } from '../../series/resample.js';
import type { Measure } from '../../series/statistics.js';

/** Gathers one property over the realizations, for a slab of cells. */
export interface Accumulator {
  /** Starts a slab. `activeIn` counts each cell's realizations; the caller adds to it before each `add`. */
  clear(activeIn: Int32Array): void;
  /** Adds one realization's values in its active cells, if it has any. Returns whether some were NaN, and so skipped. */
  add(cells: Int32Array, values: Numbers | undefined): boolean;
  /** As `add`, for a realization that has a value, or NaN, in every cell of the slab. */
  addEvery(values: Floats): void;
  /** Writes each statistic of the slab's cells into its array. */
  finish(results: readonly Float64Array[], call: Call): Promise<void>;
}

/** The statistics that need no more memory for more realizations: all but percentiles. */
export class Moments implements Accumulator {
  #activeIn: Int32Array = new Int32Array();
  /** In how many realizations a cell is active but has no value. That is rare, so it is cheaper than counting values. */
  readonly #gaps: Int32Array;
  readonly #sums: Float64Array;
  readonly #least: Float64Array;
  readonly #most: Float64Array;
  readonly #means: Float64Array;
  readonly #squares: Float64Array;
  #everyCell: Int32Array | undefined;

  constructor(
    private readonly measures: readonly Measure[],
    slabCells: number,
  ) {
    const arrayFor = (...kinds: Measure['kind'][]) =>
      new Float64Array(measures.some(({ kind }) => kinds.includes(kind)) ? slabCells : 0);
    this.#gaps = new Int32Array(slabCells);
    this.#sums = new Float64Array(slabCells);
    this.#least = arrayFor('min', 'max');
    this.#most = arrayFor('min', 'max');
    this.#means = arrayFor('std', 'var');
    this.#squares = arrayFor('std', 'var');
  }

  clear(activeIn: Int32Array): void {
    this.#activeIn = activeIn;
    for (const array of [this.#gaps, this.#sums, this.#means, this.#squares]) array.fill(0);
    this.#least.fill(Infinity);
    this.#most.fill(-Infinity);
  }

  add(cells: Int32Array, values: Numbers | undefined): boolean {
    if (!values) {
      countCells(cells, this.#gaps);
      return false;
    }
    const skipped = addSums(cells, values, this.#gaps, this.#sums);
    if (this.#least.length) addExtremes(cells, values, this.#least, this.#most);
    if (this.#means.length) this.#addSquares(cells, values);
    return skipped;
  }

  addEvery(values: Floats): void {
    this.#everyCell ??= everyCell(this.#sums.length);
    this.add(this.#everyCell.subarray(0, values.length), values);
  }

  async finish(results: readonly Float64Array[], call: Call): Promise<void> {
    for (const [n, { kind }] of this.measures.entries()) {
      this.#finishOne(kind, results[n]);
      await call.pace();
    }
  }

  #finishOne(kind: Measure['kind'], result: Float64Array): void {
    const activeIn = this.#activeIn;
    const gaps = this.#gaps;
    if (kind === 'mean') return divideByCounts(this.#sums, activeIn, gaps, result);
    for (let cell = 0; cell < result.length; cell++)
      result[cell] = this.#statistic(kind, cell, activeIn[cell] - gaps[cell]);
  }

  /** Welford's update, which keeps a small spread around a large mean. */
  #addSquares(cells: Int32Array, values: Numbers): void {
    const [activeIn, gaps, means, squares] = [this.#activeIn, this.#gaps, this.#means, this.#squares];
    for (let n = 0; n < cells.length; n++) {
      const value = values[n];
      const cell = cells[n];
      if (value !== value) continue;
      const step = value - means[cell];
      means[cell] += step / (activeIn[cell] - gaps[cell]);
      squares[cell] += step * (value - means[cell]);
    }
  }

  #statistic(kind: Measure['kind'], cell: number, count: number): number {
    if (kind === 'count') return count;
    if (count === 0) return NaN;
    if (kind === 'sum') return this.#sums[cell];
    if (kind === 'min') return this.#least[cell];
    if (kind === 'max') return this.#most[cell];
    const variance = this.#squares[cell] / (count - 1);
    return kind === 'var' ? variance : Math.sqrt(variance);
  }
}

/** A cell with no values has the sum 0, and so gets NaN. */
function divideByCounts(sums: Float64Array, activeIn: Int32Array, gaps: Int32Array, means: Float64Array): void {
  for (let cell = 0; cell < means.length; cell++) means[cell] = sums[cell] / (activeIn[cell] - gaps[cell]);
}

// Four cells at a time is faster, and no cell is listed twice. Such a loop has a function to itself: V8 compiles it
// before what follows it has run, and would have to do that again.

function countInFours(cells: Int32Array, counts: Int32Array): number {
  let n = 0;
  for (; n + 4 <= cells.length; n += 4) {
    const a = cells[n];
    const b = cells[n + 1];
    const c = cells[n + 2];
    const d = cells[n + 3];
    counts[a]++;
    counts[b]++;
    counts[c]++;
    counts[d]++;
  }
  return n;
}

export function countCells(cells: Int32Array, counts: Int32Array): void {
  for (let n = countInFours(cells, counts); n < cells.length; n++) counts[cells[n]]++;
}

/** Stops before a NaN, and returns how many values it has added. */
function addInFours(cells: Int32Array, values: Numbers, sums: Float64Array): number {
  let n = 0;
  for (; n + 4 <= cells.length; n += 4) {
    const a = cells[n];
    const b = cells[n + 1];
    const c = cells[n + 2];
    const d = cells[n + 3];
    const sumA = sums[a] + values[n];
    const sumB = sums[b] + values[n + 1];
    const sumC = sums[c] + values[n + 2];
    const sumD = sums[d] + values[n + 3];
    if (Number.isNaN(sumA + sumB + (sumC + sumD))) break;
    sums[a] = sumA;
    sums[b] = sumB;
    sums[c] = sumC;
    sums[d] = sumD;
  }
  return n;
}

function addSums(cells: Int32Array, values: Numbers, gaps: Int32Array, sums: Float64Array): boolean {
  let skipped = false;
  for (let n = addInFours(cells, values, sums); n < cells.length; n++) {
    const value = values[n];
    if (value === value) sums[cells[n]] += value;
    else {
      gaps[cells[n]]++;
      skipped = true;
    }
  }
  return skipped;
}

function addExtremes(cells: Int32Array, values: Numbers, least: Float64Array, most: Float64Array): void {
  for (let n = 0; n < cells.length; n++) {
    const value = values[n];
    const cell = cells[n];
    if (value < least[cell]) least[cell] = value;
    if (value > most[cell]) most[cell] = value;
  }
}
