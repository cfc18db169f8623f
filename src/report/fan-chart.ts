import type { Observations } from '../analysis/observations/observations.js';
import type { DateLike } from '../base/dates.js';
import { UsageError } from '../base/errors.js';
import { checkValue } from '../base/options.js';
import { formatList } from '../base/wording.js';
import type { Results } from '../ensemble/results.js';
import { type Convention, CONVENTIONS } from '../series/statistics.js';
import { inWindow, parseTimeOptions } from '../series/time-index.js';
import { chart, type ChartOptions } from './chart.js';
import { loadFans } from './plots/fan-data.js';
import { drawFan } from './plots/fan.js';
import { pointsOf, resolveObservations, toObservationList } from './plots/observed.js';

/** The options of `fanChart`. */
export interface FanChartOptions extends ChartOptions {
  /** Observations, or the path of their file. Those of the vector are drawn with their error bars. */
  observations?: Observations | string | undefined;
  /** Draw the history vector, such as `FOPRH`, where there is one. Default `true`. */
  history?: boolean | undefined;
  /** Whether the legend calls the low value P10 (`statistical`, the default) or P90 (`oil`). */
  convention?: Convention | undefined;
  /** The first date. */
  startDate?: DateLike | undefined;
  /** The last date. */
  endDate?: DateLike | undefined;
}

/**
 * A summary vector over time, as SVG text: its mean, P10 to P90 band, minimum and maximum, with its history and
 * observations. Of a set's numbered ensembles the first and the last are drawn, prior against posterior,
 * unless `ensembles` names others.
 */
export function fanChart(source: Results, vector: string, options: FanChartOptions = {}): Promise<string> {
  const rules = {
    observations: 'any',
    history: 'boolean',
    convention: CONVENTIONS,
    startDate: 'any',
    endDate: 'any',
  } as const;
  return chart('fanChart', source, options, rules, async ({ scope, call, canvas, colours }) => {
    checkValue('fanChart: the vector', vector, 'string');
    const [fan, ...others] = await loadFans(scope, [vector], options, call);
    if (others.length) {
      const keys = formatList([fan, ...others].map(({ key }) => key));
      throw new UsageError('ambiguous-key', `fanChart draws one vector, and ${vector} matches ${keys}.`);
    }
    if (!fan.bands.length) throw call.noData(`fanChart: ${vector} has no values.`);
    const given = await toObservationList(options.observations, call);
    const own = given.filter(({ key }) => key === fan.key || key === vector);
    if (given.length && !own.length) call.warn({}, 'not-observed', `none of the observations is of ${fan.key}`);
    const window = parseTimeOptions(options, 'raw');
    const resolved = await resolveObservations(scope, own, call);
    const points = [...new Set([fan.key, vector])]
      .flatMap((key) => pointsOf(resolved, key))
      .filter(({ time }) => inWindow(window, time));
    const style = { ...options, colours, all: options.ensembles !== undefined, points };
    return drawFan(canvas, options.history === false ? { ...fan, history: undefined } : fan, style);
  });
}
