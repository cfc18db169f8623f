import type { FilterObservationsOptions, LoadObservationsOptions, Observations } from '../analysis/index.js';
import type { CallOptions } from '../base/call.js';
import type { OptionRules } from '../base/options.js';
import type { EnsembleSet } from '../ensemble/ensemble-set.js';
import type { Ensemble } from '../ensemble/ensemble.js';
import type { Realization } from '../ensemble/realization.js';
import type { OpenSetOptions } from '../ensemble/open/options.js';

/** The options of `openSource`. */
export interface SourceOptions
  extends Pick<OpenSetOptions, 'eclbase' | 'realizations' | 'realIdxRegexp' | 'iterRegexp'>, CallOptions {
  /** Only these ensembles, by name or wildcard. A number stands for that iteration. */
  ensembles?: string | readonly string[] | undefined;
  /** The experiment in ERT's storage. By default the latest. */
  experiment?: string | undefined;
  /** Refuse a lone folder in which neither ERT nor a simulator has left anything. By default it is a realization. */
  runpathsOnly?: boolean | undefined;
  /** Wait until ERT has made the source, in a folder that exists. A glob is then always a set, as it may come to match more. */
  wait?: boolean | undefined;
  /** With `wait`: called once, with the reason, if the source is not there yet. */
  onWait?: ((reason: string) => void) | undefined;
}

export const SOURCE_RULES: OptionRules<Omit<SourceOptions, keyof CallOptions>> = {
  eclbase: 'string',
  realizations: 'any',
  realIdxRegexp: 'any',
  iterRegexp: 'any',
  ensembles: 'strings',
  experiment: 'string',
  runpathsOnly: 'boolean',
  wait: 'boolean',
  onWait: 'function',
};

/** The options of `loadObservations` on what `openSource` has found. */
export interface SourceObservationsOptions extends LoadObservationsOptions, FilterObservationsOptions {
  /** Read this file in place of the source's own observations. A source that is an ERT config is its `ertConfig`. */
  file?: string | undefined;
}

/** What `openSource` has found. */
export interface OpenedSource {
  /** Its results: a set, an ensemble or a realization, according to what the source is. */
  readonly results: EnsembleSet | Ensemble | Realization;
  /** Reads the observations that came with it, if there are any. */
  loadObservations(options?: SourceObservationsOptions): Promise<Observations | undefined>;
}
