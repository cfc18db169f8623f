import type { ThreadTask } from '../../io/threads/task.js';
import { type Floats, pickTile, type Plan, resampleTile, type Tile, type VectorKind } from '../../series/resample.js';

/** Some columns of one kind, to be resampled from `values`. */
export interface ResampleOrder {
  readonly values: Floats;
  /** The offsets of the columns in `values`. */
  readonly columns: Int32Array;
  readonly kind: VectorKind;
  /** How the rows come about, or the offsets of the steps that are taken as they are. */
  readonly rows: Plan | Int32Array;
}

/** Values that are resampled in a millisecond, roughly. */
export const RESAMPLING_SPEED = 200_000;

/** The most that is resampled at a time, so that it stays in the processor's cache. */
const TILE_COLUMNS = 256;
const TILE_VALUES = 2 ** 17;

export const rowCountOf = ({ rows }: ResampleOrder) => (rows instanceof Int32Array ? rows.length : rows.count);

/** Resamples each column into its own array, from the row `at`. */
export function resampleColumns(order: ResampleOrder, arrays: readonly Floats[], at: number): void {
  const { values, columns, kind, rows } = order;
  const width = Math.min(TILE_COLUMNS, Math.ceil(TILE_VALUES / rowCountOf(order)));
  for (let first = 0; first < columns.length; first += width) {
    const end = first + width;
    const tile: Tile = { columns: columns.subarray(first, end), arrays: arrays.slice(first, end), at };
    if (rows instanceof Int32Array) pickTile(values, rows, tile);
    else resampleTile(values, kind, rows, tile);
  }
}

interface SharedOrder extends ResampleOrder {
  readonly out: Floats;
  /** Where in `out` each column starts. By default they follow each other. */
  readonly starts: Float64Array | undefined;
}

function arraysOf({ out, starts, columns }: SharedOrder, count: number): Floats[] {
  const arrays: Floats[] = [];
  for (let n = 0; n < columns.length; n++) arrays.push(out.subarray(starts?.[n] ?? n * count));
  return arrays;
}

/** Resamples into shared memory. */
export const resampleTask: ThreadTask<SharedOrder, void> = {
  name: 'resample',
  run: (order) => resampleColumns(order, arraysOf(order, rowCountOf(order)), 0),
};
