import { UsageError } from '../base/errors.js';
import { checkValue } from '../base/options.js';
import type { Results } from '../ensemble/results.js';
import { getColumn } from '../table/column.js';
import { chart, type ChartOptions } from './chart.js';
import { drawHistogram } from './plots/histogram.js';
import { loadParameters } from './plots/samples.js';

/** The options of `histogram`. */
export interface HistogramOptions extends ChartOptions {
  /** Use a logarithmic axis. By default a parameter has one if ERT wrote a `LOG10_` twin, or its values suggest it. */
  log?: boolean | undefined;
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
