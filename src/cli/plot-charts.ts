// The charts of the plot command: which flags each takes, and the call that it makes of them.
import { type Convention, type OpenedSource, type Results, type Statistic, UsageError } from '../index.js';
import type * as Plots from '../plot.js';
import { loadChosenObservations, type ObservationFlags } from './observations.js';
import { type ResponseFlags, toResponse } from './response.js';
import type { Task } from './task.js';

export interface PlotFlags extends ResponseFlags, ObservationFlags {
  chart?: ChartName;
  parameter?: string;
  well?: string;
  file?: string;
  lines?: string;
  startDate?: string;
  endDate?: string;
  history: boolean;
  observations?: string;
  top?: number;
  reference?: string;
  percentage?: boolean;
  layer?: number;
  report?: number;
  statistics?: Statistic;
  log?: boolean;
  convention?: Convention;
  title?: string;
  size?: { width: number; height: number | undefined };
}

type ChartName = 'fan' | 'histogram' | 'scatter' | 'tornado' | 'correlation' | 'layer' | 'surface' | 'rft';

interface PlotJob {
  readonly plots: typeof Plots;
  readonly source: Results;
  readonly task: Task<PlotFlags>;
  readonly opened: OpenedSource;
  readonly figure: Plots.FigureOptions;
  /** The figure's options, and the ensembles. */
  readonly common: Plots.ChartOptions;
}

interface ChartKind {
  /** The flags that it takes, of those that only some charts do. */
  readonly takes: readonly (keyof PlotFlags)[];
  draw(job: PlotJob): Promise<string>;
}

const RESPONSE = ['key', 'date', 'data', 'volumes', 'frame', 'by', 'where'] as const;
const OBSERVED = ['observations', 'includeObs', 'excludeObs'] as const;

function need(value: string | undefined, advice: string): string {
  if (value === undefined) throw new UsageError('bad-option', `Name ${advice}.`);
  return value;
}

/** Those that only came along with SOURCE are drawn if they bear on the chart, and are no cause for a warning. */
async function loadDrawnObservations({ task, opened }: PlotJob, column: 'OBSKEY' | 'WELL', name: string) {
  const { observations: file, includeObs, excludeObs } = task.flags;
  const observations = await loadChosenObservations(file, opened, task);
  if (!observations || (file ?? includeObs ?? excludeObs) !== undefined) return observations;
  const frame = observations.toFrame();
  return frame.columns.includes(column) && frame.unique(column).includes(name) ? observations : undefined;
}

export const CHARTS: Record<ChartName, ChartKind> = {
  fan: {
    takes: ['key', 'lines', 'startDate', 'endDate', 'history', 'convention', ...OBSERVED],
    async draw(job) {
      const { key, lines, startDate, endDate, history, convention } = job.task.flags;
      const vector = need(key, 'what to draw, such as -k FOPR for a vector or -p NAME for a parameter');
      const observations = await loadDrawnObservations(job, 'OBSKEY', vector);
      const realizations = lines === 'all' || lines;
      const options = { realizations, startDate, endDate, history, convention, observations };
      return job.plots.fanChart(job.source, vector, { ...options, ...job.common });
    },
  },
  histogram: {
    takes: [...RESPONSE, 'parameter', 'log'],
    async draw({ plots, source, task, common }) {
      const { flags } = task;
      if (flags.parameter !== undefined && RESPONSE.some((name) => flags[name] !== undefined)) {
        throw new UsageError('bad-option', 'A histogram is of a parameter or of a response, not of both.');
      }
      return plots.histogram(source, flags.parameter ?? (await toResponse(task)), { log: flags.log, ...common });
    },
  },
  scatter: {
    takes: [...RESPONSE, 'parameter', 'log'],
    async draw({ plots, source, task, common }) {
      const parameter = need(task.flags.parameter, 'the parameter with -p');
      return plots.scatterChart(source, await toResponse(task), parameter, { log: task.flags.log, ...common });
    },
  },
  tornado: {
    takes: [...RESPONSE, 'top', 'reference', 'percentage', 'convention'],
    async draw({ plots, source, task, common }) {
      const { top, reference, percentage, convention } = task.flags;
      const scale = percentage ? 'percentage' : 'absolute';
      return plots.tornadoChart(source, await toResponse(task), { top, reference, scale, convention, ...common });
    },
  },
  correlation: {
    takes: [...RESPONSE, 'top'],
    draw: async ({ plots, source, task, common }) =>
      plots.correlationChart(source, await toResponse(task), { top: task.flags.top, ...common }),
  },
  layer: {
    takes: ['key', 'date', 'layer', 'report', 'statistics', 'log', 'convention'],
    draw({ plots, source, task: { flags }, common }) {
      const { key, layer: k, report, date, statistics: agg, log, convention } = flags;
      const property = need(key, 'the property, such as -k PORO');
      return plots.layerMap(source, property, { k, report, date, agg, log, convention, ...common });
    },
  },
  surface: {
    takes: ['file', 'statistics', 'log', 'convention'],
    async draw({ plots, source, task: { flags, options }, figure }) {
      const { file, statistics: agg, log, convention } = flags;
      const surface = await source.getSurface(need(file, 'the surface with -f'), { agg, convention, ...options });
      return plots.surfaceMap(surface, { log, ...figure });
    },
  },
  rft: {
    takes: ['well', 'key', 'date', ...OBSERVED],
    async draw(job) {
      const { key: property, date } = job.task.flags;
      const well = need(job.task.flags.well, 'the well with -u');
      const observations = await loadDrawnObservations(job, 'WELL', well);
      return job.plots.rftChart(job.source, well, { property, date, observations, ...job.common });
    },
  },
};

function suggestChart(has: (flag: keyof PlotFlags) => boolean): ChartName {
  if (has('file')) return 'surface';
  if (has('well')) return 'rft';
  if (has('layer') || has('report')) return 'layer';
  if (has('parameter')) return RESPONSE.some(has) ? 'scatter' : 'histogram';
  return has('data') || has('volumes') || has('frame') || has('date') ? 'histogram' : 'fan';
}

/** The chart that is named or suggested. A flag that it would ignore is an error. */
export function chooseChart(flags: PlotFlags): ChartKind {
  const has = (flag: keyof PlotFlags) => (flag === 'history' ? !flags.history : flags[flag] !== undefined);
  const name = flags.chart ?? suggestChart(has);
  const kinds = Object.entries(CHARTS);
  const stray = kinds.flatMap(([, { takes }]) => takes).find((flag) => has(flag) && !CHARTS[name].takes.includes(flag));
  if (stray === undefined) return CHARTS[name];
  const spelling = stray === 'history' ? 'no-history' : stray.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  const others = kinds.filter(([, { takes }]) => takes.includes(stray)).map(([other]) => other);
  throw new UsageError(
    'bad-option',
    `The ${name} chart has no use for --${spelling}. It is for -C ${others.join(', ')}.`,
  );
}
