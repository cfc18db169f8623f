// Decides how a run stands, from the files that have been read.
import { basename, isAbsolute } from 'node:path';
import { FileError } from '../../base/errors.js';
import type { Rerun } from '../../io/stale.js';
import { describeMissingResults } from './expected-files.js';
import { findKill } from './kill.js';
import { findPreparation, hasEarlierStatus, lastBackup } from './rerun.js';
import type { FileChoice, RunpathFiles } from './runpath-files.js';
import { parseRun, type RunRecord, type Step, textOf } from './steps.js';

/** Where one realization's forward model stands. */
export interface RunState {
  /** `waiting` until ERT's step runner has written something. */
  state: 'waiting' | 'running' | 'success' | 'failure';
  /** The name of the running or failed step. */
  step: string | null;
  /** Its position, from 0. */
  stepIndex: number | null;
  /** The number of steps in the forward model, if that is known. */
  stepCount: number | null;
  /** Why it failed or was killed; that it waits again, in a runpath that holds an earlier run; or which results a success lacks. */
  reason: string | null;
  /** The last lines of the failed step's stderr. */
  stderr: string | null;
}

/** What the reader of a result must know of its run. */
export interface Standing {
  /** Why it counts as unfinished. A folder where ERT has run nothing is finished. */
  readonly unfinished: string | undefined;
  readonly rerun: Rerun | undefined;
}

const SUPERSEDED = 'a new run is queued, and the results are those of the run before';
const STDERR_LENGTH = 4096;
const STDERR_LINES = 20;

/** A run's state, with the position of its running or failed step, or -1. */
interface Verdict {
  readonly run: RunRecord;
  readonly state: RunState['state'];
  readonly index: number;
  readonly reason: string | null;
}

/** The usual outcome, which shows in the runpath's names alone. */
export function isPlainSuccess(files: RunpathFiles): boolean {
  return files.has('OK') && !files.has('ERROR') && lastBackup(files, 'jobs.json') === undefined;
}

function judgeByStatusFiles(files: RunpathFiles): Verdict {
  // OK is written last, and was listed before the steps were read. So it is never paired with older steps.
  const ok = files.has('OK');
  const run = parseRun(files);
  if (run.idsDiffer || hasEarlierStatus(files)) return { run, state: 'waiting', index: -1, reason: SUPERSEDED };
  const { steps, error } = run;
  const failed = steps.findIndex(({ status }) => status === 'Failure');
  if (files.has('ERROR') || (failed >= 0 && !ok)) {
    return { run, state: 'failure', index: failed, reason: error?.reason ?? steps[failed]?.reason ?? null };
  }
  const open = steps.findIndex(({ status }) => status !== 'Success');
  if (ok || (steps.length > 0 && open < 0)) return { run, state: 'success', index: -1, reason: null };
  return { run, state: run.started ? 'running' : 'waiting', index: run.started ? open : -1, reason: null };
}

export function hasSucceeded(files: RunpathFiles): boolean {
  return isPlainSuccess(files) || judgeByStatusFiles(files).state === 'success';
}

/** ERT's words for a step that a signal ended, directly or under a shell. */
const SIGNALLED = /status code (?:-\d+|1[34]\d)\b/;

function judge(files: RunpathFiles): Verdict {
  const verdict = judgeByStatusFiles(files);
  const { run, state, reason } = verdict;
  if (state === 'success' || !(run.started || run.listed)) return verdict;
  // A queue signals all of a job's processes, and ERT may live just long enough to record that the step died.
  if (state === 'failure' && !SIGNALLED.test(reason ?? '')) return verdict;
  const kill = findKill(files, state !== 'waiting');
  if (!kill) return verdict;
  if (kill.requeued) return { run, state: 'waiting', index: -1, reason: kill.reason };
  // An ERROR file beside a run that never started is of the run before.
  if (state === 'waiting')
    return { run: { ...run, error: undefined }, state: 'failure', index: -1, reason: kill.reason };
  const why = state === 'failure' ? `${kill.reason} (${reason})` : kill.reason;
  return { run, state: 'failure', index: verdict.index, reason: why };
}

/** Where a step's stderr may be. Only the runpath counts: ERT records absolute paths, which are wrong once a case is copied. */
function stderrNames({ run, index }: Verdict): string[] {
  const step: Step | undefined = run.steps[index];
  const given = [
    step?.job?.stderr,
    step?.report?.stderr,
    run.error?.stderrFile,
    step?.name && `${step.name}.stderr.${index}`,
  ];
  const names = given.flatMap((value) => textOf(value) ?? []);
  return [...new Set(names.map((name) => (isAbsolute(name) || name.includes('..') ? basename(name) : name)))];
}

export const chooseStderr: FileChoice = (files) => stderrNames(judgeByStatusFiles(files)).map((name) => ['last', name]);

function findStderr(files: RunpathFiles, verdict: Verdict): string | null {
  const { mask, error } = verdict.run;
  const log = stderrNames(verdict)
    .flatMap((name) => files.text(name, 'last') ?? [])
    .at(0);
  // It is masked before it is cut, or half a secret could be left.
  const text = textOf(log && mask(log)) ?? error?.stderr;
  return text?.slice(-STDERR_LENGTH).split('\n').slice(-STDERR_LINES).join('\n') ?? null;
}

const findUnreadable = ({ problems }: RunRecord) => problems.find((problem) => problem instanceof FileError);

export function toRunState(files: RunpathFiles): RunState {
  const verdict = judge(files);
  const { run, state, index, reason } = verdict;
  if (state === 'waiting' && reason)
    return { state, step: null, stepIndex: null, stepCount: run.planned ?? null, reason, stderr: null };
  const unreadable = findUnreadable(run);
  if (state === 'waiting' && unreadable) throw unreadable;
  const step: Step | undefined = run.steps[index];
  return {
    state,
    step: step?.name ?? run.error?.step ?? null,
    stepIndex: step ? index : null,
    stepCount: run.listed || (state === 'success' && run.steps.length) ? run.steps.length : null,
    reason: state === 'success' ? describeMissingResults(files) : reason,
    stderr: state === 'failure' ? findStderr(files, verdict) : null,
  };
}

function describeUnfinished({ run, state, index, reason }: Verdict): string | undefined {
  if (state === 'success') return undefined;
  if (state === 'waiting' && reason) return reason;
  const name = run.steps[index]?.name ?? run.error?.step ?? (index < 0 ? undefined : index);
  if (state === 'failure') {
    if (name === undefined && reason && !run.error) return reason;
    const what = name === undefined ? 'it has an ERROR file' : `step ${name} failed`;
    return reason ? `${what}: ${reason.split('\n')[0].slice(0, 200)}` : what;
  }
  const unreadable = findUnreadable(run);
  if (unreadable) return `its state is not known: ${unreadable.message}`;
  if (state !== 'running' || index < 0) return undefined;
  return `step ${name} ${run.steps[index].status === 'Running' ? 'is still running, or was killed' : 'has not started'}`;
}

export function toStanding(files: RunpathFiles): Standing {
  if (isPlainSuccess(files)) return { unfinished: undefined, rerun: undefined };
  const verdict = judge(files);
  const unfinished = describeUnfinished(verdict);
  const preparedAt = findPreparation(files);
  // In a copy, only the ids tell that a rerun has not started. All its results are then the earlier run's.
  if (verdict.run.idsDiffer && !hasEarlierStatus(files))
    return { unfinished, rerun: { preparedAt: preparedAt ?? Infinity, resultsFrom: Infinity } };
  if (preparedAt === undefined) return { unfinished, rerun: undefined };
  return { unfinished, rerun: { preparedAt, resultsFrom: verdict.state === 'success' ? -Infinity : preparedAt } };
}
