import type { CallOptions, StrictOptions } from '../../base/call.js';
import type { DateLike } from '../../base/dates.js';
import type { TextOptions } from '../../io/text/options.js';
import type { TimeIndex, TimeOptions } from '../../series/time-index.js';

/** What any observation, or group of them, may carry. */
export interface ObservationNotes {
  /** Its name in ERT, shown as `OBSNAME`. Several may share one. */
  name?: string | undefined;
  /** Shown as `LABEL`. */
  label?: string | undefined;
  /** For the reader of the file. It is only written back. */
  comment?: string | undefined;
}

/** A measured value. */
export interface Measurement extends ObservationNotes {
  /** What was observed. */
  value: number;
  /** One standard deviation, in the unit of the value. `misfit` needs it to be above 0. */
  error?: number | null | undefined;
}

/** Observations in the shape of fmu-ensemble's YAML. */
export interface ObservationsSource {
  /** Summary vectors at dates. */
  smry?: readonly (ObservationNotes & {
    /** The vector, such as `WBHP:OP_1`. */
    key: string;
    /** Its measurements. */
    observations: readonly (Measurement & {
      /** When it was measured. */
      date: DateLike;
    })[];
  })[];
  /** Vectors against their history in the same realization. */
  smryh?: readonly (Omit<Measurement, 'value'> & {
    /** The simulated vector, such as `FOPT`. */
    key: string;
    /** The history vector, such as `FOPTH`. */
    histvec: string;
    /** The dates that they are compared at. By default the report steps. */
    time_index?: TimeIndex;
  })[];
  /** Entries of key-value files. */
  txt?: readonly (Measurement & {
    /** The file, relative to the runpath, or an internalized key. */
    localpath: string;
    /** The entry. */
    key: string;
  })[];
  /** Files of one value. */
  scalar?: readonly (Measurement & {
    /** The file, relative to the runpath, or an internalized key. */
    key: string;
  })[];
  /** GEN_DATA responses. The internalized table `gen_data/<key>@<reportStep>` comes before `localpath`. */
  general?: readonly (ObservationNotes & {
    /** The response's name in ERT. */
    key: string;
    /** By default 0. */
    reportStep?: number | undefined;
    /** The result file or an internalized key, in which `%d` is the report step. */
    localpath?: string | undefined;
    /** Its measurements. */
    observations: readonly (Measurement & {
      /** The place in the response, from 0. By default the place in this list. */
      index?: number | undefined;
    })[];
  })[];
  /** Points along a well on a day, as ERT's `RFT_OBSERVATION`. */
  rft?: readonly (ObservationNotes & {
    /** The well's name in the RFT file. */
    well: string;
    /** The day of the record. */
    date: DateLike;
    /** The array that is observed. By default `PRESSURE`. */
    property?: string | undefined;
    /** ERT's `ZONEMAP`, relative to the runpath. Points that name a zone need it. */
    zoneMap?: string | undefined;
    /** ERT's `APPROXIMATE_MISSING_RFT_VALUES`. */
    approximate?: boolean | undefined;
    /** Its measurements. */
    observations: readonly (Measurement & {
      /** On the map. */
      east: number;
      /** On the map. */
      north: number;
      /** True vertical depth, as in the grid. */
      tvd: number;
      /** Measured depth. It is only shown. */
      md?: number | undefined;
      /** The zone that its cell must be in. */
      zone?: string | undefined;
    })[];
  })[];
  /** The dates at which vectors first reached thresholds. The errors are in days. */
  breakthrough?: readonly (Omit<Measurement, 'value'> & {
    /** The vector, such as `WWCT:OP_1`. */
    key: string;
    /** The value that counts as breakthrough. */
    threshold: number;
    /** When that was reached. */
    date: DateLike;
  })[];
}

/** The options of `Observations.load`. Those for text apply to the files that an observation config refers to. */
export interface LoadObservationsOptions extends TextOptions, CallOptions {
  /** ERT's main config, for its `GEN_DATA`, `REFCASE`, `TIME_MAP`, `ZONEMAP`, `ENKF_ALPHA` and the like. */
  ertConfig?: string | undefined;
  /** The result file of each GEN_DATA key, relative to the runpath: `{ RFT: 'rft_%d.txt' }`. Wins over `ertConfig`. */
  resultFiles?: Readonly<Record<string, string>> | undefined;
  /** The simulator case that gives history values and the dates of report steps. Wins over `ertConfig`. */
  refcase?: string | undefined;
}

/** The options of `filter` on observations. Each takes names, keys or wildcards, for `OBSNAME` or `OBSKEY`. */
export interface FilterObservationsOptions extends StrictOptions {
  /** Keep only these. */
  include?: string | readonly string[] | undefined;
  /** Leave these out, even if they are included. */
  exclude?: string | readonly string[] | undefined;
}

/** The options of `Observations.fromRealization`. `timeIndex` is `yearly` by default. */
export interface FromRealizationOptions extends TimeOptions, CallOptions {
  /** The vectors, as keys or wildcards. */
  columnKeys: string | readonly string[];
  /** The error of every value. With `relativeError`, the least error. */
  error?: number | undefined;
  /** The error as a fraction of each value. */
  relativeError?: number | undefined;
}

/** The options of `toDisk` on observations. */
export interface SaveObservationsOptions extends CallOptions {
  /** fmu-ensemble's YAML (the default), or ERT's observation config. */
  format?: 'yaml' | 'ert' | undefined;
}

/** The options of `misfit`. */
export interface MisfitOptions extends CallOptions {
  /** Gives a row for each `OBSKEY`, `OBSNAME` or `WELL` of a realization, ranked within that key, name or well. */
  by?: 'key' | 'name' | 'well' | undefined;
  /** The error of the observations that have none. */
  defaultError?: number | undefined;
  /** Sums over only the observations that all the finished realizations of an ensemble have. A note names the others. */
  common?: boolean | undefined;
}

/** The options of `coverage`. */
export interface CoverageOptions extends CallOptions {
  /** An outlier is further from the mean than this times (`STD` + error). By default ERT's `ENKF_ALPHA`, or 3. */
  alpha?: number | undefined;
  /** The `STD` up to which the ensemble has collapsed. By default ERT's `STD_CUTOFF`, or 1e-6. */
  stdCutoff?: number | undefined;
  /** The inflation of a step of ES-MDA. The rule for outliers multiplies the errors by its root. By default 1. */
  inflation?: number | undefined;
  /** The error of the observations that have none. */
  defaultError?: number | undefined;
}

/** A realization, an ensemble or an ensemble set. */
export interface Simulated {
  /** The keys of its internalized data. */
  keys(): string[];
  /** Its summary vectors. */
  getSmry(): Promise<unknown>;
}
