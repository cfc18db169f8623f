/** How a vector behaves between steps: held backwards, linear from 0 at the start date, or linear. */
export type VectorKind = 'rate' | 'total' | 'linear';

export type Floats = Float32Array | Float64Array;

/**
 * Values by step and column, in whatever order they lie in memory: the value is at
 * `stepOffsets[step] + columnOffsets[column]`. A file's own bytes can thus be resampled in place.
 */
export interface Matrix {
  readonly values: Floats;
  readonly stepOffsets: Int32Array;
  readonly columnOffsets: Int32Array;
}

/** For each target time, where its value comes from. Worked out once for all the columns of a matrix. */
export interface Plan {
  readonly count: number;
  /** Offsets of the steps around each target, and the share of the later one. */
  readonly before: Int32Array;
  readonly after: Int32Array;
  readonly weights: Float64Array;
  /** The offset of the step whose rate holds at each target in `[heldFrom, heldTo)`. Outside it, rates are 0. */
  readonly held: Int32Array;
  readonly heldFrom: number;
  readonly heldTo: number;
  /** For the targets before the first step: the share of its total that has been reached. */
  readonly ramp: Float64Array;
}

/**
 * Plans resampling from ascending step `times` to ascending `targets`. `start` is the run's start: the first time, or earlier.
 * Where steps share a time, a rate there is the first one's, since it covers the interval before, and all else the last one's.
 */
export function planResampling(
  times: Float64Array,
  stepOffsets: Int32Array,
  start: number,
  targets: Float64Array,
): Plan {
  const count = targets.length;
  const last = times.length - 1;
  const [before, after, held] = [new Int32Array(count), new Int32Array(count), new Int32Array(count)];
  const weights = new Float64Array(count);
  const ramp: number[] = [];
  let [heldFrom, heldTo] = [0, 0];
  for (let row = 0, next = 0; row < count; row++) {
    const target = targets[row];
    while (next <= last && times[next] < target) next++;
    if (next <= last) heldTo = row + 1;
    let step = Math.min(next, last);
    held[row] = stepOffsets[step];
    if (target < times[0]) {
      if (target <= start) heldFrom = row + 1;
      ramp.push(start < times[0] ? Math.max(0, (target - start) / (times[0] - start)) : 1);
    }
    if (step > 0 && target < times[step]) {
      before[row] = stepOffsets[step - 1];
      weights[row] = (target - times[step - 1]) / (times[step] - times[step - 1]);
    } else {
      while (step < last && times[step + 1] === target) step++;
      before[row] = stepOffsets[step];
    }
    after[row] = stepOffsets[step];
  }
  return { count, before, after, weights, held, heldFrom, heldTo, ramp: Float64Array.from(ramp) };
}

/** Copies one column's values at the given step offsets to `out`, from index `at`. */
export function pickColumn(values: Floats, column: number, offsets: Int32Array, out: Floats, at: number): void {
  for (let row = 0; row < offsets.length; row++) out[at + row] = values[offsets[row] + column];
}

function holdBackwards(values: Floats, column: number, plan: Plan, out: Floats, at: number): void {
  const { held, heldFrom, heldTo, count } = plan;
  for (let row = heldFrom; row < heldTo; row++) out[at + row] = values[held[row] + column];
  // A vector that is missing at an end of the run is missing beyond it too.
  for (let row = 0; row < heldFrom; row++) out[at + row] = Number.isNaN(values[held[row] + column]) ? NaN : 0;
  for (let row = heldTo; row < count; row++) out[at + row] = Number.isNaN(values[held[row] + column]) ? NaN : 0;
}

/** Without the comparison, an infinite value would turn into a missing one. */
function between(from: number, to: number, weight: number): number {
  return from === to ? from : from + (to - from) * weight;
}

function interpolate(values: Floats, column: number, plan: Plan, out: Floats, at: number): void {
  const { before, after, weights, count } = plan;
  for (let row = 0; row < count; row++)
    out[at + row] = between(values[before[row] + column], values[after[row] + column], weights[row]);
}

/** Resamples the column at offset `column` of a matrix's `values` into `out`, from index `at`. */
export function resampleColumn(
  values: Floats,
  column: number,
  kind: VectorKind,
  plan: Plan,
  out: Floats,
  at: number,
): void {
  if (kind === 'rate') {
    holdBackwards(values, column, plan, out, at);
    return;
  }
  interpolate(values, column, plan, out, at);
  if (kind !== 'total') return;
  // Adding 0 turns the -0 of a negative total into 0.
  for (let row = 0; row < plan.ramp.length; row++)
    out[at + row] = values[plan.before[row] + column] * plan.ramp[row] + 0;
}

/** One row of what `resampleColumn` gives. */
export function resampleRow(values: Floats, column: number, kind: VectorKind, plan: Plan, row: number): number {
  if (kind === 'rate') {
    const held = values[plan.held[row] + column];
    return (row >= plan.heldFrom && row < plan.heldTo) || Number.isNaN(held) ? held : 0;
  }
  const from = values[plan.before[row] + column];
  if (kind === 'total' && row < plan.ramp.length) return from * plan.ramp[row] + 0;
  return between(from, values[plan.after[row] + column], plan.weights[row]);
}
