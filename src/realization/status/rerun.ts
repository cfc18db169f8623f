// When ERT prepares a used runpath, it renames the parameters and the jobs.json that it replaces, and removes nothing.
import { type FileChoice, type RunpathFiles, wantPresent } from './runpath-files.js';

const RENEWED = ['parameters.txt', 'jobs.json'];
/** The UTC time in a backup's name, in whole seconds. */
const STAMP = /_backup_(\d{4})\D?(\d\d)\D?(\d\d)\D?(\d\d)\D?(\d\d)\D?(\d\d)/;

/** The name of a file's newest backup. */
export function lastBackup(files: RunpathFiles, name: string): string | undefined {
  const backups = files.names().filter((file) => file.startsWith(`${name}_backup_`) && STAMP.test(file));
  return backups.sort((a, b) => endOfStamp(a) - endOfStamp(b)).at(-1);
}

function endOfStamp(backup: string): number {
  const [year, month, day, hour, minute, second] = STAMP.exec(backup)?.slice(1).map(Number) ?? [];
  return Date.UTC(year, month - 1, day, hour, minute, second + 1);
}

export const chooseRerunTimes: FileChoice = (files) =>
  lastBackup(files, 'jobs.json') ? wantPresent(files, 'time', [...RENEWED, 'STATUS', 'OK', 'ERROR']) : [];

/**
 * When ERT last prepared the runpath, if it had been used before. The time in a backup's name survives a copy. That of
 * the new file is finer, and corrects the local time that older releases of ERT put in the name.
 */
export function findPreparation(files: RunpathFiles): number | undefined {
  const times = RENEWED.flatMap((name) => {
    const [backup, written] = [lastBackup(files, name), files.time(name)];
    return backup === undefined || written === undefined ? [] : [endOfStamp(backup), written];
  });
  return times.length ? Math.min(...times) : undefined;
}

/** Whether the status files are those of the run before. ERT removes them when the next run starts, not when it is queued. */
export function hasEarlierStatus(files: RunpathFiles): boolean {
  const written = files.time('STATUS') ?? files.time('OK') ?? files.time('ERROR');
  return written !== undefined && written < (findPreparation(files) ?? -Infinity);
}
