// A killed run leaves STATUS and status.json as they were, and no ERROR. Only logs tell that it is over.
import { type FileChoice, type RunpathFiles, type Wanted, wantPresent } from './runpath-files.js';

/** That a run was ended from outside. */
export interface Kill {
  readonly reason: string;
  /** Whether the queue will start the job again. */
  readonly requeued: boolean;
}

/** A run may write for a moment after the queue has logged its end, and some disks keep times in whole seconds. */
const SLACK_MILLISECONDS = 2000;

/** `*** JOB 7 ON node CANCELLED AT time DUE TO TIME LIMIT ***`. A line about one `STEP` does not end the job. */
const SLURM_END = /\*\*\* JOB (\d+) ((?:ON \S+ (?:CANCELLED|FAILED|UNCORRECTABLE)|STEPD TERMINATED)[^*\n]{0,200})\*/g;
const SLURM_MEMORY = /oom[-_]kill event\S{0,3} in (?:StepId=|step )(\d+)\.batch/;

function parseSlurmLog(text: string): Kill | undefined {
  // A cluster may be set to add each try of a job to the same log.
  const end = [...text.matchAll(SLURM_END)].at(-1);
  if (end)
    return {
      reason: `Slurm ended job ${end[1]} ${end[2].trim().replace(/^ON (\S+)/, 'on $1:')}`,
      requeued: end[2].includes('REQUEUE'),
    };
  const memory = SLURM_MEMORY.exec(text);
  return memory ? { reason: `Slurm ended job ${memory[1]}: it ran out of memory`, requeued: false } : undefined;
}

/** LSF appends a report when a job ends. Its outcome is a line of its own, after a `TERM_` line if LSF was the cause. */
function parseLsfLog(text: string): Kill | undefined {
  const lines = text.split('\n').map((line) => line.trim());
  const at = lines.findLastIndex((line) => /^(?:Exited(?: with |\.?$)|Successfully completed)/.test(line));
  if (at < 0 || !lines[at].startsWith('Exited')) return undefined;
  const cause = lines[at - 1]?.startsWith('TERM_') ? lines[at - 1] : lines[at];
  return { reason: `LSF ended the job: ${cause.slice(0, 200)}`, requeued: cause.startsWith('TERM_REQUEUE') };
}

/** ERT has the queue write these in the runpath, under the job's name. A step's own logs end in a number. */
const QUEUE_LOGS = [
  { ending: '.stderr', parse: parseSlurmLog },
  { ending: '.LSF-stdout', parse: parseLsfLog },
];

const STATUS_FILES = ['jobs.json', 'STATUS', 'status.json'];

const queueLogs = (files: RunpathFiles) =>
  files.names().filter((name) => QUEUE_LOGS.some(({ ending }) => name.endsWith(ending)));

/** The logs of ERT's step runner, each named after the minute in which it started. The last is the latest. */
function runnerLogs(files: RunpathFiles): string[] {
  const names = files.names('logs').filter((name) => name.includes('-runner-log-'));
  return names.sort().map((name) => `logs/${name}`);
}

const wantLog = (name: string): Wanted[] => [
  ['last', name],
  ['time', name],
];

export const chooseQueueLogs: FileChoice = (files) => [
  ...queueLogs(files).flatMap(wantLog),
  ...wantPresent(files, 'time', STATUS_FILES),
  ...wantPresent(files, 'names', ['logs']),
];

/** Comes after `chooseQueueLogs`, which lists the folder. */
export const chooseRunnerLog: FileChoice = (files) => runnerLogs(files).slice(-1).flatMap(wantLog);

/** Whether a log is of the latest run: ERT has neither prepared the runpath nor reported on a step since. */
function isCurrent(files: RunpathFiles, log: string): boolean {
  const latest = (files.time(log) ?? 0) + SLACK_MILLISECONDS;
  return STATUS_FILES.every((name) => (files.time(name) ?? 0) <= latest);
}

function findInQueueLogs(files: RunpathFiles): Kill | undefined {
  for (const log of queueLogs(files)) {
    const kill = QUEUE_LOGS.find(({ ending }) => log.endsWith(ending))?.parse(files.text(log, 'last') ?? '');
    if (kill && isCurrent(files, log)) return kill;
  }
  return undefined;
}

/** ERT's step runner logs a SIGTERM, on any queue. */
function findInRunnerLog(files: RunpathFiles): Kill | undefined {
  const logs = runnerLogs(files);
  const log = logs.at(-1);
  if (log === undefined) return undefined;
  const text = files.text(log, 'last') ?? '';
  // A second try within the same minute goes on in the same file.
  if (text.lastIndexOf('\nError message: Forward model was terminated') <= text.lastIndexOf('status: Init'))
    return undefined;
  // An only log needs no times, which a copy of the case has lost. Among several, local times may sort wrongly.
  if (logs.length > 1 && !isCurrent(files, log)) return undefined;
  return { reason: 'it was terminated from outside, by the queue, ERT or a user', requeued: false };
}

/** How the latest run in a runpath was killed, if a log tells. One that has not started has no log but the queue's. */
export function findKill(files: RunpathFiles, hasStarted: boolean): Kill | undefined {
  return findInQueueLogs(files) ?? (hasStarted ? findInRunnerLog(files) : undefined);
}
