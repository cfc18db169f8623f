import { type Command, InvalidArgumentError, Option } from 'commander';
import { UsageError } from '../../index.js';
import { defineCommand } from '../define.js';
import { conventionOption, parseNumberFlag } from '../flags.js';
import { addObservationFlags } from '../observations.js';
import { print } from '../output.js';
import { CHARTS, chooseChart, type PlotFlags } from '../plot-charts.js';
import { addResponseFlags } from '../response.js';

function parseSize(value: string): PlotFlags['size'] {
  const match = /^(\d+)(?:x(\d+))?$/i.exec(value);
  if (!match) throw new InvalidArgumentError('It must be a width, or a width and a height such as 900x400.');
  return { width: Number(match[1]), height: match[2] ? Number(match[2]) : undefined };
}

function addPlotFlags(command: Command): void {
  const chart = new Option('-C, --chart <kind>', 'the chart (default: the one that the other flags suggest)');
  command.addOption(chart.choices(Object.keys(CHARTS)));
  addResponseFlags(command)
    .option('-p, --parameter <name>', 'for a histogram, or with a response for a scatter plot')
    .option('-u, --well <name>', 'the well of an RFT chart; -k is then its array, and -t its day')
    .option('-f, --file <path>', 'the Irap file of a surface map, in each runpath')
    .option('-l, --lines <indices>', 'fan: also draw these realizations, such as 0-3,7, or all')
    .option('-a, --start-date <date>', 'fan: the first date')
    .option('-z, --end-date <date>', 'fan: the last date')
    .option('-H, --no-history', 'fan: do not draw the history vector')
    .option('-O, --observations <file>', "fan, rft: an ERT config, ERT's observation config, or fmu-ensemble's YAML");
  addObservationFlags(command)
    .option('-m, --top <count>', 'tornado, correlation: the number of bars (default: 15)', parseNumberFlag)
    .option('-b, --reference <name>', "tornado: a SENSNAME or a realization's index (default: rms_seed)")
    .option('-A, --percentage', 'tornado: in percent of the reference')
    .option('-j, --layer <k>', 'layer: the layer, from 0, of the property -k (default: 0)', parseNumberFlag)
    .option('-n, --report <index>', 'layer: the report of a dynamic property, from 0; or give -t', parseNumberFlag)
    .option('-s, --statistics <name>', 'layer, surface: the statistic over the realizations (default: mean)')
    .option('-g, --log', 'use a logarithmic scale')
    .option('-G, --no-log', 'use a linear scale')
    .addOption(conventionOption())
    .optionsGroup('Output:')
    .option('-o, --output <file>', 'the .svg file to write (default: stdout, in a pipe)')
    .option('-T, --title <text>', 'replaces the title')
    .option('-Z, --size <pixels>', 'the width, or the width and the height as in 900x400', parseSize);
}

export const plot = defineCommand<PlotFlags>({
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
  output: 'own',
  needsParameters: true,
  flags: addPlotFlags,
  async run(source, task, _, opened) {
    const { output, title, size, ensemble } = task.flags;
    if (output === undefined ? process.stdout.isTTY : !/\.svg$/i.test(output)) {
      throw new UsageError('bad-option', 'plot writes an SVG image. Name its file, as in -o chart.svg.');
    }
    const chart = chooseChart(task.flags);
    const plots = await import('../../plot.js');
    // Ensembles that are named are all drawn, and not only the first and the last of a series.
    const ensembles = ensemble && 'ensembleNames' in source ? (source.ensembleNames as string[]) : undefined;
    const figure = { title, ...size, ...task.options };
    const svg = await chart.draw({ plots, source, task, opened, figure, common: { ...figure, ensembles } });
    await (output === undefined ? print(`${svg}\n`, task) : plots.writePage(output, `${svg}\n`, task.options));
  },
});
