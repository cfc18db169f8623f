import { type Command, Option } from 'commander';
import type { Convention, Frame, Statistic, TimeUnit } from '../../index.js';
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

interface StatsFlags extends SummaryFlags {
  quantiles?: number[];
  statistics?: Statistic[];
  convention?: Convention;
  wide?: boolean;
}

/** The statistics that `getSmryStats` would give for the flags, and then `count`. */
function withCount({ statistics, quantiles }: StatsFlags): Statistic[] {
  const percentiles = (quantiles ?? (statistics ? [] : [10, 90])).map((percent): Statistic => `p${percent}`);
  return statistics
    ? [...statistics, ...percentiles, 'count']
    : ['mean', ...percentiles, 'maximum', 'minimum', 'count'];
}

/** A row for each date, with a column for each vector and statistic. */
function toWide(statistics: Frame): Frame {
  const index = statistics.columns.filter((name) => ['ENSEMBLE', 'DATE'].includes(name));
  const values = statistics.columns.filter((name) => name !== 'STATISTIC' && !index.includes(name));
  return statistics.pivot({ index, columns: 'STATISTIC', values });
}

export const stats = defineCommand<StatsFlags>({
  name: 'stats',
  summary: 'statistics of summary vectors over each ensemble',
  examples: [
    'stats /scratch/case -k FOPT -k FWCT -t yearly',
    'stats /scratch/case -k "F*" -s mean,std,p50 -c oil -o stats.csv',
    'stats /scratch/case -i infill -M base -D "OE=FOPT+FGPT/1000" -k OE -t yearly -w',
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
      .addOption(conventionOption())
      .option('-w, --wide', 'a row for each date, with columns such as FOPT_p10 and FOPT_count'),
  async run(source, task) {
    const { quantiles, convention, wide } = task.flags;
    const statistics = wide ? withCount(task.flags) : task.flags.statistics;
    const options = { ...toSmryOptions(task.flags), quantiles, statistics, convention, ...task.options };
    const frame = await asCollection(source, 'stats').getSmryStats(options);
    await emitFrame(wide ? toWide(frame) : frame, task);
  },
});
