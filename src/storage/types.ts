import type { Observations } from '../analysis/index.js';
import type { CallOptions } from '../base/call.js';
import type { EnsembleSet } from '../ensemble/ensemble-set.js';
import type { Ensemble } from '../ensemble/ensemble.js';
import type { Frame } from '../frame/frame.js';

/** What a storage tells of an ensemble before it is opened. */
export interface ErtEnsembleInfo {
  /** ERT's identifier. */
  readonly id: string;
  /** Its name in ERT, which need not be unique. */
  readonly name: string;
  /** From 0, for the prior. */
  readonly iteration: number;
  /** The number of realizations that it has room for, those that were not run included. */
  readonly size: number;
  /** When ERT created it. */
  readonly startedAt: Date;
  /** The ensemble that it was updated from, which may be of another experiment. */
  readonly prior: ErtEnsembleInfo | null;
}

/** One experiment in a storage: a configuration, and the ensembles that were run with it. */
export interface ErtExperiment {
  /** ERT's identifier. */
  readonly id: string;
  /** Its name in ERT. */
  readonly name: string;
  /** Such as `Ensemble Smoother`, if ERT recorded it. */
  readonly type: string | null;
  /** Its ensembles as they were when the storage was opened, by iteration and then by age. */
  readonly ensembles: readonly ErtEnsembleInfo[];
  /**
   * A row for each scalar parameter: `PARAMETER` (its column in `parameters`), `GROUP`, `NAME`, `SOURCE` (`sampled` or
   * `design_matrix`), `DISTRIBUTION`, and the distributions' arguments, such as `MEAN`, `STD`, `MIN` and `MAX`.
   */
  readonly priors: Frame;
  /** Its observations, which may be none. */
  readonly observations: Observations;
  /** Opens one of its ensembles, or a prior of one, by its name or its id, or by its iteration as a number. */
  openEnsemble(which: string | number, options?: CallOptions): Promise<Ensemble>;
  /** Opens all its ensembles and their priors. If their names do not sort by iteration, each gets `iter-N_` before it. */
  openEnsembleSet(options?: CallOptions): Promise<EnsembleSet>;
  /** Its name, its type and its ensembles. */
  toString(): string;
}
