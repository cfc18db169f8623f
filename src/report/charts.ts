import type { Call } from '../base/call.js';
import type { DateLike } from '../base/dates.js';
import { NotFoundError, UsageError } from '../base/errors.js';
import { checkValue, type OptionRule, toList } from '../base/options.js';
import { formatList, suggest } from '../base/wording.js';
import type { Results } from '../ensemble/results.js';
import { beginCall, requireMembers, type Scope, scopeOf, withParts } from '../query/scope.js';
import { type Convention, CONVENTIONS } from '../series/statistics.js';
import { getColumn } from '../table/column.js';
import type { Markup } from './markup.js';
import { loadFans } from './plots/fan-data.js';
import { drawFan } from './plots/fan.js';
import { drawHistogram } from './plots/histogram.js';
import { loadParameters } from './plots/samples.js';
import { type Canvas, loadCanvas } from './svg/canvas.js';
import { coloursOf } from './svg/colours.js';
import { checkSize, FIGURE_RULES, type FigureOptions } from './svg/figure.js';

/** The options of the plots of a realization, an ensemble or a set. */
export interface ChartOptions extends FigureOptions {
  /** The names of the ensembles of a set to draw. */
  ensembles?: string | readonly string[] | undefined;
}

/** The options of `fanChart`. */
export interface FanChartOptions extends ChartOptions {
  /** Draw the history vector, such as `FOPRH`, where there is one. Default `true`. */
  history?: boolean | undefined;
  /** Whether the legend calls the low value P10 (`statistical`, the default) or P90 (`oil`). */
  convention?: Convention | undefined;
  /** The first date. */
  startDate?: DateLike | undefined;
  /** The last date. */
  endDate?: DateLike | undefined;
}

/** The options of `histogram`. */
export interface HistogramOptions extends ChartOptions {
  /** Use a logarithmic axis. By default a parameter has one if ERT wrote a `LOG10_` twin, or its values suggest it. */
  log?: boolean | undefined;
}

interface Drawing {
  readonly scope: Scope;
  readonly call: Call;
  readonly canvas: Canvas;
  readonly colours: ReadonlyMap<string, string>;
}

/** Runs a public call that gives a plot. */
async function chart(
  name: string,
  source: Results,
  options: ChartOptions,
  rules: Readonly<Record<string, OptionRule>>,
  draw: (drawing: Drawing) => Markup | Promise<Markup>,
): Promise<string> {
  const whole = scopeOf(source, `${name}: the source`);
  const call = beginCall(whole, name, options, { ...FIGURE_RULES, ensembles: 'strings', ...rules });
  checkSize(name, options);
  const names = whole.parts.map(({ name = '' }) => name);
  const chosen = toList(options.ensembles ?? names);
  const unknown = chosen.find((own) => !names.includes(own));
  if (unknown !== undefined) {
    throw new NotFoundError(
      'unknown-ensemble',
      `${name}: there is no ensemble "${unknown}".${suggest(unknown, names)}`,
    );
  }
  const scope = withParts(
    whole,
    whole.parts.filter((_, n) => chosen.includes(names[n])),
  );
  requireMembers(scope, call);
  const figure = await draw({ scope, call, canvas: await loadCanvas(), colours: coloursOf(names) });
  call.finish();
  return figure.text;
}

/**
 * A summary vector over time, as SVG text: its mean, P10 to P90 band, minimum and maximum, with its history. Of a
 * set's numbered ensembles the first and the last are drawn, prior against posterior, unless `ensembles` names others.
 */
export function fanChart(source: Results, vector: string, options: FanChartOptions = {}): Promise<string> {
  const rules = { history: 'boolean', convention: CONVENTIONS, startDate: 'any', endDate: 'any' } as const;
  return chart('fanChart', source, options, rules, async ({ scope, call, canvas, colours }) => {
    checkValue('fanChart: the vector', vector, 'string');
    const [fan, ...others] = await loadFans(scope, [vector], options, call);
    if (others.length) {
      const keys = formatList([fan, ...others].map(({ key }) => key));
      throw new UsageError('ambiguous-key', `fanChart draws one vector, and ${vector} matches ${keys}.`);
    }
    if (!fan.bands.length) throw call.noData(`fanChart: ${vector} has no values.`);
    const style = { ...options, colours, all: options.ensembles !== undefined, points: [] };
    return drawFan(canvas, options.history === false ? { ...fan, history: undefined } : fan, style);
  });
}

/** A parameter's distribution, as SVG text, with a row for each ensemble. Text is counted by category. */
export function histogram(source: Results, parameter: string, options: HistogramOptions = {}): Promise<string> {
  return chart('histogram', source, options, { log: 'boolean' }, ({ scope, call, canvas, colours }) => {
    checkValue('histogram: the parameter', parameter, 'string');
    const parameters = loadParameters(scope, call);
    const samples = parameters.samplesOf(
      getColumn(parameters.table, parameter, 'The table of parameters'),
      options.log,
    );
    if (!samples.groups.some(({ values }) => values.length))
      throw call.noData(`histogram: ${parameter} has no values.`);
    if (options.log && samples.kind !== 'log') {
      throw new UsageError('bad-option', `histogram: log needs positive numbers, and ${parameter} has other values.`);
    }
    for (const { name, missing } of samples.groups.filter(({ missing }) => missing)) {
      call.warn(
        { ensemble: name },
        'missing-value',
        `${parameter} has no finite value in ${missing} of its realizations`,
      );
    }
    return drawHistogram(canvas, samples, { ...options, colours });
  });
}
