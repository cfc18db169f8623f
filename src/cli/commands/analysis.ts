import { type Command, Option } from 'commander';
import {
  type Convention,
  type CorrelateOptions,
  type ResponseSource,
  type Statistic,
  type TornadoOptions,
  UsageError,
} from '../../index.js';
import { defineCommand } from '../define.js';
import { type CommonFlags, listed, repeated, toPairs } from '../flags.js';
import { emitFrame } from '../output.js';
import { asCollection } from '../source.js';
import { coverage, misfit } from './misfit.js';
import { conventionOption } from './summary.js';

interface ResponseFlags extends CommonFlags {
  key?: string;
  date?: string;
  data?: string;
  where?: string[];
  convention?: Convention;
}

function addResponseFlags(command: Command): Command {
  return command
    .option('-k, --key <name>', 'the response: a summary vector, or with --data an entry or a column')
    .option('-t, --date <date>', 'the date of the vector (default: the last)')
    .addOption(
      new Option('-d, --data <file>', 'a scalar, a key-value file or a table in each runpath').conflicts('date'),
    )
    .option('-w, --where <column=value>', 'sum only these rows of the table (repeatable)', repeated);
}

function toResponse({ key, date, data, where = [] }: ResponseFlags): ResponseSource {
  if (data === undefined) {
    if (key !== undefined && !where.length) return { vector: key, date };
    throw new UsageError(
      'bad-option',
      'Name the response: -k FOPT, -d npv.txt, or -d volumes.csv -k STOIIP -w ZONE=Upper.',
    );
  }
  const values = new Map<string, string[]>();
  for (const [column, value] of where.flatMap((pair) => Object.entries(toPairs('--where', [pair]))))
    values.set(column, [...(values.get(column) ?? []), value]);
  return { data, ...(where.length ? { column: key } : { key }), where: Object.fromEntries(values) };
}

const correlate = defineCommand<ResponseFlags & Pick<CorrelateOptions, 'parameters' | 'sortBy'>>({
  name: 'correlate',
  summary: 'which parameters drive a response',
  examples: [
    'correlate /scratch/case -k FOPT -t 2030-01-01',
    'correlate /scratch/case -d npv.txt -p "ROCK:*" -s spearman',
  ],
  flags: (command) =>
    addResponseFlags(command)
      .option('-p, --parameters <pattern>', 'only these parameters (repeatable)', listed)
      .addOption(
        new Option('-s, --sort-by <name>', 'the order of the rows (default: pearson)').choices(['pearson', 'spearman']),
      ),
  async run(source, task) {
    const { parameters, sortBy } = task.flags;
    const options = { parameters, sortBy, ...task.options };
    await emitFrame(await asCollection(source, 'correlate').correlate(toResponse(task.flags), options), task);
  },
});

const tornado = defineCommand<ResponseFlags & Pick<TornadoOptions, 'reference' | 'scale'>>({
  name: 'tornado',
  summary: 'low and high effects of each sensitivity in a one-by-one design',
  examples: [
    'tornado /scratch/case -k FOPT',
    'tornado /scratch/case -d share/results/volumes.csv -k STOIIP -w ZONE=Upper -s percentage',
  ],
  flags: (command) =>
    addResponseFlags(command)
      .option('-b, --reference <name>', "a SENSNAME or a realization's index (default: rms_seed)")
      .addOption(
        new Option('-s, --scale <name>', 'the unit of LOW and HIGH (default: absolute)').choices([
          'absolute',
          'percentage',
        ]),
      )
      .addOption(conventionOption()),
  async run(source, task) {
    const { reference, scale, convention } = task.flags;
    const options = { reference, scale, convention, ...task.options };
    await emitFrame(await asCollection(source, 'tornado').tornado(toResponse(task.flags), options), task);
  },
});

const representative = defineCommand<ResponseFlags & { statistics?: Statistic[] }>({
  name: 'representative',
  summary: 'the realizations closest to the mean and to percentiles of a response',
  examples: ['representative /scratch/case -k FOPT', 'representative /scratch/case -d npv.txt -s p10,p90 -c oil'],
  flags: (command) =>
    addResponseFlags(command)
      .option('-s, --statistics <names>', 'mean, median, min, max, pNN (default: mean,p10,p50,p90)', listed)
      .addOption(conventionOption()),
  async run(source, task) {
    const { statistics, convention } = task.flags;
    const options = { statistics, convention, ...task.options };
    await emitFrame(await asCollection(source, 'representative').representative(toResponse(task.flags), options), task);
  },
});

export const analysisCommands = [misfit, coverage, correlate, tornado, representative];
