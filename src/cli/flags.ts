import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  type Convention,
  type Periods,
  type SmryOptions,
  type Statistic,
  type TableFormat,
  UsageError,
  type VectorKind,
} from '../index.js';

/** The flags of every command. */
export interface CommonFlags {
  output?: string;
  format?: TableFormat | 'table';
  keepFormulas?: boolean;
  realizations?: string[];
  select?: string[];
  ensemble?: string[];
  experiment?: string;
  eclbase?: string;
  realRegexp?: string;
  iterRegexp?: string;
  strict?: boolean;
  quiet?: boolean;
  warnings?: string;
  limit?: string[];
  /** These two only where the command adds them. */
  calculate?: string[] | undefined;
  minus?: string;
}

/** The flags of the commands that give statistics over the realizations. */
export interface StatisticsFlags extends CommonFlags {
  statistics?: Statistic[];
  convention?: Convention;
}

/** The flags of the commands that read summary vectors. */
export interface SummaryFlags extends CommonFlags {
  keys?: string[];
  timeIndex?: string;
  startDate?: string;
  endDate?: string;
  periods?: Periods;
  kind?: string[];
  restart: boolean;
  extrapolate?: boolean;
}

/** For a flag that may be repeated. */
export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** For a flag that may be repeated, or list its values with commas. Those in `BPR:5,6,2` do not separate. */
export function listed(value: string, earlier: string[] = []): string[] {
  const items = value.includes(':') ? value.split(/,(?=\s*[A-Za-z])/) : value.split(',');
  return [...earlier, ...items.map((item) => item.trim()).filter(Boolean)];
}

export function parseNumberFlag(value: string): number {
  if (!value.trim() || Number.isNaN(Number(value))) throw new InvalidArgumentError('It must be a number.');
  return Number(value);
}

/** The values of a flag such as `--kind KEY=rate`. A name may have one value only. */
export function toPairs(flag: string, pairs: readonly string[] = []): Record<string, string> {
  const values = new Map<string, string>();
  for (const pair of new Set(pairs)) {
    const at = pair.lastIndexOf('=');
    if (at < 1) throw new UsageError('bad-option', `${flag} takes NAME=VALUE, not "${pair}".`);
    const name = pair.slice(0, at);
    if (values.has(name)) throw new UsageError('bad-option', `${flag} gives ${name} two values.`);
    values.set(name, pair.slice(at + 1));
  }
  return Object.fromEntries(values);
}

/**
 * The values of `--where`, by column. Commas list values, as in `ZONE=Upper,Lower,FLUID=oil`; `\,` is a plain comma. With
 * `leavesLists`, a condition on one column stays whole, for the table to tell whether its commas are those of one cell.
 */
export function toWhere(conditions: readonly string[] = [], leavesLists = false): Record<string, string[]> {
  const values = new Map<string, string[]>();
  for (const condition of conditions) {
    if (leavesLists && /^[^=]+=[^=]*$/.test(condition) && !condition.includes('\\,')) {
      const [name, value] = condition.split('=').map((text) => text.trim());
      values.set(name, [...(values.get(name) ?? []), value]);
      continue;
    }
    let column: string | undefined;
    for (const item of condition.split(/(?<!\\),/).map((text) => text.replaceAll('\\,', ','))) {
      if (column !== undefined && !item.trim()) continue;
      const at = item.lastIndexOf('=');
      if (at > 0) column = item.slice(0, at).trim();
      if (column === undefined) throw new UsageError('bad-option', `--where takes COLUMN=VALUE, not "${condition}".`);
      values.set(column, [...(values.get(column) ?? []), item.slice(at + 1).trim()]);
    }
  }
  return Object.fromEntries(values);
}

/** A flag that takes one of some words. */
export function choice(flags: string, description: string, words: readonly string[]): Option {
  return new Option(flags, description).choices(words);
}

export function conventionOption(): Option {
  const words: Convention[] = ['statistical', 'oil'];
  return choice('-c, --convention <name>', 'oil makes p10 the high value (default: statistical)', words);
}

export function addCalculateFlag(command: Command): Command {
  const description = 'one more vector, such as "OE=FOPT+FGPT/1000" (repeatable)';
  return command.option('-D, --calculate <name=expression>', description, repeated);
}

export function addMinusFlag(command: Command): Command {
  const description = 'subtract this ensemble of SOURCE, or another SOURCE, realization by realization';
  return command.option('-M, --minus <ensemble>', description);
}

export function addPriorFlag(command: Command): Command {
  const description = 'the prior: an ensemble of SOURCE, or another SOURCE (default: the first iteration)';
  return command.option('-P, --prior <ensemble>', description);
}

export function addSummaryFlags(command: Command, timeIndex: string): Command {
  const frequencies = 'raw, report, daily, weekly, monthly, quarterly, yearly, first, last';
  command
    .option('-k, --keys <pattern>', 'vectors, such as FOPT or "WOPR:*" (repeatable; default: all)', listed)
    .option('-t, --time-index <index>', `${frequencies}, or ISO dates with commas (default: ${timeIndex})`)
    .option('-a, --start-date <date>', 'the first date')
    .option('-z, --end-date <date>', 'the last date')
    .addOption(
      choice(
        '-P, --periods <periods>',
        'at the ends: end with the run, widen to whole periods, or keep whole periods only (default: exact)',
        ['exact', 'padded', 'whole'],
      ),
    )
    .option('-K, --kind <key=kind>', 'resample vectors as rate, total or linear (repeatable)', repeated)
    .option('-N, --no-restart', 'do not read the runs that a run was restarted from')
    .option('-x, --extrapolate', 'extend every run: rates and ratios of 0, all else constant')
    .option('-X, --no-extrapolate', 'count each run as far as it has come');
  return addMinusFlag(addCalculateFlag(command));
}

export function toSmryOptions(flags: SummaryFlags): SmryOptions {
  const { keys, timeIndex, startDate, endDate, periods, kind, restart, extrapolate } = flags;
  return {
    columnKeys: keys,
    timeIndex: timeIndex?.includes(',') ? timeIndex.split(',') : timeIndex,
    startDate,
    endDate,
    periods,
    kinds: toPairs('--kind', kind) as Record<string, VectorKind>,
    includeRestart: restart,
    extrapolate,
  };
}

/** The flags of the commands that give a table. */
export function addTableFlags(command: Command, otherExtensions: readonly string[] = []): Command {
  const extensions = [...otherExtensions, '.csv, .xlsx, .arrow, .parquet or .json'].join(', ');
  const formats = ['table', 'csv', 'json', 'arrow', 'parquet'];
  return command
    .optionsGroup('Output:')
    .option('-o, --output <file>', `write a ${extensions} file`)
    .addOption(
      choice('-F, --format <format>', 'the format on stdout (default: table on a terminal, else csv)', formats),
    )
    .option('-U, --keep-formulas', 'in CSV, do not put an apostrophe before text that looks like a formula');
}

/** The flags that choose realizations, and the simulator's case in each. */
export function addRealizationFlags(command: Command): Command {
  return command
    .optionsGroup('Source:')
    .option('-r, --realizations <ranges>', 'only these, such as 0-9,15 (repeatable)', repeated)
    .option(
      '-J, --select <expression>',
      `only those whose parameters fit, such as "SENSNAME == 'rms_seed'" (repeatable)`,
      repeated,
    )
    .option('-e, --eclbase <path>', 'the simulator case in each runpath, such as "eclipse/model/CASE-*"');
}

/** The flags that choose within SOURCE. */
export function addSourceFlags(command: Command): Command {
  return addRealizationFlags(command)
    .option('-i, --ensemble <name>', 'only this ensemble, such as iter-0 or 0 (repeatable)', listed)
    .option('-E, --experiment <name>', "the experiment in ERT's storage (default: the latest)")
    .option('-R, --real-regexp <regexp>', 'finds the index in a folder name (default: "realization-(\\d+)")')
    .option('-I, --iter-regexp <regexp>', 'finds the iteration in a folder name (default: "iter-(\\d+)")');
}

/** The flags for warnings and limits. */
export function addRunFlags(command: Command): Command {
  return command
    .optionsGroup('Warnings and limits:')
    .option('-S, --strict', 'fail where there would be a warning')
    .option('-W, --warnings <file>', 'also write the warnings as a table')
    .option('-Q, --quiet', 'print no warnings and no progress')
    .option('-L, --limit <name=number>', 'change a limit, such as resultBytes=16e9 (repeatable)', repeated);
}

/** One statistic gives plain names, and several give a name with each. */
export function toAggOptions({ statistics, convention }: StatisticsFlags) {
  return { agg: statistics?.length === 1 ? statistics[0] : statistics, convention };
}
