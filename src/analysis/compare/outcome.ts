import type { Part } from '../../model/scope.js';
import type { Member } from '../../realization/member.js';

/** The differences between a vector and its history. */
export interface Sums {
  readonly sum: number;
  readonly absolutes: number;
  readonly squares: number;
  readonly terms: number;
}

/** What one realization gives for a list of observations. */
export interface Outcome {
  readonly member: Member;
  /** By observation. NaN where it has none, and for `smryh`. */
  readonly simulated: Float64Array;
  /** By observation, for the `smryh` that it has the whole of. */
  readonly sums: Map<number, Sums>;
  /** Why its summary has no value for some observations. */
  shortfall?: string | undefined;
}

/** Each part's outcomes, in the order of its members. */
export type Outcomes = ReadonlyMap<Part, readonly Outcome[]>;

export function hasValue({ simulated, sums }: Outcome, observation: number): boolean {
  return Number.isFinite(simulated[observation]) || sums.has(observation);
}
