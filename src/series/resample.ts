import { countUpTo, snapToStep } from './step-dates.js';
import type { Span } from './time-index.js';

/** How a vector behaves between steps: held backwards, linear from 0 at the start date, or linear. */
export type VectorKind = 'rate' | 'total' | 'linear';

/** The kinds that users choose from, and those that some keywords have. */
export type Behaviour = VectorKind | keyof typeof RULES;

interface Rule {
  /** Between two steps it has the later one's value. Otherwise it is linear. */
  readonly isHeld: boolean;
  /** It is 0 at the start date. Otherwise it has the first step's value there. */
  readonly startsAtZero: boolean;
  /** It is unknown outside the run. Otherwise it is the run's own flow, of which there is none outside. */
  readonly isState: boolean;
}

const RULES = {
  rate: { isHeld: true, startsAtZero: true, isState: false },
  total: { isHeld: false, startsAtZero: true, isState: false },
  linear: { isHeld: false, startsAtZero: false, isState: true },
  /** A water cut, a concentration, a potential or a target. It has no value until the first step has begun. */
  ratio: { isHeld: true, startsAtZero: true, isState: true },
  /** A status or a count. */
  code: { isHeld: true, startsAtZero: false, isState: true },
  /** It is 0 while the well is shut, and is held over a step that begins or ends so. */
  wellPressure: { isHeld: false, startsAtZero: false, isState: true },
  /** A rate that does not stop with the run: an observed one. */
  outsideRate: { isHeld: true, startsAtZero: true, isState: true },
  /** Likewise an observed total, or the time. */
  outsideTotal: { isHeld: false, startsAtZero: true, isState: true },
} satisfies Record<string, Rule>;

export const isHeld = (kind: Behaviour) => RULES[kind].isHeld;

/** The rows to resample to. */
export interface Targets {
  /** Ascending. */
  readonly times: Float64Array;
  /** Set if states have values outside the run too, as in fmu-ensemble: ratios are 0, and all else is constant. */
  readonly isExtended?: boolean | undefined;
}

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
export interface Resampling {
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
  readonly ramp: readonly number[];
  /** The number of targets before the first step of a restart that lacks its history. They have no values. */
  readonly unknown: number;
  /** The number of targets before the start. */
  readonly early: number;
  /** The targets that lie in a gap. */
  readonly inGaps: ReadonlySet<number>;
  /** Those, and the targets before the first step or after the last. */
  readonly outside: readonly number[];
  readonly isExtended: boolean;
}

/** The ascending `targets`, each moved to the step that stands for it, if one does. */
function snapToSteps(times: Float64Array, targets: Float64Array, origin: number): Float64Array {
  const snapped = new Float64Array(targets.length);
  for (let row = 0, next = 0; row < targets.length; row++) {
    while (next < times.length && times[next] <= targets[row]) next++;
    snapped[row] = snapToStep(times, targets[row], origin, next);
  }
  return snapped;
}

/**
 * Plans resampling from ascending step `times`. Where steps share a time, a rate there is the first one's, since it covers
 * the interval before, and all else the last one's.
 */
export function planResampling(
  times: Float64Array,
  stepOffsets: Int32Array,
  { start, origin = start, gaps = [] }: Omit<Span, 'end'>,
  { times: targets, isExtended = false }: Targets,
): Resampling {
  const count = targets.length;
  const last = times.length - 1;
  const snapped = snapToSteps(times, targets, origin);
  const before = new Int32Array(count);
  const after = new Int32Array(count);
  const held = new Int32Array(count);
  const weights = new Float64Array(count);
  const ramp: number[] = [];
  const inGaps = new Set<number>();
  const outside: number[] = [];
  let heldFrom = 0;
  let heldTo = 0;
  for (let row = 0, next = 0; row < count; row++) {
    const target = snapped[row];
    if (gaps.some(([from, to]) => target > from && target < to)) inGaps.add(row);
    while (next <= last && times[next] < target) next++;
    if (next <= last) heldTo = row + 1;
    if (target < times[0] || next > last || inGaps.has(row)) outside.push(row);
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
  const early = countUpTo(snapped, start - 1);
  const unknown = origin < start ? early : 0;
  return { count, before, after, weights, held, heldFrom, heldTo, ramp, unknown, early, inGaps, outside, isExtended };
}

/** Without the comparison, an infinite value would turn into a missing one. */
export function between(from: number, to: number, weight: number): number {
  return from === to ? from : from + (to - from) * weight;
}

/** Fills `out` from `at` on with a column as it is at the offsets `steps`. */
export function pickColumn(values: Floats, column: number, steps: Int32Array, out: Floats, at = 0): void {
  for (let row = 0; row < steps.length; row++) out[at + row] = values[steps[row] + column];
}

function interpolate(
  values: Floats,
  column: number,
  plan: Resampling,
  holdsAtZero: boolean,
  out: Floats,
  at: number,
): void {
  const { count, before, after, weights } = plan;
  for (let row = 0; row < count; row++) {
    const from = values[before[row] + column];
    const to = values[after[row] + column];
    out[at + row] = holdsAtZero && (from === 0 || to === 0) ? to : between(from, to, weights[row]);
  }
}

/** Fills `out` from `at` on with what `resampleRow` gives. Only the rows outside the steps need all its rules. */
export function resampleColumn(
  values: Floats,
  column: number,
  kind: Behaviour,
  plan: Resampling,
  out: Floats,
  at = 0,
): void {
  if (isHeld(kind)) pickColumn(values, column, plan.held, out, at);
  else interpolate(values, column, plan, kind === 'wellPressure', out, at);
  for (const row of plan.outside) out[at + row] = resampleRow(values, column, kind, plan, row);
}

/** One resampled value. */
export function resampleRow(values: Floats, column: number, kind: Behaviour, plan: Resampling, row: number): number {
  const rule = RULES[kind];
  const firstKnown = kind === 'ratio' ? plan.heldFrom : plan.early;
  const isUnknownState = rule.isState && !plan.isExtended && (row < firstKnown || row >= plan.heldTo);
  if (row < plan.unknown || isUnknownState) return NaN;
  if (rule.isHeld) {
    const held = plan.inGaps.has(row) ? NaN : values[plan.held[row] + column];
    const isZero = rule.startsAtZero && (row < plan.heldFrom || row >= plan.heldTo);
    // A vector that is missing at an end of the run is missing beyond it too.
    return isZero && !Number.isNaN(held) ? 0 : held;
  }
  const from = values[plan.before[row] + column];
  const to = values[plan.after[row] + column];
  // Adding 0 turns the -0 of a negative total into 0.
  if (rule.startsAtZero && row < plan.ramp.length) return from * plan.ramp[row] + 0;
  if (kind === 'wellPressure' && (from === 0 || to === 0)) return to;
  return between(from, to, plan.weights[row]);
}

/** Offsets `0, stride, 2 × stride…` */
export function strided(count: number, stride: number): Int32Array {
  const offsets = new Int32Array(count);
  for (let n = 0; n < count; n++) offsets[n] = n * stride;
  return offsets;
}
