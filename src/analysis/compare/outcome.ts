import type { Part } from '../../model/scope.js';
import type { Member } from '../../realization/member.js';

/** The differences between a vector and its history. */
export interface Sums {
  readonly sum: number;
  readonly absolutes: number;
  readonly squares: number;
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
  /** By observation, why it has no value, where that is particular to the observation. */
  readonly causes: Map<number, string>;
  /** Set if its summary was read: why ERT has no value at a time, if it has none. */
  whyErtLacks?: ((time: number) => string | undefined) | undefined;
  /** Why its run counts as unfinished, if it does. */
  unfinished?: string | undefined;
}

/** Each part's outcomes, in the order of its members. */
export type Outcomes = ReadonlyMap<Part, readonly Outcome[]>;

export function hasValue({ simulated, sums }: Outcome, observation: number): boolean {
  return Number.isFinite(simulated[observation]) || sums.has(observation);
}

/** Why a realization has no value for an observation, if that is known. */
export function causeOf({ causes, shortfall }: Outcome, observation: number): string | undefined {
  return causes.get(observation) ?? shortfall;
}

export function isFinished({ unfinished }: Outcome): boolean {
  return unfinished === undefined;
}
