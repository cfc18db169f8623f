import type { CallOptions } from '../../base/call.js';
import type { OptionRules } from '../../base/options.js';
import { STATISTICS_RULES, type StatisticsOptions } from '../../series/measures.js';
import type { Where } from '../tables/where.js';

/** Which rows of a file of in-place volumes are summed, and into which groups. */
export interface VolumeChoice {
  /** Index columns such as `ZONE`, `REGION`, `FACIES`, `FIPNUM` or `FLUID`. By default the whole field is one group. */
  by?: string | readonly string[] | undefined;
  /** The rows to sum, such as `{ FLUID: 'oil', ZONE: ['Upper', 'Middle'] }`. */
  where?: Where | undefined;
}

/** The options of `getVolumes`. */
export interface VolumesOptions extends VolumeChoice, CallOptions {}

/** The options of `getVolumeStats`. */
export interface VolumeStatsOptions extends VolumesOptions, StatisticsOptions {}

export const VOLUMES_RULES: OptionRules<VolumeChoice> = { by: 'strings', where: 'object' };
export const VOLUME_STATS_RULES = { ...VOLUMES_RULES, ...STATISTICS_RULES };
