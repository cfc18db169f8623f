import type { Command } from 'commander';
import { type LoadObservationsOptions, type Observations, type OpenedSource, UsageError } from '../index.js';
import { addCalculateFlag, type CommonFlags, listed, parseNumberFlag, repeated, toPairs } from './flags.js';
import type { Task } from './task.js';

/** The flags of the commands that take observations. */
export interface ObservationFlags extends CommonFlags {
  includeObs?: string[];
  excludeObs?: string[];
}

export function addObservationFlags(command: Command): Command {
  return command
    .option('-y, --include-obs <name>', 'only the observations with this name, key or wildcard (repeatable)', listed)
    .option('-Y, --exclude-obs <name>', 'leave out those with this name, key or wildcard (repeatable)', listed);
}

/** The observations in `file`, or else those that came with SOURCE, as the flags choose among them. */
export async function loadChosenObservations(
  file: string | undefined,
  opened: OpenedSource,
  { flags, options }: Task<ObservationFlags>,
  more: LoadObservationsOptions = {},
): Promise<Observations | undefined> {
  const choice = { include: flags.includeObs, exclude: flags.excludeObs };
  const observations = await opened.loadObservations({ ...options, ...more, ...choice, file: file || undefined });
  if (!observations && (choice.include ?? choice.exclude))
    throw new UsageError('bad-option', '--include-obs and --exclude-obs need observations, and SOURCE has none.');
  return observations;
}

/** The flags of the commands that compare realizations with OBSERVATIONS. */
export interface ComparisonFlags extends ObservationFlags {
  defaultError?: number;
  ertConfig?: string;
  resultFile?: string[];
  refcase?: string;
}

export function addComparisonFlags(command: Command): Command {
  return addCalculateFlag(addObservationFlags(command))
    .option('-d, --default-error <number>', 'the error of observations that have none', parseNumberFlag)
    .option('-C, --ert-config <file>', "ERT's main config, for its GEN_DATA, REFCASE, TIME_MAP and ZONEMAP")
    .option('-g, --result-file <key=path>', 'the result file of a GEN_DATA key (repeatable)', repeated)
    .option('-f, --refcase <case>', 'the simulator case that history is taken from');
}

export async function requireObservations(
  command: string,
  file: string | undefined,
  opened: OpenedSource,
  task: Task<ComparisonFlags>,
  where = 'OBSERVATIONS after SOURCE',
): Promise<Observations> {
  const { ertConfig, resultFile, refcase } = task.flags;
  const resultFiles = resultFile && toPairs('--result-file', resultFile);
  const observations = await loadChosenObservations(file, opened, task, { ertConfig, resultFiles, refcase });
  if (observations) return observations;
  throw new UsageError('bad-option', `${command} needs ${where}: an ERT config, an observation config or YAML.`);
}
