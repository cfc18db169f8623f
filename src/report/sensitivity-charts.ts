import { checkFrameFits } from '../analysis/sensitivity/frame-response.js';
import { type ResponseSource, TORNADO_RULES, type TornadoOptions } from '../analysis/sensitivity/options.js';
import type { Call } from '../base/call.js';
import { UsageError } from '../base/errors.js';
import type { Results } from '../ensemble/results.js';
import type { Part, Scope } from '../model/scope.js';
import { chart, type ChartOptions } from './chart.js';
import { plotCorrelations, plotTornadoes } from './plots/sensitivity.js';
import { stackPanels } from './svg/figure.js';

/** The options of `correlationChart`. Of a set, the first ensemble is drawn, or the one that `ensembles` names. */
export interface CorrelationChartOptions extends ChartOptions {
  /** How many of the largest bars to draw. By default 15. */
  top?: number | undefined;
}

/** The options of `tornadoChart`: those of `correlationChart` and of `tornado`. */
export interface TornadoChartOptions extends CorrelationChartOptions, TornadoOptions {}

function choose(
  scope: Scope,
  response: ResponseSource,
  { ensembles, top = 15 }: CorrelationChartOptions,
  call: Call,
): [Part, number] {
  const refuse = (message: string) => new UsageError('bad-option', `${call.name}${message}.`);
  if (!scope.byRealization) throw refuse(' needs an ensemble, not one realization');
  if (ensembles !== undefined && scope.parts.length > 1) throw refuse(' draws one ensemble, so name only one');
  if (!Number.isInteger(top) || top < 1) throw refuse(`: top must be a whole number from 1, not ${top}`);
  checkFrameFits(scope, response, call);
  return [scope.parts[0], top];
}

/** How far each sensitivity of a one-by-one design moves a response, as SVG text. The numbers are those of `tornado`. */
export function tornadoChart(
  source: Results,
  response: ResponseSource,
  options: TornadoChartOptions = {},
): Promise<string> {
  const rules = { ...TORNADO_RULES, top: 'number' } as const;
  return chart('tornadoChart', source, options, rules, async ({ scope, call, plotter }) => {
    const [part, top] = choose(scope, response, options, call);
    const charts = await plotTornadoes(plotter, part, response, { ...options, top }, call);
    return stackPanels(charts.map(({ picture }) => picture));
  });
}

/** The parameters that correlate most with a response, as SVG text: the tornado of an ensemble where all vary at once. */
export function correlationChart(
  source: Results,
  response: ResponseSource,
  options: CorrelationChartOptions = {},
): Promise<string> {
  return chart('correlationChart', source, options, { top: 'number' }, async ({ scope, call, plotter }) => {
    const [part, top] = choose(scope, response, options, call);
    const charts = await plotCorrelations(plotter, part, response, { ...options, top }, call);
    return stackPanels(charts.map(({ picture }) => picture));
  });
}
