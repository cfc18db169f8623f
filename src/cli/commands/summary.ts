// The commands on summary vectors.
import {
  Frame,
  type SmryOptions,
  type Statistic,
  type StatisticsOptions,
  UsageError,
  type VectorKind,
} from '../../index.js';
import { CALCULATE, CONVENTION, MINUS, statisticsFlag } from '../common-flags.js';
import { defineCommand, type SourceTask } from '../define.js';
import { Flag, parseNumberFlag, splitList, toPairs, type ValuesOf } from '../flag.js';
import { emit } from '../output.js';
import { asCollection } from '../source.js';

const FREQUENCIES = 'raw, report, daily, weekly, monthly, quarterly, yearly, first, last';
const NO_RESTART = Flag.toggle('-N, --no-restart', 'do not read the runs that a run was restarted from');

/** `timeIndex` says what the default is. */
export const summaryFlags = (timeIndex: string) => ({
  columnKeys: Flag.list('-k, --keys <pattern>', 'vectors, such as FOPT or "WOPR:*" (repeatable; default: all)'),
  timeIndex: Flag.text('-t, --time-index <index>', `${FREQUENCIES}, or ISO dates with commas (default: ${timeIndex})`),
  startDate: Flag.text('-a, --start-date <date>', 'the first date'),
  endDate: Flag.text('-z, --end-date <date>', 'the last date'),
  periods: Flag.choice(
    '-P, --periods <periods>',
    'at the ends: end with the run, widen to whole periods, or keep whole periods only (default: exact)',
    ['exact', 'padded', 'whole'],
  ),
  kinds: Flag.repeated('-K, --kind <key=kind>', 'resample vectors as rate, total or linear (repeatable)'),
  includeRestart: NO_RESTART,
  extrapolate: Flag.toggle('-x, --extrapolate', 'extend every run: rates and ratios of 0, all else constant'),
  noExtrapolate: Flag.toggle('-X, --no-extrapolate', 'count each run as far as it has come'),
  calculate: CALCULATE,
  minus: MINUS,
});

export const parametersFlag = () => Flag.toggle('-p, --parameters', "add each realization's parameters to its rows");

export function toSmryOptions(flags: Partial<ValuesOf<ReturnType<typeof summaryFlags>>>): SmryOptions {
  const { columnKeys, startDate, endDate, periods, includeRestart, extrapolate } = flags;
  const timeIndex = flags.timeIndex?.includes(',') ? flags.timeIndex.split(',') : flags.timeIndex;
  const kinds = toPairs('--kind', flags.kinds) as Record<string, VectorKind>;
  return { columnKeys, timeIndex, startDate, endDate, periods, kinds, includeRestart, extrapolate };
}

export const keys = defineCommand({
  name: 'keys',
  summary: 'which vectors, wells, groups or parameters there are, and in how many realizations',
  examples: ['keys /scratch/case -i iter-0', 'keys /scratch/case -k "W*:OP_1"', 'keys /scratch/case -w'],
  flags: {
    names: Flag.list('-k, --keys <pattern>', 'only the names that match (repeatable; default: all)'),
    wells: Flag.toggle('-w, --wells', 'the wells, in place of the vectors').conflicts(['groups', 'parameters']),
    groups: Flag.toggle('-g, --groups', 'the groups, in place of the vectors').conflicts('parameters'),
    parameters: Flag.toggle('-p, --parameters', 'the parameters, in place of the vectors'),
    calculate: CALCULATE,
  },
  async run(source, task) {
    const of = (['wells', 'groups', 'parameters'] as const).find((list) => task.flags[list]);
    await emit(await source.describeKeys({ of, names: task.flags.names, ...task.options }), task);
  },
});

export const smry = defineCommand({
  name: 'smry',
  summary: 'summary vectors, resampled in time',
  examples: [
    'smry /scratch/case -k FOPT -k "WOPR:*" -t monthly -o smry.parquet',
    'smry "case/realization-*/iter-0" -k FOPT -t last -p -o final.csv',
    'smry model/CASE.UNSMRY -k FPR -t 2025-01-01,2030-01-01',
  ],
  flags: { ...summaryFlags('raw'), parameters: parametersFlag() },
  run(source, task) {
    const options = { ...toSmryOptions(task.flags), parameters: task.flags.parameters, ...task.options };
    return emit(source.iterSmry(options), task);
  },
});

const parsePercents = (value: string) => splitList(value).map(parseNumberFlag);

const PROFILE_FLAGS = {
  quantiles: Flag.list<number>('-q, --quantiles <percents>', 'percentiles (default: 10,90)', parsePercents),
  statistics: statisticsFlag('mean, median, min, max, std, var, count, pNN (default: mean,p10,p90,maximum,minimum)'),
  convention: CONVENTION,
  wide: Flag.toggle('-w, --wide', 'a column for each statistic, such as FOPT_p10 and FOPT_count'),
};

/** A wide table also has `count`, after the statistics that the library would give. */
function toStatisticsOptions(flags: ValuesOf<typeof PROFILE_FLAGS>): StatisticsOptions {
  const { statistics, quantiles, convention, wide } = flags;
  if (!wide) return { statistics, quantiles, convention };
  const percentiles = (quantiles ?? (statistics ? [] : [10, 90])).map((percent): Statistic => `p${percent}`);
  const named: Statistic[] = statistics
    ? [...statistics, ...percentiles]
    : ['mean', ...percentiles, 'maximum', 'minimum'];
  return { statistics: [...named, 'count'], quantiles, convention };
}

/** With `--wide`, a row for each date, with a column for each vector and statistic. */
function emitStatistics(frame: Frame, task: SourceTask<typeof PROFILE_FLAGS>): Promise<void> {
  if (!task.flags.wide) return emit(frame, task);
  const index = frame.columns.filter((name) => ['ENSEMBLE', 'DATE'].includes(name));
  const values = frame.columns.filter((name) => name !== 'STATISTIC' && !index.includes(name));
  return emit(frame.pivot({ index, columns: 'STATISTIC', values }), task);
}

export const stats = defineCommand({
  name: 'stats',
  summary: 'statistics of summary vectors over each ensemble',
  examples: [
    'stats /scratch/case -k FOPT -k FWCT -t yearly',
    'stats /scratch/case -k "F*" -s mean,std,p50 -c oil -o stats.csv',
    'stats /scratch/case -i infill -M base -D "OE=FOPT+FGPT/1000" -k OE -t yearly -w',
  ],
  flags: { ...summaryFlags('monthly'), ...PROFILE_FLAGS },
  async run(source, task) {
    const options = { ...toSmryOptions(task.flags), ...toStatisticsOptions(task.flags), ...task.options };
    await emitStatistics(await asCollection(source, 'stats').getSmryStats(options), task);
  },
});

export const rates = defineCommand({
  name: 'rates',
  summary: 'volumes or rates per period from totals, or their statistics',
  examples: [
    'rates /scratch/case -k FOPT -t yearly',
    'rates /scratch/case -k "WOPT:*" -t monthly -u days -o rates.csv',
    'rates /scratch/case -k FOPT -t yearly -s p90,p50,p10 -c oil -w -o profile.xlsx',
  ],
  flags: {
    ...summaryFlags('raw, and monthly for statistics'),
    timeUnit: Flag.choice('-u, --time-unit <unit>', 'divide each volume by the length of its period', [
      'days',
      'months',
      'years',
    ]),
    parameters: parametersFlag().conflicts(Object.keys(PROFILE_FLAGS)),
    ...PROFILE_FLAGS,
  },
  async run(source, task) {
    const { timeUnit, parameters, quantiles, statistics, convention, wide } = task.flags;
    const options = { ...toSmryOptions(task.flags), timeUnit, ...task.options };
    const wantsStatistics = quantiles ?? statistics ?? convention ?? wide;
    if (!wantsStatistics) return emit(source.iterVolumetricRates({ ...options, parameters }), task);
    const ensembles = asCollection(source, 'rates -s');
    const frame = await ensembles.getVolumetricRateStats({ ...options, ...toStatisticsOptions(task.flags) });
    await emitStatistics(frame, task);
  },
});

const FORECAST_FLAGS = {
  calculate: CALCULATE,
  minus: MINUS,
  includeRestart: NO_RESTART,
  statistics: statisticsFlag('statistics over the realizations: mean, median, min, max, count, pNN'),
  convention: CONVENTION,
};

function refuseLoneConvention({ statistics, convention }: ValuesOf<typeof FORECAST_FLAGS>): void {
  if (convention && !statistics) throw new UsageError('bad-option', '--convention is for -s, as in -s p90,p50,p10.');
}

export const events = defineCommand({
  name: 'events',
  summary: 'when a condition holds first and last, and for how many days',
  operand: { name: 'EXPRESSION', description: 'the condition, such as "WWCT:OP_1 > 0.5"' },
  examples: [
    'events /scratch/case "FOPR >= 5000"',
    "events /scratch/case '`WWCT:*` > 0.5' -s p10,p50,p90 -o breakthrough.xlsx",
  ],
  flags: {
    ...FORECAST_FLAGS,
    startDate: Flag.text('-a, --start-date <date>', 'look only at the time after this date'),
    endDate: Flag.text('-z, --end-date <date>', 'look only at the time up to this date'),
  },
  async run(source, task, expression) {
    refuseLoneConvention(task.flags);
    const { startDate, endDate, includeRestart, statistics, convention } = task.flags;
    const options = { startDate, endDate, includeRestart, ...task.options };
    const frame = statistics
      ? await source.getEventStats(expression, { ...options, statistics, convention })
      : await source.getEvents(expression, options);
    await emit(frame, task);
  },
});

export const npv = defineCommand({
  name: 'npv',
  summary: 'the net present value of each realization',
  operand: { name: 'EXPRESSION', description: 'a year\'s cash flow, such as "FOPT * OIL - COST"' },
  examples: [
    'npv /scratch/case "FOPT * OIL - COST" -p prices.csv -d 0.08 -y 2026 -o npv.csv',
    'npv /scratch/case "FOPT * OIL - COST" -p prices.xlsx -d 0.08 -y 2026 -i infill -M base -s p90,p50,p10 -c oil',
  ],
  flags: {
    ...FORECAST_FLAGS,
    prices: Flag.text('-p, --prices <file>', 'a table with YEAR, and a column for each price and cost'),
    discountRate: Flag.number('-d, --discount-rate <fraction>', 'the yearly rate, such as 0.08').needed(),
    discountTo: Flag.number(
      '-y, --discount-to <year>',
      'the year that counts in full; earlier ones do not count',
    ).needed(),
    kinds: Flag.repeated('-K, --kind <key=kind>', 'take a vector as a total, as in FUSALE=total (repeatable)'),
  },
  async run(source, task, expression) {
    refuseLoneConvention(task.flags);
    const { discountRate, discountTo, statistics, convention } = task.flags;
    const { kinds, includeRestart } = toSmryOptions(task.flags);
    const prices = task.flags.prices === undefined ? undefined : await Frame.read(task.flags.prices, task.options);
    const options = { prices, discountRate, discountTo, kinds, includeRestart, ...task.options };
    const frame = statistics
      ? await source.getPresentValueStats(expression, { ...options, statistics, convention })
      : await source.getPresentValue(expression, options);
    await emit(frame, task);
  },
});
