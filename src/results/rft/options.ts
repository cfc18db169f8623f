import type { CallOptions } from '../../base/call.js';
import type { DateLike } from '../../base/dates.js';
import type { OptionRule } from '../../base/options.js';

/** The options of `getRft`. */
export interface RftOptions extends CallOptions {
  /** Names or wildcards. By default all. */
  wells?: string | readonly string[] | undefined;
  /** The days of the records. By default all. */
  dates?: DateLike | readonly DateLike[] | undefined;
  /** Gives a row for each segment of the multisegment wells, in place of one for each connection. */
  segments?: boolean | undefined;
}

export const RFT_RULES: Record<string, OptionRule> = { wells: 'strings', dates: 'any', segments: 'boolean' };
