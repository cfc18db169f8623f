import { everyCell, type Numbers } from '../../eclipse/grid/sections.js';
import type { Floats } from '../../series/resample.js';
import { type Measure, Measurer } from '../../series/statistics.js';

/** Gathers one property over the realizations, for a slab of cells. */
export interface Accumulator {
  /** Starts a slab. `activeIn` counts each cell's realizations; the caller adds to it before each `add`. */
  clear(activeIn: Int32Array): void;
  /** Adds one realization's values in its active cells, if it has any. Returns whether some were NaN, and so skipped. */
  add(cells: Int32Array, values: Numbers | undefined): boolean;
  /** As `add`, for a realization that has a value, or NaN, in every cell of the slab. */
  addEvery(values: Floats): void;
  /** Writes each statistic of the slab's cells into its array. */
  finish(results: readonly Float64Array[]): void;
}

/** The size of an aggregation, and the statistics that it is for. */
export interface AccumulatorPlan {
  readonly measures: readonly Measure[];
  readonly realizations: number;
  readonly isFloat32: boolean;
}

const needsEveryValue = ({ measures }: AccumulatorPlan) =>
  measures.some(({ kind }) => kind === 'quantile' || kind === 'mode');

/** The bytes that an accumulator holds for each cell of a slab. */
export function bytesPerCell(plan: AccumulatorPlan): number {
  return needsEveryValue(plan) ? plan.realizations * (plan.isFloat32 ? 4 : 8) : 44;
}

export function createAccumulator(plan: AccumulatorPlan, slabCells: number): Accumulator {
  return needsEveryValue(plan) ? new CellSamples(plan, slabCells) : new Moments(plan.measures, slabCells);
}

/** The statistics that need no more memory for more realizations: all but percentiles and the mode. */
class Moments implements Accumulator {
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

  finish(results: readonly Float64Array[]): void {
    this.measures.forEach(({ kind }, n) => this.#finishOne(kind, results[n]));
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

export function countCells(cells: Int32Array, counts: Int32Array): void {
  for (let n = 0; n < cells.length; n++) counts[cells[n]]++;
}

function addSums(cells: Int32Array, values: Numbers, gaps: Int32Array, sums: Float64Array): boolean {
  let skipped = false;
  for (let n = 0; n < cells.length; n++) {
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

/** Cells that are copied side by side before their values are ranked: in the slab, each lies on a page of its own. */
const TILE_CELLS = 200;

/** Every realization's value in every cell of the slab, with a row for each realization. */
class CellSamples implements Accumulator {
  readonly #values: Floats;
  #rows = 0;

  constructor(
    private readonly plan: AccumulatorPlan,
    private readonly slabCells: number,
  ) {
    this.#values = this.#allocate(slabCells * plan.realizations);
  }

  clear(): void {
    this.#rows = 0;
  }

  add(cells: Int32Array, values: Numbers | undefined): boolean {
    if (!values) return false;
    const row = this.#nextRow().fill(NaN);
    let skipped = false;
    for (let n = 0; n < cells.length; n++) {
      const value = values[n];
      row[cells[n]] = value;
      if (value !== value) skipped = true;
    }
    return skipped;
  }

  addEvery(values: Floats): void {
    this.#nextRow().set(values);
  }

  finish(results: readonly Float64Array[]): void {
    const [cells, rows] = [results[0].length, this.#rows];
    const measurer = new Measurer(this.plan.measures);
    const tile = this.#allocate(TILE_CELLS * rows);
    for (let first = 0; first < cells; first += TILE_CELLS) {
      const count = Math.min(TILE_CELLS, cells - first);
      for (let row = 0; row < rows; row++) {
        const from = row * this.slabCells + first;
        tile.set(this.#values.subarray(from, from + count), row * TILE_CELLS);
      }
      for (let cell = 0; cell < count; cell++) {
        measurer.take(tile, cell, TILE_CELLS, rows);
        for (let n = 0; n < results.length; n++) results[n][first + cell] = measurer.result(n);
      }
    }
  }

  #allocate(length: number): Floats {
    return this.plan.isFloat32 ? new Float32Array(length) : new Float64Array(length);
  }

  #nextRow(): Floats {
    const start = this.slabCells * this.#rows++;
    return this.#values.subarray(start, start + this.slabCells);
  }
}
