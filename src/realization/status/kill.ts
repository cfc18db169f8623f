// A killed run leaves STATUS and status.json as they were, and no ERROR. Only logs tell that it is over.
import { join } from 'node:path';
import { FmuError } from '../../base/errors.js';
import { listFolder, statPath } from '../../io/folder.js';
import { loadLogEnd } from '../../io/text/load.js';

/** That a run was ended from outside. */
export interface Kill {
  readonly reason: string;
  /** Whether the queue will start the job again. */
  readonly requeued: boolean;
}

/** The bytes that are read from the end of each log, where a kill is told. */
const LOG_BYTES = 16384;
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

const timeOf = (path: string) => statPath(path)?.mtimeMs ?? 0;

/** Whether a log is of the latest run: ERT has neither prepared the runpath nor reported on a step since. */
function isCurrent(runpath: string, log: string): boolean {
  const latest = timeOf(log) + SLACK_MILLISECONDS;
  return ['jobs.json', 'STATUS', 'status.json'].every((name) => timeOf(join(runpath, name)) <= latest);
}

function findInQueueLogs(runpath: string): Kill | undefined {
  for (const name of listFolder(runpath)) {
    const parse = QUEUE_LOGS.find(({ ending }) => name.endsWith(ending))?.parse;
    const log = join(runpath, name);
    const kill = parse?.(loadLogEnd(log, 'last', LOG_BYTES));
    if (kill && isCurrent(runpath, log)) return kill;
  }
  return undefined;
}

/** ERT's step runner logs a SIGTERM, on any queue. Its log is named after the minute in which it started. */
function findInRunnerLog(runpath: string): Kill | undefined {
  const names = listFolder(join(runpath, 'logs')).filter((name) => name.includes('-runner-log-'));
  const last = names.sort().at(-1);
  if (last === undefined) return undefined;
  const log = join(runpath, 'logs', last);
  const text = loadLogEnd(log, 'last', LOG_BYTES);
  // A second try within the same minute goes on in the same file.
  if (text.lastIndexOf('\nError message: Forward model was terminated') <= text.lastIndexOf('status: Init'))
    return undefined;
  // An only log needs no times, which a copy of the case has lost. Among several, local times may sort wrongly.
  if (names.length > 1 && !isCurrent(runpath, log)) return undefined;
  return { reason: 'it was terminated from outside, by the queue, ERT or a user', requeued: false };
}

function unlessUnreadable(find: () => Kill | undefined): Kill | undefined {
  try {
    return find();
  } catch (error) {
    if (error instanceof FmuError) return undefined;
    throw error;
  }
}

/** How the latest run in a runpath was killed, if a log tells. One that has not started has no log but the queue's. */
export function findKill(runpath: string, hasStarted: boolean): Kill | undefined {
  const byQueue = unlessUnreadable(() => findInQueueLogs(runpath));
  return byQueue ?? (hasStarted ? unlessUnreadable(() => findInRunnerLog(runpath)) : undefined);
}
