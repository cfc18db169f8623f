// What is internalized under a key, with how far each run got where it is a summary.
import type { Diagnostic } from '../base/diagnostics.js';
import type { Measure } from '../series/statistics.js';
import { slackAt } from '../series/step-dates.js';
import type { Span } from '../series/time-index.js';
import type { Table } from '../table/column.js';

/** How far a run got. */
export interface Extent extends Span {
  /** For a combination, the end of the operand that ends first. Otherwise `end`. */
  readonly firstEnd: number;
  /** For a combination, the end of each operand. */
  readonly operandEnds?: readonly number[] | undefined;
  /** Set if nothing can be said of the run before some time: the first step of a restart whose history is not read. */
  readonly knownFrom?: number | undefined;
  /** Set if nothing can be said of the run after some time. */
  readonly unfinished?: { readonly end: number; readonly reason: string } | undefined;
  /** Set if only its report steps are known, and `start` is the first of them. */
  readonly reportsOnly?: boolean | undefined;
}

/** The time after which nothing is known of a run. */
export function endOf({ firstEnd, unfinished }: Extent): number {
  return Math.min(firstEnd, unfinished?.end ?? Infinity);
}

/** Whether a run was simulated at a time. */
export function reaches(run: Extent, time: number): boolean {
  const slack = slackAt(time, run.origin ?? run.start);
  return time >= (run.knownFrom ?? run.start) - slack && time <= endOf(run) + slack;
}

/** The span of one run, which the rows of its summary table cannot tell. */
export interface RunExtent extends Extent {
  /**
   * The time at which a whole table of this run has its first row: the start, or for raw steps the first step. A table
   * that begins later has been cut, and knows nothing of the time before its first row.
   */
  readonly opening: number;
  /** In a table of raw steps, the times of the report steps. */
  readonly reports?: readonly number[] | undefined;
  /** If some steps share a time: for each report, how many steps of its time come before it. */
  readonly reportRanks?: readonly number[] | undefined;
}

/** A realization in a summary table. */
export interface StoredRun {
  /** The table's key. */
  readonly key: string;
  /** Its rows of the table, in the order of their `times`. */
  readonly rows: Int32Array;
  readonly times: Float64Array;
  /** Whether those are the simulator's own steps. */
  readonly raw: boolean;
  readonly extent: RunExtent;
  /** As in `SummaryOrigin`. */
  readonly nonlinear?: readonly string[] | undefined;
}

/** What a statistic of a summary table was made from. With it, the statistic can be taken anew at any date. */
export interface StoredStatistic {
  readonly measure: Measure;
  readonly table: Table;
  readonly runs: readonly StoredRun[];
  readonly extrapolate: boolean | undefined;
}

/** How a summary table was made. */
export interface SummaryOrigin {
  /** Whether its rows are the simulator's own steps. */
  readonly raw: boolean;
  readonly includeRestart: boolean;
  readonly extrapolate?: boolean | undefined;
  readonly extents: ReadonlyMap<number, RunExtent>;
  /** The calculated vectors that cannot be resampled in place of their operands, such as a ratio. */
  readonly nonlinear?: readonly string[] | undefined;
  /** The keys and wildcards that it was loaded with, while it has all the vectors that they match. */
  readonly patterns?: readonly string[] | undefined;
  /** Set in the result of `agg`. It is not saved. */
  readonly statistic?: StoredStatistic | undefined;
}

/** The `nonlinear` of a table that is made from others. */
export function nonlinearOf(origins: readonly SummaryOrigin[]): string[] | undefined {
  const names = new Set(origins.flatMap(({ nonlinear }) => nonlinear ?? []));
  return names.size ? [...names] : undefined;
}

/** What is internalized under one key, for a whole ensemble. Never changed once built. */
export interface Dataset {
  /** `values` is key-value data, with one row for each realization. */
  readonly kind: 'values' | 'table';
  /** `REAL` (int32) comes first and is ascending. It may hold realizations that have since been removed. */
  readonly table: Table;
  /** The columns that say where a row belongs; the other numbers are quantities. Of `values`, only `merge` uses them. */
  readonly labels: readonly string[];
  /** One that names a realization goes only with that realization's rows. */
  readonly diagnostics: readonly Diagnostic[];
  /** Diagnostics that go with every row, whichever realization they name, such as those that a mean lacks. */
  readonly background?: readonly Diagnostic[] | undefined;
  /** The realizations that were asked for it, whether or not they had it. */
  readonly asked: ReadonlySet<number>;
  readonly summary?: SummaryOrigin | undefined;
  /** Set once `drop` has taken rows out, so that a summary table no longer passes for all the simulator's steps. */
  readonly thinned?: boolean | undefined;
  /** Set if its numbers are statistics, or sums of several operands: their ratios are then no realization's. */
  readonly derivation?: 'statistic' | 'combination' | undefined;
}

/**
 * Whether all the realizations are expected to have the same columns. Summaries have their own diagnostic for a missing
 * vector, and a list of steps or of files has whichever fields each one has.
 */
export function mustBeEven({ summary, table }: Dataset): boolean {
  return !summary && !table.columns.some(({ name }) => name === 'JOBINDEX' || name === 'FULLPATH');
}

/** A dataset as a reader gives it. Without `labels`, they are decided when it is taken in. */
export type NewDataset = Omit<Dataset, 'labels'> & { readonly labels?: readonly string[] | undefined };

/** Something that the user has dropped. It is applied anew to every fresh reading. */
export interface DatasetEdit {
  (dataset: Dataset): Dataset;
  /** The same edit of a combination, as it is made to an operand. There, only labels can tell which rows are meant. */
  inOperand?: DatasetEdit;
}
