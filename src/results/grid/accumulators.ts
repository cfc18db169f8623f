// How one quantity is gathered over the realizations, for a slab of cells.
import { everyCell, type Numbers } from '../../eclipse/grid/sections.js';
import type { Floats } from '../../series/resample.js';
import { type Measure, Measurer } from '../../series/statistics.js';

/** A quantity's statistics, and whether float32 holds its values exactly. */
export interface Quantity {
  readonly measures: readonly Measure[];
  readonly isFloat32: boolean;
}

export interface Accumulator {
  /** Starts a slab. `activeIn` counts each cell's realizations; the caller adds to it before each `add`. */
  clear(activeIn: Int32Array): void;
  /** Adds one realization's values in its active cells, if it has any. Returns whether some were NaN, and so skipped. */
  add(cells: Int32Array, values: Numbers | undefined): boolean;
  /** As `add`, for a realization that has a value, or NaN, in every cell of the slab. */
  addEvery(values: Numbers): void;
  /** Writes a statistic of the slab's cells into each array. */
  finish(results: readonly Float64Array[]): void;
}

const hasKind = ({ measures }: Quantity, ...kinds: Measure['kind'][]) =>
  measures.some(({ kind }) => kinds.includes(kind));

/** The bytes that an accumulator holds for each cell of a slab. */
export function bytesPerCell(quantity: Quantity, realizations: number): number {
  return hasKind(quantity, 'quantile', 'mode') ? realizations * (quantity.isFloat32 ? 4 : 8) : 44;
}

export function createAccumulator(quantity: Quantity, realizations: number, size: number): Accumulator {
  return hasKind(quantity, 'quantile', 'mode') ? allValues(quantity, realizations, size) : moments(quantity, size);
}

// The loops that every cell passes through take four a turn, which takes a third off their time. Each is the last thing
// in its function, since V8 would throw the compiled loop away on meeting code after it that has not yet run.

export function countCells(cells: Int32Array, counts: Int32Array): void {
  const odd = cells.length % 4;
  for (let n = 0; n < odd; n++) counts[cells[n]]++;
  for (let n = odd; n < cells.length; n += 4) {
    counts[cells[n]]++;
    counts[cells[n + 1]]++;
    counts[cells[n + 2]]++;
    counts[cells[n + 3]]++;
  }
}

/** Gives the number of values that it has added: it stops short of a NaN, and of the last few. */
function addInFours(cells: Int32Array, values: Numbers, sums: Float64Array): number {
  let n = 0;
  for (; n + 3 < cells.length; n += 4) {
    const a = values[n];
    const b = values[n + 1];
    const c = values[n + 2];
    const d = values[n + 3];
    if (Number.isNaN(a + b + c + d)) break;
    sums[cells[n]] += a;
    sums[cells[n + 1]] += b;
    sums[cells[n + 2]] += c;
    sums[cells[n + 3]] += d;
  }
  return n;
}

/** The statistics that need no more memory for more realizations: all but percentiles and the mode. */
function moments(quantity: Quantity, size: number): Accumulator {
  const [wantsExtremes, wantsSpread] = [hasKind(quantity, 'min', 'max'), hasKind(quantity, 'std', 'var')];
  const pair = (isWanted: boolean) => [0, 1].map(() => new Float64Array(isWanted ? size : 0));
  const [least, most] = pair(wantsExtremes);
  const [means, squares] = pair(wantsSpread);
  const sums = new Float64Array(size);
  /** In how many realizations a cell is active but has no value. That is rare, so it is cheaper than counting values. */
  const gaps = new Int32Array(size);
  let activeIn: Int32Array;
  let every: Int32Array | undefined;

  function addExtremes(cells: Int32Array, values: Numbers): void {
    for (let n = 0; n < cells.length; n++) {
      if (values[n] < least[cells[n]]) least[cells[n]] = values[n];
      if (values[n] > most[cells[n]]) most[cells[n]] = values[n];
    }
  }

  /** Welford's update, which keeps a small spread around a large mean. */
  function addSquares(cells: Int32Array, values: Numbers): void {
    for (let n = 0; n < cells.length; n++) {
      const value = values[n];
      const cell = cells[n];
      if (Number.isNaN(value)) continue;
      const step = value - means[cell];
      means[cell] += step / (activeIn[cell] - gaps[cell]);
      squares[cell] += step * (value - means[cell]);
    }
  }

  function writeStatistic({ kind }: Measure, result: Float64Array): void {
    for (let cell = 0; cell < result.length; cell++) {
      const count = activeIn[cell] - gaps[cell];
      if (kind === 'count') result[cell] = count;
      else if (count === 0) result[cell] = NaN;
      else if (kind === 'mean') result[cell] = sums[cell] / count;
      else if (kind === 'sum') result[cell] = sums[cell];
      else if (kind === 'min') result[cell] = least[cell];
      else if (kind === 'max') result[cell] = most[cell];
      else if (kind === 'var') result[cell] = squares[cell] / (count - 1);
      else result[cell] = Math.sqrt(squares[cell] / (count - 1));
    }
  }

  return {
    clear(counts) {
      activeIn = counts;
      for (const array of [gaps, sums, means, squares]) array.fill(0);
      least.fill(Infinity);
      most.fill(-Infinity);
    },
    add(cells, values) {
      if (!values) {
        countCells(cells, gaps);
        return false;
      }
      if (wantsExtremes) addExtremes(cells, values);
      if (wantsSpread) addSquares(cells, values);
      let skipped = false;
      for (let n = addInFours(cells, values, sums); n < cells.length; n++) {
        if (Number.isNaN(values[n])) {
          gaps[cells[n]]++;
          skipped = true;
        } else sums[cells[n]] += values[n];
      }
      return skipped;
    },
    addEvery(values) {
      every ??= everyCell(size);
      this.add(every.subarray(0, values.length), values);
    },
    finish: (results) => quantity.measures.forEach((measure, n) => writeStatistic(measure, results[n])),
  };
}

/** Cells that are copied side by side before their values are ranked: in the slab, each lies on a page of its own. */
const TILE_CELLS = 200;

/** Every realization's value in every cell of the slab, with a row for each realization. */
function allValues({ measures, isFloat32 }: Quantity, realizations: number, size: number): Accumulator {
  const Values = isFloat32 ? Float32Array : Float64Array;
  const all: Floats = new Values(size * realizations);
  const tile: Floats = new Values(TILE_CELLS * realizations);
  const measurer = new Measurer(measures);
  let rows = 0;
  return {
    clear() {
      rows = 0;
    },
    add(cells, values) {
      if (!values) return false;
      const row = all.subarray(size * rows, size * (rows + 1)).fill(NaN);
      let skipped = false;
      for (let n = 0; n < cells.length; n++) {
        row[cells[n]] = values[n];
        if (Number.isNaN(values[n])) skipped = true;
      }
      rows++;
      return skipped;
    },
    addEvery: (values) => all.set(values, size * rows++),
    finish(results) {
      for (let first = 0; first < results[0].length; first += TILE_CELLS) {
        const count = Math.min(TILE_CELLS, results[0].length - first);
        for (let row = 0; row < rows; row++)
          tile.set(all.subarray(row * size + first, row * size + first + count), row * TILE_CELLS);
        for (let cell = 0; cell < count; cell++) {
          measurer.take(tile, cell, TILE_CELLS, rows);
          for (let n = 0; n < results.length; n++) results[n][first + cell] = measurer.result(n);
        }
      }
    },
  };
}
