import type { Command } from 'commander';
import { type LoadObservationsOptions, type Observations, type OpenedSource, UsageError } from '../index.js';
import { type CommonFlags, listed } from './flags.js';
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
