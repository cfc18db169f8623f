// Copies of a block's values, with each step's columns side by side.
import { strided } from '../../base/strided.js';
import type { StepValues } from './step-source.js';
import type { Workspace } from './workspace.js';

/** Columns that follow each other both in a block and in its copy. */
interface Neighbours {
  readonly offset: number;
  readonly place: number;
  count: number;
}

/** From so many neighbours on, a copy in one sweep is faster than a loop. */
const LEAST_SWEPT = 32;

function findNeighbours(offsets: Int32Array, places: ArrayLike<number>): Neighbours[] {
  const groups: Neighbours[] = [];
  for (let n = 0; n < places.length; n++) {
    const follows = n > 0 && offsets[n] === offsets[n - 1] + 1 && places[n] === places[n - 1] + 1;
    if (follows) groups[groups.length - 1].count++;
    else groups.push({ offset: offsets[n], place: places[n], count: 1 });
  }
  return groups;
}

/** Fills `into`, which has `width` columns, from a block's first steps. `places` tells where each of its columns goes. */
export function copySteps(
  { values, stepOffsets, columnOffsets }: StepValues,
  into: Float32Array,
  width: number,
  places: ArrayLike<number> = strided(width, 1),
): void {
  if (places.length < width) into.fill(NaN);
  const groups = findNeighbours(columnOffsets, places);
  for (let step = 0, row = 0; row < into.length; step++, row += width) {
    for (const { offset, place, count } of groups) {
      const from = stepOffsets[step] + offset;
      if (count >= LEAST_SWEPT) into.set(values.subarray(from, from + count), row + place);
      else for (let n = 0; n < count; n++) into[row + place + n] = values[from + n];
    }
  }
}

/** Gathers blocks one after another in time. Each is copied, so the buffer that it lies in is free afterwards. */
export class BlockJoiner {
  readonly #times: number[] = [];
  readonly #reports: number[] = [];
  #values: Float32Array = new Float32Array(0);
  #marksReports = true;

  /** The joined values lie in the workspace's buffer for `use`. */
  constructor(
    private readonly width: number,
    private readonly workspace: Workspace,
    private readonly use: 'files' | 'chain',
  ) {}

  /** Adds a block's first `count` steps. `places` gives the joined column of each of its columns; the rest are missing. */
  add(block: StepValues, count = block.times.length, places?: ArrayLike<number>): void {
    const from = this.#times.length * this.width;
    const to = from + count * this.width;
    if (to > this.#values.length) this.#grow(from, Math.max(to, 2 * from));
    copySteps(block, this.#values.subarray(from, to), this.width, places);
    if (!block.reports) this.#marksReports = false;
    for (let step = 0; step < count; step++) {
      this.#times.push(block.times[step]);
      this.#reports.push(block.reports?.[step] ?? 1);
    }
  }

  #grow(used: number, length: number): void {
    const buffer = this.workspace.take(4 * length, this.use);
    const larger = new Float32Array(buffer, 0, Math.floor(buffer.byteLength / 4));
    larger.set(this.#values.subarray(0, used));
    this.#values = larger;
  }

  finish(): StepValues {
    const steps = this.#times.length;
    return {
      times: Float64Array.from(this.#times),
      reports: this.#marksReports ? Uint8Array.from(this.#reports) : undefined,
      values: this.#values.subarray(0, steps * this.width),
      stepOffsets: strided(steps, this.width),
      columnOffsets: strided(this.width, 1),
    };
  }
}
