import type { Numbers } from '../../eclipse/grid/sections.js';
import { gather, type Measure, measure } from '../../series/statistics.js';

/** Gathers one property over the realizations, for a slab of cells. */
export interface Accumulator {
  /** Starts a slab. */
  clear(): void;
  /** Adds one realization's values in some cells. Returns whether any was NaN, and so skipped. */
  add(cells: Int32Array, values: Numbers): boolean;
  /** Writes each statistic of the cells `from` up to `to` into its array. */
  finish(results: readonly Float64Array[], from: number, to: number): void;
}

/** The statistics that need no more memory for more realizations: all but percentiles. */
export class Moments implements Accumulator {
  readonly #counts: Int32Array;
  readonly #sums: Float64Array;
  readonly #least: Float64Array;
  readonly #most: Float64Array;
  readonly #means: Float64Array;
  readonly #squares: Float64Array;

  constructor(
    private readonly measures: readonly Measure[],
    slabCells: number,
  ) {
    const arrayFor = (...kinds: Measure['kind'][]) =>
      new Float64Array(measures.some(({ kind }) => kinds.includes(kind)) ? slabCells : 0);
    this.#counts = new Int32Array(slabCells);
    this.#sums = new Float64Array(slabCells);
    this.#least = arrayFor('min', 'max');
    this.#most = arrayFor('min', 'max');
    this.#means = arrayFor('std', 'var');
    this.#squares = arrayFor('std', 'var');
  }

  clear(): void {
    for (const array of [this.#counts, this.#sums, this.#means, this.#squares]) array.fill(0);
    this.#least.fill(Infinity);
    this.#most.fill(-Infinity);
  }

  add(cells: Int32Array, values: Numbers): boolean {
    const skipped = addSums(cells, values, this.#counts, this.#sums);
    if (this.#least.length) addExtremes(cells, values, this.#least, this.#most);
    if (this.#means.length) addSquares(cells, values, this.#counts, this.#means, this.#squares);
    return skipped;
  }

  finish(results: readonly Float64Array[], from: number, to: number): void {
    for (const [n, { kind }] of this.measures.entries()) {
      const result = results[n];
      for (let cell = from; cell < to; cell++) result[cell] = this.#statistic(kind, cell);
    }
  }

  #statistic(kind: Measure['kind'], cell: number): number {
    const count = this.#counts[cell];
    if (kind === 'count') return count;
    if (count === 0) return NaN;
    if (kind === 'mean') return this.#sums[cell] / count;
    if (kind === 'sum') return this.#sums[cell];
    if (kind === 'min') return this.#least[cell];
    if (kind === 'max') return this.#most[cell];
    const variance = this.#squares[cell] / (count - 1);
    return kind === 'var' ? variance : Math.sqrt(variance);
  }
}

function addSums(cells: Int32Array, values: Numbers, counts: Int32Array, sums: Float64Array): boolean {
  let skipped = false;
  for (let n = 0; n < cells.length; n++) {
    const value = values[n];
    const cell = cells[n];
    if (value === value) {
      counts[cell]++;
      sums[cell] += value;
    } else skipped = true;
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

/** Welford's update, which keeps a small spread around a large mean. `counts` already include these values. */
function addSquares(
  cells: Int32Array,
  values: Numbers,
  counts: Int32Array,
  means: Float64Array,
  squares: Float64Array,
): void {
  for (let n = 0; n < cells.length; n++) {
    const value = values[n];
    const cell = cells[n];
    if (value !== value) continue;
    const step = value - means[cell];
    means[cell] += step / counts[cell];
    squares[cell] += step * (value - means[cell]);
  }
}

/** Every realization's value in every cell of the slab, for exact percentiles. */
export class Samples implements Accumulator {
  readonly #values: Float32Array | Float64Array;
  readonly #ofCell: Float64Array;
  #added = 0;

  constructor(
    private readonly measures: readonly Measure[],
    private readonly slabCells: number,
    realizations: number,
    isFloat32: boolean,
  ) {
    this.#values = new (isFloat32 ? Float32Array : Float64Array)(slabCells * realizations);
    this.#ofCell = new Float64Array(realizations);
  }

  clear(): void {
    this.#added = 0;
  }

  add(cells: Int32Array, values: Numbers): boolean {
    const start = this.slabCells * this.#added++;
    const row = this.#values.subarray(start, start + this.slabCells).fill(NaN);
    let skipped = false;
    for (let n = 0; n < cells.length; n++) {
      const value = values[n];
      row[cells[n]] = value;
      if (value !== value) skipped = true;
    }
    return skipped;
  }

  finish(results: readonly Float64Array[], from: number, to: number): void {
    const { measures } = this;
    for (let cell = from; cell < to; cell++) {
      const count = gather(this.#values, cell, this.slabCells, this.#added, this.#ofCell);
      for (let n = 0; n < measures.length; n++) results[n][cell] = measure(measures[n], this.#ofCell, count);
    }
  }
}
