import {
  loadParameters,
  looksLogarithmic,
  type Parameters,
  rowsByEnsemble,
  type Samples,
} from '../analysis/samples.js';
import type { ResponseSource } from '../analysis/sensitivity/options.js';
import type { Call } from '../base/call.js';
import { NotFoundError, UsageError } from '../base/errors.js';
import { lenientBranch } from '../base/findings.js';
import { checkValue } from '../base/options.js';
import { suggest } from '../base/wording.js';
import type { Results } from '../ensemble/results.js';
import { listKeys, PARAMETERS_KEY } from '../model/keys.js';
import type { Scope } from '../model/scope.js';
import { findColumn } from '../table/column.js';
import { fullParameterName, getParameter } from '../table/parameter-names.js';
import { chart, type ChartOptions } from './chart.js';
import { noteDifferences } from './plots/combination.js';
import { drawHistogram } from './plots/histogram.js';
import { type LabelledResponse, loadResponses, titleOf } from './plots/response.js';
import { drawScatter, pairUp } from './plots/scatter.js';
import { stackPanels } from './svg/figure.js';

/** The options of `histogram` and `scatterChart`. */
export interface HistogramOptions extends ChartOptions {
  /** Use a logarithmic x axis. By default there is one if ERT wrote a `LOG10_` twin, or the values suggest it. */
  log?: boolean | undefined;
}

const RULES = { log: 'boolean' } as const;

const refuseLog = (name: string, call: Call) =>
  new UsageError('bad-option', `${call.name}: log needs positive numbers, and ${name} has other values.`);

function sampleParameter(parameters: Parameters, name: string, log: boolean | undefined, call: Call): Samples {
  const samples = parameters.samplesOf(getParameter(parameters.table, name, 'The table of parameters'), log);
  if (!samples.groups.some(({ values }) => values.length)) throw call.noData(`${call.name}: ${name} has no values.`);
  if (log && samples.kind !== 'log') throw refuseLog(name, call);
  const rows = [...rowsByEnsemble(parameters.table).values()];
  samples.groups.forEach(({ name: ensemble, values }, n) => {
    const missing = rows[n].length - values.length;
    if (missing)
      call.warn({ ensemble }, 'missing-value', `${name} has no finite value in ${missing} of its realizations`);
  });
  return samples;
}

function sampleResponse({ label, groups }: LabelledResponse, log: boolean | undefined, call: Call): Samples {
  const isPositive = groups.every(({ values }) => values.every((value) => value > 0));
  if (log && !isPositive) throw refuseLog(label, call);
  const isLog = isPositive && (log ?? looksLogarithmic(groups[0].values));
  return { name: label, kind: isLog ? 'log' : 'linear', groups };
}

/** The parameters, if one has that name. Otherwise the names that there are. */
async function findParameter(scope: Scope, name: string, call: Call): Promise<Parameters | string[]> {
  if (!listKeys(scope).includes(PARAMETERS_KEY)) return [];
  // What is wrong with the parameters is no fault in a response.
  const trial = lenientBranch(call);
  try {
    const parameters = await loadParameters(scope, trial);
    if (!findColumn(parameters.table, fullParameterName(parameters.table, name)))
      return parameters.columns.map((column) => column.name);
    call.inherit(trial);
    return parameters;
  } catch (error) {
    if (error instanceof NotFoundError) return [];
    throw error;
  }
}

/** A response named by text that could also have been a parameter's name, so that an error must speak of both. */
async function loadNamedResponse(scope: Scope, name: string, parameters: string[], call: Call) {
  const trial = lenientBranch(call);
  try {
    const responses = await loadResponses(scope, name, trial);
    call.inherit(trial);
    return responses;
  } catch (error) {
    if (!(error instanceof NotFoundError) || !parameters.length) throw error;
    const { message } = trial.diagnostics.find(({ code }) => code === 'unknown-key') ?? error;
    const cause = message.replace(`${call.name}: `, '');
    throw new NotFoundError(
      'unknown-column',
      `${call.name}: there is no parameter "${name}".${suggest(name, parameters)}\nNor is it a response: ${cause}`,
    );
  }
}

/**
 * The distribution of a parameter or a response, as SVG text, with a row for each ensemble. Text is the name of a
 * parameter if there is one of that name, and else a response as in `correlate`.
 * @example
 * await histogram(set, 'ROCK:KVKH');
 * await histogram(set, { vector: 'FOPT', date: '2023-01-01' });
 */
export function histogram(source: Results, quantity: ResponseSource, options: HistogramOptions = {}): Promise<string> {
  return chart('histogram', source, options, RULES, async ({ scope, call, plotter, colours }) => {
    const style = { ...options, colours };
    let responses: LabelledResponse[];
    if (typeof quantity === 'string') {
      const found = await findParameter(scope, quantity, call);
      if (!Array.isArray(found)) {
        const samples = sampleParameter(found, quantity, options.log, call);
        return drawHistogram(plotter, samples, { ...style, notes: noteDifferences(scope.parts) });
      }
      responses = await loadNamedResponse(scope, quantity, found, call);
    } else responses = await loadResponses(scope, quantity, call);
    const draw = (own: LabelledResponse) =>
      drawHistogram(plotter, sampleResponse(own, options.log, call), {
        ...style,
        unit: own.unit,
        notes: own.notes,
        title: titleOf(own, options),
      });
    return stackPanels(responses.map(draw));
  });
}

/**
 * A response against a parameter, as SVG text, with a dot for each realization and each ensemble's rank correlation.
 * @example
 * await scatterChart(set, 'FOPT', 'ROCK:PERM_MEAN');
 */
export function scatterChart(
  source: Results,
  response: ResponseSource,
  parameter: string,
  options: HistogramOptions = {},
): Promise<string> {
  return chart('scatterChart', source, options, RULES, async ({ scope, call, plotter, colours }) => {
    checkValue('scatterChart: the parameter', parameter, 'string');
    const samples = sampleParameter(await loadParameters(scope, call), parameter, options.log, call);
    const responses = await loadResponses(scope, response, call);
    const paired = responses.filter((own) => pairUp(samples, own).length);
    if (!paired.length) {
      throw call.noData(`scatterChart: no realization has both ${parameter} and ${responses[0].label}.`);
    }
    return stackPanels(
      paired.map((own) => drawScatter(plotter, samples, own, { ...options, colours, title: titleOf(own, options) })),
    );
  });
}
