import type { BufferPool } from '../../base/buffer-pool.js';
import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { type Matrix, strided } from '../../series/resample.js';
import type { Span } from '../../series/time-index.js';
import { type ArrayHeader, truncated } from '../arrays/headers.js';
import type { Catalog } from './catalog.js';

/** The stored steps of a run. */
export interface Steps {
  /** Ascending, possibly with repeats. */
  readonly times: Float64Array;
  /** 1 where a step is a report step. Undefined when the file does not say. */
  readonly reports: Uint8Array | undefined;
}

/** Some columns at every step. */
export interface StepValues extends Steps, Matrix {}

/** Reports something about the file at `path`, which does not stop it from being read. */
export type Warn = (code: string, message: string, path?: string) => void;

/** Summary data as it is stored, wherever that is. It holds no file open, and has at least one step. */
export interface StepSource extends Span {
  readonly path: string | undefined;
  readonly catalog: Catalog;
  /** Why the data stops short, if it does. */
  readonly cut: string | undefined;
  /** Set if it has the report steps alone, and `start` is the first of them, not the start of the run. */
  readonly reportsOnly?: boolean | undefined;
  /** The calculated vectors in it that cannot be resampled in place of their operands, such as a ratio. */
  readonly nonlinear?: readonly string[] | undefined;
  /** For a restart that is joined to its history: the earliest time that is from its own files. */
  readonly ownStart?: number | undefined;
  /** Reads the catalog's `columns`, which may be none. */
  read(columns: readonly number[], call: Call): Promise<StepValues>;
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

/** The first `count` steps of a block. `places` gives the joined column of each of its columns, if that is another. */
export interface StepPiece {
  readonly block: StepValues;
  readonly count: number;
  readonly places?: readonly number[] | undefined;
}

/** Pieces one after another in time, with `width` columns. Those that a piece lacks are missing there. */
export function joinSteps(pieces: readonly StepPiece[], width: number): StepValues {
  const steps = pieces.reduce((sum, { count }) => sum + count, 0);
  const [times, reports] = [new Float64Array(steps), new Uint8Array(steps)];
  const values = new Float32Array(steps * width).fill(NaN);
  let first = 0;
  for (const { block, count, places = strided(width, 1) } of pieces) {
    const { values: source, stepOffsets, columnOffsets } = block;
    times.set(block.times.subarray(0, count), first);
    if (block.reports) reports.set(block.reports.subarray(0, count), first);
    for (let step = 0; step < count; step++) {
      const [from, to] = [stepOffsets[step], (first + step) * width];
      for (let n = 0; n < places.length; n++) values[to + places[n]] = source[from + columnOffsets[n]];
    }
    first += count;
  }
  const marksReports = pieces.every(({ block }) => block.reports);
  return { ...byStep(values, steps, width), times, reports: marksReports ? reports : undefined };
}

/** Values that have each step's columns side by side. */
function byStep(values: Float32Array, steps: number, width: number): Matrix {
  return { values, stepOffsets: strided(steps, width), columnOffsets: strided(width, 1) };
}

// The steps of one data file as they are found, whether it is binary or formatted.

/** Some columns at the whole steps of a file, before they have times. `damage` says why they stop early. */
export interface StoredSteps extends Omit<StepValues, 'times'> {
  readonly damage: DataError | undefined;
}

export class StepList {
  readonly values: Float32Array;
  /** 1 for the last step of each report. */
  readonly #reports: Uint8Array;
  #steps = 0;
  /** A SEQHDR or MINISTEP that no PARAMS has followed yet. */
  #pending: string | undefined;

  /** Makes room for `most` steps of `columns` values. */
  constructor(
    private readonly path: string,
    most: number,
    private readonly columns: number,
    pool: BufferPool,
  ) {
    this.values = new Float32Array(pool.take(4 * most * columns), 0, most * columns);
    this.#reports = new Uint8Array(most);
  }

  /** How many of `values` belong to the steps so far. */
  get filled(): number {
    return this.#steps * this.columns;
  }

  /** Notes a SEQHDR or a MINISTEP. */
  addCounter(name: string): void {
    if (name === 'MINISTEP') this.#continueReport();
    this.#pending = name;
  }

  /** Notes a PARAMS, and returns where the caller must put its columns in `values`. */
  addStep(): number {
    this.#continueReport();
    this.#pending = undefined;
    this.#reports[this.#steps] = 1;
    return this.columns * this.#steps++;
  }

  finish(damage: DataError | undefined): StoredSteps {
    if (this.#pending) damage ??= truncated(this.path, `it ends after a ${this.#pending} that has no PARAMS`);
    return {
      ...byStep(this.values.subarray(0, this.filled), this.#steps, this.columns),
      reports: this.#reports.subarray(0, this.#steps),
      damage,
    };
  }

  /** Each step counts as a report step until another follows it with no SEQHDR between. */
  #continueReport(): void {
    if (!this.#pending && this.#steps) this.#reports[this.#steps - 1] = 0;
  }
}

export function unexpectedArray(path: string, header: ArrayHeader, width: number): DataError {
  const found = `${header.name} at byte ${header.offset} has ${header.count} ${header.type} values`;
  return new DataError(
    'corrupt',
    `${found}, but the header file lists ${width} vectors; they may be from different runs`,
    { path },
  );
}
