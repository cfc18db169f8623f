import type { CallOptions } from '../../base/call.js';
import type { OptionRules } from '../../base/options.js';
import { DISCOVER_RULES, type DiscoverOptions } from './discover.js';

/** The options of `ScratchEnsemble.open`. */
export interface OpenOptions extends DiscoverOptions, CallOptions {
  /** Your own notes on the ensemble, which are saved with it: an object, or the path of a YAML file. */
  manifest?: Record<string, unknown> | string | undefined;
  /** Where there is no runpath yet, wait until ERT has made one, or until `signal` aborts. */
  wait?: boolean | undefined;
}

/** The options of `EnsembleSet.open`. */
export interface OpenSetOptions extends OpenOptions {
  /** Finds the iteration in a folder's name, as its first group. By default `iter-(\d+)`. */
  iterRegexp?: RegExp | string | undefined;
  /**
   * The ensembles to open, as names or wildcards of the folders in each realization: `'pred'`, or `'*'` for all. A number
   * stands for that iteration. By default `iter-*`, with a note that names the others.
   */
  ensembles?: string | readonly string[] | undefined;
}

/** The options of `fromRunpathFile`. `eclbase` replaces the file's. */
export interface RunpathOptions extends Omit<OpenOptions, 'realIdxRegexp' | 'autodiscovery'> {
  /** Take only the runpaths that contain this text, such as `iter-3`, or that match this expression. */
  filter?: string | RegExp | undefined;
}

/** The options of `ScratchRealization.open`. */
export interface OpenRealizationOptions extends Omit<DiscoverOptions, 'realizations'>, CallOptions {
  /** Its index. By default the one in its path, if there is one. */
  index?: number | undefined;
}

export const OPEN_RULES: OptionRules<OpenOptions> = {
  ...DISCOVER_RULES,
  manifest: 'any',
  wait: 'boolean',
};
export const SET_RULES = { ...OPEN_RULES, iterRegexp: 'any', ensembles: 'strings' } as const;

const { realIdxRegexp, autodiscovery, ...LISTED_RULES } = OPEN_RULES;
export const RUNPATH_RULES = { ...LISTED_RULES, filter: 'any' } as const;
export const REALIZATION_RULES = { realIdxRegexp, autodiscovery, eclbase: 'string', index: 'number' } as const;
