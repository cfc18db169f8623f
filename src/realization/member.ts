import { basename } from 'node:path';
import type { Call, Subject } from '../base/call.js';
import { onceInCall } from '../base/findings.js';
import type { StepSource, Warn } from '../eclipse/summary/step-source.js';
import { checkResult } from '../io/stale.js';
import type { RftSource } from './rft-source.js';
import { loadStanding, type RunState, type Standing, whyUnfinished } from './status/index.js';

/** The index of a realization that has none, such as an ensemble's mean. */
export const NO_INDEX = -1;

/** One realization of an ensemble: its index, and where its results are. With no place, all is internalized. */
export interface Member {
  readonly realization: number;
  /** What `<IENS>` stands for in its file names, if it has been given another index since it was opened. */
  readonly iens?: number | undefined;
  /** Its folder, absolute. */
  readonly runpath?: string | undefined;
  /** Its simulator case, relative to the runpath. */
  readonly eclbase?: string | undefined;
  /** ERT's `JOBNAME`. Without an `eclbase` it names the case, if there is such a case. */
  readonly jobName?: string | undefined;
  /** False if the case must not be looked for in the usual folders. */
  readonly autodiscovery?: boolean | undefined;
  /** The name of its parameter files without their extension, where `GEN_KW_EXPORT_NAME` has changed it. */
  readonly parametersName?: string | undefined;
  /** How its run stood, where there is no runpath to ask. */
  readonly state?: RunState | undefined;
  /** Opens summary data that is kept elsewhere than in a runpath. */
  readonly openSteps?: ((warn: Warn, call: Call) => Promise<StepSource>) | undefined;
  /** Opens RFT data that is kept elsewhere than in a runpath. */
  readonly openRft?: ((call: Call) => Promise<RftSource>) | undefined;
}

export function subjectOf(ensemble: string | undefined, { realization, runpath }: Member): Subject {
  return { ensemble, realization: realization === NO_INDEX ? undefined : realization, path: runpath };
}

/** Whether a member has results outside memory. */
export function hasFiles({ runpath, openSteps }: Member): boolean {
  return runpath !== undefined || openSteps !== undefined;
}

/** Why a member's run counts as unfinished, or undefined if it does not. */
export function whyMemberUnfinished({ runpath, state }: Member): string | undefined {
  if (runpath !== undefined) return whyUnfinished(runpath);
  if (state?.state === 'failure') return state.reason ?? 'its run failed';
  return state?.state === 'running' ? 'it was still running, or had been killed' : undefined;
}

/** How a member's run stands, for one who reads its results. A call finds it out once, and so sees a run as it first was. */
export async function loadMemberStanding(member: Member, call: Call): Promise<Standing> {
  const { runpath } = member;
  if (runpath === undefined) return { unfinished: whyMemberUnfinished(member), rerun: undefined };
  return onceInCall(call, 'standing', runpath, () => loadStanding(runpath, call));
}

/** `whyMemberUnfinished` without blocking. */
export async function loadWhyUnfinished(member: Member, call: Call): Promise<string | undefined> {
  return (await loadMemberStanding(member, call)).unfinished;
}

/** Throws if the file at `path` is a result that an earlier run has left in a member's runpath. */
export async function checkCurrent(member: Member, path: string, call: Call): Promise<void> {
  const { parametersName = 'parameters' } = member;
  const isErts = [`${parametersName}.txt`, `${parametersName}.json`].includes(basename(path));
  if (!isErts) await checkResult(path, (await loadMemberStanding(member, call)).rerun, call);
}

/** A path in a member's runpath, with its index in place of `<IENS>`. */
export function withIndex(
  path: string,
  { realization, iens = realization }: Pick<Member, 'realization' | 'iens'>,
): string {
  return path.replaceAll('<IENS>', String(iens));
}
