import { basename, isAbsolute, join } from 'node:path';
import { FileError, FmuError } from '../../base/errors.js';
import { kindOfPath, pathIn } from '../../io/folder.js';
import { loadLogEnd } from '../../io/text/load.js';
import { describeMissingResults } from './expected-files.js';
import { findKill } from './kill.js';
import { loadRun, type RunRecord, type Step, textOf } from './steps.js';
import { predatesRerun } from './superseded.js';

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

const SUPERSEDED = 'a new run is queued, and the results are those of the run before';
const STDERR_BYTES = 4096;
const STDERR_LINES = 20;

function orNothing<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof FmuError) return undefined;
    throw error;
  }
}

function has(runpath: string, name: string): boolean {
  return orNothing(() => kindOfPath(pathIn(runpath, name))) === 'file';
}

/** Logs are looked for in the runpath alone: ERT records absolute paths, which are wrong once a case is copied. */
function loadStderr(runpath: string, { error }: RunRecord, step: Step | undefined, index: number): string | null {
  const names = [
    step?.job?.stderr,
    step?.report?.stderr,
    error?.stderrFile,
    step?.name && `${step.name}.stderr.${index}`,
  ];
  let text: string | undefined;
  for (const name of names.flatMap((value) => textOf(value) ?? [])) {
    if (name.includes('\0')) continue;
    const path = join(runpath, isAbsolute(name) || name.includes('..') ? basename(name) : name);
    text ??= orNothing(() => loadLogEnd(path, 'last', STDERR_BYTES));
  }
  const end = textOf(text) ?? error?.stderr?.slice(-STDERR_BYTES);
  return end?.split('\n').slice(-STDERR_LINES).join('\n') ?? null;
}

/** ERT removes a run's STATUS, OK and ERROR when the next run starts, not when that is queued. */
function isSuperseded(runpath: string, run: RunRecord): boolean {
  return run.idsDiffer || predatesRerun(runpath, 'STATUS');
}

/** A run's state, with the position of its running or failed step, or -1. */
interface Verdict {
  readonly run: RunRecord;
  readonly state: RunState['state'];
  readonly index: number;
  readonly reason: string | null;
}

function judgeByStatusFiles(runpath: string): Verdict {
  // OK is written last. Looking for it first keeps a run that ends meanwhile from pairing it with older steps.
  const ok = has(runpath, 'OK');
  const run = loadRun(runpath);
  if (isSuperseded(runpath, run)) return { run, state: 'waiting', index: -1, reason: SUPERSEDED };
  const { steps, error } = run;
  const failed = steps.findIndex(({ status }) => status === 'Failure');
  if (error || has(runpath, 'ERROR') || (failed >= 0 && !ok)) {
    return { run, state: 'failure', index: failed, reason: error?.reason ?? steps[failed]?.reason ?? null };
  }
  const open = steps.findIndex(({ status }) => status !== 'Success');
  if (ok || (steps.length > 0 && open < 0)) return { run, state: 'success', index: -1, reason: null };
  return { run, state: run.started ? 'running' : 'waiting', index: run.started ? open : -1, reason: null };
}

/** ERT's words for a step that a signal ended, directly or under a shell. */
const SIGNALLED = /status code (?:-\d+|1[34]\d)\b/;

function judge(runpath: string): Verdict {
  const verdict = judgeByStatusFiles(runpath);
  const { run, state, reason } = verdict;
  if (state === 'success' || !(run.started || run.listed)) return verdict;
  // A queue signals all of a job's processes, and ERT may live just long enough to record that the step died.
  if (state === 'failure' && !SIGNALLED.test(reason ?? '')) return verdict;
  const kill = findKill(runpath, state !== 'waiting');
  if (!kill) return verdict;
  if (kill.requeued) return { run, state: 'waiting', index: -1, reason: kill.reason };
  // An ERROR file beside a run that never started is of the run before.
  if (state === 'waiting')
    return { run: { ...run, error: undefined }, state: 'failure', index: -1, reason: kill.reason };
  const why = state === 'failure' ? `${kill.reason} (${reason})` : kill.reason;
  return { run, state: 'failure', index: verdict.index, reason: why };
}

/** The state of the run in a folder. It is safe to poll: missing and half-written files are passed over. */
export function loadRunState(runpath: string): RunState {
  const { run, state, index, reason } = judge(runpath);
  if (state === 'waiting' && reason)
    return { state, step: null, stepIndex: null, stepCount: run.planned ?? null, reason, stderr: null };
  const step: Step | undefined = run.steps[index];
  return {
    state,
    step: step?.name ?? run.error?.step ?? null,
    stepIndex: step ? index : null,
    stepCount: run.listed || (state === 'success' && run.steps.length) ? run.steps.length : null,
    reason: state === 'success' ? describeMissingResults(runpath) : reason,
    stderr: state === 'failure' ? loadStderr(runpath, run, step, index) : null,
  };
}

/** Why a run counts as unfinished, or `undefined` if it does not. A folder where ERT has run nothing is finished. */
export function whyUnfinished(runpath: string): string | undefined {
  if (has(runpath, 'OK') && !has(runpath, 'ERROR') && !predatesRerun(runpath, 'OK')) return undefined;
  const { run, state, index, reason } = judge(runpath);
  if (state === 'waiting' && reason) return reason;
  const name = run.steps[index]?.name ?? run.error?.step ?? (index < 0 ? undefined : index);
  if (state === 'failure') {
    if (name === undefined && reason && !run.error) return reason;
    const what = name === undefined ? 'it has an ERROR file' : `step ${name} failed`;
    return reason ? `${what}: ${reason.split('\n')[0].slice(0, 200)}` : what;
  }
  const unreadable = state !== 'success' && run.problems.find((problem) => problem instanceof FileError);
  if (unreadable) return `it has no OK file, and its state is not known: ${unreadable.message}`;
  if (state !== 'running' || index < 0) return undefined;
  return `step ${name} ${run.steps[index].status === 'Running' ? 'is still running, or was killed' : 'has not started'}`;
}
