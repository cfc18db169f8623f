import type { ThreadTask } from '../../../io/threads/task.js';
import { type Floats, pickTile, type Plan, resampleTile, type Tile, type Behaviour } from '../../../series/resample.js';

/** Some columns of one kind, to be resampled from `values`. */
export interface ResampleOrder {
  readonly values: Floats;
  /** The offsets of the columns in `values`. */
  readonly columns: Int32Array;
  readonly kind: Behaviour;
  /** How the rows come about, or the offsets of the steps that are taken as they are. */
  readonly rows: Plan | Int32Array;
}

/** Values that are resampled in a millisecond, roughly. */
export const RESAMPLING_SPEED = 200_000;

/** The most that is resampled at a time, so that it stays in the processor's cache. */
const TILE_COLUMNS = 256;
const TILE_VALUES = 2 ** 17;

export const rowCountOf = ({ rows }: ResampleOrder) => (rows instanceof Int32Array ? rows.length : rows.count);

/** Resamples each column into its array, from its start there. */
export function resampleColumns(order: ResampleOrder, arrays: readonly Floats[], starts: Int32Array): void {
  const { values, columns, kind, rows } = order;
  const width = Math.min(TILE_COLUMNS, Math.ceil(TILE_VALUES / rowCountOf(order)));
  for (let first = 0; first < columns.length; first += width) {
    const end = first + width;
    const tile: Tile = {
      columns: columns.subarray(first, end),
      arrays: arrays.slice(first, end),
      starts: starts.subarray(first, end),
    };
    if (rows instanceof Int32Array) pickTile(values, rows, tile);
    else resampleTile(values, kind, rows, tile);
  }
}

/** Resamples all the columns into the shared memory `out`. */
export const resampleTask: ThreadTask<ResampleOrder & { out: Floats; starts: Int32Array }, void> = {
  name: 'resample',
  run: (order) => resampleColumns(order, new Array<Floats>(order.columns.length).fill(order.out), order.starts),
};
