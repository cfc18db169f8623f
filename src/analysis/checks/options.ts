import type { CallOptions } from '../../base/call.js';
import type { OptionRules } from '../../base/options.js';
import type { Observations } from '../observations/observations.js';
import type { Simulated } from '../observations/types.js';

/** The options of `getParameterUpdate`. */
export interface ParameterUpdateOptions extends CallOptions {
  /** The name of an ensemble of the set, or any ensemble. By default the first iteration, as it is of another set. */
  prior?: string | Simulated | undefined;
  /** The name of an ensemble of the set. By default the last iteration. */
  posterior?: string | undefined;
}

/** The options of `check`. It needs at least one limit. */
export interface CheckOptions extends Omit<ParameterUpdateOptions, 'posterior'> {
  /** The least share of the runs that must have succeeded, from 0 to 1. */
  minSuccess?: number | undefined;
  /** The least `SPREAD` that any parameter may have, in each iteration after the prior. */
  minSpread?: number | undefined;
  /** Expressions that must hold at every step of every finished run, such as `FPR > 150`. */
  always?: string | readonly string[] | undefined;
  /** For `maxMisfit` and `maxOutliers`: observations, or the path of their file. */
  observations?: Observations | string | undefined;
  /** The error of the observations that have none. */
  defaultError?: number | undefined;
  /** The greatest median of the realizations' `MEAN_MISFIT`. */
  maxMisfit?: number | undefined;
  /** The greatest share of the observations that may be outliers by ERT's rule, from 0 to 1. */
  maxOutliers?: number | undefined;
}

export const UPDATE_RULES = { prior: 'any', posterior: 'string' } as const;

export const CHECK_RULES: OptionRules<Omit<CheckOptions, keyof CallOptions>> = {
  minSuccess: 'number',
  minSpread: 'number',
  prior: 'any',
  always: 'strings',
  observations: 'any',
  defaultError: 'number',
  maxMisfit: 'number',
  maxOutliers: 'number',
};
