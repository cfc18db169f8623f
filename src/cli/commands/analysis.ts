import type { CorrelateOptions, TornadoOptions } from '../../index.js';
import { defineCommand } from '../define.js';
import { choice, conventionOption, listed, type StatisticsFlags } from '../flags.js';
import { emitFrame } from '../output.js';
import {
  addResponseFlags,
  type ResponseFlags,
  type SeveralResponseFlags,
  toResponse,
  toResponses,
} from '../response.js';
import { asCollection } from '../source.js';
import { coverage, misfit } from './misfit.js';

const correlate = defineCommand<ResponseFlags & Pick<CorrelateOptions, 'parameters' | 'sortBy'>>({
  name: 'correlate',
  needsParameters: true,
  summary: 'which parameters drive a response',
  examples: [
    'correlate /scratch/case -k FOPT -t 2030-01-01',
    'correlate /scratch/case -d npv.txt -p "ROCK:*" -s spearman',
  ],
  flags: (command) =>
    addResponseFlags(command)
      .option('-p, --parameters <pattern>', 'only these parameters (repeatable)', listed)
      .addOption(choice('-s, --sort-by <name>', 'the order of the rows (default: pearson)', ['pearson', 'spearman'])),
  async run(source, task) {
    const { parameters, sortBy } = task.flags;
    const options = { parameters, sortBy, ...task.options };
    await emitFrame(await asCollection(source, 'correlate').correlate(await toResponse(task), options), task);
  },
});

const tornado = defineCommand<ResponseFlags & Pick<TornadoOptions, 'reference' | 'scale' | 'convention'>>({
  name: 'tornado',
  needsParameters: true,
  summary: 'low and high effects of each sensitivity in a one-by-one design',
  examples: [
    'tornado /scratch/case -k FOPT',
    'tornado /scratch/case -q npv.csv',
    'tornado /scratch/case -v share/results/volumes.csv -k STOIIP -w ZONE=Upper,Lower -s percentage',
  ],
  flags: (command) =>
    addResponseFlags(command)
      .option('-b, --reference <name>', "a SENSNAME or a realization's index (default: rms_seed)")
      .addOption(
        choice('-s, --scale <name>', 'the unit of LOW and HIGH (default: absolute)', ['absolute', 'percentage']),
      )
      .addOption(conventionOption()),
  async run(source, task) {
    const { reference, scale, convention } = task.flags;
    const options = { reference, scale, convention, ...task.options };
    await emitFrame(await asCollection(source, 'tornado').tornado(await toResponse(task), options), task);
  },
});

const representative = defineCommand<SeveralResponseFlags & StatisticsFlags>({
  name: 'representative',
  summary: 'the realizations closest to the mean and to percentiles of a response',
  examples: [
    'representative /scratch/case -k FOPT -k FWPT',
    'representative /scratch/case -d npv.txt -s p10,p90 -c oil',
  ],
  flags: (command) =>
    addResponseFlags(command, { severalKeys: true })
      .option('-s, --statistics <names>', 'mean, median, min, max, pNN (default: mean,p10,p50,p90)', listed)
      .addOption(conventionOption()),
  async run(source, task) {
    const { statistics, convention } = task.flags;
    const options = { statistics, convention, ...task.options };
    const ensembles = asCollection(source, 'representative');
    await emitFrame(await ensembles.representative(await toResponses(task), options), task);
  },
});

export const analysisCommands = [misfit, coverage, correlate, tornado, representative];
