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

/** The task is synchronous, so one buffer serves a thread. */
let scratch = new ArrayBuffer(0);

export const resampleTask: ThreadTask<ResampleOrder, void> = {
  name: 'resample',
  run({ values, columns, kind, rows, out, starts }) {
    const count = rows instanceof Int32Array ? rows.length : rows.count;
    const width = Math.min(columns.length, TILE_COLUMNS, Math.ceil(TILE_VALUES / count));
    if (scratch.byteLength < 8 * width * count) scratch = new ArrayBuffer(8 * width * count);
    for (let first = 0; first < columns.length; first += width) {
      const some = columns.subarray(first, first + width);
      const isInOnePiece = some.every((_, n) => starts[first + n] === starts[first] + n * count);
      const spare = out instanceof Float32Array ? new Float32Array(scratch) : new Float64Array(scratch);
      const tile = isInOnePiece ? out.subarray(starts[first]) : spare;
      if (rows instanceof Int32Array) pickTile(values, some, rows, tile);
      else resampleTile(values, some, kind, rows, tile);
      if (isInOnePiece) continue;
      for (let n = 0; n < some.length; n++) out.set(tile.subarray(n * count, (n + 1) * count), starts[first + n]);
    }
  },
};
