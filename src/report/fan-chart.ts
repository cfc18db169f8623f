import { toObservationList } from '../analysis/observations/given.js';
import type { Observations } from '../analysis/observations/observations.js';
import type { Call } from '../base/call.js';
import type { DateLike } from '../base/dates.js';
import { UsageError } from '../base/errors.js';
import { checkValue, type Indices, inRanges, parseIndices } from '../base/options.js';
import { formatList } from '../base/wording.js';
import type { Results } from '../ensemble/results.js';
import { isCombined, type Scope } from '../model/scope.js';
import { loadLines } from '../results/summary/lines.js';
import { type Convention, CONVENTIONS } from '../series/statistics.js';
import { countUpTo, inWindow, parseTimeOptions } from '../series/time-index.js';
import { chart, type ChartOptions } from './chart.js';
import { type Fan, loadFans } from './plots/fan-data.js';
import { chooseBands, drawFan, type SingleLine } from './plots/fan.js';
import { pointsOf, resolveObservations } from './plots/observed.js';

/** The options of `fanChart`. */
export interface FanChartOptions extends ChartOptions {
  /** Observations, or the path of their file. Those of the vector are drawn with their error bars. */
  observations?: Observations | string | undefined;
  /** Draw the history vector, such as `FOPRH`, where there is one. Default `true`. */
  history?: boolean | undefined;
  /** Realizations to draw as single lines on the fan: `true` for all, or indices such as `'0-3,7'`. */
  realizations?: boolean | Indices | undefined;
  /** Whether the legend calls the low value P10 (`statistical`, the default) or P90 (`oil`). */
  convention?: Convention | undefined;
  /** The first date. */
  startDate?: DateLike | undefined;
  /** The last date. */
  endDate?: DateLike | undefined;
}

/** The lines of the realizations that were asked for, at the dates of their bands and up to their own last steps. */
async function loadSingles(scope: Scope, fan: Fan, options: FanChartOptions, call: Call): Promise<SingleLine[]> {
  const { realizations = false, ensembles } = options;
  if (realizations === false) return [];
  const ranges = realizations === true ? undefined : parseIndices('fanChart: realizations', realizations);
  const lines: SingleLine[] = [];
  for (const band of chooseBands(fan, ensembles !== undefined)) {
    const [part] = scope.parts.filter(({ name = '' }) => name === band.name);
    const timeIndex = Array.from(band.times, (time) => new Date(time));
    const runs = await loadLines(part, { columnKeys: fan.key, timeIndex }, call);
    for (const { realization, times, end, valuesOf } of runs) {
      const rows = countUpTo(times, end);
      const values = Float64Array.from(valuesOf(fan.key)?.subarray(0, rows) ?? []);
      if ((ranges && !inRanges(ranges, realization)) || !values.some(Number.isFinite)) continue;
      lines.push({ ensemble: band.name, realization, times: times.subarray(0, rows), values });
    }
  }
  for (const range of ranges ?? []) {
    if (lines.some(({ realization }) => inRanges([range], realization))) continue;
    call.warn({}, 'no-match', `there is no line of ${fan.key} for realization ${[...new Set(range)].join('-')}`);
  }
  return lines;
}

/**
 * A summary vector over time, as SVG text: its mean, P10 to P90 band, minimum and maximum, with its history and
 * observations. Of a set's numbered ensembles the first and the last are drawn, prior against posterior,
 * unless `ensembles` names others. A difference has no history or observations.
 *
 * @example
 * await writePage('pressure.svg', await fanChart(set, 'FPR', { realizations: '3,7', observations: obs }));
 */
export function fanChart(source: Results, vector: string, options: FanChartOptions = {}): Promise<string> {
  const rules = {
    observations: 'any',
    history: 'boolean',
    realizations: 'any',
    convention: CONVENTIONS,
    startDate: 'any',
    endDate: 'any',
  } as const;
  return chart('fanChart', source, options, rules, async ({ scope, call, plotter, colours }) => {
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
    const isMeasurable = !scope.parts.every(isCombined);
    if (own.length && !isMeasurable) {
      call.note({}, 'not-observed', 'observations are not drawn with a difference, a sum or a multiple of ensembles');
    }
    const window = parseTimeOptions(options, 'raw');
    const resolved = await resolveObservations(scope, isMeasurable ? own : [], call);
    const points = [...new Set([fan.key, vector])]
      .flatMap((key) => pointsOf(resolved, key))
      .filter(({ time }) => inWindow(window, time));
    const lines = await loadSingles(scope, fan, options, call);
    const style = { ...options, colours, all: options.ensembles !== undefined, points, lines };
    return drawFan(plotter, options.history === false ? { ...fan, history: undefined } : fan, style);
  });
}
