import type { CallOptions } from '../../base/call.js';
import type { DateLike } from '../../base/dates.js';
import type { OptionRules } from '../../base/options.js';
import type { Frame } from '../../frame/frame.js';
import type { Where } from '../../results/tables/where.js';
import type { VolumeChoice } from '../../results/volumes/sums.js';
import { type Convention, CONVENTIONS, type Statistic } from '../../series/statistics.js';

/** A summary vector at a date, as `getSmry` gives it. */
export interface VectorResponse {
  /** Its key, such as `FOPT`. */
  vector: string;
  /** By default the ensemble's last date. */
  date?: DateLike | undefined;
  /** Whether a realization that ends before the date counts. By default a finished one does, with a diagnostic. */
  extrapolate?: boolean | undefined;
}

/** A scalar, an entry of a key-value file, or the sum of a table's column. */
export interface DataResponse {
  /** The key of internalized data, or a file in each runpath. */
  data: string;
  /** The entry of a key-value file. */
  key?: string | undefined;
  /** The column of a table. Rows marked `Totals` are not added to the rows that they sum up. */
  column?: string | undefined;
  /** The rows to sum: for each column a value, a list of values, or conditions such as `{ gt: 0 }`. */
  where?: Where | undefined;
}

/** An in-place volume or a ratio, as `getVolumes` gives it. With `by`, there is a response for each group. */
export interface VolumeResponse extends VolumeChoice {
  /** The file of volumes in each runpath, or its key if it is internalized. */
  volumes: string;
  /** A column of `getVolumes`, such as `STOIIP` or `PORO`. */
  column: string;
}

/** A column of a frame that has a row for each `REAL`, and in a set for each `ENSEMBLE`. */
export interface FrameResponse {
  /** The table, such as one from `getPresentValue` or `getEvents`. */
  frame: Frame;
  /** It may be left out if there is only one. A date counts as a year with decimals. */
  column?: string | undefined;
  /** Chooses each realization's row, as in `{ NAME: 'OP_1' }`. */
  where?: Where | undefined;
}

/** One number for each realization. Text is the key of a scalar, or else a vector at the last date. */
export type ResponseSource = VectorResponse | DataResponse | VolumeResponse | FrameResponse | string;

/** The options of `correlate`. */
export interface CorrelateOptions extends CallOptions {
  /** Names or wildcards. By default all the parameters. */
  parameters?: string | readonly string[] | undefined;
  /** The coefficient whose size orders the rows. Default `pearson`. */
  sortBy?: 'pearson' | 'spearman' | undefined;
}

/** The options of `tornado`. */
export interface TornadoOptions extends CallOptions {
  /** A `SENSNAME`, whose mean is the reference, or a realization's index. Default `rms_seed`, else the case `ref`. */
  reference?: string | number | undefined;
  /** `percentage` gives `LOW` and `HIGH` in percent of the reference. Default `absolute`. */
  scale?: 'absolute' | 'percentage' | undefined;
  /** Whether the low case of a Monte Carlo sensitivity is labelled `p10` (`statistical`, the default) or `p90` (`oil`). */
  convention?: Convention | undefined;
}

/** The options of `representative`. */
export interface RepresentativeOptions extends CallOptions {
  /** `mean`, `median`, `min`, `max` or percentiles. Default `['mean', 'p10', 'p50', 'p90']`. */
  statistics?: Statistic | readonly Statistic[] | undefined;
  /** Whether `p10` is the low value (`statistical`, the default) or the high one (`oil`). */
  convention?: Convention | undefined;
}

type SensitivityRules<T> = OptionRules<Omit<T, keyof CallOptions>>;

export const CORRELATE_RULES: SensitivityRules<CorrelateOptions> = {
  parameters: 'strings',
  sortBy: ['pearson', 'spearman'],
};
export const TORNADO_RULES: SensitivityRules<TornadoOptions> = {
  reference: 'any',
  scale: ['absolute', 'percentage'],
  convention: CONVENTIONS,
};
export const REPRESENTATIVE_RULES: SensitivityRules<RepresentativeOptions> = {
  statistics: 'strings',
  convention: CONVENTIONS,
};
