import type { Call } from '../../base/call.js';
import type { Matrix } from '../../series/resample.js';
import type { Span } from '../../series/time-index.js';
import type { Catalog } from './catalog.js';
import type { Workspace } from './workspace.js';

export type { Workspace };

/** The stored steps of a run. */
export interface Steps {
  /** Ascending, possibly with repeats. */
  readonly times: Float64Array;
  /** 1 where a step is a report step. Undefined when the file does not say. */
  readonly reports: Uint8Array | undefined;
}

/** Some columns at every step. It may lie in its `Workspace`, and is then valid until that is used again. */
export interface StepValues extends Steps, Matrix {}

/** Reports something about the file at `path`, which does not stop it from being read. */
export type Warn = (code: string, message: string, path?: string) => void;

/** The memory that reading a run takes, and the work in it that threads can do. */
export interface ReadCost {
  readonly bytes: number;
  readonly milliseconds: number;
  /** Set if that work is a short read at each step. */
  readonly isStepwise?: boolean;
}

/** Summary data as it is stored, wherever that is. It holds no file open, and has at least one step. */
export interface StepSource extends Span {
  readonly path: string | undefined;
  readonly catalog: Catalog;
  /** Why the data stops short, if it does. */
  readonly cut: string | undefined;
  /** Set if it has the report steps alone, and `start` is the first of them, not the start of the run. */
  readonly reportsOnly?: boolean | undefined;
  /** For a restart that is joined to its history: the earliest time that is from its own files. */
  readonly ownStart?: number | undefined;
  /** About what `read` takes, where that is known. */
  readonly costOf?: ((columns: readonly number[], call: Call) => ReadCost) | undefined;
  /** Reads the catalog's `columns`, which may be none. */
  read(columns: readonly number[], workspace: Workspace): Promise<StepValues>;
}

/** What a simulator's header says of the run that it continues. */
export interface RestartLink {
  /** The parent's base name, as written. Empty if the simulator left it out. */
  readonly base: string;
  /** The parent's report step, or 0 or less if it is not given. */
  readonly step: number;
}

/** The link in a header, if it has one. Flow leaves out a name that is too long, and still gives the step. */
export function toRestartLink(base: string, step: number): RestartLink | undefined {
  return base || step > 0 ? { base, step } : undefined;
}

/** One simulator run's own files. */
export interface CaseSource extends StepSource {
  readonly path: string;
  readonly origin: number;
  readonly restart: RestartLink | undefined;
  /** If it has a file for each report step: the numbers in their names. */
  readonly fileNumbers?: readonly number[] | undefined;
}

/** A block with only the given steps. */
export function keepSteps(block: StepValues, steps: readonly number[]): StepValues {
  const { times, reports, stepOffsets } = block;
  return {
    ...block,
    times: Float64Array.from(steps, (step) => times[step]),
    reports: reports && Uint8Array.from(steps, (step) => reports[step]),
    stepOffsets: Int32Array.from(steps, (step) => stepOffsets[step]),
  };
}
