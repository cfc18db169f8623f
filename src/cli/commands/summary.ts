import { type Command, Option } from 'commander';
import type { Frame, Statistic, StatisticsOptions, TimeUnit } from '../../index.js';
import { defineCommand } from '../define.js';
import {
  addSummaryFlags,
  conventionOption,
  listed,
  parseNumberFlag,
  type StatisticsFlags,
  type SummaryFlags,
  toSmryOptions,
} from '../flags.js';
import { emit, emitFrame } from '../output.js';
import { asCollection } from '../source.js';
import type { Task } from '../task.js';

interface StreamFlags extends SummaryFlags {
  parameters?: boolean;
}

export const PARAMETERS = ['-p, --parameters', "add each realization's parameters to its rows"] as const;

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

interface ProfileFlags extends SummaryFlags, StatisticsFlags {
  quantiles?: number[];
  wide?: boolean;
}

const STATISTICS_FLAGS = ['quantiles', 'statistics', 'convention', 'wide'] satisfies (keyof ProfileFlags)[];

function addStatisticsFlags(command: Command): Command {
  return command
    .option('-q, --quantiles <percents>', 'percentiles (default: 10,90)', (value, earlier: number[] = []) => [
      ...earlier,
      ...listed(value).map(parseNumberFlag),
    ])
    .option(
      '-s, --statistics <names>',
      'mean, median, min, max, std, var, count, pNN (default: mean,p10,p90,maximum,minimum)',
      listed,
    )
    .addOption(conventionOption())
    .option('-w, --wide', 'a column for each statistic, such as FOPT_p10 and FOPT_count');
}

/** For a command that otherwise gives each realization's rows. */
function wantsStatistics(flags: ProfileFlags): boolean {
  return STATISTICS_FLAGS.some((name) => flags[name] !== undefined);
}

/** A wide table also has `count`, after the statistics that the library would give. */
function toStatisticsOptions({ statistics, quantiles, convention, wide }: ProfileFlags): StatisticsOptions {
  if (!wide) return { statistics, quantiles, convention };
  const percentiles = (quantiles ?? (statistics ? [] : [10, 90])).map((percent): Statistic => `p${percent}`);
  const named: Statistic[] = statistics
    ? [...statistics, ...percentiles]
    : ['mean', ...percentiles, 'maximum', 'minimum'];
  return { statistics: [...named, 'count'], quantiles, convention };
}

/** With `--wide`, a row for each date, with a column for each vector and statistic. */
function emitStatistics(frame: Frame, task: Task<ProfileFlags>): Promise<void> {
  if (!task.flags.wide) return emitFrame(frame, task);
  const index = frame.columns.filter((name) => ['ENSEMBLE', 'DATE'].includes(name));
  const values = frame.columns.filter((name) => name !== 'STATISTIC' && !index.includes(name));
  return emitFrame(frame.pivot({ index, columns: 'STATISTIC', values }), task);
}

export const stats = defineCommand<ProfileFlags>({
  name: 'stats',
  summary: 'statistics of summary vectors over each ensemble',
  examples: [
    'stats /scratch/case -k FOPT -k FWCT -t yearly',
    'stats /scratch/case -k "F*" -s mean,std,p50 -c oil -o stats.csv',
    'stats /scratch/case -i infill -M base -D "OE=FOPT+FGPT/1000" -k OE -t yearly -w',
  ],
  flags: (command) => addStatisticsFlags(addSummaryFlags(command, 'monthly')),
  async run(source, task) {
    const options = { ...toSmryOptions(task.flags), ...toStatisticsOptions(task.flags), ...task.options };
    await emitStatistics(await asCollection(source, 'stats').getSmryStats(options), task);
  },
});

export const rates = defineCommand<StreamFlags & ProfileFlags & { timeUnit?: TimeUnit }>({
  name: 'rates',
  summary: 'volumes or rates per period from totals, or their statistics',
  examples: [
    'rates /scratch/case -k FOPT -t yearly',
    'rates /scratch/case -k "WOPT:*" -t monthly -u days -o rates.csv',
    'rates /scratch/case -k FOPT -t yearly -s p90,p50,p10 -c oil -w -o profile.xlsx',
  ],
  flags(command) {
    const unit = new Option('-u, --time-unit <unit>', 'divide each volume by the length of its period');
    addSummaryFlags(command, 'raw, and monthly for statistics')
      .addOption(unit.choices(['days', 'months', 'years']))
      .addOption(new Option(...PARAMETERS).conflicts(STATISTICS_FLAGS));
    addStatisticsFlags(command);
  },
  async run(source, task) {
    const { timeUnit, parameters } = task.flags;
    const options = { ...toSmryOptions(task.flags), timeUnit, ...task.options };
    if (!wantsStatistics(task.flags)) return emit(source.iterVolumetricRates({ ...options, parameters }), task);
    const statistics = toStatisticsOptions(task.flags);
    const frame = await asCollection(source, 'rates -s').getVolumetricRateStats({ ...options, ...statistics });
    await emitStatistics(frame, task);
  },
});
