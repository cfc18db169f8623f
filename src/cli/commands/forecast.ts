import type { Command } from 'commander';
import { Frame, type PresentValueOptions, UsageError } from '../../index.js';
import { defineCommand } from '../define.js';
import {
  addCalculateFlag,
  addMinusFlag,
  conventionOption,
  listed,
  parseNumberFlag,
  repeated,
  type StatisticsFlags,
  type SummaryFlags,
  toSmryOptions,
} from '../flags.js';
import { emitFrame } from '../output.js';

type ForecastFlags = SummaryFlags & StatisticsFlags;

function addForecastFlags(command: Command): Command {
  return addMinusFlag(addCalculateFlag(command))
    .option('-N, --no-restart', 'do not read the runs that a run was restarted from')
    .option('-s, --statistics <names>', 'statistics over the realizations: mean, median, min, max, count, pNN', listed)
    .addOption(conventionOption());
}

function refuseLoneConvention({ statistics, convention }: ForecastFlags): void {
  if (convention && !statistics) throw new UsageError('bad-option', '--convention is for -s, as in -s p90,p50,p10.');
}

const events = defineCommand<ForecastFlags>({
  name: 'events',
  summary: 'when a condition holds first and last, and for how many days',
  operand: { name: 'EXPRESSION', description: 'the condition, such as "WWCT:OP_1 > 0.5"' },
  examples: [
    'events /scratch/case "FOPR >= 5000"',
    "events /scratch/case '`WWCT:*` > 0.5' -s p10,p50,p90 -o breakthrough.xlsx",
  ],
  flags: (command) =>
    addForecastFlags(command)
      .option('-a, --start-date <date>', 'look only at the time after this date')
      .option('-z, --end-date <date>', 'look only at the time up to this date'),
  async run(source, task, expression) {
    refuseLoneConvention(task.flags);
    const { startDate, endDate, restart, statistics, convention } = task.flags;
    const options = { startDate, endDate, includeRestart: restart, ...task.options };
    const frame = statistics
      ? await source.getEventStats(expression, { ...options, statistics, convention })
      : await source.getEvents(expression, options);
    await emitFrame(frame, task);
  },
});

const npv = defineCommand<
  ForecastFlags & Pick<PresentValueOptions, 'discountRate' | 'discountTo'> & { prices?: string }
>({
  name: 'npv',
  summary: 'the net present value of each realization',
  operand: { name: 'EXPRESSION', description: 'a year\'s cash flow, such as "FOPT * OIL - COST"' },
  examples: [
    'npv /scratch/case "FOPT * OIL - COST" -p prices.csv -d 0.08 -y 2026 -o npv.csv',
    'npv /scratch/case "FOPT * OIL - COST" -p prices.xlsx -d 0.08 -y 2026 -i infill -M base -s p90,p50,p10 -c oil',
  ],
  flags: (command) =>
    addForecastFlags(command)
      .option('-p, --prices <file>', 'a table with YEAR, and a column for each price and cost')
      .requiredOption('-d, --discount-rate <fraction>', 'the yearly rate, such as 0.08', parseNumberFlag)
      .requiredOption(
        '-y, --discount-to <year>',
        'the year that counts in full; earlier ones do not count',
        parseNumberFlag,
      )
      .option('-K, --kind <key=kind>', 'take a vector as a total, as in FUSALE=total (repeatable)', repeated),
  async run(source, task, expression) {
    refuseLoneConvention(task.flags);
    const { discountRate, discountTo, statistics, convention } = task.flags;
    const { kinds, includeRestart } = toSmryOptions(task.flags);
    const prices = task.flags.prices === undefined ? undefined : await Frame.read(task.flags.prices, task.options);
    const options = { prices, discountRate, discountTo, kinds, includeRestart, ...task.options };
    const frame = statistics
      ? await source.getPresentValueStats(expression, { ...options, statistics, convention })
      : await source.getPresentValue(expression, options);
    await emitFrame(frame, task);
  },
});

export const forecastCommands = [events, npv];
