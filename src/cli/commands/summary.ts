import { type Command, Option } from 'commander';
import type { Convention, Statistic, TimeUnit } from '../../index.js';
import { defineCommand } from '../define.js';
import { addSummaryFlags, listed, parseNumberFlag, type SummaryFlags, toSmryOptions } from '../flags.js';
import { emit, emitFrame } from '../output.js';
import { asCollection } from '../source.js';

interface StreamFlags extends SummaryFlags {
  parameters?: boolean;
}

export const PARAMETERS = ['-p, --parameters', "add each realization's parameters to its rows"] as const;

export function conventionOption(): Option {
  return new Option('-c, --convention <name>', 'oil makes p10 the high value (default: statistical)').choices([
    'statistical',
    'oil',
  ] satisfies Convention[]);
}

export const smry = defineCommand<StreamFlags>({
  name: 'smry',
  summary: 'summary vectors, resampled in time',
  examples: [
    'smry /scratch/case -k FOPT -k "WOPR:*" -t monthly -o smry.parquet',
    'smry "case/realization-*/iter-0" -k FOPT -t last -p -o final.csv',
    'smry model/CASE.UNSMRY -k FPR -t 2025-01-01,2030-01-01',
  ],
  flags: (command: Command) => addSummaryFlags(command, 'raw').option(...PARAMETERS),
  run(source, task) {
    const options = { ...toSmryOptions(task.flags), parameters: task.flags.parameters, ...task.options };
    return emit(source.iterSmry(options), task);
  },
});

export const rates = defineCommand<StreamFlags & { timeUnit?: TimeUnit }>({
  name: 'rates',
  summary: 'volumes or rates per period, from totals',
  examples: [
    'rates /scratch/case -k FOPT -t yearly',
    'rates /scratch/case -k "WOPT:*" -t monthly -u days -o rates.csv',
  ],
  flags: (command) =>
    addSummaryFlags(command, 'raw')
      .addOption(
        new Option('-u, --time-unit <unit>', 'divide each volume by the length of its period').choices([
          'days',
          'months',
          'years',
        ]),
      )
      .option(...PARAMETERS),
  run(source, task) {
    const { timeUnit, parameters } = task.flags;
    const options = { ...toSmryOptions(task.flags), timeUnit, parameters, ...task.options };
    return emit(source.iterVolumetricRates(options), task);
  },
});

export const stats = defineCommand<
  SummaryFlags & { quantiles?: number[]; statistics?: Statistic[]; convention?: Convention }
>({
  name: 'stats',
  summary: 'statistics of summary vectors over each ensemble',
  examples: [
    'stats /scratch/case -k FOPT -k FWCT -t yearly',
    'stats /scratch/case -k "F*" -s mean,std,p50 -c oil -o stats.csv',
  ],
  flags: (command) =>
    addSummaryFlags(command, 'monthly')
      .option('-q, --quantiles <percents>', 'percentiles (default: 10,90)', (value, earlier: number[] = []) => [
        ...earlier,
        ...listed(value).map(parseNumberFlag),
      ])
      .option(
        '-s, --statistics <names>',
        'mean, median, min, max, std, var, count, pNN (default: mean,p10,p90,maximum,minimum)',
        listed,
      )
      .addOption(conventionOption()),
  async run(source, task) {
    const { quantiles, statistics, convention } = task.flags;
    await emitFrame(
      await asCollection(source, 'stats').getSmryStats({
        ...toSmryOptions(task.flags),
        quantiles,
        statistics,
        convention,
        ...task.options,
      }),
      task,
    );
  },
});
