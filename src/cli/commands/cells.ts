// The commands that add cells up, and the flags of all that read cell properties.
import type { Command } from 'commander';
import { defineCommand } from '../define.js';
import { toDefinitions } from '../derive.js';
import {
  addMinusFlag,
  conventionOption,
  listed,
  parseNumberFlag,
  repeated,
  type StatisticsFlags,
  toAggOptions,
} from '../flags.js';
import { emitFrame } from '../output.js';
import type { Task } from '../task.js';
import { emitSurface, SURFACE_OUTPUT } from './surface.js';

export interface CellFlags<Report = number, Date = string> extends StatisticsFlags {
  report?: Report;
  date?: Date;
  since?: string;
}

interface SumFlags {
  weight?: string;
  where?: string[];
}

interface RegionFlags extends CellFlags<string[], string[]>, SumFlags {
  by?: string[];
  sum?: string[];
  mean?: string[];
}

interface MapFlags extends CellFlags, SumFlags {
  sum?: string;
  mean?: string;
  cellSize?: number;
  like?: string;
}

export function addReportFlags(command: Command): Command {
  return command
    .option('-n, --report <index>', 'the report for dynamic properties, from 0; -1 is the last', parseNumberFlag)
    .option('-d, --date <date>', 'the report, by its date, or first or last');
}

/** `statistics` describes `-s`. */
export function addCellFlags(command: Command, statistics: string): Command {
  return addMinusFlag(command)
    .option('-a, --since <date>', 'give the change since the report of this date, or since the first')
    .option('-D, --calculate <name=expression>', 'one more property, such as "HC=DZ*PORO*SOIL" (repeatable)', repeated)
    .option('-s, --statistics <names>', statistics, listed)
    .addOption(conventionOption());
}

function addSumFlags(command: Command): Command {
  return command
    .option('-g, --weight <expression>', 'what a mean is weighted by (default: PORV)')
    .option('-w, --where <expression>', 'only the cells that meet a condition, such as "k<10" (repeatable)', repeated);
}

export function toCellOptions<Report, Date>({ flags, options }: Task<CellFlags<Report, Date>>) {
  const { report, date, since, calculate } = flags;
  return { report, date, since, calculate: toDefinitions('--calculate', calculate), ...options };
}

function toSumOptions({ weight, where }: SumFlags) {
  return { weight, where: where?.length === 1 ? where[0] : where?.map((condition) => `(${condition})`).join(' && ') };
}

export const regions = defineCommand<RegionFlags>({
  name: 'regions',
  summary: 'sums and weighted means of cell properties, by region, in each realization',
  examples: [
    'regions /scratch/case -b FIPNUM -u "OIL=PORV*SOIL" -m PRESSURE -n all',
    'regions /scratch/case -b FIPNUM -u "OIL=PORV*SOIL" -d last -a first -s mean,p10,p90',
  ],
  calculatesCells: true,
  flags(command) {
    command
      .option('-b, --by <names>', 'what numbers the regions, such as FIPNUM or k (default: the whole field)', listed)
      .option('-u, --sum <name=expression>', 'a sum, such as "OIL=PORV*SOIL" or PORV (repeatable)', repeated)
      .option('-m, --mean <name=expression>', 'a weighted mean, such as P=PRESSURE or SWAT (repeatable)', repeated);
    addSumFlags(command)
      .option('-n, --report <indices>', 'the reports, from 0, or all; -1 is the last', listed)
      .option(
        '-d, --date <dates>',
        'the reports, by their dates, or first, last or all',
        (dates, earlier?: string[]) => [...(earlier ?? []), ...dates.split(',')],
      );
    addCellFlags(command, 'statistics over the realizations: mean, median, min, max, std, pNN');
  },
  async run(source, task) {
    const { by, sum, mean, report, date, statistics, convention } = task.flags;
    const options = {
      ...toCellOptions(task),
      ...toSumOptions(task.flags),
      by,
      sum: toDefinitions('--sum', sum, true),
      mean: toDefinitions('--mean', mean, true),
      // The call names a word that is no number.
      report: report?.includes('all')
        ? ('all' as const)
        : report?.map((word) => (/^-?\d+$/.test(word) ? Number(word) : word) as number),
      date: date?.includes('all') ? 'all' : date,
    };
    const frame = statistics
      ? source.getRegionStats({ ...options, statistics, convention })
      : source.getRegions(options);
    await emitFrame(await frame, task);
  },
});

export const gridMap = defineCommand<MapFlags>({
  name: 'grid-map',
  summary: "statistics of a map of the layers' sum or mean, as Irap files or a table",
  examples: [
    'grid-map /scratch/case -i iter-3 -u "DZ*PORO*SOIL" -d last -o oil.gri',
    'grid-map /scratch/case -m PRESSURE -d last -a first -l top.gri -s mean,std -o "<ENSEMBLE>/<STATISTIC>.gri"',
  ],
  output: SURFACE_OUTPUT,
  calculatesCells: true,
  flags(command) {
    command
      .option('-u, --sum <expression>', 'what to sum over the layers, such as "DZ*PORO*SOIL"')
      .option('-m, --mean <expression>', 'what to take the weighted mean of, such as PRESSURE')
      .option('-z, --cell-size <length>', 'the distance between nodes (default: half a cell)', parseNumberFlag)
      .option('-l, --like <file>', 'an Irap file whose nodes the map takes');
    addCellFlags(addReportFlags(addSumFlags(command)), 'mean, median, min, max, std, var, count, pNN (default: mean)');
  },
  async run(source, task) {
    const { flags } = task;
    const { sum, mean, cellSize, like } = flags;
    const options = { ...toCellOptions(task), ...toSumOptions(flags), ...toAggOptions(flags) };
    await emitSurface(await source.getGridMap({ sum, mean, cellSize, like, ...options }), task);
  },
});
