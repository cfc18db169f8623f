import type { ThreadTask } from '../../io/threads/task.js';
import { type Floats, pickTile, type Plan, resampleTile, type VectorKind } from '../../series/resample.js';

/** Some columns of one kind, to be resampled from `values` into `out`. */
export interface ResampleOrder {
  readonly values: Floats;
  /** The offsets of the columns in `values`. */
  readonly columns: Int32Array;
  readonly kind: VectorKind;
  /** How the rows come about, or the offsets of the steps that are taken as they are. */
  readonly rows: Plan | Int32Array;
  readonly out: Floats;
  /** Where in `out` each column starts. */
  readonly starts: Float64Array;
}

/** Values that are resampled in a millisecond, roughly. */
export const RESAMPLING_SPEED = 200_000;

/** The most that is resampled at a time, so that it stays in the processor's cache. */
const TILE_COLUMNS = 256;
const TILE_VALUES = 2 ** 17;

export const resampleTask: ThreadTask<ResampleOrder, void> = {
  name: 'resample',
  run({ values, columns, kind, rows, out, starts }) {
    const count = rows instanceof Int32Array ? rows.length : rows.count;
    const width = Math.min(TILE_COLUMNS, Math.ceil(TILE_VALUES / count));
    for (let first = 0; first < columns.length; first += width) {
      const tile = {
        columns: columns.subarray(first, first + width),
        starts: starts.subarray(first, first + width),
        out,
      };
      if (rows instanceof Int32Array) pickTile(values, rows, tile);
      else resampleTile(values, kind, rows, tile);
    }
  },
};
