// The commands that draw: one chart, or the whole report.
import { InvalidArgumentError } from 'commander';
import { EnsembleSet, FmuError, type Observations, type Results, type Statistic, UsageError } from '../../index.js';
import { CALCULATE, CONVENTION } from '../common-flags.js';
import { defineCommand, type SourceTask } from '../define.js';
import { Flag } from '../flag.js';
import { emitPage } from '../output.js';
import { loadChosenObservations, OBSERVATION_FILES, OBSERVATION_FLAGS } from './observations.js';
import { RESPONSE_FLAGS, toResponse } from './sensitivities.js';

const RESPONSE = ['key', 'date', 'data', 'volumes', 'frame', 'by', 'where'] as const;
const OBSERVED = ['observations', 'include', 'exclude'] as const;

/** The flags that each chart takes, of those that only some do. */
const CHART_FLAGS = {
  fan: ['key', 'lines', 'startDate', 'endDate', 'history', 'convention', ...OBSERVED],
  histogram: [...RESPONSE, 'parameter', 'log'],
  scatter: [...RESPONSE, 'parameter', 'log'],
  tornado: [...RESPONSE, 'top', 'reference', 'percentage', 'convention'],
  correlation: [...RESPONSE, 'top'],
  layer: ['key', 'date', 'layer', 'report', 'agg', 'log', 'convention'],
  surface: ['file', 'agg', 'log', 'convention'],
  rft: ['well', 'key', 'date', ...OBSERVED],
} as const;

type ChartName = keyof typeof CHART_FLAGS;
type PlotFlag = keyof typeof PLOT_FLAGS;
type PlotTask = SourceTask<typeof PLOT_FLAGS>;

const CHARTS = Object.keys(CHART_FLAGS) as ChartName[];

function parseSize(value: string) {
  const match = /^(\d+)(?:x(\d+))?$/i.exec(value);
  if (!match) throw new InvalidArgumentError('It must be a width, or a width and a height such as 900x400.');
  return { width: Number(match[1]), height: match[2] ? Number(match[2]) : undefined };
}

const PLOT_FLAGS = {
  chart: Flag.choice('-C, --chart <kind>', 'the chart (default: the one that the other flags suggest)', CHARTS),
  ...RESPONSE_FLAGS,
  parameter: Flag.text('-p, --parameter <name>', 'for a histogram, or with a response for a scatter plot'),
  well: Flag.text('-u, --well <name>', 'the well of an RFT chart; -k is then its array, and -t its day'),
  file: Flag.text('-f, --file <path>', 'the Irap file of a surface map, in each runpath'),
  lines: Flag.text('-l, --lines <indices>', 'fan: also draw these realizations, such as 0-3,7, or all'),
  startDate: Flag.text('-a, --start-date <date>', 'fan: the first date'),
  endDate: Flag.text('-z, --end-date <date>', 'fan: the last date'),
  history: Flag.toggle('-H, --no-history', 'fan: do not draw the history vector'),
  observations: Flag.text('-O, --observations <file>', `fan, rft: ${OBSERVATION_FILES}`),
  ...OBSERVATION_FLAGS,
  top: Flag.number('-m, --top <count>', 'tornado, correlation: the number of bars (default: 15)'),
  reference: Flag.text('-b, --reference <name>', "tornado: a SENSNAME or a realization's index (default: rms_seed)"),
  percentage: Flag.toggle('-A, --percentage', 'tornado: in percent of the reference'),
  layer: Flag.number('-j, --layer <k>', 'layer: the layer, from 0, of the property -k (default: 0)'),
  report: Flag.number('-n, --report <index>', 'layer: the report of a dynamic property, from 0; or give -t'),
  agg: Flag.text<Statistic>(
    '-s, --statistics <name>',
    'layer, surface: the statistic over the realizations (default: mean)',
  ),
  log: Flag.toggle('-g, --log', 'use a logarithmic scale'),
  noLog: Flag.toggle('-G, --no-log', 'use a linear scale'),
  convention: CONVENTION,
  output: Flag.text('-o, --output <file>', 'the .svg file to write (default: stdout, in a pipe)').helpGroup('Output:'),
  title: Flag.text('-T, --title <text>', 'replaces the title').helpGroup('Output:'),
  size: new Flag<ReturnType<typeof parseSize> | undefined>(
    '-Z, --size <pixels>',
    'the width, or the width and the height as in 900x400',
  )
    .argParser(parseSize)
    .helpGroup('Output:'),
};

function suggestChart(has: (flag: PlotFlag) => boolean): ChartName {
  if (has('file')) return 'surface';
  if (has('well')) return 'rft';
  if (has('layer') || has('report')) return 'layer';
  if (has('parameter')) return RESPONSE.some(has) ? 'scatter' : 'histogram';
  return has('data') || has('volumes') || has('frame') || has('date') ? 'histogram' : 'fan';
}

/** The chart that is named or suggested. A flag that it would ignore is an error. */
function chooseChart({ flags }: PlotTask): ChartName {
  const has = (flag: PlotFlag) => (flag === 'history' ? !flags.history : flags[flag] !== undefined);
  const flagsOf = (chart: ChartName): readonly PlotFlag[] => CHART_FLAGS[chart];
  const name = flags.chart ?? suggestChart(has);
  const stray = CHARTS.flatMap(flagsOf).find((flag) => has(flag) && !flagsOf(name).includes(flag));
  if (stray === undefined) return name;
  const others = CHARTS.filter((other) => flagsOf(other).includes(stray)).join(', ');
  const fault = `The ${name} chart has no use for ${PLOT_FLAGS[stray].long}`;
  throw new UsageError('bad-option', `${fault}. It is for -C ${others}.`);
}

function need(value: string | undefined, advice: string): string {
  if (value === undefined) throw new UsageError('bad-option', `Name ${advice}.`);
  return value;
}

/** Those that only came along with SOURCE are drawn if they bear on the chart, and are no cause for a warning. */
async function loadDrawnObservations(task: PlotTask, column: 'OBSKEY' | 'WELL', name: string) {
  const { observations: file, include, exclude } = task.flags;
  const observations = await loadChosenObservations(file, task);
  if (!observations || (file ?? include ?? exclude) !== undefined) return observations;
  const frame = observations.toFrame();
  return frame.columns.includes(column) && frame.unique(column).includes(name) ? observations : undefined;
}

async function draw(chart: ChartName, source: Results, task: PlotTask): Promise<string> {
  const plots = await import('../../plot.js');
  const { flags } = task;
  const { key, date, parameter, top, agg, log, convention } = flags;
  const figure = { title: flags.title, ...flags.size, ...task.options };
  // Ensembles that are named are all drawn, and not only the first and the last of a series.
  const ensembles = flags.ensembles && source instanceof EnsembleSet ? source.ensembleNames : undefined;
  const common = { ...figure, ensembles };
  switch (chart) {
    case 'fan': {
      const { lines, startDate, endDate, history } = flags;
      const vector = need(key, 'what to draw, such as -k FOPR for a vector or -p NAME for a parameter');
      const observations = await loadDrawnObservations(task, 'OBSKEY', vector);
      const options = { realizations: lines === 'all' || lines, startDate, endDate, history, convention, observations };
      return plots.fanChart(source, vector, { ...options, ...common });
    }
    case 'histogram':
      if (parameter !== undefined && RESPONSE.some((name) => flags[name] !== undefined))
        throw new UsageError('bad-option', 'A histogram is of a parameter or of a response, not of both.');
      return plots.histogram(source, parameter ?? (await toResponse(task)), { log, ...common });
    case 'scatter': {
      const name = need(parameter, 'the parameter with -p');
      return plots.scatterChart(source, await toResponse(task), name, { log, ...common });
    }
    case 'tornado': {
      const scale = flags.percentage ? 'percentage' : 'absolute';
      const { reference } = flags;
      return plots.tornadoChart(source, await toResponse(task), { top, reference, scale, convention, ...common });
    }
    case 'correlation':
      return plots.correlationChart(source, await toResponse(task), { top, ...common });
    case 'layer': {
      const options = { k: flags.layer, report: flags.report, date, agg, log, convention };
      return plots.layerMap(source, need(key, 'the property, such as -k PORO'), { ...options, ...common });
    }
    case 'surface': {
      const path = need(flags.file, 'the surface with -f');
      return plots.surfaceMap(await source.getSurface(path, { agg, convention, ...task.options }), { log, ...figure });
    }
    case 'rft': {
      const well = need(flags.well, 'the well with -u');
      const observations = await loadDrawnObservations(task, 'WELL', well);
      return plots.rftChart(source, well, { property: key, date, observations, ...common });
    }
  }
}

function requireOutput(
  { name, flags: { output } }: SourceTask,
  extension: RegExp,
  what: string,
  example: string,
): void {
  if (output === undefined ? process.stdout.isTTY : !extension.test(output))
    throw new UsageError('bad-option', `${name} writes ${what}. Name its file, as in -o ${example}.`);
}

export const plot = defineCommand({
  name: 'plot',
  summary: 'one chart as SVG: a fan, histogram, scatter plot, tornado, correlations, map or RFT',
  examples: [
    'plot /scratch/case -k FOPR -l 3,7 -o rate.svg',
    'plot /scratch/case -p KVKH -o kvkh.svg',
    'plot /scratch/case -k FOPT -p KVKH -o scatter.svg',
    'plot /scratch/case -C tornado -v share/results/volumes/geogrid--vol.csv -k STOIIP -B ZONE -o tornado.svg',
    'plot /scratch/case -C layer -k SOIL -t 2023-01-01 -o soil.svg',
    'plot /scratch/case -f share/results/maps/top--depth.gri -s std -o top.svg',
    'plot ert/model/case.ert -u OP_1 -o rft.svg',
  ],
  needsParameters: true,
  flags: PLOT_FLAGS,
  async run(source, task) {
    requireOutput(task, /\.svg$/i, 'an SVG image', 'chart.svg');
    await emitPage(`${await draw(chooseChart(task), source, task)}\n`, task);
  },
});

const REPORT_FLAGS = {
  ...OBSERVATION_FLAGS,
  calculate: CALCULATE,
  output: Flag.text('-o, --output <file>', 'the .html file to write (default: stdout, in a pipe)'),
  observations: Flag.text('-O, --observations <file>', OBSERVATION_FILES),
  columnKeys: Flag.list('-k, --keys <pattern>', 'the vectors to draw, and to put first in the explorer (repeatable)'),
  volumes: Flag.repeated(
    '-v, --volumes <file>',
    'a file of in-place volumes in each runpath (default: the usual ones)',
  ),
  budget: Flag.number('-b, --budget <megabytes>', "the room for the explorer's vectors (default: 10)"),
  title: Flag.text('-T, --title <text>', "the page's heading"),
  convention: CONVENTION,
};

/** Observations that only came along with SOURCE must not cost the whole report if they cannot be read. */
async function loadReportObservations(task: SourceTask<typeof REPORT_FLAGS>): Promise<Observations | undefined> {
  const { observations: file, include, exclude, strict } = task.flags;
  try {
    return await loadChosenObservations(file, task);
  } catch (error) {
    const areAsked = (file ?? include ?? exclude) !== undefined;
    if (areAsked || strict || !(error instanceof FmuError)) throw error;
    task.say(`fmu-frames: warning: the report has no misfit, as the observations cannot be read: ${error.message}`);
    return undefined;
  }
}

export const report = defineCommand({
  name: 'report',
  summary: 'one offline HTML page to explore: failures, vectors, wells, volumes, parameters and misfit',
  examples: [
    'report /scratch/case -o qc.html',
    'report /scratch/case -O ert/model/case.ert -k FOPT -k "WWCT:*" -o qc.html',
  ],
  flags: REPORT_FLAGS,
  opensWith: ({ flags }) => ({ ensembles: flags.ensembles ?? '*', runpathsOnly: true }),
  async run(source, task) {
    const { columnKeys, title, convention, volumes, budget } = task.flags;
    requireOutput(task, /\.html?$/i, 'an HTML page', 'qc.html');
    const { reportHtml } = await import('../../plot.js');
    const observations = await loadReportObservations(task);
    const options = { observations, columnKeys, title, convention, volumes, budget, ...task.options };
    await emitPage(await reportHtml(source, options), task);
  },
});
