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
/** The values that are copied between turns of the event loop. */
const VALUES_IN_TURN = 2 ** 20;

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
  async add(block: StepValues, count = block.times.length, places?: ArrayLike<number>): Promise<void> {
    const { width } = this;
    const used = this.#times.length * width;
    if (used + count * width > this.#values.length) await this.#grow(used, used + Math.max(count * width, used));
    const into = this.#values.subarray(used, used + count * width);
    const together = Math.ceil(VALUES_IN_TURN / Math.max(1, width));
    for (let first = 0; first < count; first += together) {
      const some = { ...block, stepOffsets: block.stepOffsets.subarray(first) };
      copySteps(some, into.subarray(first * width, (first + together) * width), width, places);
      await this.workspace.pace();
    }
    if (!block.reports) this.#marksReports = false;
    for (let step = 0; step < count; step++) {
      this.#times.push(block.times[step]);
      this.#reports.push(block.reports?.[step] ?? 1);
    }
  }

  async #grow(used: number, length: number): Promise<void> {
    const buffer = this.workspace.take(4 * length, this.use);
    const larger = new Float32Array(buffer, 0, Math.floor(buffer.byteLength / 4));
    for (let from = 0; from < used; from += VALUES_IN_TURN) {
      larger.set(this.#values.subarray(from, Math.min(used, from + VALUES_IN_TURN)), from);
      await this.workspace.pace();
    }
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
