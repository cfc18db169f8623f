// How the run in a runpath stands: read its small files, then decide. It is safe to poll, since missing and half-written
// files are passed over. Each question has a blocking form, for the synchronous getters, and an asynchronous one.
import type { Call } from '../../base/call.js';
import { onceInCall } from '../../base/findings.js';
import { listFolderAsync } from '../../io/folder.js';
import { chooseExpectedFiles, chooseManifest, chooseOtherForms } from './expected-files.js';
import { chooseQueueLogs, chooseRunnerLog } from './kill.js';
import { chooseRerunTimes } from './rerun.js';
import {
  chooseStderr,
  hasSucceeded,
  isPlainSuccess,
  type RunState,
  type Standing,
  toRunState,
  toStanding,
} from './run-state.js';
import { type FileChoice, RunpathFiles } from './runpath-files.js';
import { chooseStatusFiles, parseRun, type RunRecord } from './steps.js';

export type { RunRecord, RunState, Standing };

/** Chooses the files of several choices together, unless `isNeedless`. */
function unless(isNeedless: (files: RunpathFiles) => boolean, ...choices: FileChoice[]): FileChoice {
  return (files) => (isNeedless(files) ? [] : choices.flatMap((choose) => choose(files)));
}

const FOR_STANDING = [
  unless(isPlainSuccess, chooseStatusFiles, chooseRerunTimes),
  unless(hasSucceeded, chooseQueueLogs),
  unless(isPlainSuccess, chooseRunnerLog),
];

const FOR_STATE: FileChoice[] = [
  (files) => [...chooseStatusFiles(files), ...chooseRerunTimes(files), ...chooseManifest(files)],
  unless(hasSucceeded, chooseQueueLogs, chooseStderr),
  chooseRunnerLog,
  chooseExpectedFiles,
  chooseOtherForms,
];

/** A runpath's names as a call first saw them. Questions that are given this `listing` share one request. */
export function listOnce(runpath: string, call: Call): Promise<string[]> {
  return onceInCall(call, 'names', runpath, () => listFolderAsync(runpath, call));
}

/** The steps of the run in a folder. */
export function loadRun(runpath: string): RunRecord {
  return parseRun(RunpathFiles.load(runpath, [chooseStatusFiles]));
}

export async function loadRunAsync(runpath: string, call: Call, listing?: Promise<string[]>): Promise<RunRecord> {
  return parseRun(await RunpathFiles.loadAsync(runpath, [chooseStatusFiles], call, listing));
}

/** The state of the run in a folder. It throws if the files that would tell may not be read. */
export function loadRunState(runpath: string): RunState {
  return toRunState(RunpathFiles.load(runpath, FOR_STATE));
}

export async function loadRunStateAsync(runpath: string, call: Call): Promise<RunState> {
  return toRunState(await RunpathFiles.loadAsync(runpath, FOR_STATE, call));
}

/** What the reader of a result must know of the run in a folder. */
export async function loadStanding(runpath: string, call: Call, listing?: Promise<string[]>): Promise<Standing> {
  return toStanding(await RunpathFiles.loadAsync(runpath, FOR_STANDING, call, listing));
}

/** Why a run counts as unfinished, or `undefined` if it does not. */
export function whyUnfinished(runpath: string): string | undefined {
  return toStanding(RunpathFiles.load(runpath, FOR_STANDING)).unfinished;
}
