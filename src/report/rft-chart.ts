import type { Observations } from '../analysis/observations/observations.js';
import type { DateLike } from '../base/dates.js';
import { checkValue } from '../base/options.js';
import type { Results } from '../ensemble/results.js';
import { chart, type ChartOptions } from './chart.js';
import { toObservationList } from '../analysis/observations/given.js';
import { loadWellProfiles } from './plots/rft-data.js';
import { drawWellProfiles } from './plots/rft.js';

/** The options of `rftChart`. */
export interface RftChartOptions extends ChartOptions {
  /** The day of the records. By default the first that is observed, or else the first. */
  date?: DateLike | undefined;
  /** The array to draw, such as `SWAT` or `CONORAT`. By default `PRESSURE`. */
  property?: string | undefined;
  /** Observations, or the path of their file. Those of the well and the day are drawn with their error bars. */
  observations?: Observations | string | undefined;
}

/**
 * Pressure against depth in a well, as SVG text: a line for each realization, from its RFT file. Of a set's numbered
 * ensembles the first and the last are drawn, unless `ensembles` names others.
 *
 * @example
 * const auk = await EnsembleSet.open('auk', 'test/data/auk');
 * await writePage('OP_2.svg', await rftChart(auk, 'OP_2', { observations: 'test/data/auk/auk.ert' }));
 */
export function rftChart(source: Results, well: string, options: RftChartOptions = {}): Promise<string> {
  const rules = { date: 'any', property: 'string', observations: 'any' } as const;
  return chart('rftChart', source, options, rules, async ({ scope, call, plotter, colours }) => {
    checkValue('rftChart: the well', well, 'string');
    const observations = await toObservationList(options.observations, call);
    const profiles = await loadWellProfiles(scope, well, options, observations, call);
    if (!profiles.profiles.some(({ values }) => values.some(Number.isFinite)))
      throw call.noData(`rftChart: ${well} has no values of ${profiles.property}.`);
    return drawWellProfiles(plotter, profiles, { ...options, colours, all: options.ensembles !== undefined });
  });
}
