import type { Call } from '../../base/call.js';
import { sideBySide } from '../../base/side-by-side.js';
import type { Numbers } from '../../eclipse/grid/sections.js';
import { Crew } from '../../io/threads/crew.js';
import type { ThreadTask } from '../../io/threads/task.js';
import type { Floats } from '../../series/resample.js';
import { type Measure, Measurer } from '../../series/statistics.js';
import type { Accumulator } from './accumulators.js';

/** The cells `from` up to `to` of a slab that has a row of `stride` cells for each realization. */
interface CellRange {
  readonly values: Floats;
  readonly stride: number;
  readonly rows: number;
  readonly from: number;
  readonly to: number;
  readonly measures: readonly Measure[];
}

/** Cells that are copied side by side before their values are ranked: in the slab, each lies on a page of its own. */
const TILE_CELLS = 200;
/** Values in one task. */
const TASK_VALUES = 2 ** 19;
/** Roughly how many values are ranked in a millisecond. */
const VALUES_PER_MILLISECOND = 60_000;

/** Gives each statistic of each cell in a range. */
export const cellStatisticsTask: ThreadTask<CellRange, Float64Array<ArrayBuffer>[]> = {
  name: 'cellStatistics',
  moves: (results) => results.map(({ buffer }) => buffer),
  run({ values, stride, rows, from, to, measures }) {
    const results = measures.map(() => new Float64Array(to - from));
    const measurer = new Measurer(measures);
    const tile = new (values instanceof Float32Array ? Float32Array : Float64Array)(TILE_CELLS * rows);
    for (let first = from; first < to; first += TILE_CELLS) {
      const count = Math.min(TILE_CELLS, to - first);
      for (let row = 0; row < rows; row++) {
        tile.set(values.subarray(row * stride + first, row * stride + first + count), row * TILE_CELLS);
      }
      for (let cell = 0; cell < count; cell++) {
        measurer.take(tile, cell, TILE_CELLS, rows);
        for (let n = 0; n < measures.length; n++) results[n][first - from + cell] = measurer.result(n);
      }
    }
    return results;
  },
};

/** The size of an aggregation. */
export interface SampleSizes {
  readonly cells: number;
  readonly slabCells: number;
  readonly realizations: number;
  readonly isFloat32: boolean;
}

/** Every realization's value in every cell of the slab, for exact percentiles. */
export class CellSamples implements Accumulator {
  readonly #crew: Crew;
  readonly #values: Floats;
  readonly #stride: number;
  #rows = 0;

  constructor(
    private readonly measures: readonly Measure[],
    { cells, slabCells, realizations, isFloat32 }: SampleSizes,
  ) {
    this.#crew = new Crew((cells * realizations) / VALUES_PER_MILLISECOND);
    const buffer = this.#crew.allocate(slabCells * realizations * (isFloat32 ? 4 : 8));
    this.#values = isFloat32 ? new Float32Array(buffer) : new Float64Array(buffer);
    this.#stride = slabCells;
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

  async finish(results: readonly Float64Array[], call: Call): Promise<void> {
    const [cells, step] = [results[0].length, Math.ceil(TASK_VALUES / Math.max(1, this.#rows))];
    const starts = Array.from({ length: Math.ceil(cells / step) }, (_, n) => n * step);
    const slab = { values: this.#values, stride: this.#stride, rows: this.#rows, measures: this.measures };
    const rank = async (from: number) => {
      const parts = await this.#crew.run(cellStatisticsTask, { ...slab, from, to: Math.min(cells, from + step) }, call);
      parts.forEach((part, n) => results[n].set(part, from));
    };
    await sideBySide(starts, call, rank, this.#crew.lanes);
  }

  #nextRow(): Floats {
    const start = this.#stride * this.#rows++;
    return this.#values.subarray(start, start + this.#stride);
  }
}
