import type { CallOptions } from '../../base/call.js';
import type { OptionRules } from '../../base/options.js';
import { type Convention, CONVENTIONS, type Statistic } from '../../series/statistics.js';

/** The options of `getSurface`. */
export interface SurfaceOptions extends CallOptions {
  /** The statistic over realizations, by default `mean`. A list gives columns such as `VALUE_mean` and `VALUE_p10`. */
  agg?: Statistic | readonly Statistic[] | undefined;
  /** Whether `p10` is the low value (`statistical`, the default) or the high one (`oil`). */
  convention?: Convention | undefined;
  /**
   * What an undefined node in one realization does. `skip`, the default: the others give the statistic. `spread`: the
   * statistic is undefined too. `zero`: it counts as 0, which suits maps of thickness or volume.
   */
  gaps?: 'skip' | 'spread' | 'zero' | undefined;
}

export const SURFACE_RULES: OptionRules<Omit<SurfaceOptions, keyof CallOptions>> = {
  agg: 'strings',
  convention: CONVENTIONS,
  gaps: ['skip', 'spread', 'zero'],
};
