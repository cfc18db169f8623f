import { basename, dirname, join, posix } from 'node:path';
import type { Call, CallOptions } from '../../base/call.js';
import { UsageError } from '../../base/errors.js';
import { type OptionRules, toList } from '../../base/options.js';
import { adviseOn, spell } from '../../base/spelling.js';
import { kindOfPathAsync } from '../../io/folder.js';
import type { IrapHeader } from '../../io/irap/header.js';
import { loadLogAsync } from '../../io/text/load.js';
import { toKey } from '../../model/keys.js';
import { requireMembers, type Scope } from '../../model/scope.js';
import { type Convention, CONVENTIONS, type Measure, parseStatistic, type Statistic } from '../../series/statistics.js';
import { aggregateNodes, type NodeStatistics, toNodeSource } from './aggregate.js';
import { openSurfaces, type SurfaceFile } from './open.js';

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

/** One ensemble's statistics of a surface. */
export interface EnsembleNodes extends NodeStatistics {
  readonly ensemble: string | undefined;
}

/** What a `Surface` holds. */
export interface SurfaceData {
  /** The file, relative to the runpaths, or what a grid's map is of. */
  readonly key: string;
  readonly title: string;
  readonly unit?: string | undefined;
  readonly header: IrapHeader;
  readonly measures: readonly Measure[];
  readonly convention?: Convention | undefined;
  readonly ensembles: readonly EnsembleNodes[];
  /** Whether `agg` was a list, so that the columns are named by statistic. */
  readonly namesStatistics: boolean;
  readonly byEnsemble: boolean;
  readonly byRealization: boolean;
}

/** fmu-dataio marks, in a file beside the map, those whose undefined nodes mean 0. */
async function noteIfGapsAreZero({ path }: SurfaceFile, call: Call): Promise<void> {
  const sidecar = join(dirname(path), `.${basename(path)}.yml`);
  if ((await kindOfPathAsync(sidecar, call)) !== 'file') return;
  if (!/undef_is_zero: *true/i.test(await loadLogAsync(sidecar, call))) return;
  const advice = adviseOn('gaps', (option) => `; set ${option} to zero to count them so`);
  call.note({ path }, 'gaps-are-zero', `the metadata of ${basename(path)} says that undefined nodes mean 0${advice}`);
}

/** Each ensemble's statistics of a surface in its runpaths. */
export async function surfaceData(
  scope: Scope,
  path: string,
  options: SurfaceOptions,
  call: Call,
): Promise<SurfaceData> {
  const { agg = 'mean', convention, gaps } = options;
  const key = toKey(`${call.name}: the path`, path);
  const measures = [...new Set(toList(agg))].map((name) => parseStatistic(name, convention));
  if (!measures.length) throw new UsageError('bad-option', `${call.name}: ${spell('agg')} must name a statistic.`);
  requireMembers(scope, call);
  const [header, runs] = await openSurfaces(scope, key, call);
  if (gaps === undefined && runs.length > 1) {
    await call.attempt(runs[0].subject, () => noteIfGapsAreZero(runs[0].files[0], call));
  }
  const ensembles: EnsembleNodes[] = [];
  for (const part of scope.parts) {
    const own = runs.filter((run) => run.part === part).map((run) => toNodeSource(run, gaps === 'zero'));
    const statistics = own.length
      ? await aggregateNodes(own, { count: header.nx * header.ny }, measures, gaps, call)
      : undefined;
    if (statistics) ensembles.push({ ensemble: part.name, ...statistics });
  }
  if (!ensembles.length) throw call.noData(`${call.name}: no realization has a usable ${key}.`);
  const { byEnsemble, byRealization } = scope;
  const title = posix.parse(key).name;
  return {
    key,
    title,
    header,
    measures,
    convention,
    ensembles,
    namesStatistics: typeof agg !== 'string',
    byEnsemble,
    byRealization,
  };
}
